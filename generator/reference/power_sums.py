"""Exact sums of factor * x^a * y^b over many points, whose numbers are integers.

They run to thousands of bits, so they are formed modulo many small primes and then put together
by the Chinese remainder theorem. Residues and their sums are whole numbers below 2^53, on which
floating point is exact in any order. So BLAS can do the work, and gives the same on every machine.
"""

from collections.abc import Collection, Iterator, Sequence
from operator import mul

import numpy
from flint import fmpz
from numpy.typing import NDArray

from ..errors import SpecError
from .surfaces import Power

_Whole = NDArray[numpy.float64]

_PRIME_BITS, _CHUNK = 21, 4096
"""A residue about 0 has 20 bits, so a sum of so many products has 52."""
_MOST_BITS = 2**20


def power_sums(
    factors: Sequence[int], x: Sequence[int], y: Sequence[int], powers: Collection[Power]
) -> dict[Power, int]:
    own, of_x, of_y = (max(map(abs, column), default=0).bit_length() for column in (factors, x, y))
    bits = own + max(a * of_x + b * of_y for a, b in powers) + len(x).bit_length() + 1
    if bits > _MOST_BITS:
        raise SpecError("the numbers have too many digits for so high a degree; round them")
    primes, modulus = list[int](), 1
    for prime in _primes():
        primes.append(prime)
        if (modulus := modulus * prime).bit_length() > bits:
            break
    residues = _residues(factors, x, y, powers, primes)
    others = (modulus // prime for prime in primes)
    units = [other * pow(other, -1, prime) for other, prime in zip(others, primes, strict=True)]
    sums = {(a, b): sum(map(mul, map(int, residues[:, a, b]), units)) for a, b in powers}
    return {power: (s + modulus // 2) % modulus - modulus // 2 for power, s in sums.items()}


def _primes() -> Iterator[int]:
    return (odd for odd in range(2**_PRIME_BITS - 1, 2, -2) if fmpz(odd).is_prime())


def _residues(
    factors: Sequence[int],
    x: Sequence[int],
    y: Sequence[int],
    powers: Collection[Power],
    primes: list[int],
) -> _Whole:
    """The sum for each prime, each a and each b."""
    rows, columns = (max(exponents) + 1 for exponents in zip(*powers, strict=True))
    found = numpy.zeros((len(primes), rows, columns))
    for start in range(0, len(x), _CHUNK):
        digits = [_digits(column[start : start + _CHUNK]) for column in (factors, x, y)]
        for at, prime in enumerate(primes):
            own, xs, ys = (_modulo(each, prime) for each in digits)
            left = _rising(own, xs, rows, prime)
            right = _rising(numpy.ones(len(ys)), ys, columns, prime)
            found[at] = _reduced(found[at] + left @ right.T, prime)
    return found


def _digits(numbers: Sequence[int]) -> _Whole:
    """A row for each number: its digits to the base 2^16, lowest first, each with its sign."""
    size = max(map(abs, numbers)).bit_length() // 16 + 1
    data = b"".join([abs(number).to_bytes(2 * size, "little") for number in numbers])
    signs = numpy.array([-1.0 if number < 0 else 1.0 for number in numbers])
    digits: _Whole = signs[:, None] * numpy.frombuffer(data, "<u2").reshape(-1, size)
    return digits


def _modulo(digits: _Whole, prime: int) -> _Whole:
    places = numpy.array([float(pow(2, 16 * k, prime)) for k in range(digits.shape[1])])
    return _reduced(digits @ places, prime)


def _rising(first: _Whole, base: _Whole, count: int, prime: int) -> _Whole:
    """The rows first * base^k, for k below the count."""
    rows = numpy.empty((count, len(first)))
    rows[0] = first
    for k in range(1, count):
        _reduced(numpy.multiply(rows[k - 1], base, out=rows[k]), prime)
    return rows


def _reduced(numbers: _Whole, prime: int) -> _Whole:
    """The residues about 0, in place."""
    multiples = numbers * (1 / prime)
    numpy.rint(multiples, out=multiples)
    multiples *= prime
    numbers -= multiples
    return numbers
