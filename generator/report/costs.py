"""What the header of a module on machine numbers says of its memory and its operations."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from ..accuracy.fits import PLAIN_BLOCK, WIDE_BLOCK
from ..accuracy.overflow import NeverOverflows, Probed
from ..code.analysis import size_of, stack_bytes, table_bytes
from ..code.count import Operations
from ..lower.entries.products import FITS
from ..lower.footprint import of_one_vector
from ..lower.program import Program
from ..plan.closed_form import ClosedForm
from ..plan.entries import FromProduct
from ..plan.kernels import ByFactors, ByLines, InOnePass, InPanels, InRegisters, Kernel, LowTables
from ..plan.module import Module
from ..spec.model.functions import AT_MANY_POINTS, Listed
from ..text import counted, listed

_REGISTERS = "With SSE2, AVX or 64-bit NEON it {}; define POLYBASIS_PLAIN to keep to plain C99."
_SEVERAL_ROWS = _REGISTERS.format("takes several rows at a time in vector registers")


def facts(program: Program) -> list[tuple[str, str]]:
    found = _of_products(program)
    if program.module.fitting:
        found.append(("Cost", _of_fit(program)))
    if names := [name for name in program.functions if name in AT_MANY_POINTS]:
        lanes = _REGISTERS.format("takes a point in each lane of a vector register")
        found.append(("Many points", f"the same bounds hold for {listed(names)}. {lanes}"))
    return found


def _of_products(program: Program) -> list[tuple[str, str]]:
    entries = program.module.entries
    name = program.module.product
    if name not in ("convert", "convert_batch"):
        plan = [("Prepared", _of_plan(program))] if "prepare" in program.functions else []
        return [("Memory", _memory(program)), *plan]
    usual = worst = of_one_vector(program, (FITS,))
    if isinstance(entries, FromProduct) and not isinstance(entries.overflow, NeverOverflows):
        worst = of_one_vector(program)
    found = [("Memory", _memory(program)), ("Cost", _cost(program.module, usual, worst))]
    if advice := _when_to_prepare(program, usual.counts["*"]):
        found.append(("Prepared", advice))
    return found


def _memory(program: Program) -> str:
    functions, item = program.functions, program.module.format.bits // 8
    stacks = {name: stack_bytes(function, item) for name, function in functions.items()}
    if "convert" in stacks and stacks.get("convert_batch") == stacks["convert"]:
        del stacks["convert_batch"]
    ranked = sorted(stacks, key=lambda name: -stacks[name])
    groups = [(size, list(names)) for size, names in groupby(ranked, stacks.__getitem__)]
    stated = [f"{size:,} bytes in {listed(names)}" for size, names in groups[:-1]]
    least = f"{groups[-1][0]:,} bytes" if groups[-1][0] else "none"
    stated.append(f"{least} elsewhere" if stated else least)
    tables = table_bytes(functions.values(), item)
    return f"{tables:,} bytes of tables. Stack arrays: {'; '.join(stated)}."


def _cost(module: Module, usual: Operations, worst: Operations) -> str:
    """`usual` leaves out the test for overflow, and `worst` has it at its longest."""
    where = f" at n = {module.problem.largest.n}" if module.problem.runtime else ""
    at_most = "at most " if usual.varies else ""
    subject = "convert" if module.has("convert") else "for one vector, convert_batch"
    sentences = [f"{subject} does {at_most}{in_words(usual.counts)}{where}."]
    if worst.counts != usual.counts:
        test = "Only where the arguments bring an entry near overflow does it test every column"
        if isinstance(module.entries, FromProduct) and isinstance(module.entries.overflow, Probed):
            test = "A test for overflow doubles that. Near overflow it tests every column"
        sentences.append(f"{test}: the worst case is {in_words(worst.counts)}.")
    return " ".join([*sentences, *_remarks(module, module.kernel)])


def in_words(counts: Counter[str]) -> str:
    done = [counted(counts["*"], "multiplication")] if counts["*"] or not counts["/"] else []
    if counts["/"]:
        done.append(counted(counts["/"], "division"))
    return listed([*done, counted(counts["+"], "addition")])


def _remarks(module: Module, kernel: Kernel) -> Iterator[str]:
    """Sentences on what the counts leave out."""
    match kernel:
        case LowTables(tables, otherwise):
            yield from _remarks(module, otherwise)
            top = tables.layout.table.problem.degrees[-1]
            yield f"Up to n = {top} it multiplies by a table instead."
            if not isinstance(otherwise, ClosedForm) or not otherwise.fits_registers:
                yield _SEVERAL_ROWS
        case InPanels():
            yield _SEVERAL_ROWS
        case ByFactors() if any(isinstance(table, InPanels) for table in kernel.tables):
            yield _REGISTERS.format("multiplies by its tables in vector registers")
        case InRegisters():
            yield _REGISTERS.format(
                "adds whole columns in vector registers instead, from a table padded to their width"
            )
        case ClosedForm():
            yield "It forms each entry in floating point, from stored factors of the closed form."
            if kernel.fits_registers:
                yield _SEVERAL_ROWS
        case InOnePass():
            yield "It also computes every entry, in O(size^2) steps."
        case ByLines(line, formula, because):
            steps = f"O(size^{formula.walk(line).order + 1}) steps"
            yield f"It also computes up to {kernel.computed:,} nonzero entries, in {steps}."
            if formula.curves.runtime and module.has("convert_batch"):
                yield "convert_batch does so once for all its vectors."
            if because:
                yield f"It cannot form them from stored factors, because {because}."


def _when_to_prepare(program: Program, multiplications: int) -> str:
    """Advice on `prepare` and `apply`. Empty if the module lacks them and would gain nothing."""
    module, problem = program.module, program.module.problem
    same = "the same arguments" if problem.arguments else "the same degree"
    computes_entries = isinstance(module.top_kernel, ByLines | InOnePass)
    dense = math.prod(problem.shape(problem.largest))
    slow = computes_entries or (isinstance(module.kernel, ByFactors) and multiplications > dense)
    if "prepare" in program.functions:
        when = f"{module.product} is already quick, so time both before you prefer apply"
        if slow:
            count = "more than one vector" if computes_entries else "many vectors"
            when = f"for {count} with {same}, call prepare once and then apply"
        return f"{when}. {_of_plan(program)}"
    has_usual = module.conversion.listed is Listed.NOWHERE
    if slow and (problem.runtime or problem.arguments) and has_usual:
        return (
            f"if convert is called often with {same}, `c: {{prepare: true}}` in the spec adds "
            "prepare and apply, which compute the entries only once."
        )
    return ""


def _of_fit(program: Program) -> str:
    fit, item = program.functions["begin"].result, program.module.format.bits // 8
    assert fit
    size, terms = math.ceil(size_of(fit.type, item) / item) * item, program.frame.most_rows.value
    where = f" at n = {program.module.problem.largest.n}" if program.frame.window else ""
    wider = _REGISTERS.format(
        f"folds {WIDE_BLOCK} samples at a time in vector registers, and add takes "
        f"{WIDE_BLOCK // PLAIN_BLOCK} times the stack"
    )
    return (
        f"a fit takes {size:,} bytes. A sample costs its row and about {terms * (terms + 1):,} "
        f"multiply-adds{where}, if add is given {PLAIN_BLOCK} or more at a time. {wider}"
    )


def _of_plan(program: Program) -> str:
    plan, item = program.functions["prepare"].result, program.module.format.bits // 8
    assert plan
    size = math.ceil(size_of(plan.type, item) / item) * item
    return (
        "prepare computes every entry, and apply does at most one multiply-add an entry. A plan "
        f"takes {size:,} bytes."
    )
