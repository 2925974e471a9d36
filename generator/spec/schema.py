"""The keys of a spec, version 1. The JSON Schema for editors is generated from these models."""

import re
from functools import cache
from typing import Annotated, Any, Literal, Self, TypeAlias, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    WrapValidator,
    model_validator,
)
from pydantic_core import PydanticCustomError

from .. import limits
from ..languages import LANGUAGES
from ..text import plain_signs, printable
from .hints import ONLY_ROUND_PUPILS
from .model.functions import FUNCTIONS

VERSION = 1
_LONG = ("points", "knots", "terms")
"""The lists whose length is no degree."""


def canonical(name: str) -> str:
    """`Shifted-Legendre` as `shifted_legendre`."""
    return re.sub(r"[\s-]+", "_", name.strip().lower())


def _problem(message: str, key: str | int | None = None, **more: Any) -> PydanticCustomError:
    """An error for pydantic to raise. Given `word` and `choices`, `validate` adds a hint to it."""
    return PydanticCustomError("spec", "{message}", {"message": message, "key": key, **more})


def _choice(literal: Any) -> BeforeValidator:
    def check(value: Any) -> Any:
        word = canonical(str(value))
        if word not in get_args(literal):
            raise _problem(f"'{word[:70]}' is not allowed", word=word, choices=get_args(literal))
        return word

    return BeforeValidator(check)


def _count(value: Any) -> int:
    match = re.fullmatch(r"\+?(\d{1,30})(\.0*)?", plain_signs(str(value)).strip(), re.ASCII)
    if not match:
        raise _problem(f"found '{str(value)[:40]}'; write a whole number, 0 or more")
    return int(match[1])


def _count_or_any(value: Any) -> Any:
    return "any" if canonical(str(value)) == "any" else _count(value)


def _order_or_axis(value: Any) -> Any:
    word = canonical(str(value))
    if word not in ("x", "y") and not re.fullmatch(r"\+?[0-9.]+", word):
        raise _problem(f"found '{str(value)[:40]}'; write an order such as 1, or x or y")
    return word if word in ("x", "y") else _count(value)


def _counts(value: Any) -> Any:
    return [_count(item) for item in value] if isinstance(value, list) else _count(value)


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _indexing(value: Any) -> Any:
    if "standard" in canonical(str(value)):
        raise _problem(
            "'standard' is ambiguous: Zemax's Zernike Standard is Noll's order, 'noll', and ANSI "
            "Z80.28 is 'ansi'. CODE V's standard order is neither, since its cosines come first: "
            "it is 'born_wolf'"
        )
    return value


def _count_or_choice(value: Any, _: Any) -> Any:
    """Validates `terms` by hand, since a union's errors would name its branches as if keys."""
    if not isinstance(value, dict):
        return _counts(value)
    if set(value) != {"from", "to"}:
        raise _problem("give a range its first and its last term, as in {from: 4, to: 22}")
    return {key: _count(end) for key, end in value.items()}


def _one_radius(value: Any) -> Any:
    if isinstance(value, list | dict):
        raise _problem(f"write one number; {ONLY_ROUND_PUPILS}")
    return value


def _path_or_pairs(value: Any, _: Any) -> Any:
    """Validates `points` by hand, for the same reason."""
    if isinstance(value, str):
        return value
    if not isinstance(value, list):
        raise _problem("write a list such as [[0, 0], [0.5, 0]], or the path of a file")
    for index, pair in enumerate(value):
        if not isinstance(pair, list) or [type(item) for item in pair] != [str, str]:
            raise _problem("write a point as [x, y]", index)
    return value


def _path_or_numbers(value: Any, _: Any) -> Any:
    """Validates `coefficients` by hand, for the same reason."""
    if not isinstance(value, str | list):
        raise _problem("write a list such as [0, 1.5], or the path of a file")
    for index, item in enumerate(value if isinstance(value, list) else ()):
        if not isinstance(item, str):
            raise _problem("write one number here", index)
    return value


