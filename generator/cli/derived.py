"""The matrices of `convert` that need the derivation, and so SymPy, which is slow to load."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from operator import mul

import sympy
from flint import fmpq

from ..datafiles.formats.cells import Ratio, Ratios
from ..derive.arguments.guards import all_guards
from ..derive.arguments.symbols import exact_function
from ..derive.curves.factorings import through_powers
from ..derive.dispatch import operator_of
from ..derive.maps.dense import Dense, folded
from ..derive.maps.linear_map import ExactValues, LinearMap, Product, size_at
from ..derive.maps.substitution import Substitution
from ..derive.operator import Operator
from ..derive.sums.coefficient_functions import symbol
from ..numeric import Symbolic, SymbolicMatrix, to_flint, to_fraction
from ..reference import Definitions
from ..spec.model import Curves, Problem
from .products import RationalMatrix, Vectors, over_common_denominators, scaled

_DIGITS = 100


class IrrationalMatrix:
    """A matrix of SymPy numbers."""

    def __init__(self, rows: SymbolicMatrix) -> None:
        self._rows = rows

    def texts(self, vectors: Vectors) -> list[Sequence[str]]:
        """The product with each vector, as SymPy writes it."""
        numbers = zip(*(map(sympy.Rational, *position) for position in vectors), strict=True)
        return [[str(sympy.Add(*map(mul, row, each))) for row in self._rows] for each in numbers]


def derived_matrix(
    problem: Problem, definitions: Definitions, exact: bool
) -> RationalMatrix | IrrationalMatrix:
    """Irrational entries are approximated, unless the results are to be `exact`."""
    operator = operator_of(problem, definitions)
    if exact and operator.table.irrational:
        return IrrationalMatrix(operator.symbolic(problem.largest))
    return RationalMatrix(_tabulated(operator, problem).largest)


class General:
    """One product for all values of the arguments, so that nothing is derived again for a row."""

    def __init__(self, curves: Curves, product: Product) -> None:
        factors = (_tabulated(f, curves) if f.irrational else f for f in product.factors)
        self._window = curves.largest
        self._factors = [
            RationalMatrix(factor.matrix(self._window)) if isinstance(factor, Dense) else factor
            for factor in folded(Product(tuple(factors)), curves).factors
        ]
        self._symbols = {each.name: symbol(each.name).name for each in curves.arguments}
        self._ranges = {
            each.name: tuple(map(to_flint, each.bounds))
            for each in curves.arguments
            if each.low is not None
        }
        self._guards = [(exact_function(g.expression), g.positive) for g in all_guards(curves)]

    @staticmethod
    def of(problem: Problem, exact: bool) -> "General | None":
        product = through_powers(problem) if isinstance(problem, Curves) else None
        if product is None or (exact and product.irrational):
            return None
        assert isinstance(problem, Curves)
        return General(problem, product)

    def accepted(self, values: dict[str, Ratio]) -> ExactValues | None:
        """The values for the product. None for bad ones, which the slow way will explain."""
        given = {name: fmpq(*value) for name, value in values.items()}
        if not all(low <= given[name] <= high for name, (low, high) in self._ranges.items()):
            return None
        known = {self._symbols[name]: value for name, value in given.items()}
        for guard, positive in self._guards:
            if (value := guard(known)) == 0 or (positive and value < 0):
                return None
        return known

    def times(self, vectors: Vectors, values: Sequence[ExactValues]) -> Vectors:
        """The product with each vector, at that vector's own values."""
        for factor in self._factors:
            if isinstance(factor, RationalMatrix):
                vectors = factor.times(vectors)
            elif isinstance(factor, Substitution) and factor.offset == 0:
                slopes = list(map(exact_function(factor.slope), values))
                vectors = scaled(vectors, slopes, factor.curves.largest.powers)
            else:
                vectors = self._applied(factor, vectors, values)
        return vectors

    def _applied(
        self, factor: LinearMap, vectors: Vectors, values: Sequence[ExactValues]
    ) -> Vectors:
        # The factor is linear, so it need only see the numerators.
        numerators, common = over_common_denominators(vectors)
        results = [
            factor.apply(dict(enumerate(vector)), self._window, own)
            for vector, own in zip(zip(*numerators, strict=True), values, strict=True)
        ]
        size = size_at(factor.dimensions[0], self._window)
        found = ([result.get(i, 0) for result in results] for i in range(size))
        return [
            Ratios(
                [int(number.numerator) for number in numbers],
                list(map(mul, [int(number.denominator) for number in numbers], common)),
            )
            for numbers in found
        ]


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
