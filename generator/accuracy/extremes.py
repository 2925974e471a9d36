"""Whether the entries lie in a floating-point type's normal range, and up to which degree."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from ..derive.formula.exact import Exact
from ..derive.formula.sequences import is_closed
from ..derive.formula.walks import Formula
from ..derive.lines import Line
from ..numeric import FloatFormat, Matrix, binary_exponent, rough_text
from ..sampling import spread
from ..spec.model import Window
from .proofs.in_range import examine

_WHOLE_MATRIX = 20_000
_SAMPLED = 30_000
_CLIMBS = 6


def misfit_among(
    lines: Iterable[Iterable[Fraction]], number_format: FloatFormat
) -> Fraction | None:
    """A nonzero entry outside the normal range."""
    return next((v for line in lines for v in line if v and not number_format.is_normal(v)), None)


def out_of_range(entry: Fraction, number_format: FloatFormat, remedy: str) -> str:
    wider = ", `type: double`" if number_format.bits < 64 else ""
    return (
        f"an entry of about {rough_text(entry)} is outside the normal range of "
        f"{number_format.name}; {remedy}{wider} or a scaled `variable`"
    )


class Failing:
    """Finds an entry that does not fit at a degree.

    A small matrix is searched whole. In a large one the search starts from a sample of lines and
    climbs to the extremes along rows and columns in turn. What it misses of a closed form, the
    attempt at a proof finds.
    """

    def __init__(self, formula: Formula, number_format: FloatFormat) -> None:
        self.formula, self.format, self.exact = formula, number_format, Exact(formula)

    def __call__(self, n: int) -> Fraction | None:
        windows = spread(self.formula.curves.windows_at(n), 3)
        found = misfit_among((line for w in windows for line in self._lines(w)), self.format)
        if found or not is_closed(self.formula):
            return found
        at_n = replace(self.formula.curves, degree=n, runtime=False)
        formula = replace(self.formula, derivation=replace(self.formula.derivation, curves=at_n))
        finding = examine(formula, self.format)
        return finding if isinstance(finding, Fraction) else None

    def anywhere(self) -> Fraction | None:
        """Low degrees come first: they are quick, and if one fails the highest need not be seen."""
        degrees = self.formula.curves.degrees
        tried = [n for p in range(5, 12) for n in degrees[2**p : 2**p + 1]] + list(degrees[-2:])
        return next((entry for n in tried if (entry := self(n)) is not None), None)

    def _lines(self, window: Window) -> Matrix:
        formula, size = self.formula, window.size
        walk = formula.cheaper
        if size ** (walk.order + 1) <= _WHOLE_MATRIX:
            return self.exact.matrix(window)
        positions = spread(range(size), max(min(_SAMPLED // size**walk.order, 5), 2))
        lines = {(walk.line, p): self.exact.line(walk, window, p) for p in positions}
        if max(w.order for w in formula.walks) == 1:
            for sign in (1, -1):
                for _ in range(_CLIMBS):
                    _, kind, p = max(
                        (sign * binary_exponent(value), line.value, p)
                        for (line, _), values in lines.items()
                        for p, value in enumerate(values)
                        if value
                    )
                    if ((across := Line(kind).across), p) in lines:
                        break
                    lines[across, p] = self.exact.line(formula.walk(across), window, p)
        return list(lines.values())