def _any_or_numbers(value: Any, _: Any) -> Any:
    """Validates `knots` by hand, for the same reason."""
    if isinstance(value, str) and canonical(value) == "any":
        return "any"
    if not isinstance(value, list) or not value:
        raise _problem("write a list such as [0, 0, 0, 1, 2, 2, 2], or `any` for run time")
    return _path_or_numbers(value, _)


def _any_or_nodes(value: Any, handler: Any) -> Any:
    """Validates `nodes` by hand, for the same reason."""
    if isinstance(value, str) and canonical(value) == "any":
        return "any"
    if not isinstance(value, list):
        raise _problem("write a list here, such as [0, 1, 2], or `any` for run time")
    return _path_or_numbers(value, handler)


def _range(value: Any) -> Any:
    if not isinstance(value, list) or len(value) != 2:
        raise _problem("give the argument's lowest and highest value, as in [0.01, 100]")
    return value


def _same(value: Any) -> Any:
    return value


def _printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.splitlines()))


# Free text ends up in comments, so every key that takes any has one of these two types.
OneLine = Annotated[str, AfterValidator(printable)]
ManyLines = Annotated[str, AfterValidator(_printable_lines)]
Count = Annotated[int, Field(ge=0), BeforeValidator(_count)]
FormulaText = Annotated[str, BeforeValidator(_same, json_schema_input_type=float | str)]
Pair = Annotated[list[FormulaText], Field(min_length=2, max_length=2)]

Direction = Literal["descending", "ascending"]
_FamilyDirection = Literal["descending", "ascending", "both"]
_Order = Literal["low_to_high", "high_to_low"]
_Sign = Literal["plus", "minus"]
_Normalization = Literal["standard", "monic", "orthonormal", "rms", "peak"]
_Indexing = Literal["noll", "ansi", "fringe", "fringe_extended", "wyant", "born_wolf", "codev"]
_Measure = Literal["values", "slopes"]
_Axis = Literal["x", "y"]
_Type = Literal["double", "float", "q31", "q15"]
_Arithmetic = Literal["exact", "fast"]
_Optimize = Literal["size", "balanced", "speed"]
_Language: TypeAlias = Literal[tuple(each.name for each in LANGUAGES)]  # type: ignore[valid-type]
_Method = Literal["auto", "formula", "table"]
_Fit = Literal["least_squares", "chebyshev"]
_Evaluated = Literal["source", "target", "both"]
_Function: TypeAlias = Literal[FUNCTIONS]  # type: ignore[valid-type]
_ValueType = Literal["double", "float", "int32"]
_AnyType = Literal[_Type, _ValueType]
_Warning = Literal[
    "conditioning", "resolution", "direction", "points", "noise", "accuracy", "functions",
    "extrapolation", "coefficients",
]  # fmt: skip
_Languages = Annotated[
    list[Annotated[_Language, _choice(_Language)]], Field(min_length=1), BeforeValidator(_listed)
]
_Warnings = Annotated[list[Annotated[_Warning, _choice(_Warning)]], BeforeValidator(_listed)]
_TermRange = dict[Literal["from", "to"], Count]
_MinDegree = Annotated[int | Literal["any"], BeforeValidator(_count_or_any)]


class Keys(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)

    @classmethod
    @cache
    def names(cls) -> tuple[str, ...]:
        return tuple(field.alias or name for name, field in cls.model_fields.items())

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known = cls.names()
        for key, value in data.items():
            if key not in known:
                raise _problem(f"unknown key '{key[:70]}'", key, word=key, choices=known)
            if isinstance(value, list) and len(value) > limits.DEGREE + 1 and key not in _LONG:
                raise _problem(f"this list is past the limit of degree {limits.DEGREE}", key)
        return {key: value for key, value in data.items() if value is not None}

    def without(self, name: str) -> Self:
        """The same keys, less one."""
        kept = self.model_fields_set - {name}
        return self.model_construct(kept, **{key: getattr(self, key) for key in kept})

    @property
    def given(self) -> list[str]:
        """The keys that the user wrote, in the order of the model."""
        fields = type(self).model_fields
        return [f.alias or name for name, f in fields.items() if name in self.model_fields_set]


