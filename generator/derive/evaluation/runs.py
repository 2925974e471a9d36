"""A descending basis as one or two runs of members, each linked by a three-term recurrence."""

from dataclasses import dataclass, replace
from fractions import Fraction

import sympy

from ...errors import NoFormulaError
from ...numeric import Symbolic
from ...spec.model import Basis, Interval, Strand
from ..recurrence.three_term import K, ThreeTerm
from ..recurrence.windows import M, of_family


@dataclass(frozen=True)
class Run:
    """The members start, start + stride and so on. Its k-th is t^lowest p[k](y).

    Here t is the basis's own variable, and y = t^power - root^power.
    """

    start: int
    stride: int
    power: int
    lowest: Symbolic
    """A number, or an expression in `M`."""
    recurrence: ThreeTerm
    """The recurrence of the p[k]. It may hold either `M` or the arguments."""
    root: Fraction = Fraction(0)
    ends: tuple[list[Symbolic], ...] = ()
    """For Reinsch's form of the recurrence: p[k + 1]/p[k] at each end of the interval."""

    def about(self, root: Fraction) -> "Run":
        """The same run with a y that is zero at t = root, and so keeps its digits near there."""
        shifted = self.recurrence.in_variable(1, sympy.Rational(root) ** self.power)
        return replace(self, recurrence=shifted, root=root)

    def by_differences(self, interval: Interval, size: int) -> "Run | None":
        """The run in Reinsch's form, whose errors near the ends grow as n and not as n^2."""
        numeric = all(coefficient.is_numeric for coefficient in self.recurrence.clenshaw)
        if self.power != 1 or self.lowest != 0 or self.is_horner or not numeric:
            return None
        low, high = (self.recurrence.ratios_at(sympy.Rational(end), size - 1) for end in interval)
        return replace(self, ends=(low, high)) if low and high else None

    @property
    def is_horner(self) -> bool:
        _, b, c = self.recurrence.clenshaw
        return not any((*b.first, b.general, *c.first, c.general))


def runs_of(basis: Basis, m: int | None, step: int) -> tuple[Run, ...]:
    """The runs of a basis, less its orthonormal factors. Raises NoFormulaError with the reason."""
    lowest = M if m is None else sympy.Integer(m)
    if any(s.is_truncated or (s.ascending and s.family.two_indices) for s in basis.strands):
        raise NoFormulaError("its members are ascending or truncated, and so have no recurrence")
    if len(basis.strands) > 1 and m is None:
        raise NoFormulaError("which of its two families comes first depends on `m`")
    first = basis.strand(m or 0)
    if step == 2:
        return (_run(first, lowest, 0, 1, 2),)
    if len(basis.strands) == 1 and not (first.family.two_indices and first.family.parity):
        return (_run(first, lowest, 0, 1, 1),)
    return tuple(_run(basis.strand((m or 0) + gap), lowest + gap, gap, 2, 2) for gap in (0, 1))


def _run(strand: Strand, lowest: Symbolic, start: int, stride: int, power: int) -> Run:
    scale, name = sympy.Rational(strand.scale), strand.family.name
    found = of_family(strand, lowest, power).in_variable(scale**power, 0)
    found = replace(found, constant=found.constant * scale**lowest)
    parts = [found.constant, *(v for c in found.clenshaw for v in (*c.first, c.general))]
    if any(not part.is_rational_function() or part.has(sympy.zoo, sympy.nan) for part in parts):
        raise NoFormulaError(f"the recurrence of '{name}' is not rational")
    symbols = {symbol for part in parts for symbol in part.free_symbols} - {K}
    if symbols and not all(coefficient.is_general_after_first for coefficient in found.clenshaw):
        raise NoFormulaError(f"the recurrence of '{name}' starts too late")
    if lowest.has(M) and symbols - {M}:
        raise NoFormulaError("its recurrence depends on both `m` and an argument")
    return Run(start, stride, power, lowest, found)
