"""A product of linear maps as code: a function for each factor, and one that runs them in turn."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ...code.analysis import length_of, number
from ...code.nodes import (
    INT,
    Array,
    Block,
    Call,
    Constant,
    For,
    Function,
    Return,
    Statement,
    Var,
    Variant,
)
from ...code.rename import embedded
from ...derive.maps.calculus import Anchor, InBasis
from ...derive.maps.dense import Dense
from ...derive.maps.diagonal import Normalization, Powers, Scalar
from ...derive.maps.kronecker import Kronecker
from ...derive.maps.linear_map import LinearMap
from ...derive.maps.permute import Identity, Permute, Reversal, Spread
from ...derive.maps.polar import Dilation, Rotate, Zoom
from ...derive.maps.variable import BernsteinClenshaw, Subdivide, VectorClenshaw
from ...numeric import FloatFormat
from ...plan.kernels import ByFactors, InPanels, Loops, Unrolled, over_factor
from ...spec.model import Optimize
from ..forms import Forms
from ..frame import Frame, I, J
from ..packed_matrix import PackedMatrix
from ..quantities import Quantities
from ..recurrence.on_vectors import on_vectors
from ..stored_matrix import StoredMatrix
from . import calculus, diagonals, polar
from .constant_matrix import by_loops, unrolled
from .operands import Operands, PupilWeights
from .panels import over_packed
from .polar import real_array
from .subdivide import subdivide

_IN_PLACE = Powers, Dilation, VectorClenshaw, BernsteinClenshaw, Subdivide, Identity
"""The factors whose code allows the output to be the input."""


def multiply(
    frame: Frame, kernel: ByFactors, number_format: FloatFormat | None
) -> tuple[Block, Function]:
    """The statements that must run once for the arguments, and the function for one vector.

    That takes `frame.input` to `frame.output`, which may be the same array if the frame allows it.
    Without a format, the arithmetic is exact.
    """
    product, factors = kernel.product, kernel.product.factors
    if frame.in_place and len(factors) == 1 and not isinstance(factors[0], _IN_PLACE):
        factors = (Identity(product.dimensions[1]), *factors)
    code = _FactorCode(frame, factors, number_format, kernel.optimize)
    calls, pupil = list(code.calls()), code.pupil
    # Two arrays take turns, however many factors there are.
    names = ("stage1", "stage2")[: len(calls) - 1] if len(calls) < 4 else ("odd", "even")
    held = [_array_for(name, calls[turn:-1:2]) for turn, name in enumerate(names)]
    body: list[Statement] = []
    for k, call in enumerate(calls):
        *leading, _ = call.arguments
        fed = Call(call.function, (*leading, held[(k - 1) % 2] if k else frame.input), call.type)
        if k == len(calls) - 1:
            body.append(Return(fed))
        else:
            body.append(held[k].declare(fed) if k < 2 else held[k % 2].set(fed))
    checked = ", for arguments that have been checked" if frame.arguments else ""
    doc = f"output = M @ input, step by step{checked}."
    own = (pupil.array(), frame.input) if pupil.setup else (frame.input,)
    traits = {"result": frame.output, "inline": all(call.function.inline for call in calls)}
    function = frame.function("multiply", doc, own, tuple(body), **traits)
    if not pupil.setup:
        return (), function
    doc = "pupil = the weights and powers that depend on the arguments alone, for every vector."
    array = pupil.array(writable=True)
    locate = frame.function("locate", doc, (), tuple(pupil.setup), result=array)
    return (array.declare(locate()),), function


def _array_for(name: str, calls: list[Call]) -> Var:
    """An array that can hold the result of any of the calls."""
    kinds = (call.type for call in calls if isinstance(call.type, Array))
    return Var(name, max(kinds, key=lambda kind: number(kind.capacity)))


class _FactorCode:
    def __init__(
        self,
        frame: Frame,
        factors: Sequence[LinearMap],
        number_format: FloatFormat | None,
        optimize: Optimize | None,
    ) -> None:
        self.optimize = optimize
        self.frame, self.factors, self.pupil = frame, factors, PupilWeights()
        self.quantities = Quantities(
            frame.problem.arguments, number_format, frame.problem.largest.n
        )
        self.degree = max((f.degree for f in factors if isinstance(f, Rotate | Zoom)), default=0)
        self._names: set[str] = set()

    def calls(self) -> Iterator[Call]:
        """A call for each factor, whose last argument stands for the vector that it is given."""
        each = Operands.of_each(self.factors, self.frame, self.quantities)
        for place, (factor, operands) in enumerate(zip(self.factors, each, strict=True)):
            if isinstance(factor, Rotate):
                yield polar.rotated(factor, operands, self.pupil, self.degree)
            elif isinstance(factor, Zoom):
                yield polar.zoomed(factor, operands, self.pupil, self.degree)
            else:
                name, doc, body = self._lowered(factor, place, operands)
                # Code without loops is inlined, so that its vectors stay in registers.
                straight = not any(isinstance(statement, For | Variant) for statement in body)
                traits = {"result": operands.y, "inline": straight}
                if name in self._names:
                    name, doc = self._unused(name), f"Step {place + 1} of multiply. {doc}"
                self._names.add(name)
                yield self.frame.call(self.frame.function(name, doc, (operands.x,), body, **traits))

    def _unused(self, name: str) -> str:
        return self._unused(f"{name}_again") if name in self._names else name

    def _lowered(self, factor: LinearMap, place: int, operands: Operands) -> tuple[str, str, Block]:
        """The name of a factor's function, its comment, and statements that fill y from x."""
        match factor:
            case Dense():
                name, doc = self._purpose(factor, place)
                return (
                    name,
                    doc,
                    _constant(over_factor(factor, self.optimize), self._unused(name), operands),
                )
            case Permute():
                return _permutation(factor, operands)
            case Powers():
                return diagonals.powers(factor, operands)
            case Scalar():
                return diagonals.scalar(factor, operands)
            case InBasis() | Anchor():
                name, doc = calculus.described(factor)
                return name, doc, calculus.statements(factor, self._unused(name), operands)
            case Dilation():
                return diagonals.dilation(factor, operands)
            case VectorClenshaw() | BernsteinClenshaw():
                return "clenshaw", *on_vectors(factor, operands)
            case Subdivide():
                doc = (
                    "y = the Bernstein coefficients on [a, b] of the curve with x on [0, 1], by "
                    "de Casteljau's algorithm."
                )
                return "subdivide", doc, subdivide(factor, operands)
            case Kronecker(axis):
                return (
                    f"along_{axis}",
                    f"y = x, with each series in {axis} converted.",
                    _along(factor, operands, self.optimize),
                )
        raise TypeError(f"no code for {type(factor).__name__}")

    def _purpose(self, table: Dense, place: int) -> tuple[str, str]:
        """The name and the comment of a constant factor, by its place among the others."""
        if isinstance(table.origin, Normalization):
            if table.origin.exponent < 0:
                return "from_orthonormal", "y[k] = x[k] / the norm of source member k"
            return "to_orthonormal", "y[k] = x[k] * the norm of target member k"
        # The scaling of a segment's derivatives stands outside the tables, like a norm.
        inner = [
            k
            for k, factor in enumerate(self.factors)
            if not factor.is_constant and not (isinstance(factor, Powers) and factor.period)
        ]
        if not inner or place > inner[-1]:
            name, way = "to_target", "to the target basis"
        elif place < inner[0]:
            name, way = "from_source", "from the source to the next step's basis"
        else:
            name, way = f"mix{place}", f"from the basis of step {place} to that of the next"
        doc = f"y = C @ x, where the constant C leads {way}."
        if table.irrational:
            doc += " Its irrational entries come from the members' norms, or from a rotation."
        return name, doc


