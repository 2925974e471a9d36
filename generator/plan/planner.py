"""The planner: it takes the first offer that keeps the promise and is worth its cost."""

from dataclasses import replace
from fractions import Fraction

from .. import limits
from ..accuracy.promises import WithinBound
from ..derive.maps.dense import too_many_entries
from ..errors import NoFormulaError, SpecError
from .additions import with_additions
from .evaluation import evaluations, without_impossible
from .module import Module, Plan
from .optimize.goals import optimized
from .strategies.products import Products
from .strategies.steps import SMALL_STACK, Steps
from .strategies.tables import Tables
from .strategies.walks import Walks
from .strategy import Accuracy, Cost, InaccurateError, Offer, Request, Strategy

STRATEGIES: tuple[Strategy, ...] = (Walks(), Steps(), Tables(), Products())
"""The strategies, in the order of preference. Under `auto`, an offer of a formula is taken only if
`_beats_table` holds for its cost. Only `c.optimize` then compares that with other ways."""

_LARGE_TABLE = 2**15
"""Past this many entries, `auto` prefers a recurrence even at a fixed degree."""


def plan_of(request: Request) -> Plan:
    request = replace(request, conversion=without_impossible(request.conversion))
    plan = _with_best_way(_first_plan(request), request)
    found = evaluations(plan, request.tracers)
    modules = (replace(module, additions=tuple(found[module.platform])) for module in plan.modules)
    return replace(plan, modules=tuple(with_additions(m, request) for m in modules))


def _with_best_way(plan: Plan, request: Request) -> Plan:
    """The plan with the module for machine numbers that `c.optimize` asks for."""
    goal, (*others, usual) = request.conversion.optimize, plan.modules
    if goal is None or not usual.uses_matrix:
        return plan
    able = (strategy for strategy in STRATEGIES if strategy.accuracy(request) is not None)
    ways = (way for strategy in able for way in strategy.ways(request, usual))
    return replace(plan, modules=(*others, optimized(request.way(usual), ways, goal)))


def _first_plan(request: Request) -> Plan:
    reason = ""
    for strategy in STRATEGIES:
        accuracy = strategy.accuracy(request)
        if accuracy is None or accuracy < request.accuracy:
            continue
        try:
            if modules := _first_built(strategy, request):
                return Plan(request.conversion, request.operator, modules, reason)
        except NoFormulaError as error:
            reason = str(error)
    raise _refusal(request, reason)


def _first_built(strategy: Strategy, request: Request) -> tuple[Module, ...]:
    """The modules of the strategy's first offer that keeps its promise. Empty if none is wanted.

    Offers come cheapest first, so none is tried after one that is not wanted. If all fail, it
    raises the last reason. If they only miss the tolerance, it takes the one that comes nearest.
    """
    reason: NoFormulaError | None = None
    useless: InaccurateError | None = None
    missed: dict[Fraction | float, tuple[Module, ...]] = {}
    for offer in strategy.offers(request):
        if not _is_wanted(offer, request):
            # A table comes next. It keeps any tolerance, and its header gives the reason.
            missed, useless = {}, None
            break
        try:
            modules = offer.build()
            if not isinstance(promise := modules[-1].promise, WithinBound) or promise.is_kept:
                return modules
            missed.setdefault(promise.bound.overall, modules)
        except NoFormulaError as error:
            reason = error
        except InaccurateError as error:
            useless = useless or error
    if reason and (not missed or _can_store(request)):
        raise reason
    if missed:
        return missed[min(missed)]
    if useless:
        raise useless
    return ()


def _can_store(request: Request) -> bool:
    return request.conversion.method == "auto" and request.operator.stored <= limits.STORED_ENTRIES


def _is_wanted(offer: Offer, request: Request) -> bool:
    method = request.conversion.method
    if offer.cost.stored > limits.STORED_ENTRIES:
        return False
    if method != "auto":
        return offer.method == method
    return offer.method != "formula" or _beats_table(offer.cost, request)


def _beats_table(cost: Cost, request: Request) -> bool:
    """Whether computing the entries is better than storing them."""
    problem, stored = request.conversion.problem, request.operator.stored
    if stored > limits.STORED_ENTRIES:
        return True
    if cost.stack > SMALL_STACK:
        return False
    if not problem.runtime:  # a table is quickest, and only a large one is worth a linear walk
        exact = request.accuracy is Accuracy.OF_ENTRY
        return cost.line_order == 1 and stored > _LARGE_TABLE and exact
    one_table_serves_all_degrees = problem.nested and problem.min_degree is not None
    slow = cost.matrix_order > 3 or (cost.long_code and stored <= _LARGE_TABLE)
    return not (slow and one_table_serves_all_degrees)


def _refusal(request: Request, reason: str) -> SpecError:
    """The error for a conversion that has no formula for this reason, and cannot have a table."""
    conversion = request.conversion
    if conversion.method == "formula":
        message = f"there is no formula, because {reason}; use `auto`"
        return (conversion.place / "method").error(message)
    remedy = "lower the degree, or use `method: formula` with a floating-point type"
    if reason:
        remedy = f"there is no formula, because {reason}, so lower the degree"
    return conversion.place.error(too_many_entries(request.operator.stored, remedy))