class BasisKeys(Keys):
    family: str | None = None
    """A name from `polybasis families`, or one that the spec declares."""
    parameters: dict[str, FormulaText] = {}
    """The family's parameters by name."""
    alpha: FormulaText | None = None
    beta: FormulaText | None = None
    lambda_: FormulaText | None = Field(default=None, alias="lambda")
    direction: Annotated[Direction, _choice(Direction)] | None = None
    """Whether position k fixes a member's degree or its lowest power."""
    order: Annotated[_Order, _choice(_Order)] | None = None
    """'high_to_low' reverses this side's vector."""
    truncations_of: Count | None = None
    """Every member is a truncation of the family's polynomial of this degree."""
    superpose: Annotated[_Sign, _choice(_Sign)] | None = None
    """Add its neighbour to each member of the alternating basis, or subtract it."""
    even: "BasisValue | None" = None
    """The basis that supplies the members of even power."""
    odd: "BasisValue | None" = None
    """The basis that supplies the members of odd power."""
    domain: Pair | None = None
    """The interval of x that is mapped onto the family's own."""
    variable: FormulaText | None = None
    """The family's argument, affine in x."""
    normalization: Annotated[_Normalization, _choice(_Normalization)] | None = None
    half_first: bool = False
    """The first member is halved."""
    nodes: Annotated[list[FormulaText] | Literal["any"], WrapValidator(_any_or_nodes)] | None = None
    """The distinct nodes of a Lagrange basis; 'any' fits the target to nodes at run time."""
    knots: Annotated[list[FormulaText] | Literal["any"], WrapValidator(_any_or_numbers)] | None = (
        None
    )
    """They make a `bspline` source a whole spline; 'any' takes them at run time."""
    polynomials: list[FormulaText] | None = None
    """The members, as expressions in x."""
    indexing: Annotated[_Indexing, _choice(_Indexing), BeforeValidator(_indexing)] | None = None
    """The order of Zernike terms."""
    terms: Annotated[Count | list[Count] | _TermRange, WrapValidator(_count_or_choice)] | None = (
        None
    )
    """How many Zernike terms, from piston on; or their numbers, as a list or a range."""
    radius: Annotated[FormulaText, BeforeValidator(_one_radius)] | None = None
    center: Pair | None = None
    rotation: FormulaText | None = None
    """Degrees from +x towards +y of the pupil's own x axis."""
    flip: Annotated[_Axis, _choice(_Axis)] | None = None
    """The axis of the pupil's own frame that points the other way, after `rotation`."""
    obscuration: FormulaText | None = None
    """Inner over outer radius; above 0 the terms are annular."""
    points: Annotated[list[Pair] | str, WrapValidator(_path_or_pairs)] | None = None
    """Where a surface is sampled: a list of [x, y], the path of a file, or 'any' for run time."""
    measure: Annotated[_Measure, _choice(_Measure)] | None = None
    """'slopes' is every dp/dx and then every dp/dy."""
    degree: Annotated[int | list[int], BeforeValidator(_counts)] | None = None
    """This side's own degree: a curve's, a surface's total, or [nx, ny] for a tensor product."""
    x: "BasisValue | None" = None
    y: "BasisValue | None" = None


SURFACE_KEYS = {
    "zernike": (
        *("family", "indexing", "terms", "normalization"),
        *("radius", "center", "rotation", "flip", "obscuration"),
    ),
    "powers": ("family", "degree", "radius"),
    "samples": ("family", "points", "measure"),
    "tensor": ("x", "y", "degree"),
}
"""The keys that each kind of surface takes."""
CURVE_KEYS = (
    *("family", "parameters", "alpha", "beta", "lambda", "direction", "order", "truncations_of"),
    *("superpose", "even", "odd", "domain", "variable", "normalization", "half_first", "nodes"),
    *("knots", "polynomials", "degree"),
)


