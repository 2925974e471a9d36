"""The conversion of the `convert` command: built once, applied exactly, and rounded once."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, lru_cache
from operator import mul

import sympy
from flint import fmpq

from ..accuracy.amplification import amplification
from ..datafiles.formats.cells import Ratio
from ..derive.arguments.guards import all_guards
from ..derive.arguments.symbols import exact_function
from ..derive.curves.factorings import through_powers
from ..derive.dispatch import operator_of
from ..derive.maps.dense import Dense, folded
from ..derive.maps.linear_map import ExactValues, LinearMap, Product
from ..derive.operator import Operator
from ..derive.sums.coefficient_functions import symbol
from ..errors import SpecError
from ..numeric import DOUBLE, Symbolic, SymbolicMatrix, rough_text, to_flint, to_fraction
from ..reference import define, reference_for
from ..report import conditioning
from ..spec.model import Conversion, Curves, Problem, arguments

RowValues = dict[str, Ratio]
"""The values that a row of the file gives the arguments."""
_DIGITS = 100
_ZERO = fmpq()


class Converter:
    def __init__(self, conversion: Conversion, exact: bool) -> None:
        self.conversion, self.exact = conversion, exact
        self._matrix_at = lru_cache(256)(self._matrix)
        self._extremes: dict[tuple[str, int], RowValues] = {}
        problem = conversion.problem
        self._window = problem.largest
        self._rows = problem.shape(problem.largest)[0]
        self._general = _General.of(problem, exact) if problem.arguments else None
        if not problem.arguments:
            self._matrix_at(())  # so that a refusal comes before any row is read

    def __call__(self, vectors: list[list[Ratio]], values: RowValues) -> list[list[str]]:
        for name, (a, b) in values.items():
            for sign in (-1, 1):
                c, d = self._extremes.setdefault((name, sign), values)[name]
                if sign * (a * d - c * b) > 0:
                    self._extremes[name, sign] = values
        if self._general and (known := self._general.accepted(values)) is not None:
            return [self._applied(self._general.product, vector, known) for vector in vectors]
        matrix = self._matrix_at(tuple(values.items()))
        if isinstance(matrix, Dense):
            return [self._applied(matrix, vector, {}) for vector in vectors]
        numbers = ([sympy.Rational(*value) for value in vector] for vector in vectors)
        return [[str(sympy.Add(*map(mul, row, vector))) for row in matrix] for vector in numbers]

    def _matrix(self, values: tuple[tuple[str, Ratio], ...]) -> Dense | SymbolicMatrix:
        """The matrix at these values: in SymPy numbers, if irrational results are to be exact."""
        problem = self.conversion.problem
        if values:
            problem = problem.at(_fractions(dict(values)))
        operator = operator_of(problem, define(problem))
        if self.exact and operator.table.irrational:
            return operator.symbolic(problem.largest)
        return _tabulated(operator, problem)

    def _applied(self, factor: LinearMap, vector: list[Ratio], values: ExactValues) -> list[str]:
        given = {j: fmpq(*value) for j, value in enumerate(vector)}
        found = factor.apply(given, self._window, values)
        results = [found.get(i, _ZERO) for i in range(self._rows)]
        if self.exact:
            return list(map(str, results))
        try:
            return [repr(int(result.p) / int(result.q)) for result in results]  # rounded correctly
        except OverflowError:
            largest = rough_text(to_fraction(max(results, key=abs)))
            raise SpecError(
                f"a result of about {largest} is too large for a float; use --exact"
            ) from None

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


class _General:
    """One product for all values of the arguments, so that nothing is derived again for a row."""

    def __init__(self, curves: Curves, product: Product) -> None:
        factors = (_tabulated(f, curves) if f.irrational else f for f in product.factors)
        self.product = folded(Product(tuple(factors)), curves)
        self._symbols = {each.name: symbol(each.name).name for each in curves.arguments}
        self._ranges = {
            each.name: tuple(map(to_flint, each.bounds))
            for each in curves.arguments
            if each.low is not None
        }
        self._guards = [(exact_function(g.expression), g.positive) for g in all_guards(curves)]

    @staticmethod
    def of(problem: Problem, exact: bool) -> "_General | None":
        product = through_powers(problem) if isinstance(problem, Curves) else None
        if product is None or (exact and product.irrational):
            return None
        assert isinstance(problem, Curves)
        return _General(problem, product)

    def accepted(self, values: RowValues) -> ExactValues | None:
        """The values for the product. None for bad ones, which the slow way will explain."""
        given = {name: fmpq(*value) for name, value in values.items()}
        if not all(low <= given[name] <= high for name, (low, high) in self._ranges.items()):
            return None
        known = {self._symbols[name]: value for name, value in given.items()}
        for guard, positive in self._guards:
            if (value := guard(known)) == 0 or (positive and value < 0):
                return None
        return known


def _tabulated(factor: LinearMap, problem: Problem) -> Dense:
    """A table with one approximation for each irrational number, so that what cancels gives 0."""
    table = factor.table if isinstance(factor, Operator) else Dense.of(factor, problem)
    if not factor.irrational:
        return table
    rows = [list(map(_approximated, row)) for row in factor.symbolic(problem.largest)]
    return Dense(factor, problem, {problem.largest: rows})


def _approximated(entry: Symbolic) -> Fraction:
    terms = (term.as_coeff_Mul(rational=True) for term in sympy.Add.make_args(sympy.S(entry)))
    return sum((_close(weight) * _close(factor) for weight, factor in terms), Fraction())


@cache
def _close(value: Symbolic) -> Fraction:
    return to_fraction(value if value.is_Rational else sympy.Rational(value.evalf(_DIGITS)))


def _fractions(values: RowValues) -> dict[str, Fraction]:
    return {name: Fraction(*value) for name, value in values.items()}
