"""The proof for a built-in polynomial, against the worst roundings of the code that is printed."""

import json
import operator
from dataclasses import replace
from fractions import Fraction

import pytest
from flint import fmpq_poly, fmpz_poly
from polynomials import ADC, SINE, SINGLE, TYPE_T, exact, integers, slow_series

from polybasis import catalog
from polybasis.accuracy.proofs.piecewise import extremes, supremum
from polybasis.code.interpret import Interpreted
from polybasis.derive.evaluation.piecewise import in_powers
from polybasis.languages import Platform
from polybasis.lower.evaluation.piecewise import value_function
from polybasis.numeric import FLOAT_32
from polybasis.plan.piecewise import piecewise_modules
from polybasis.spec.load import load_spec

CASES = {
    "centred": TYPE_T["pieces"][0],
    "in x": {"coefficients": [100, "0.39083", "-5.775e-5"], "interval": [0, 850]},
    "in squares": SINE,
    "centred, with a rounded difference": {
        "coefficients": [1, -8, 28, -56, 70, -56, 28, -8, 1],
        "interval": ["0.001", 2],
    },
    "odd, and nearly a line": SINE | {"coefficients": ["1.1", "1e-3"]},
    "Clenshaw": slow_series(24),
    "Clenshaw, with every value largest at one end": slow_series(12)
    | {"coefficients": ["1/3"] * 25},
    "Clenshaw, with a rounded variable": slow_series(12, "-0.1", "0.7")
    | {"interval": ["-0.1", "0.7"]},
}


class Nudged:
    """Arithmetic that is exact but for one operation, which errs by half an ulp.

    With `rounds` it is that of float, and notes which operations were inexact.
    """

    def __init__(self, at=None, rounds=False):
        self.at, self.rounds, self.count, self.inexact = at, rounds, 0, []

    def result(self, value):
        self.count += 1
        if self.rounds and FLOAT_32.nearest(value) != value:
            self.inexact.append(self.count)
            return FLOAT_32.nearest(value)
        return value + FLOAT_32.ulp(value) / 2 if self.count == self.at else value

    def add(self, a, b):
        return self.result(a + b)

    def subtract(self, a, b):
        return self.result(a - b)

    def multiply(self, a, b):
        return self.result(a * b)

    constant = converted = staticmethod(FLOAT_32.nearest)
    negative = staticmethod(operator.neg)


def planned(folder, keys):
    """The one piece of the C module, and its code without the argument checks."""
    spec = folder / "spec.yaml"
    spec.write_text(json.dumps({"polynomials": {"it": keys}}))
    (piecewise,) = load_spec(spec, catalog.builtin()).polynomials
    module = piecewise_modules(piecewise, [in_powers(piecewise.pieces[0])])[Platform.MACHINE]
    function = value_function(module)
    return module.pieces[0], Interpreted(replace(function, body=function.body[1:]))


@pytest.mark.parametrize("keys", CASES.values(), ids=CASES)
def test_each_part_holds_for_every_pattern_of_rounding_and_is_close(tmp_path, keys):
    piece, code = planned(tmp_path, keys | {"c": SINGLE})
    (low, high), scheme, budget = piece.ends, piece.chosen.scheme, piece.chosen.budget
    of_variable = sum(map(bool, (scheme.centre, scheme.scale != 1, scheme.in_squares)))

    def worst(x):
        real = Nudged(rounds=True)
        code.on(real, {})(x)
        unrounded = code.on(Nudged(), {})(x)
        shifts = {at: abs(code.on(Nudged(at), {})(x) - unrounded) for at in real.inexact}
        variable = sum(shift for at, shift in shifts.items() if at <= of_variable)
        constants = abs(unrounded - exact(keys, x))
        assert constants <= budget.constants
        assert variable <= budget.variable
        assert sum(shifts.values()) - variable <= budget.operations
        return constants + sum(shifts.values())

    steps = 1, 2, 3, 500, 2500, 5000, 7500, 9500, 10004, 10005, 10006
    found = max(worst(FLOAT_32.nearest(low + (high - low) * k / 10007)) for k in steps)
    assert found <= piece.chosen.error <= 3 * found


@pytest.mark.parametrize(
    ("keys", "x"),
    [
        (slow_series(20) | {"c": integers("0.001", "1e-5")}, 1000),
        (SINE | {"c": integers("1/4096", "1/32768")}, 6144),
        (ADC, 0),
    ],
    ids=["Clenshaw", "in squares", "Horner"],
)
def test_in_integers_each_product_may_be_off_by_a_half(tmp_path, keys, x):
    piece, code = planned(tmp_path, keys)

    def run(nudged):
        """The output, and the count of the products, if all but one of them are exact."""
        products = []

        def times(a, t):
            products.append(Fraction(a * t, 2**31))
            return products[-1] + Fraction(1, 2) * (len(products) == nudged)

        return code.on(None, {"times": times})(x), len(products)

    unrounded, count = run(None)
    shifts = sum(abs(run(at + 1)[0] - unrounded) for at in range(count)) - Fraction(1, 2)
    budget = piece.chosen.budget
    assert budget.result == Fraction(1, 2)
    assert shifts <= budget.variable + budget.operations <= Fraction(11, 10) * shifts


def test_the_sizes_of_chebyshevs_polynomials():
    """They are 1 on [-1, 1], with extrema between the points that are sampled on [-0.99, 0.98]."""
    interval = Fraction(-99, 100), Fraction(98, 100)
    for degree in (3, 10, 41):
        member = fmpq_poly(fmpz_poly.chebyshev_t(degree))
        assert 1 <= supremum(member, interval) <= Fraction(1005, 1000)
        low, high = extremes(member, interval)
        assert -1 - Fraction(1, 2**40) < low <= -1 and 1 <= high < 1 + Fraction(1, 2**40)
