"""How a product of maps keeps run-time arguments from making an entry overflow."""

from dataclasses import dataclass
from fractions import Fraction

from ..derive.arguments.ranges import box_of, enclosure, magnitude
from ..derive.maps.diagonal import Powers
from ..derive.maps.linear_map import Product
from ..numeric import Symbolic, binary_exponent
from .survey import Survey

Ceiling = tuple[Symbolic, Fraction]
"""A function of the arguments, and a bound on its magnitude."""


@dataclass(frozen=True)
class NeverOverflows:
    """No values in the ranges come near making an entry overflow, or the numbers are exact."""


@dataclass(frozen=True)
class Ceilings:
    """No entry overflows while these hold. A call where one fails tests the columns."""

    conditions: list[Ceiling]


@dataclass(frozen=True)
class Probed:
    """Each call converts one large vector, and tests the columns if that overflows."""


Overflow = NeverOverflows | Ceilings | Probed


def overflow_of(product: Product, survey: Survey, nears_overflow: bool) -> Overflow:
    """The cheapest test that is enough for the survey's ranges and type.

    `nears_overflow` says whether the search for the worst error met an entry that does.
    """
    box = box_of(survey.problem.arguments)
    if (found := _ceilings(product, survey.format.largest / 4)) is not None:
        needed = [(value, bound) for value, bound in found if magnitude(value, box) > bound]
        return Ceilings(needed) if needed else NeverOverflows()
    bounded = all(enclosure(value, box) for value in product.quantities)
    bounded = bounded and not any(guard.steps for guard in survey.guards)
    return NeverOverflows() if bounded and not nears_overflow else Probed()


def _ceilings(product: Product, largest: Fraction) -> list[Ceiling] | None:
    """Conditions that keep every entry below `largest`. None if there are no cheap ones.

    Where there are only powers and constant maps, each multiplies by at most its norm.
    """
    if not all(factor.is_constant or isinstance(factor, Powers) for factor in product.factors):
        return None
    for factor in product.factors:
        largest /= max([1, *(sum(map(abs, row)) for row in factor.stored_rows)])
    if largest < 1:
        return None
    powers = [factor for factor in product.factors if isinstance(factor, Powers) and factor.highest]
    octaves = binary_exponent(largest) // max(sum(factor.highest for factor in powers), 1)
    return [(factor.base, Fraction(2) ** octaves) for factor in powers]
