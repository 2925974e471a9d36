"""Numbers and expressions read from a spec, with errors that name their place."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction

from flint import fmpq_poly

from ..errors import SpecError
from ..numeric import to_fraction
from .document import Place
from .evaluate import X, exactly, parse_checked, rational
from .expression import FUNCTIONS, Expression
from .model import Affine


@contextmanager
def located(place: Place, context: str = "") -> Iterator[None]:
    """Give errors from code that knows no places this one."""
    try:
        yield
    except SpecError as error:
        raise type(error)(str(place.error(f"{context}{error}"))) from None


def expression(
    text: str, place: Place, names: set[str] | None, functions: Mapping[str, range] = FUNCTIONS
) -> Expression:
    with located(place):
        return parse_checked(text, names, functions)


def number(text: str, place: Place) -> Fraction:
    with located(place):
        return rational(parse_checked(text, set()))


def affine(line: Expression, place: Place) -> Affine:
    with located(place):
        value = fmpq_poly(exactly(line, {"x": X}))
    if value.degree() != 1:
        raise place.error(f"'{line.text[:80]}' is not affine in x; write a*x + b with a not zero")
    return Affine(to_fraction(value[1]), to_fraction(value[0]))
