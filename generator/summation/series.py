"""Single sums as terminating hypergeometric series.

This is a record of its own because SymPy's `hyper` cancels equal upper and lower parameters,
also the negative integers that make a series terminate.
"""

from dataclasses import dataclass

from .terms.linear import Linear
from .terms.piece import Piece
from .terms.term import Term, is_nonzero


@dataclass(frozen=True)
class TerminatingSeries:
    """prefactor * sum(prod((upper)_k) / prod((lower)_k) * argument^k / k!) in the piece's range."""

    prefactor: Term
    upper: tuple[Linear, ...]
    lower: tuple[Linear, ...]
    argument: Term


def series(piece: Piece) -> TerminatingSeries | None:
    """A sum as a pFq. None if its term has a factor that is not linear, or that can vanish."""
    k = piece.loops[0].index
    support = piece.support
    if not all(is_nonzero(factor, support) for factor in piece.term.factors if k in factor.names):
        return None
    ratio = piece.term.ratio(k) * Term.of(Linear.of(k) + 1)
    argument = ratio
    upper: list[Linear] = []
    lower: list[Linear] = []
    for factor, exponent in ratio.factors.items():
        if k in factor.names:
            if not isinstance(factor, Linear):
                return None
            monic = factor / factor.coefficient(k)
            argument /= Term.of(monic) ** exponent
            (upper if exponent > 0 else lower).extend([monic - Linear.of(k)] * abs(exponent))
    prefactor = piece.term.subs({k: Linear()}).on(piece.region)
    return TerminatingSeries(prefactor, tuple(sorted(upper)), tuple(sorted(lower)), argument)
