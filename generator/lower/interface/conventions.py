"""Public functions: one description of each, and how a language passes and checks arguments."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import or_

from ...code.analysis import free, with_result
from ...code.nodes import (
    INT,
    OBJECT,
    TRUTH,
    Array,
    Block,
    Expr,
    Function,
    Op,
    Record,
    Refuse,
    Return,
    Statement,
    Type,
    Var,
)
from ...code.python_syntax import PythonSyntax
from ...spec.model.surfaces import PISTON_AND_TILTS, advice_if_three_short
from .. import python_helpers as helpers
from ..frame import COUNT, LENGTH, Frame, M, N
from ..products.bodies import ConvertBodies
from .arguments import range_checks

NULL, GIVEN = Var("NULL", OBJECT), Var("given", OBJECT)


@dataclass(frozen=True)
class Routine:
    """What a public function does, after the module's arguments and `size` have been checked."""

    name: str
    doc: str
    parameters: tuple[Var, ...]
    """Its parameters beside the module's. In Python, a vector in first place tells the degree."""
    result: Var
    body: Block
    """It fills the result, or ends by returning it."""
    refusals: tuple[Refuse, ...] = ()
    in_place: bool = False
    """Whether the result may be the very array that was passed."""
    side: str = "source"
    """The side in whose basis a vector in first place is given."""
    overloads: tuple[tuple[Mapping[str, Type], Type], ...] = ()
    """As for a `Function`."""


def overlap_rule(frame: Frame) -> str:
    """The sentence on whether a product's input and output may share memory."""
    if frame.in_place:
        return "The two may be the same array, but must not overlap otherwise."
    return "The two must not overlap."


def size_function(frame: Frame) -> Function:
    problem, m, top, least = frame.problem, frame.m, frame.max_degree, frame.problem.degrees[0]
    bad = [M < 0, N < m, N > top] if M in frame.window else [N < least, N > top]
    need: list[str | Expr] = ["0 <= m" if M in frame.window else str(least)]
    need += (" <= n <= ", top)
    if problem.step == 2:
        bad.append(((N - m) % 2).ne(0))
        need.append(" with n - m even" if M in frame.window else f" with n {_parity(frame)}")
    found: tuple[str | Expr, ...] = (", but n = ", N, *((", m = ", M) if M in frame.window else ()))
    refusal = Refuse(reduce(or_, bad), ("the degree must have ", *need, *found))
    size = (N - m) // problem.step + 1
    formula = PythonSyntax().text(size).replace(" // ", "/")
    vector = "the input" if problem.rise else "a vector"
    doc = f"The length of {vector}, {formula}. A degree out of range is refused."
    return Function("size", doc, frame.window, (refusal, Return(size)), LENGTH)


def _parity(frame: Frame) -> str:
    return "odd" if (frame.problem.min_degree or 0) % 2 else "even"


def from_length(frame: Frame, length: Expr, wanted: Expr, side: str = "source") -> Block:
    """Declares n from a vector's length or, at a fixed degree, refuses a wrong length."""
    if frame.window:
        rise = frame.problem.rise if side == "target" else 0
        return (N.declare(frame.m + frame.problem.step * (length - 1 - rise)),)
    message = ("expected ", wanted, " coefficients, got ", length)
    refusals = [Refuse(length.ne(wanted), message)]
    if advice := advice_if_three_short(getattr(frame.problem, side)):
        refusals.insert(0, Refuse(length.eq(wanted - PISTON_AND_TILTS), (*message, f"; {advice}")))
    return tuple(refusals)


def within(index: Var, count: Expr) -> Refuse:
    message = (f"{index.name} must lie between 0 and ", count - 1, ", not ", index)
    return Refuse((index < 0) | (index >= count), message)


@dataclass(frozen=True)
class Convention(ABC):
    frame: Frame
    checks: Block = ()
    """The checks of the run-time arguments, which follow that of the degree."""

    def public(
        self, name: str, doc: str, parameters: tuple[Var, ...], body: Block, result: Var
    ) -> Function:
        """A public function. If the spec does not ask for it, only others can call it."""
        hidden = name not in self.frame.functions
        return Function(name, doc, parameters, body, result, public=True, hidden=hidden)

    @abstractmethod
    def function(self, routine: Routine) -> Function:
        """The routine as a public function, its arguments in the language's order and checked."""

    @abstractmethod
    def products(self, products: ConvertBodies) -> list[Function]:
        """`convert` and `convert_batch`."""


