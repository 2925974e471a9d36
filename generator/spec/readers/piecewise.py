"""One entry of `polynomials`: its pieces, its tolerance and its C type."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from ... import limits
from ...languages import LANGUAGES, Platform
from ...numeric import FORMATS, FloatFormat, IntegerFormat, interval_text
from ...text import plain_signs
from .. import values
from ..document import Place
from ..irrational import SLACK
from ..model import Catalog, Curves, GivenPiece, Piecewise, ValueFormat
from ..schema import BasisKeys, DefaultKeys, PieceKeys, PolynomialKeys
from .basis import BasisReader
from .conversion import check_space, idle_directions
from .degrees import own_degree, read_step
from .layered import Layered
from .surface import is_surface

_SCALES = ("input_scale", "output_scale")


def read_piecewise(
    name: str, own: PolynomialKeys, place: Place, catalog: Catalog, defaults: DefaultKeys
) -> Piecewise:
    keys = Layered.of(own, place, defaults)
    c = keys.inside("c")
    reader, pieces, warnings = BasisReader(catalog), list[GivenPiece](), list[str]()
    for piece_keys in _keys_of_pieces(keys):
        pieces.append(_piece(piece_keys, reader))
        if "extrapolation" not in keys["acknowledge"]:
            warnings += _extrapolation(pieces[-1])
        if "direction" not in keys["acknowledge"] and piece_keys["basis"]:
            warnings += idle_directions(piece_keys["basis"], piece_keys.place("basis"), catalog)
    _check_order(pieces)
    languages = tuple(language for language in LANGUAGES if language.name in keys["languages"])
    on_machine = any(language.platform is Platform.MACHINE for language in languages)
    number_format = _format(c["type"] if on_machine else "double", c, reader)
    tolerance = None
    if keys["tolerance"] is not None:
        tolerance = values.number(keys["tolerance"], keys.place("tolerance"))
        if tolerance <= 0:
            raise keys.place("tolerance").error(
                "write the largest error allowed, above 0, such as 0.001; or remove the key to "
                "have nothing dropped"
            )
    return Piecewise(
        name,
        tuple(pieces),
        languages,
        number_format,
        tolerance,
        keys["description"],
        tuple(keys["acknowledge"]),
        tuple(dict.fromkeys(reader.scope.irrationals)),
        place,
        keys.place("tolerance"),
        tuple(dict.fromkeys(warnings)),
    )


def _keys_of_pieces(keys: Layered) -> list[Layered]:
    """Each piece's keys over those beside `pieces`. Without that key there is one piece."""
    if keys["pieces"] is None or (keys.is_own("coefficients") and not keys.is_own("pieces")):
        return [keys]
    listed: list[PieceKeys] = keys["pieces"]
    if len(listed) > limits.PIECES:
        raise keys.place("pieces").error(
            f"past the limit of {limits.PIECES} pieces; split them among several polynomials"
        )
    return [keys.under(own, keys.place("pieces") / index) for index, own in enumerate(listed)]


def _piece(keys: Layered, reader: BasisReader) -> GivenPiece:
    listed, place = keys["coefficients"], keys.place("coefficients")
    if not listed:
        raise place.error("give the `coefficients`: a list such as [0, 1.5], or the path of a file")
    curves = _curves(keys, reader)
    if keys["interval"]:
        interval_place = keys.place("interval")
        interval = reader.scope.interval(keys["interval"], interval_place)
    elif span := curves.source.span:
        interval, interval_place = span, keys.place("basis")
    else:
        raise keys.own_place.error(
            "the error is bounded on an interval, and this basis has none of its own; add "
            "`interval: [a, b]`"
        )
    piece = GivenPiece(interval, curves, place=place, interval_place=interval_place)
    if isinstance(listed, str):
        return replace(piece, file=Path(place.file).parent / listed.replace("\\", "/"))
    return with_coefficients(piece, [_coefficient(c, place / k) for k, c in enumerate(listed)])


