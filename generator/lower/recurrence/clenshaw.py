"""Clenshaw's algorithm for sum(x[k] p[k](y)), where the p[k] have a three-term recurrence.

    s[k] = x[k] + (a[k] y + b[k]) s[k + 1] + c[k] s[k + 2]

runs from the last k down to 0, and the sum is s[0] p[0]. Horner's rule is the case b = c = 0.
What kind of thing an s[k] is, and so how y multiplies it, is left to a `Sums`: a number or a number
with its derivatives in `on_numbers.py`, and a polynomial's coefficients in `on_vectors.py`.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from ...code.nodes import ZERO, Block, Expr, Statement, when
from ...derive.maps.variable import Recurrences
from ..quantities import STEP
from .coefficients import CoefficientAt, Coefficients

SUM = "s[k] = x[k] + (a[k] y + b[k]) s[k + 1] + c[k] s[k + 2]"


class Sums(ABC):
    """The running sums s[k + 1] and s[k + 2]."""

    last: Expr
    """The index of the last coefficient."""
    most: int
    """The largest value that `last` can have."""
    coefficients: Coefficients

    @abstractmethod
    def start(self) -> Block:
        """Sets s[last] to x[last], and the sum after it to zero."""

    @abstractmethod
    def step(self, k: Expr, a: Expr, b: Expr, c: Expr) -> Block:
        """Forms s[k] from the two sums after it."""


def clenshaw(recurrences: Recurrences, sums: Sums, first_apart: bool = False) -> Block:
    """The statements that leave s[0] in the sums.

    With `first_apart` the step for k = 0 follows the loop. Where it is the only one that differs,
    as for Chebyshev's polynomials, the loop then needs no tables.
    """
    lowest, steps = 1 if first_apart else 0, list[Statement]()
    if sums.most > lowest:
        a, b, c = (
            read(STEP) for read in clenshaw_coefficients(recurrences, sums.coefficients, lowest)
        )
        steps.append(STEP.over(sums.last - 1, lowest - 1, -1).do(*sums.step(STEP, a, b, c)))
    if sums.most > 0 and first_apart:
        (recurrence,) = recurrences.values()
        a, b, c = (sums.coefficients.value(part.first[0]) for part in recurrence.clenshaw)
        steps += when([sums.last > 0], sums.step(ZERO, a, b, c if sums.most > 1 else ZERO))
    return (*sums.coefficients.setup, *sums.start(), *steps)


def clenshaw_coefficients(
    recurrences: Recurrences, coefficients: Coefficients, lowest: int = 0
) -> Iterator[CoefficientAt]:
    """a, b and c, for k from `lowest` on. The last c multiplies only zeros, and need not exist."""
    for place, name in enumerate("abc"):
        by_m = {m: recurrence.clenshaw[place] for m, recurrence in recurrences.items()}
        doc = f"{name}[k] in Clenshaw's recurrence"
        yield coefficients.reader(name, doc, by_m, lowest, spare=1 if name == "c" else 0)
