"""Part III of the paper, and changes of variable, as algebra on coefficient functions."""

from fractions import Fraction

from ...errors import NoFormulaError
from ...spec.model import Affine
from ...summation.closed import summed
from ...summation.regroup import merge
from ...summation.terms.linear import Linear
from ...summation.terms.piece import (
    Piece,
    Pieces,
    multiply,
    restrict,
    scale,
    substitute,
    sum_over,
)
from ...summation.terms.region import Region
from ...summation.terms.term import ONE, Term, sign
from ..arguments.symbols import term_of
from .coefficient_functions import K, M, N, triangle

_W = Linear.of("w")


def at(function: Pieces, n: Linear, m: Linear, k: Linear, region: Region) -> Pieces:
    return substitute(function, {"n": n, "m": m, "k": k}, region)


def reciprocal(function: Pieces) -> Pieces:
    """The reciprocal of a function that is a single nonzero term at each point."""
    inverse = [Piece(piece.region, piece.term**-1) for piece in function]
    if any(piece.loops for piece in function):
        raise NoFormulaError("the inverse of these truncations divides by a sum")
    if not all(piece.term.is_regular(piece.region) for piece in inverse):
        raise NoFormulaError("the inverse divides by a coefficient that may be zero")
    return inverse


def coefficient(to: Pieces, degree: Linear, power: Linear, step: int) -> Pieces:
    """The coefficient of a power in the polynomial of one index and this degree."""
    return at(to, degree, power, (degree - power) / step, triangle(step))


def truncations(to: Pieces, degree: Linear, step: int) -> Pieces:
    """`to` for members that are all cut from one polynomial."""
    return coefficient(to, degree, N - K * step, step)


def band_inverse(to: Pieces, degree: Linear, step: int, ascending: bool) -> Pieces:
    """`from` for such members: a power is the difference of two of them, over its coefficient."""
    inverse = reciprocal(coefficient(to, degree, M if ascending else N, step))
    distance = (N - M) / step - K if ascending else K
    return [
        *restrict(inverse, Region().where_zero(distance)),
        *scale(restrict(inverse, Region().where_zero(distance - 1)), -ONE),
    ]


def alternate(function: Pieces, ascending: bool) -> Pieces:
    """A function of definite parity, on every power: each parity keeps to its own."""
    parts: Pieces = []
    for gap in (0, 1):
        region = triangle(1).where(integral=[(N - M - gap) / 2])
        if ascending:
            parts += at(function, N - gap, M, (K - gap) / 2, region)
        else:
            parts += at(function, N, M + gap, K / 2, region)
    return merge(parts)


def superpose_to(to: Pieces, weight: int, ascending: bool) -> Pieces:
    neighbour = (N, M + 1, K) if ascending else (N - 1, M, K - 1)
    return [*to, *scale(at(to, *neighbour, triangle(1)), Term.of(weight))]


def superpose_from(inverse: Pieces, weight: int, ascending: bool) -> Pieces:
    """Undoing a bidiagonal factor is an alternating partial sum, which often telescopes."""
    distance = _W - K if ascending else K - _W
    terms = at(inverse, N, M, _W, triangle(1).where(_W, distance))
    return summed(sum_over(scale(terms, sign(distance) if weight > 0 else ONE), "w"))


def rescale(function: Pieces, factor: Fraction, power: Linear) -> Pieces:
    return function if factor == 1 else scale(function, term_of(factor).raised(power))


def binomial_shift(old: Affine, new: Affine) -> Pieces:
    """The coefficient of new^(n - k) in old^n."""
    slope, offset = old.after(new.inverse)
    binomial = Term.gamma(N + 1) / (Term.gamma(K + 1) * Term.gamma(N - K + 1))
    return Piece.of(
        triangle(1), binomial * term_of(slope).raised(N - K) * term_of(offset).raised(K)
    )


def chain(first: Pieces, second: Pieces) -> Pieces:
    """Two descending expansions, one after the other. Truncation commutes with this."""
    region = triangle(1).where(_W, K - _W)
    terms = multiply(at(first, N, M, _W, region), at(second, N - _W, M, K - _W, region))
    return sum_over(terms, "w")