def _named(value: Any) -> Any:
    return {"family": value} if isinstance(value, str) else value


BasisValue = Annotated[BasisKeys, BeforeValidator(_named, json_schema_input_type=str | BasisKeys)]
BasisKeys.model_rebuild()


class CKeys(Keys):
    type: Annotated[_Type, _choice(_Type)] = "double"
    arithmetic: Annotated[_Arithmetic, _choice(_Arithmetic)] = "exact"
    """How formulas are evaluated: in multiword integers, or in hardware floating point."""
    tolerance: FormulaText | None = None
    """The largest error allowed with fast arithmetic."""
    optimize: Annotated[_Optimize, _choice(_Optimize)] = "balanced"
    """The least flash, the quickest code, or quick code within 4 KiB of the least."""
    prepare: bool = False
    """Add `prepare` and `apply`, where the degree or an argument is given at run time."""


class ConversionKeys(Keys):
    source: BasisValue | None = Field(default=None, alias="from")
    target: BasisValue | None = Field(default=None, alias="to")
    degree: Count | None = None
    """The degree n, fixed."""
    max_degree: Count | None = None
    """The largest degree n, which is then an argument at run time."""
    min_degree: _MinDegree = 0
    """The lowest power m; 'any' makes it an argument at run time."""
    step: Count = 1
    """1, or 2 for bases of definite parity."""
    arguments: dict[str, Annotated[Pair, BeforeValidator(_range)]] = {}
    """Names that take a real value at run time, each with its closed range."""
    languages: _Languages = ["python", "c"]
    method: Annotated[_Method, _choice(_Method)] = "auto"
    c: CKeys = CKeys()
    description: ManyLines = ""
    """Free text for the header."""
    acknowledge: _Warnings = []
    """Warnings to silence."""
    drop_higher_terms: bool = False
    """Fit by least squares what a Zernike target cannot hold."""
    fit: Annotated[_Fit, _choice(_Fit)] | None = None
    """How a smaller target approximates the source."""
    keep_ends: Count = 0
    """With least squares: the value and so many derivatives less one stay at both ends."""
    interval: Pair | None = None
    """Where the polynomial is used, for `fit` and the amplification."""
    derivative: Annotated[int | _Axis, BeforeValidator(_order_or_axis)] = 0
    """The output stands for the derivative of this order; for a surface, that by x or by y."""
    integral_from: FormulaText | None = None
    """The output stands for the integral from this point to x."""
    evaluate: Annotated[_Evaluated, _choice(_Evaluated)] | None = None
    """Adds functions that evaluate a series in this side's basis."""
    functions: (
        Annotated[list[Annotated[_Function, _choice(_Function)]], BeforeValidator(_listed)] | None
    ) = None
    """The public functions that the modules get, in place of the usual ones."""


class PieceKeys(Keys):
    coefficients: Annotated[list[FormulaText] | str, WrapValidator(_path_or_numbers)] | None = None
    """Exact numbers, or the path of a file with one vector."""
    basis: BasisValue | None = None
    """The basis of the coefficients; the powers of x by default."""
    interval: Pair | None = None
    """Where the polynomial is used; by default the basis's own."""
    min_degree: Count = 0
    """The lowest power."""
    step: Count = 1
    """1, or 2 for a basis of definite parity."""


class ValueKeys(Keys):
    type: Annotated[_ValueType, _choice(_ValueType)] = "double"
    input_scale: FormulaText = "1"
    """With int32, x is the input times this."""
    output_scale: FormulaText = "1"
    """With int32, the value is the output times this."""


