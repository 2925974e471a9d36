"""The conversion of the `convert` command: built once, applied exactly, and rounded once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING

from ..accuracy.amplification import amplification
from ..datafiles.formats.cells import Ratio
from ..datafiles.vectors.layout import Batch
from ..numeric import DOUBLE
from ..reference import define, reference_for
from ..reference.splines import SplineReference
from ..report import conditioning
from ..spec.model import Conversion, Curves, Problem, arguments
from .products import BlockMatrix, RationalMatrix, texts

if TYPE_CHECKING:  # it loads SymPy, so it is imported only where it is needed
    from .derived import General, IrrationalMatrix

RowValues = dict[str, Ratio]
"""The values that a row of the file gives the arguments."""
_Setting = tuple[tuple[str, Ratio], ...]
"""Those values, as a key."""
Converted = Sequence[Sequence[str]]
"""A record's vectors, converted."""
_SOLVED_SIZE = 64
"""Up to this size, solving for a matrix takes less time than loading SymPy to derive it."""


class Converter:
    def __init__(self, conversion: Conversion, exact: bool) -> None:
        self.conversion, self.exact = conversion, exact
        self._matrix_at = lru_cache(256)(self._matrix)
        self._extremes: dict[tuple[str, int], RowValues] = {}
        self._general: General | None = None
        if conversion.problem.arguments:
            from . import derived

            self._general = derived.General.of(conversion.problem, exact)
        else:
            self._matrix_at(())  # so that a refusal comes before any row is read

    def __call__(self, batch: Batch) -> list[Converted]:
        if not batch.values:
            return self._by_matrix(batch, ())
        for values in batch.values:
            self._widen_extremes(values)
        if self._general:
            known = [own for own in map(self._general.accepted, batch.values) if own is not None]
            if len(known) == len(batch.values):
                products = (self._general.times(vectors, known) for vectors in batch.vectors)
                return list(zip(*(texts(each, self.exact) for each in products), strict=True))
            if known:
                return [self(batch.picked([at]))[0] for at in range(len(batch.values))]
        alike: dict[_Setting, list[int]] = defaultdict(list)
        for at, values in enumerate(batch.values):
            alike[tuple(values.items())].append(at)
        found: dict[int, Converted] = {}
        for setting, places in alike.items():
            found.update(zip(places, self._by_matrix(batch.picked(places), setting), strict=True))
        return [found[at] for at in sorted(found)]

    def _widen_extremes(self, values: RowValues) -> None:
        for name, (a, b) in values.items():
            for sign in (-1, 1):
                c, d = self._extremes.setdefault((name, sign), values)[name]
                if sign * (a * d - c * b) > 0:
                    self._extremes[name, sign] = values

    def _by_matrix(self, batch: Batch, setting: _Setting) -> list[Converted]:
        matrix = self._matrix_at(setting)
        if isinstance(matrix, RationalMatrix | BlockMatrix):
            found = [texts(matrix.times(vectors), self.exact) for vectors in batch.vectors]
        else:
            found = [matrix.texts(vectors) for vectors in batch.vectors]
        return list(zip(*found, strict=True))

    def _matrix(self, setting: _Setting) -> "RationalMatrix | BlockMatrix | IrrationalMatrix":
        problem = self.conversion.problem
        if setting:
            problem = problem.at(_fractions(dict(setting)))
        definitions, window = define(problem), problem.largest
        if isinstance(problem, Curves) and problem.is_spline and not problem.target.is_orthonormal:
            reference, n = definitions(), window.n
            assert isinstance(reference, SplineReference)
            return BlockMatrix([(span - n, reference.block(span)) for span in problem.spans])
        if _is_solved(problem):
            columns = definitions().columns(window, range(window.size))
            return RationalMatrix([list(row) for row in zip(*columns, strict=True)])
        from .derived import derived_matrix

        return derived_matrix(problem, definitions, self.exact)

    def warnings(self) -> Iterator[str]:
        """The warnings. The amplification is judged where an argument is least or most."""
        conversion = self.conversion
        yield from conversion.warnings
        if self.exact or "conditioning" in conversion.acknowledged:
            return
        for values in map(_fractions, self._extremes.values() or [{}]):
            problem = conversion.problem.at(values) if values else conversion.problem
            reference = reference_for(problem)
            gain = amplification(problem, reference, problem.largest)
            if text := conditioning.warning(problem, reference, gain, DOUBLE, conversion.problem):
                where = f"{conversion.place}: " if conversion.name else ""
                at = f"at {arguments.written(values)}, " if values else ""
                yield f"{where}conditioning: {at}{text}; --exact rounds nothing"
                return


def _is_solved(problem: Problem) -> bool:
    """Whether the reference engine gives the matrix exactly, and soon."""
    return (
        isinstance(problem, Curves)
        and max(problem.shape(problem.largest)) <= _SOLVED_SIZE
        and not (problem.source.is_orthonormal or problem.target.is_orthonormal)
    )


def _fractions(values: RowValues) -> dict[str, Fraction]:
    return {name: Fraction(*value) for name, value in values.items()}
