"""What names mean while a module's keys are read: its run-time arguments, and `pi`."""

import keyword
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ... import limits
from ...errors import SpecError
from .. import values
from ..document import Place
from ..evaluate import rational
from ..expression import FUNCTIONS, Expression, parse
from ..irrational import WITH_SQRT, Irrational, in_doubles
from ..model import Interval
from ..model.arguments import Argument, Values, check_rational, settled
from ..schema import BasisKeys, canonical
from .layered import Layered

_C_KEYWORDS = """alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t
    char16_t char32_t class co_await co_return co_yield compl concept const const_cast consteval
    constexpr constinit continue decltype default delete do double dynamic_cast else enum explicit
    export extern false float for friend goto if inline int long mutable namespace new noexcept not
    not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires
    restrict return short signed sizeof static static_assert static_cast struct switch template this
    thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned using
    virtual void volatile wchar_t while xor xor_eq"""
_PARAMETERS = """array axis coefficients column count gradient input matrix order output plan row
    value values vectors"""
_INDICES = {"x", "y", "n", "m", "i", "j"}
_TAKEN = {
    "a variable or an index of every conversion": _INDICES,
    "a keyword of C, C++ or Python": {*keyword.kwlist, *_C_KEYWORDS.split()},
    "a function of expressions": set(FUNCTIONS),
    "a parameter of the generated functions": set(_PARAMETERS.split()),
}


@dataclass(frozen=True)
class Scope:
    nominal: Values = field(default_factory=dict)
    """A value for each argument, at which the bases are read."""
    irrationals: list[Irrational] = field(default_factory=list)
    """The constants that have been read as doubles so far."""

    def position(self, text: str, place: Place, *variables: str) -> Expression:
        """An expression that places something on the x axis. It may use `pi` and `sqrt`."""
        names = {*self.nominal, *variables}
        found = values.expression(text, place, names | {"pi"}, WITH_SQRT)
        with values.located(place):
            found = in_doubles(found, names, self.irrationals)
            check_rational(found, set(self.nominal))
        return found

    def point(self, text: str, place: Place) -> Fraction:
        """A position in which no argument may stand."""
        found = self.position(text, place)
        if found.names:
            raise place.error(
                f"this is fixed at generation, so '{min(found.names)}' cannot stand in it; write "
                "an exact number"
            )
        with values.located(place):
            return rational(found)

    def interval(self, ends: Sequence[str], place: Place, aside: str = "") -> Interval:
        """`aside` ends the message for an empty one."""
        low, high = (self.point(end, place / index) for index, end in enumerate(ends))
        if low >= high:
            raise place.error(
                f"the interval [{ends[0]}, {ends[1]}] is empty; give two different ends, the lower "
                f"first{aside}"
            )
        return low, high

    def number(self, text: str, place: Place) -> Expression:
        """A key's number. If arguments stand in it, its `value` is the nominal one."""
        found = values.expression(text, place, set(self.nominal))
        with values.located(place):
            check_rational(found, set(self.nominal))
            if not found.names:
                return Expression("number", value=rational(found), text=found.text)
            return settled(found, {}, self.nominal)


def read_arguments(keys: Layered, free: bool, free_pi: bool) -> tuple[Argument, ...]:
    """A conversion's arguments. With `free`, an undeclared name is an argument without bounds.

    In a `domain` or a `variable`, `pi` is the constant, unless it is declared or `free_pi` is set.
    """
    used: dict[str, Place] = {}
    declared: Mapping[str, list[str]] = keys["arguments"]
    texts = [text for side in ("source", "target") for text in _texts(keys[side], keys.place(side))]
    if keys["integral_from"]:
        texts.append((keys["integral_from"], keys.place("integral_from")))
    for name, place in _names(texts, declared):
        is_constant = name == "pi" and name not in declared and not free_pi
        if not (is_constant and _is_position(place)):
            used.setdefault(name, place)
    arguments = []
    for name, ends in declared.items():
        place = keys.place("arguments") / name
        _check_name(name, place)
        argument = Argument(name, *_range(name, ends, place))
        if name in used:
            arguments.append(argument)
        elif keys.is_own("arguments") and not used.keys() - declared.keys():
            raise place.error(
                f"'{name}' is not used where an argument may stand: in a `domain`, a `variable`, "
                "a family's parameter, a `radius`, a `center`, a `rotation` or `integral_from`. "
                "All other numbers are fixed at generation; write it in one of these, or remove it"
            )
    for name, place in used.items():
        if name in declared:
            continue
        if name in _INDICES - {"y"}:
            raise place.error(f"formulas use the name '{name}' already; rename the symbol")
        if not free:
            known = f" (declared: {', '.join(declared)})" if declared else ""
            raise place.error(
                f"unknown name '{name[:70]}'; write an exact number, or make it an argument at "
                f"run time with `arguments: {{{name[:70]}: [LOW, HIGH]}}`{known}"
            )
        arguments.append(Argument(name))
    if len(arguments) > limits.ARGUMENTS:
        raise keys.place("arguments").error(
            f"past the limit of {limits.ARGUMENTS} arguments; fix some of them"
        )
    return tuple(arguments)


def _is_position(place: Place) -> bool:
    key = [key for key in place.keys if isinstance(key, str)][-2:]
    return key[-1] in ("domain", "variable", "integral_from") and key[0] != "parameters"


def _check_name(name: str, place: Place) -> None:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,59}", name):
        raise place.error(
            "an argument's name goes into Python and C; use up to 60 letters, digits and "
            "underscores, a letter first"
        )
    for kind, taken in _TAKEN.items():
        if name in taken:
            raise place.error(f"'{name}' is {kind}; rename the argument, as in '{name}0'")


def _range(name: str, ends: list[str], place: Place) -> tuple[Fraction, Fraction]:
    if any(canonical(end).strip("+_.") in ("inf", "infinity") for end in ends):
        raise place.error("the error is bounded over the range, so it must be finite; bound it")
    low, high = (values.number(end, place / index) for index, end in enumerate(ends))
    if low == high:
        raise place.error(f"this range holds one value; widen it, or write {ends[0]} for {name}")
    if low > high:
        raise place.error(f"this range is empty; give the lower end first: [{ends[1]}, {ends[0]}]")
    return low, high


def _texts(keys: BasisKeys, place: Place) -> list[tuple[str, Place]]:
    """The expressions of a basis in which an argument may stand, in the order written."""
    named = {"alpha": keys.alpha, "beta": keys.beta, "lambda": keys.lambda_}
    named |= {"variable": keys.variable, "radius": keys.radius, "rotation": keys.rotation}
    texts = [(text, place / key) for key, text in named.items() if text]
    texts += [(text, place / "parameters" / key) for key, text in keys.parameters.items()]
    for key, pair in (("domain", keys.domain), ("center", keys.center)):
        texts += [(text, place / key / index) for index, text in enumerate(pair or ())]
    for key in ("even", "odd", "x", "y"):
        if inner := getattr(keys, key):
            texts += _texts(inner, place / key)
    return texts


def _names(texts: list[tuple[str, Place]], declared: Iterable[str]) -> Iterator[tuple[str, Place]]:
    for text, at in texts:
        try:
            if canonical(text) != "any":
                for part in parse(text, None, WITH_SQRT).walk():
                    if part.kind == "name" and (part.name, at.keys[-1]) != ("x", "variable"):
                        yield part.name, at
        except SpecError:  # reading the basis reports it, unless an argument seems unused first
            yield from ((name, at) for name in declared if name in text)
