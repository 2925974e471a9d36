"""Values from the reference engine that a C module carries, to test itself on the device."""

from dataclasses import dataclass
from fractions import Fraction

from ..numeric import FixedFormat, FloatFormat, Vector
from ..plan.module import Plan
from ..sampling import spread
from ..spec.model import Window
from .calls import Sample, calls, probe_vector
from .promise import Promise

_BUDGET = 5000


@dataclass(frozen=True)
class Expected:
    """A value as the C type holds it, and how far a result may be from that."""

    value: Fraction
    slack: Fraction


@dataclass(frozen=True)
class SelfTest:
    entries: list[tuple[Window, int, int, Expected]]
    window: Window
    input: Vector
    outputs: list[Expected]


def self_test(plan: Plan, samples: list[Sample]) -> SelfTest:
    promise = Promise.of_c(plan)
    number_format = plan.conversion.format

    def expected(value: Fraction, bound: Fraction) -> Expected:
        # The stored value is itself rounded, which takes one more unit of slack.
        if isinstance(number_format, FloatFormat):
            return Expected(value, bound + number_format.ulp(value) if value else bound)
        unit = number_format.epsilon
        return Expected(value / 2**promise.shift, (bound / 2**promise.shift // unit + 1) * unit)

    small = [sample for sample in samples if sample.window.n <= 8][-1:] or samples[:1]
    entries = []
    for sample in {s.window: s for s in (*small, samples[-1])}.values():
        cells = [c.indices for c in calls(plan, [sample], _BUDGET, None) if c.function == "entry"]
        for i, j in spread([(i, j) for i, j in cells if sample.columns[j][i]] or cells, 4):
            column = sample.columns[j]
            unit = promise.entry_unit(column[i], max(map(abs, column)))
            entries.append((sample.window, i, j, expected(column[i], unit * promise.allowed)))
    vector = probe_vector(small[0], 0)
    if isinstance(number_format, FixedFormat):
        vector = [x * 2 ** len(vector).bit_length() for x in vector]
    outputs = [expected(*pair) for pair in promise.outputs(small[0], vector)]
    return SelfTest(entries, small[0].window, vector, outputs)
