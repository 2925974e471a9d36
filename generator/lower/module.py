"""A module's plan as its public functions, from which all other code is reached."""

from dataclasses import replace
from functools import cached_property

from ..code.tree import REAL, Block, Expr, fixed_point
from ..derive.lines import Line
from ..evidence.gather import Evidence
from ..languages import Platform
from ..numeric import FixedFormat
from ..plan.evaluators import Dense, Sparse, Spelled, Stepped, Stored, Walked
from ..plan.factored import Factoring
from ..plan.kernels import ByLines, Direct, InOnePass, Loops, OverIntegers, Straight, Vectors
from ..plan.module import Arrays, Module, Plan
from ..plan.moved import Moved
from ..plan.prepared import Prepared
from ..plan.promise import Exactly
from ..spec.values import located
from . import evaluation, kernels
from .arguments import raising_checks, status_checks
from .arrays import convert_array, series_check
from .entries import Entries, routines
from .factored import factored
from .frame import Frame
from .interface import ByStatus, ByValue, Convention, Products
from .moving import Mover
from .prepared import Panels
from .program import Program
from .self_test import testing
from .stepping import Stepper
from .tables import Data
from .vectors import vectors
from .walk import Walker


def lower(plan: Plan, evidence: Evidence) -> dict[Platform, Program]:
    programs = {module.platform: _program(module) for module in plan.modules}
    for platform, test in evidence.self_tests.items():
        programs[platform] = replace(programs[platform], tests=(testing(programs[platform], test),))
    return programs


def _program(module: Module) -> Program:
    convention = _CONVENTIONS[module.platform](module)
    frame = convention.frame
    with located(module.conversion.place):
        lowering = _Lowering(module, frame)
        entries, products = lowering.entries, lowering.products
    functions = [
        *map(convention.function, routines(frame, entries)),
        *convention.products(products),
        *map(convention.function, evaluation.routines_of(module, frame)),
    ]
    public = {function.name: function for function in functions}
    for addition in module.additions:
        match addition:
            case Prepared():
                functions += Panels(frame, addition, module.format).functions(
                    convention, public["matrix"]
                )
            case Arrays(by):
                functions.append(convert_array(frame, public, by))
    walks = tuple(function.name for function in entries.lines.values())
    walks += lowering.stepper.walks if isinstance(module.evaluator, Stepped) else ()
    return Program(module, frame, {function.name: function for function in functions}, walks)


def _by_status(module: Module) -> Convention:
    fixed = isinstance(module.format, FixedFormat)
    frame = Frame(module.problem, fixed_point(module.format.bits) if fixed else REAL)
    return ByStatus(frame, status_checks(frame, module.evaluator))


def _by_value(module: Module) -> Convention:
    frame = Frame(module.problem, input_name="coefficients")
    sides = (
        s
        for arrays in module.additions
        if isinstance(arrays, Arrays)
        for s in arrays.series.items()
    )
    return ByValue(
        frame,
        raising_checks(frame, module.evaluator),
        floats=not isinstance(module.promise, Exactly),
        series={side: series_check(frame, side, matches) for side, matches in sides},
    )


_CONVENTIONS = {Platform.MACHINE: _by_status, Platform.EXACT: _by_value}


class _Lowering:
    def __init__(self, module: Module, frame: Frame) -> None:
        self.module, self.frame = module, frame

    @cached_property
    def data(self) -> Data:
        assert isinstance(self.module.evaluator, Stored)
        return Data(self.frame, self.module.evaluator, self.module.format)

    @cached_property
    def mover(self) -> Mover:
        assert isinstance(self.module.evaluator, Moved)
        return Mover(self.module, self.frame, self.module.evaluator)

    @cached_property
    def stepper(self) -> Stepper:
        assert isinstance(self.module.evaluator, Stepped)
        return Stepper(self.module.evaluator, self.frame)

    @cached_property
    def entries(self) -> Entries:
        match self.module.evaluator:
            case Moved():
                return self.mover.entries
            case Walked() as walked:
                return Walker(walked).entries(self.frame, walked.whole_by)
            case Stepped():
                return self.stepper.entries()
            case Dense():
                return self.data.dense_entries()
            case Sparse():
                return self.data.sparse_entries()
            case Spelled():
                return self.data.spelled_entries()

    @property
    def products(self) -> Products:
        frame = self.frame
        match kernel := self.module.kernel:
            case Direct():
                return self.mover.products
            case OverIntegers(line):
                floats = not isinstance(self.module.promise, Exactly)
                return kernels.over_integers(frame, kernel, self._rows(line), floats)
            case InOnePass():
                return self.stepper.products()
            case ByLines(line):
                return kernels.by_lines(frame, line, self.entries.lines[line])
            case Factoring():
                x, copy = kernels.safe_input(frame)
                return kernels.each_vector(frame, (*copy, *factored(frame, kernel, x)), inline=True)
            case Straight() | Loops():
                return kernels.each_vector(frame, self._plain(kernel), isinstance(kernel, Straight))
            case Vectors(plain=plain):
                body = vectors(self.data, kernel, self._plain(plain))
                return kernels.each_vector(frame, body, inline=True)

    def _rows(self, line: Line) -> Expr:
        if isinstance(self.module.evaluator, Stepped):
            return self.stepper.rows()
        return kernels.rows_by(self.frame, line, self.entries.lines[line])

    def _plain(self, kernel: Straight | Loops) -> Block:
        if isinstance(kernel, Straight):
            return kernels.straight(self.frame, kernel)
        return kernels.loops(self.data)
