"""What a header says of `c.optimize`: what it chose, and what its other values would give."""

from collections import defaultdict

from ..lower.footprint import flash_of
from ..lower.program import Program
from ..plan.optimize.estimates import Approach, Estimate
from ..spec.model import Optimize
from ..text import counted, listed

_ON = " on a Cortex-M4"
_APPROACHES = {
    Approach.SPARSE_TABLE: "a table without zeros",
    Approach.DENSE_TABLE: "a dense table",
    Approach.PACKED_TABLE: "a packed table",
    Approach.PADDED_TABLE: "a table padded for vector registers",
    Approach.UNROLLED: "unrolled code",
    Approach.LOW_TABLES: "tables for the lower degrees",
    Approach.CLOSED_FORM: "the closed form",
    Approach.FACTORS: "steps on whole vectors",
    Approach.COMPUTED: "entries by formula",
}


def facts(program: Program) -> list[tuple[str, str]]:
    module = program.module
    if (goal := module.conversion.optimize) not in module.estimates:
        return []
    goals: dict[Estimate, list[Optimize]] = defaultdict(list, {module.estimates[goal]: []})
    for each, estimate in module.estimates.items():
        goals[estimate] += [each] if each is not goal else []
    (own, alike), *others = goals.items()
    # The estimates leave out the functions that are the same for every goal.
    shared = flash_of(program) - own.flash if module.additions else 0
    problem = module.problem
    where = (
        f" at n = {problem.largest.n}"
        if problem.runtime and (own.multiplications or own.computed)
        else ""
    )
    sentences = [
        f"{goal.value} chose {_APPROACHES[own.approach]}: {_costs(own, shared, _ON)}{where}."
    ]
    if alike:
        sentences.append(f"So would {_named(alike)}.")
    for estimate, names in others:
        approach, costs = _APPROACHES[estimate.approach], _costs(estimate, shared)
        if estimate.approach is own.approach:
            approach = "the same, with other loops"
        sentences.append(f"With {_named(names, 'or')} it is {approach}: {costs}.")
    return [("Optimize", " ".join(sentences))]


def _named(goals: list[Optimize], word: str = "and") -> str:
    return listed([goal.value for goal in goals], word)


def _costs(estimate: Estimate, shared: int, on: str = "") -> str:
    flash = int(float(f"{estimate.flash + shared:.2g}"))
    costs = [f"about {flash:,} bytes of flash{on}"]
    if estimate.multiplications:
        costs.append(counted(estimate.multiplications, "multiplication"))
    if estimate.computed:
        costs.append(
            f"{estimate.computed:,} computed {'entries' if estimate.computed > 1 else 'entry'}"
        )
    return listed(costs)
