"""How people spell the name of a term, and of a column of terms or of coordinates."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ...text import plain_signs

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉", "0123456789" * 2)
_NAME = r"(?P<name>[^\W\d_][^\W\d]{0,30}?(?:[ .][^\W\d]{1,30}?)?)"
_REST = r"(?P<rest>(?:[\s_:(\[].*)?)"
_POWER = re.compile(
    rf"(?:coef\w*[ _](?:of )?)?{_NAME} ?\^ ?\(?(?P<index>\d{{1,6}})\)?{_REST}", re.IGNORECASE
)
_INDEXED = re.compile(rf"{_NAME}[ _.#-]?(?:[\[(](?=\d+[\])]))?(?P<index>\d{{1,6}})[\])]?{_REST}")
_ORDER = re.compile(
    r"z[ _]?[\[(]?(\d{1,3}) ?[,^_] ?([-+]?\d{1,3})[\])]?(?:[\s(\[].*)?", re.IGNORECASE
)
_FACTOR = r"(?:({})(?:\^?(\d{{1,3}}))?)?"
_MONOMIAL = re.compile(_FACTOR.format("x") + "[ *]{0,3}" + _FACTOR.format("y"), re.IGNORECASE)
_CONSTANT = re.compile(r"1|[ck]onst(ante?)?\.?|intercept|offset|bias", re.IGNORECASE)
_UNIT = re.compile(r"\s*[\[(][^\[(]*[\])]$")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]")
_SLOPE = r"slopes?|tilt|grad(?:ient)?|shift|disp(?:lacement)?|d[a-z]?d|[dsg]"
_PLACE = (
    r"pos(?:ition)?|coord(?:inate)?|loc|cent(?:er|re|roid)|ref|val(?:ue)?|pix(?:el)?|[mu]m|[cs]"
)
_OF_SLOPE = re.compile(rf"(?:{_SLOPE})([xy])|([xy])(?!s$)(?:{_SLOPE})")
_OF_PLACE = re.compile(rf"(?!s)(?:{_PLACE})([xy])|([xy])(?:{_PLACE})?")
# What programs call columns that have no name.
_ANONYMOUS = {"column", "col", "var", "unnamed", "field"}


class Label(NamedTuple):
    name: str
    number: int
    is_power: bool
    rest: str
    """A unit, a remark, or the end of the group's name."""


def _plain(text: str) -> str:
    text = re.sub(r"[${}`]", "", plain_signs(text[:200])).strip("*").replace("**", "^")
    return re.sub("[⁰¹²³⁴-⁹]+", r"^\g<0>", text).translate(_RAISED).strip()


def label(text: str) -> Label | None:
    """The label of a term, if the text is one such as `x^2`, `Z04 (um)` or `c[3]`."""
    text = _plain(text)
    match = (power := _POWER.fullmatch(text)) or _INDEXED.fullmatch(text)
    if not match or (name := match["name"].rstrip("_")).casefold() in _ANONYMOUS:
        return None
    return Label(name, int(match["index"]), bool(power), match["rest"].strip(" _:"))


def zernike_order(text: str) -> tuple[int, int] | None:
    """n and m from `Z(2,-2)` or `Z_2^-2`."""
    match = _ORDER.fullmatch(_plain(text))
    return (int(match[1]), int(match[2])) if match else None


def exponents(text: str) -> tuple[int, int] | None:
    """The exponents of x and y in a label such as `x^2 y`, `X2Y1` or `1`."""
    if is_constant(text):
        return 0, 0
    match = _MONOMIAL.fullmatch(bare(text))
    if not match or not (match[1] or match[3]):
        return None
    return int(match[2] or 1) if match[1] else 0, int(match[4] or 1) if match[3] else 0


def is_constant(text: str) -> bool:
    return bool(_CONSTANT.fullmatch(bare(text) or text.strip("()")))


def bare(text: str) -> str:
    """A heading without its unit."""
    return _UNIT.sub("", _plain(text))


def axis_in(heading: str) -> tuple[str, bool] | None:
    """The axis in a heading such as `x_mm`, `Ypos` or `dW/dx`, and whether it heads a slope."""
    text = bare(heading)
    words = [word.casefold() for word in _WORD.findall(text.lower() if text.isupper() else text)]
    slopes = [match for word in words if (match := _OF_SLOPE.fullmatch(word))]
    found = slopes or [match for word in words if (match := _OF_PLACE.fullmatch(word))]
    if len(found) != 1:
        return None
    is_slope = bool(slopes) or any(re.fullmatch(_SLOPE, word) for word in words if word[1:])
    return found[0][1] or found[0][2], is_slope


def names_both_axes(headings: Iterable[str]) -> bool:
    return {("x", False), ("y", False)} <= set(map(axis_in, headings))