def _constant(kernel: Unrolled | Loops | InPanels, name: str, operands: Operands) -> Block:
    x, y, title = operands.x, operands.y, f"{name}'s matrix"
    if isinstance(kernel, InPanels):
        assert kernel.plain and operands.quantities.format
        packed = PackedMatrix(
            operands.frame, kernel.layout, operands.quantities.format, name, title
        )
        return over_packed(packed, x, y, _constant(kernel.plain, name, operands))
    if isinstance(kernel, Unrolled):
        return unrolled(kernel, [x[j] for j in range(operands.capacity)], y)
    stored = StoredMatrix(operands.frame, kernel.layout, None, name, title)
    return by_loops(stored, x, y)


def _permutation(factor: Permute, operands: Operands) -> tuple[str, str, Block]:
    x, y, rows, size = operands.x, operands.y, length_of(operands.y), operands.size
    place = Forms(INT).linear(factor.place)
    match factor:
        case Identity():
            return "copy", "y = x, so that the output may be the input.", operands.copied
        case Reversal():
            body: Block = (I.over(size).do(y[I].set(x[size - 1 - I])),)
            return "reverse", "y[k] = x[last - k]", body
        case Spread():
            body = I.over(rows).do(y[I].set(Fraction())), I.over(size).do(y[place].set(x[I]))
            return "spread", "y = x, with a zero for each power that the basis leaves out.", body
    body = (I.over(rows).do(y[I].set(x[place])),)
    return "gather", "y = x, without the powers that the basis leaves out.", body


def _along(factor: Kronecker, operands: Operands, optimize: Optimize | None) -> Block:
    x, y, axis = operands.x, operands.y, factor.axis
    kernel = ByFactors(factor.product, optimize)
    _, function = multiply(Frame(factor.curves), kernel, operands.quantities.format)
    series = embedded(function, axis)
    assert series.result
    rows, columns = length_of(series.result), length_of(series.parameters[-1])
    count = Constant(f"{axis.upper()}_SERIES", factor.count, doc=f"The number of series in {axis}.")
    if axis == "x":
        converted = series(x.part(J * columns, columns))
        return (J.over(count).do(y.part(J * rows, rows).set(converted)),)
    line, result = real_array("line", columns, True), real_array("result", rows, True)
    each = (
        line.declare(),
        I.over(columns).do(line[I].set(x[I * count + J])),
        result.declare(series(line)),
        I.over(rows).do(y[I * count + J].set(result[I])),
    )
    return (J.over(count).do(*each),)
