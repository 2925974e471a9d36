"""All choices about a conversion, in their order."""

from dataclasses import dataclass, replace

from ..accuracy.measuring import survey as measuring
from ..derive.operator import Operator
from ..reference import Definitions
from ..spec.model import Conversion
from . import evaluation
from .additions import with_additions
from .module import Plan
from .strategies import fast
from .strategies.choose import choose
from .strategies.products import choose_moving


@dataclass(frozen=True)
class Simulators:
    """They run the code that a candidate would get. That is a later stage's, so it is handed in."""

    line: fast.Simulator
    product: measuring.Simulator
    series: evaluation.Simulator


def plan_of(
    conversion: Conversion, operator: Operator, definitions: Definitions, simulators: Simulators
) -> Plan:
    if conversion.problem.arguments:
        definitions()  # refuses what no values can mend
        plan = choose_moving(conversion, operator, simulators.product)
    else:
        plan = choose(conversion, operator, definitions, simulators.line)
    evaluations = evaluation.evaluations(conversion, plan.survey, simulators.series)
    modules = (with_additions(replace(m, additions=evaluations), operator) for m in plan.modules)
    return replace(plan, modules=tuple(modules))
