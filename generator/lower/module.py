"""A module's plan as its public functions, from which all other code is reached."""

from dataclasses import replace

from ..code.nodes import REAL, fixed_point
from ..languages import Platform
from ..numeric import FixedFormat
from ..plan.module import Arrays, Fitting, Module, Plan, Prepared
from ..spec.values import located
from ..verify.evidence import Evidence
from .entries.products import ProductCode
from .entries.sources import entry_code
from .evaluation.routines import evaluation_routines
from .fits.in_one_call import InOneCall
from .fits.in_record import InRecord
from .frame import Frame
from .interface.arguments import raising_checks, status_checks
from .interface.arrays import convert_array, series_check
from .interface.conventions import ByStatus, ByValue, Convention
from .interface.prepared import PreparedCode
from .interface.routines import routines
from .interface.self_test import testing
from .numbers import numbers_of
from .products.kernels import products_of
from .program import Program


def lower(plan: Plan, evidence: Evidence) -> dict[Platform, Program]:
    programs = {module.platform: program_of(module) for module in plan.modules}
    for platform, test in evidence.self_tests.items():
        programs[platform] = replace(programs[platform], tests=(testing(programs[platform], test),))
    return programs


def program_of(module: Module) -> Program:
    convention = _convention(module)
    frame = convention.frame
    with located(module.conversion.place):
        source = entry_code(module, frame)
        entries, products = source.entries, products_of(module, frame, source)
    functions = [
        *map(convention.function, routines(frame, entries)),
        *convention.products(products),
    ]
    public = {function.name: function for function in functions}
    for each in module.evaluations:
        found = evaluation_routines(frame, numbers_of(module), each.series)
        functions += map(convention.function, found)
    for addition in module.additions:
        match addition:
            case Prepared():
                prepared = PreparedCode(frame, addition, module.format)
                functions += prepared.functions(convention, public["matrix"])
            case Fitting() if module.platform is Platform.MACHINE:
                code = InRecord(module, addition, convention)
                functions += code.begin(), code.add(), code.solve()
            case Fitting():
                functions.append(InOneCall(module, addition, convention).fit())
            case Arrays():
                in_floats = (
                    source.in_floats(convention.checks) if isinstance(source, ProductCode) else None
                )
                functions.append(convert_array(frame, public, addition, in_floats))
    walks = tuple(function.name for function in (*entries.lines.values(), *entries.walks))
    wanted = {function.name: function for function in functions if module.has(function.name)}
    return Program(module, frame, wanted, walks)


def _convention(module: Module) -> Convention:
    if module.platform is Platform.MACHINE:
        fixed = isinstance(module.format, FixedFormat)
        number = fixed_point(module.format.bits) if fixed else REAL
        frame = Frame(module.problem, number, functions=module.functions)
        return ByStatus(frame, status_checks(frame, module.entries))
    frame = Frame(module.problem, input_name="coefficients", functions=module.functions)
    (arrays,) = module.added(Arrays)
    series = {side: series_check(frame, side, matches) for side, matches in arrays.series.items()}
    return ByValue(frame, raising_checks(frame, module.entries), module.promise.in_floats, series)
