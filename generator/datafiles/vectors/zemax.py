"""Zemax's listings of Zernike coefficients."""

import re
from fractions import Fraction

from ...errors import SpecError
from ...numeric import short_text
from ...spec.model import Problem, ZernikeSurface
from ..formats import Ledger, Sheet
from ..formats.cells import Kind, kind, ratio
from .listings import checked_source, in_own_numbers

_KIND = re.compile(
    r"Zernike[^\S\n]++(Standard|Fringe|Annular)\s++(?:Coefficient|polynomials)", re.IGNORECASE
)
_TERM = re.compile(r"\s*+Z\s++(\d{1,6})(?![^\s:])\s*+([^\s:]*+)\s*+(.*)", re.IGNORECASE)
_RESAVED = re.compile(r'^"?(Z +\d++)"?([,;\t])"?([^"\n]{0,60}?)"?\2"?:', re.I | re.MULTILINE)
"""A term's line, as a spreadsheet saves it."""
_OBSCURATION = re.compile(r"^[^:\n]{0,40}obscuration[^:=\n]{0,40}[:=]\s*(\S+)", re.I | re.MULTILINE)
_INDEXINGS = {"standard": "noll", "fringe": "fringe", "annular": "noll"}


def find_listing(ledger: Ledger, problem: Problem) -> Sheet | None:
    """The terms of a Zemax listing. Plain rows like `Z 4 0.5` name no convention, so give None."""
    text = ledger.text
    if "Z" not in text and "z" not in text:  # which spares a long table the patterns
        return None
    text = _RESAVED.sub(r"\1 \3 :", text)
    terms = {at: term for at, line in enumerate(text.split("\n"), 1) if (term := _TERM.match(line))}
    if not any(kind(term[2]) is Kind.NUMBER and term[3][:1] in ":" for term in terms.values()):
        return None
    title, lines = _KIND.search(text), list(terms)
    formulas = [term[3] for term in terms.values() if re.search(r"\(p\)|p\^", term[3], re.I)]
    columns = [[f"Z{term[1]}" for term in terms.values()], [term[2] for term in terms.values()]]
    table = Sheet(ledger, columns, lines, separator=";")
    if title:
        _check_whole(table)
        where = f"{ledger.name}:{text.count(chr(10), 0, title.start()) + 1}"
        found = title[1].lower()
    elif formulas:  # only the Standard terms have roots in their formulas
        where = f"{ledger.name}:{lines[0]}"
        found = "standard" if any("^(1/2)" in formula for formula in formulas) else "fringe"
    elif isinstance(problem.source, ZernikeSurface):
        return None
    else:
        raise table.error(
            "these are Zernike terms, but the conversion's source is not; convert from `zernike_2d`"
        )
    subject = f"{where}: Zemax's Zernike {found.title()} terms"
    numbers = [int(term[1]) for term in terms.values()]
    source = checked_source(subject, _INDEXINGS[found], max(numbers), problem)
    _check_obscuration(text if found == "annular" else None, where, source)
    for line, term in terms.items():
        if re.match(r"[^:]*\d", term[3]):
            raise ledger.error(line, f"{term[3][:40]!r} follows the value; correct it")
    ledger.balance(range(lines[0], lines[-1]), lines, [])
    ledger.remarks.append(f"took it as Zemax's listing of {found.title()} terms, less its formulas")
    table.columns[0] = in_own_numbers(numbers, source, ledger)
    return table


def _check_whole(table: Sheet) -> None:
    for row, label in enumerate(table.columns[0]):
        if int(label[1:]) != row + 1:
            raise table.error(
                f"found term {label[1:]} where term {row + 1} belongs; save one whole listing to "
                "the file",
                row,
            )


def _check_obscuration(annular: str | None, where: str, source: ZernikeSurface) -> None:
    own = short_text(source.obscuration)
    if annular is None:
        if source.obscuration:
            raise SpecError(
                f"{where}: these terms are for a full disc, but the conversion's source has "
                f"`obscuration: {own}`; remove that, or list the Annular terms"
            )
        return
    match = _OBSCURATION.search(annular)
    try:
        stated = Fraction(*ratio(match[1] if match else ""))
    except SpecError:
        raise SpecError(
            f"{where}: no line gives the obscuration of these annular terms; save the whole listing"
        ) from None
    # Zemax rounds it, to four places or more.
    places = len(re.split("[.,]", match[1] if match else "")[-1])
    if abs(stated - source.obscuration) > (Fraction(1, 2 * 10**places) if places >= 4 else 0):
        raise SpecError(
            f"{where}: these annular terms have the obscuration {short_text(stated)}, but the "
            f"conversion's source has {own}; set `obscuration: {short_text(stated)}` on it"
        )