def _coefficient(text: str, place: Place) -> Fraction:
    """A pasted column that has lost its commas must not pass for a difference."""
    if re.search(r"[\d.]\s+[-+][\d.]", plain_signs(text)):
        raise place.error(
            f"'{text[:60]}' may be several numbers; put a comma between them, or in a sum a space "
            "after the sign"
        )
    return values.number(text, place)


def _curves(keys: Layered, reader: BasisReader) -> Curves:
    """The basis, at the degree that it states or implies, if there is one."""
    basis_keys, place = keys["basis"] or BasisKeys(family="monomial"), keys.place("basis")
    if is_surface(basis_keys, reader.catalog):
        raise place.error("this is a surface; name a basis in one variable")
    basis, step = reader.read(basis_keys, place), read_step(keys)
    m = 0 if keys["min_degree"] == "any" else keys["min_degree"]  # a default for conversions
    degree = own_degree(basis_keys, place)
    if degree is None and basis.fixed_size:
        degree = m + step * (basis.fixed_size - 1)
    return Curves(basis, basis, degree, degree is None, m, step)


def with_coefficients(piece: GivenPiece, coefficients: Sequence[Fraction]) -> GivenPiece:
    """The piece at the degree that so many coefficients make."""
    curves, count = piece.curves, len(coefficients)
    degree = (curves.min_degree or 0) + curves.step * (count - 1)
    if curves.degree not in (None, degree):
        raise piece.place.error(
            f"{count} coefficients make degree {degree}, but the basis has degree {curves.degree}; "
            "give one for each member"
        )
    if degree > limits.PIECE_DEGREE:
        raise piece.place.error(
            f"degree {degree} is past the limit of {limits.PIECE_DEGREE} for a piece; lower it "
            "with `polybasis convert --fit`, or use a conversion with `evaluate`"
        )
    curves = replace(curves, degree=degree, runtime=False)
    check_space(curves.source, curves)
    return replace(piece, curves=curves, coefficients=tuple(coefficients))


def _extrapolation(piece: GivenPiece) -> Iterator[str]:
    own, (low, high) = piece.curves.source.span, piece.interval
    if own and (low < own[0] - SLACK * abs(own[0]) or high > own[1] + SLACK * abs(own[1])):
        used = interval_text(piece.interval)
        remedy = f"if the series was fitted on {used}, give that as its `domain`"
        if piece.curves.source.samples:
            remedy = "keep within the nodes"
        yield (
            f"{piece.interval_place}: extrapolation: this reaches outside the basis's own interval "
            f"{interval_text(own)}; {remedy}. To accept it, set `acknowledge: [extrapolation]`"
        )


def _check_order(pieces: list[GivenPiece]) -> None:
    for before, piece in pairwise(pieces):
        own, other = interval_text(piece.interval), interval_text(before.interval)
        if piece.interval[1] <= before.interval[0]:
            raise piece.interval_place.error(
                f"{own} lies below the piece before it, {other}; list the pieces in rising order"
            )
        if piece.interval[0] < before.interval[1]:
            raise piece.interval_place.error(
                f"{own} overlaps the piece before it, {other}; give each an `interval` that starts "
                "where the one before it ends, or later"
            )


def _format(name: str, c: Layered, reader: BasisReader) -> ValueFormat:
    if name == "int32":
        scales = [reader.scope.point(c[key], c.place(key)) for key in _SCALES]
        for key, scale in zip(_SCALES, scales, strict=True):
            if scale <= 0:
                raise c.place(key).error("write what one unit stands for, above 0, such as 0.001")
        return IntegerFormat(*scales)
    number_format = FORMATS[name]
    if not isinstance(number_format, FloatFormat):
        raise c.place("type").error(
            f"{name} is for conversions; give each polynomial a `c.type` of its own: double, float "
            "or int32"
        )
    for key in _SCALES:
        if c.is_own(key) and c["type"] != "int32":
            raise c.place(key).error("this is for integers; add `type: int32`, or remove it")
    return number_format