@dataclass(frozen=True)
class ByStatus(Convention):
    """Results go through a pointer, and a status is returned."""

    def function(self, routine: Routine) -> Function:
        frame, result = self.frame, routine.result
        checks: list[Statement] = []
        if frame.window:
            checks += LENGTH.declare(size_function(frame)()), Refuse(LENGTH < 0)
        passed = [p for p in routine.parameters if isinstance(p.type, Array | Record)]
        checks += (Refuse(same(p, NULL)) for p in (*passed, result))
        if isinstance(result.type, Array) and not routine.in_place:
            checks += (Refuse(same(p, result)) for p in passed if isinstance(p.type, Array))
        parameters = (*frame.window, *frame.arguments, *routine.parameters)
        body = (*checks, *self.checks, *routine.refusals, *routine.body)
        return self.public(routine.name, routine.doc, parameters, body, result)

    def products(self, products: ConvertBodies) -> list[Function]:
        frame, shared = self.frame, self.frame.in_place
        overlap = overlap_rule(frame)
        doc = f"output = M @ input. {overlap}"
        many = "The same for `count` vectors that lie back to back."
        if "convert" not in frame.functions:
            many = f"output = M @ input, for `count` vectors that lie back to back. {overlap}"
        return [
            self.function(Routine(name, text, (*own, frame.input), frame.output, body, (), shared))
            for name, text, own, body in (
                ("convert", doc, (), products.single),
                ("convert_batch", many, (COUNT,), products.batch),
            )
        ]


def same(a: Var, b: Var) -> Expr:
    return Op("==", (a, b), TRUTH)


@dataclass(frozen=True)
class ByValue(Convention):
    """Results are returned, and a bad argument raises."""

    floats: bool = False
    """Whether entries are close approximations, and so are returned as floats."""
    series: Mapping[str, Statement] = field(default_factory=dict)
    """By side, the check that a polynomial object has that side's members. It reads the vector
    as it was passed, either under its own name or from `GIVEN`."""

    def function(self, routine: Routine) -> Function:
        frame, own = self.frame, routine.parameters
        vector = own[0] if own and isinstance(own[0].type, Array) else None
        window = frame.window if vector is None else frame.window[1:]  # its length tells n
        leading = (*window, *frame.arguments)
        parameters = (*leading, *own) if vector is None else (*own, *leading)
        checks: list[Statement] = [p.set(helpers.INTEGER(p)) for p in parameters if p.type == INT]
        checks += map(Var.set, frame.arguments, range_checks(frame))
        late = self.checks
        if vector is not None and isinstance(vector.type, Array):
            series, listing = self.series[routine.side], (vector.set(helpers.LISTED(vector)),)
            if GIVEN.name in free([series]):  # it uses the arguments, so it follows their checks
                checks += GIVEN.declare(vector), *listing
                late += (series,)
            else:
                checks += series, *listing
            wanted = vector.type.length or frame.columns
            checks += from_length(frame, helpers.LEN(vector), wanted, routine.side)
        *body, last = with_result(routine.body, routine.result)
        assert isinstance(last, Return)
        assert last.value is not None
        value, kind = (
            (last.value, routine.result.type) if vector else self._shown(routine, last.value)
        )
        rest = (*late, *routine.refusals, *body, Return(value))
        if frame.window:
            size = size_function(frame)()
            checks.append(LENGTH.declare(size) if LENGTH.name in free(rest) else size)
        result = Var("result", kind)
        function = self.public(routine.name, routine.doc, parameters, (*checks, *rest), result)
        return replace(function, overloads=routine.overloads)

    def _shown(self, routine: Routine, value: Expr) -> tuple[Expr, Type]:
        """Entries as the caller gets them."""
        kind = "float" if self.floats else "Fraction"
        if isinstance(routine.result.type, Array):
            value, kind = helpers.FLOATS(value) if self.floats else value, f"list[{kind}]"
        elif self.floats:
            value = helpers.FLOAT(value)
        if routine.result == self.frame.matrix:
            value, kind = helpers.IN_ROWS(value, self.frame.columns), f"list[{kind}]"
        return value, Type(kind)

    def products(self, products: ConvertBodies) -> list[Function]:
        frame = self.frame
        kinds = "Integers, fractions and decimals give fractions; with any float they are floats."
        if self.floats:
            kinds = "The results are floats."
        doc = "A polynomial's coefficients in the target basis, from those in the source."
        if frame.problem.takes_calculus:
            taken = "derivative" if frame.problem.derivative else "integral"
            doc = f"The {taken}'s coefficients in the target basis, from the polynomial's."
        doc += f"\n\n{kinds}"
        results = "list[float]" if self.floats else "list[Fraction] | list[float]"
        result = Var("output", Type(results))
        convert = self.function(Routine("convert", doc, (frame.input,), result, products.single))
        vectors, others = Var("vectors", Type("Iterable[Any]")), convert.parameters[1:]
        checks = (size_function(frame)(helpers.INTEGER(M), M),) if M in others else ()
        each = "convert()" if "convert" in frame.functions else "M @ vector"
        many = f"{each} for each vector, such as the x, y and z control points of a curve."
        batch = self.public(
            "convert_batch",
            many if "convert" in frame.functions else f"{many}\n\n{kinds}",
            (vectors, *others),
            (*checks, *range_checks(frame), Return(helpers.EACH(convert, vectors, *others))),
            Var("result", Type(f"list[{results}]")),
        )
        return [convert, batch]
