"""Exact products of a matrix with many vectors at once, and their results as text.

The work is done in integers, and no result is reduced: a greatest common divisor for each number
would cost more than all the rest.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from operator import floordiv, mul, truediv

from flint import fmpq, fmpq_mat, fmpz_mat

from ..datafiles.formats.cells import Ratios
from ..errors import SpecError
from ..numeric import Matrix, rough_text, to_flint

Vectors = list[Ratios]
"""For each position, the number that each vector has there."""


class RationalMatrix:
    """A matrix as integers, over a denominator for each row."""

    def __init__(self, rows: Matrix) -> None:
        cleared = [fmpq_mat([list(map(to_flint, row))]).numer_denom() for row in rows]
        self._numerators = fmpz_mat([row.entries() for row, _ in cleared])
        self._denominators = [int(denominator) for _, denominator in cleared]

    def times(self, vectors: Vectors) -> Vectors:
        numerators, common = over_common_denominators(vectors)
        rows = (self._numerators * fmpz_mat(numerators)).tolist()
        return [
            Ratios(list(map(int, row)), [own * each for each in common])
            for row, own in zip(rows, self._denominators, strict=True)
        ]


class BlockMatrix:
    """Blocks of rows, each zero but for a few neighbouring columns, as a spline's are."""

    def __init__(self, blocks: list[tuple[int, Matrix]]) -> None:
        """Each block comes with its first column."""
        self._blocks = [(slice(at, at + len(rows[0])), RationalMatrix(rows)) for at, rows in blocks]

    def times(self, vectors: Vectors) -> Vectors:
        return [row for columns, block in self._blocks for row in block.times(vectors[columns])]


def scaled(vectors: Vectors, bases: Sequence[fmpq], exponents: Sequence[int]) -> Vectors:
    """Each number times its vector's base, raised to its position's exponent."""
    tops, bottoms = [int(base.p) for base in bases], [int(base.q) for base in bases]
    return [
        Ratios(
            [number * top**exponent for number, top in zip(above, tops, strict=True)],
            [number * bottom**exponent for number, bottom in zip(below, bottoms, strict=True)],
        )
        for (above, below), exponent in zip(vectors, exponents, strict=True)
    ]


def over_common_denominators(vectors: Vectors) -> tuple[list[list[int]], list[int]]:
    """The numerators at each position, and the one denominator of each vector."""
    common = list(map(lcm, *(position.denominators for position in vectors)))
    return [list(map(mul, above, map(floordiv, common, below))) for above, below in vectors], common


def texts(vectors: Vectors, exact: bool) -> list[Sequence[str]]:
    """Each vector as fractions, or as the nearest floats."""
    if exact:
        return list(zip(*(map(str, map(fmpq, *position)) for position in vectors), strict=True))
    try:  # Python rounds a quotient of integers correctly, however long they are
        return list(zip(*(map(repr, map(truediv, *position)) for position in vectors), strict=True))
    except OverflowError:
        numbers = (number for position in vectors for number in map(Fraction, *position))
        largest = rough_text(max(numbers, key=abs))
        raise SpecError(
            f"a result of about {largest} is too large for a float; use --exact"
        ) from None
