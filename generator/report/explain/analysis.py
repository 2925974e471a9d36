"""A derivation as SymPy objects, with every factor put in. The JSON mirrors these classes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, is_dataclass
from fractions import Fraction
from itertools import chain, product
from typing import Any

import sympy

from ...derive.lines import Line
from ...derive.norms import norms_of
from ...derive.sums.cases import Case
from ...derive.sums.coefficient_functions import symbol as argument_symbol
from ...derive.sums.derivation import Derivation
from ...numeric import Symbolic
from ...spec.model import Argument
from ...summation import recurrence
from ...summation.series import series
from ...summation.telescope import length
from ...summation.terms.linear import Linear, shifted
from ...summation.terms.piece import Piece
from ...summation.terms.region import Region, reach
from ...summation.writing import Writer
from ..symbols import with_own_names

_LONGEST_CERTIFICATE, _LONGEST_RECURRENCE = 60, 600
"""The most monomials that a reader is shown. A program finds longer formulas in the JSON."""
_WRITE = Writer()
_N, _M, _I, _J = sympy.symbols("n m i j")


@dataclass(frozen=True)
class Hypergeometric:
    """prefactor * pFq(upper; lower; argument), with the series summed from 0 to `last`."""

    prefactor: Symbolic
    upper: list[Symbolic]
    lower: list[Symbolic]
    argument: Symbolic
    last: Symbolic


@dataclass(frozen=True)
class Telescoped:
    """A sum that is part of an entry, without its weights and norms, and its own recurrence."""

    sum: Symbolic
    shift: int
    coefficients: list[Symbolic]
    rhs: Symbolic
    certificate: Symbolic


@dataclass(frozen=True)
class LineRecurrence:
    """sum(coefficients[t] * the entry t*shift further along the line) = rhs, where `valid`."""

    shift: int
    coefficients: list[Symbolic]
    rhs: Symbolic
    valid: Symbolic
    certificate: Symbolic
    status: str
    sums: list[Telescoped] | None = None
    """The telescoped sums: one if they were added, several if recurrences were combined."""
    equation: list[Symbolic] | None = None
    """The coefficients of p, p' and so on, if it comes from a family's differential equation."""


@dataclass(frozen=True)
class CaseAnalysis:
    when: Symbolic
    sum: Symbolic = None
    index: Symbolic = None
    closed_form: Symbolic = None
    hypergeometric: Hypergeometric | None = None
    along_row: LineRecurrence | None = None
    along_column: LineRecurrence | None = None


@dataclass(frozen=True)
class AcrossRule:
    """sum(coefficients[t] * M[i + a][j + b]) = 0, where `offsets[t]` is [a, b]."""

    when: Symbolic
    offsets: list[list[int]]
    coefficients: list[Symbolic]


@dataclass(frozen=True)
class Across:
    """Rules for the whole families' matrix, in the columns `first` to n and the rows 0 to `top`.

    M[0][first] is `seed`. Entries that no rule gives, and those outside, are zero.
    """

    first: Symbolic
    top: Symbolic
    seed: Symbolic
    rules: list[AcrossRule]


@dataclass(frozen=True)
class Analysis:
    """The cases are disjoint, and entries in none of them are zero."""

    symbols: list[Symbolic]
    cases: list[CaseAnalysis]
    across: Across | None = None


@dataclass(frozen=True)
class LineAnalysis:
    formula: Symbolic = None
    valid: Symbolic = None


def as_json(value: Any) -> Any:
    if is_dataclass(value):
        return {field.name: as_json(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, list):
        return [as_json(item) for item in value]
    return value if value is None or isinstance(value, int | str) else str(value)


def analyse(derivation: Derivation, to_read: bool = False) -> Analysis:
    """A derivation in SymPy. With `to_read`, it leaves out long certificates and shortens sums."""
    cases = [
        _Part(derivation, case, region, to_read).analysis() for case, region in parts(derivation)
    ]
    pieces = [piece for case in derivation.cases for piece in case.pieces]
    names = {name for piece in pieces for name in piece.term.names | piece.support.variables}
    names |= set(map(str, _norm(derivation).free_symbols))
    return with_symbols(names, cases, derivation.curves.arguments)


def with_symbols(
    names: set[str],
    cases: list[CaseAnalysis],
    arguments: Sequence[Argument],
    across: Across | None = None,
) -> Analysis:
    lines = (line for case in cases for line in (case.along_row, case.along_column))
    names = names | {"x" for line in lines if line and line.equation}
    names |= {str(argument_symbol(argument.name)) for argument in arguments}
    symbols = [_N, _M, _I, _J, *map(sympy.Symbol, sorted(names - set("nmij")))]
    return with_own_names(Analysis(symbols, cases, across), arguments)


def parts(derivation: Derivation) -> Iterator[tuple[Case, Region]]:
    """The cases, split so that each part has one weight."""
    for case in (part for whole in derivation.cases for part in whole.resolved):
        regions = [case.region]
        for weight in derivation.composition.weights:
            split = (part for r in regions for part in (*(r - weight.region), r & weight.region))
            regions = [region for region in split if not region.is_empty]
        yield from ((case, region) for region in regions)


def analyse_line(derivation: Derivation, line: Line, position: Linear) -> LineAnalysis:
    """The row or column at a position that may depend on n and m."""
    at = {line.at: position}
    context = derivation.universe.subs(at).where(integral=[position])
    forms = None if context.is_empty else derivation.line(line, position)
    if forms is None:
        return LineAnalysis()
    total = sympy.S.Zero
    for form in forms:
        value, where = _WRITE.terms(form.terms, form.piece.region), form.piece.region.given(context)
        total += sympy.Piecewise((value, _WRITE.conditions(where)), (0, True))
    for weight in derivation.composition.weights:
        if not (region := weight.region.subs(at) & context).is_empty:
            condition = _WRITE.conditions(region.given(context))
            total *= sympy.Piecewise((sympy.Rational(weight.factor), condition), (1, True))
    anywhere = derivation.universe.subs({line.at: Linear()})
    scale = _norm(derivation).subs(sympy.Symbol(line.at), _WRITE.factor(position))
    found = LineAnalysis(total * scale, _WRITE.conditions(context.given(anywhere)))
    return with_own_names(found, derivation.curves.arguments)


def _norm(derivation: Derivation) -> Symbolic:
    curves, total = derivation.curves, sympy.S.One
    m = _M if curves.min_degree is None else curves.min_degree
    for basis, position, exponent in ((curves.target, _I, 1), (curves.source, _J, -1)):
        if norms := norms_of(basis):
            power = _N - curves.step * position if basis.high_to_low else m + curves.step * position
            total *= norms.expression(norms.degree(_N, power)) ** exponent
    return total


class _Part:
    def __init__(self, derivation: Derivation, case: Case, region: Region, to_read: bool) -> None:
        self.to_read = to_read
        self.derivation, self.case, self.region = derivation, case, region
        self.norm = _norm(derivation)
        self.scale = self._scale("i", 0)

    def _weight(self, name: str, distance: int) -> Fraction:
        move, weights = shifted(name, distance), self.derivation.composition.weights
        held = (w.factor for w in weights if self.region.lies_in(w.region.subs(move)))
        return math.prod(held, start=Fraction(1))

    def _scale(self, name: str, distance: int) -> Symbolic:
        """What multiplies the case's formula, at a distance along a line."""
        symbol = sympy.Symbol(name)
        return sympy.Rational(self._weight(name, distance)) * self.norm.subs(
            symbol, symbol + distance
        )

    def analysis(self) -> CaseAnalysis:
        case = self.case
        indices = [piece.loops[0].index for piece in case.pieces if piece.loops]
        return CaseAnalysis(
            _WRITE.conditions(self.region.given(self.derivation.universe)),
            sympy.Add(
                *(_WRITE.piece(piece, self.scale, not self.to_read) for piece in case.pieces)
            ),
            sympy.Symbol(indices[0]) if indices else None,
            None if case.closed is None else self.scale * _WRITE.terms(case.closed, case.region),
            self._hypergeometric(),
            self._recurrence(Line.ROW),
            self._recurrence(Line.COLUMN),
        )

    def _hypergeometric(self) -> Hypergeometric | None:
        piece = self.case.single_sum
        if piece is None or (found := series(piece)) is None:
            return None
        return Hypergeometric(
            self.scale * _WRITE.term(found.prefactor, piece.region),
            [_WRITE.factor(a) for a in found.upper],
            [_WRITE.factor(b) for b in found.lower],
            _WRITE.term(found.argument),
            _WRITE.last(piece.loops[0], piece.region),
        )

    def _recurrence(self, line: Line) -> LineRecurrence | None:
        case, name = self.case, line.along
        known = chain([case.recurrence(line)], case.edge_recurrences(line))
        if case.closed is None and not case.is_served(line):
            known = chain(self.derivation.operators.recurrences(line), known)
        found = next((r for r in known if r and not self._reach(r).is_empty), None)
        if found is None:
            if case.closed is None:
                return None
            # The closed form is a recurrence of order 0, where no step fits.
            value = self.scale * _WRITE.terms(case.closed, case.region)
            return LineRecurrence(1, [sympy.S.One], value, sympy.true, None, "proved")
        ratios = [self.scale / self._scale(name, t * found.shift) for t in range(found.order + 1)]
        context = self.region & reach(self.derivation.universe, name, found.order * found.shift)
        # A halved line has the sum of its neighbours but another weight, so no certificate.
        even = self._weight(name, found.shift) == self._weight(name, 0)
        too_long = self.to_read and length(found.coefficients) > _LONGEST_RECURRENCE
        pairs = zip(found.coefficients, ratios, strict=True)
        return LineRecurrence(
            found.shift,
            [None if too_long else _WRITE.term(c) * ratio for c, ratio in pairs],
            self.scale * _WRITE.terms(found.rhs, found.region),
            _WRITE.conditions(self._reach(found).given(context), found.nonzero),
            self._certificate(found) if even else None,
            "proved" if found.proved else "checked",
            [self._telescoped(*part) for part in found.sums] or None,
            [_WRITE.term(c) for c in found.equation] or None,
        )

    def _reach(self, found: recurrence.Recurrence) -> Region:
        """The region where a recurrence holds in this part, short of a line with its own weight."""
        region = found.region & self.region
        for weight, t in product(self.derivation.composition.weights, range(found.order + 1)):
            ahead = weight.region.subs(shifted(found.name, t * found.shift))
            if not (region & ahead).is_empty and not self.region.lies_in(ahead):
                region = next(region - ahead, Region().where(Linear.of(-1)))
        return region

    def _certificate(self, found: recurrence.Recurrence) -> Symbolic:
        too_long = self.to_read and length(found.certificate) > _LONGEST_CERTIFICATE
        shown = found.certificate and not too_long
        return _WRITE.terms(found.certificate, Region()) if shown else None

    def _telescoped(self, piece: Piece, own: recurrence.Recurrence) -> Telescoped:
        return Telescoped(
            _WRITE.piece(piece),
            own.shift,
            [] if self.to_read else [_WRITE.term(c) for c in own.coefficients],
            _WRITE.terms(own.rhs, own.region),
            self._certificate(own),
        )