class PolynomialKeys(PieceKeys):
    pieces: Annotated[list[PieceKeys], Field(min_length=1)] | None = None
    """In rising order. A key beside this one holds for every piece."""
    tolerance: FormulaText | None = None
    """The largest absolute error allowed, within which the degree may be lowered."""
    languages: _Languages = ["python", "c"]
    c: ValueKeys = ValueKeys()
    description: ManyLines = ""
    """Free text for the header."""
    acknowledge: _Warnings = []
    """Warnings to silence."""


class DefaultCKeys(CKeys, ValueKeys):
    type: Annotated[_AnyType, _choice(_AnyType)] = "double"  # type: ignore[assignment]


class DefaultKeys(ConversionKeys, PolynomialKeys):
    min_degree: _MinDegree = 0  # type: ignore[assignment]
    c: DefaultCKeys = DefaultCKeys()


class RecurrenceKeys(Keys):
    initial: Annotated[list[FormulaText], Field(min_length=1)]
    """p(0), p(1) and so on."""
    next: FormulaText
    """p(k + 1) in terms of x, k and p(k), p(k - 1) and so on."""


class CentreKeys(Keys):
    at: FormulaText
    scale: FormulaText = "1"
    """The powers are those of scale*(x - at)."""
    to_powers: FormulaText | None = None
    from_powers: FormulaText | None = None


class FamilyKeys(Keys):
    title: OneLine | None = None
    symbol: str | None = None
    """The letter that headers use for the polynomials."""
    parity: bool = False
    parameters: list[str] = []
    defaults: dict[str, FormulaText] = {}
    """Values for parameters that a basis leaves out."""
    indices: Count = 1
    """2 if a member has a lowest power m of its own beside its degree n."""
    direction: Annotated[_FamilyDirection, _choice(_FamilyDirection)] = "descending"
    """The default; 'both' if each member is a single power."""
    recurrence: RecurrenceKeys | None = None
    polynomial: FormulaText | None = None
    """The member p(n) or p(n, m) as an expression in x."""
    like: str | None = None
    """Another family, taken at `argument`."""
    argument: FormulaText | None = None
    nodal: bool = False
    """The members are the cardinal polynomials of a basis's `nodes`."""
    members: Annotated[list[FormulaText], Field(min_length=1)] | None = None
    """The members of a segment of one degree, as expressions in x."""
    triangle: FormulaText | None = None
    """Member k of a segment of degree n, from p(k - 1) and p(k) of degree n - 1."""
    derivatives_at: Annotated[list[FormulaText], Field(min_length=1)] | None = None
    """The coefficients are the value and the derivatives at each of these points in turn."""
    interval: Pair | None = None
    mirrored: bool = False
    """Reflecting the interval turns p(n, m) into p(n, n - m)."""
    norm: FormulaText | None = None
    """The integral of the weight times the square of a member."""
    weight: FormulaText | None = None
    """The weight, where it is a polynomial in x."""
    to_monomials: FormulaText | None = None
    from_monomials: FormulaText | None = None
    from_monomials_ascending: FormulaText | None = None
    centres: list[CentreKeys] = []
    """Coefficient functions about other points than 0."""
    equation: list[FormulaText] = []
    """What multiplies p'', p' and p in a sum that is zero; with two indices, p' and p."""
    derivative: list[FormulaText] = []
    """With two indices: the coefficients of p(n, m - 1), p(n, m) and p(n, m + 1) in p'(n, m)."""


class SpecKeys(Keys):
    model_config = ConfigDict(
        title="polybasis spec",
        json_schema_extra={"anyOf": [{"required": ["conversions"]}, {"required": ["polynomials"]}]},
    )

    version: Count = VERSION
    output: str = "generated"
    """A folder, relative to this file."""
    defaults: DefaultKeys = DefaultKeys()
    """Keys for every conversion and polynomial to which they apply."""
    families: dict[str, FamilyKeys] = {}
    conversions: dict[str, ConversionKeys] = {}
    """Each name is a module's name and its C prefix."""
    polynomials: dict[str, PolynomialKeys] = {}
    """Modules that evaluate one given polynomial, named likewise."""
