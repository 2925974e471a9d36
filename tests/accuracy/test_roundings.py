"""The analysis of roundings, against arithmetic that is done in fractions."""

import math
import operator
import random
from fractions import Fraction
from itertools import product

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rounding import Rounding

from polybasis.accuracy.bounds.adjoints import outcome
from polybasis.accuracy.bounds.balls import Ball
from polybasis.accuracy.bounds.bound import Known
from polybasis.accuracy.bounds.proof import proved
from polybasis.accuracy.bounds.search import Domain
from polybasis.accuracy.bounds.subject import Subject
from polybasis.accuracy.bounds.tape import Tape
from polybasis.accuracy.bounds.worst import searched
from polybasis.code.interpret import Interpreted
from polybasis.code.nodes import REAL, Function, Return, Var, lift, select
from polybasis.numeric import DOUBLE, FORMATS, FloatFormat

A, B, P = (Var(name, REAL) for name in "abp")
SINGLE, TINY = FORMATS["float"], FloatFormat("tiny", 16, 6, 31)
"""With six bits, the errors of second order are large enough to show."""


def interpreted(*body):
    return Interpreted(Function("f", "", (A, B), body, Var("value", REAL)))


def runner(code):
    return lambda tape, variables: [code.on(tape, {})(*variables)]


def bound_at(code, number_format, a, b):
    tape = Tape(number_format, in_balls=isinstance(a, Ball))
    variables = [value if isinstance(value, Ball) else numpy.array([value]) for value in (a, b)]
    return outcome(runner(code), tape, variables, (1, 1, 1)).errors.item()


TENTH_ERROR = float(Fraction(float(numpy.float32(0.1))) - Fraction(1, 10)) * 2**24


@pytest.mark.parametrize(
    ("value", "roundings"),
    [
        (A * B, 15),
        (A * B + A, 15 + 18),
        ((A * B) * (A * B), 3 * 225),
        (A / B, 3 / 5),
        (A * 4 / 8, 0),
        (A - B, 0),  # Sterbenz's lemma
        (A + B, 8),
        (B - 1, 0),  # the difference has room for the last bit of each
        (A * Fraction(1, 10), 0.3 + 3 * TENTH_ERROR),
        (select(A < B, A * B, A / B), 15),
    ],
)
def test_the_bound_is_the_sum_of_each_rounding_times_its_effect(value, roundings):
    found = bound_at(interpreted(Return(value)), SINGLE, 3.0, 5.0)
    assert found * 2**24 == pytest.approx(roundings, rel=1e-9, abs=1e-30)


def test_an_error_that_cancels_itself_is_not_counted_unless_a_sum_may_be_fused():
    quotient = interpreted(P.declare(A / B), Return((P + 8) - P))
    assert bound_at(quotient, SINGLE, 3.0, 5.0) * 2**24 == pytest.approx(8.6 + 8)
    fused = interpreted(P.declare(A * B), Return((P + 8) - P))
    assert bound_at(fused, SINGLE, 3.0, 5.0) * 2**24 == pytest.approx(23 + 8 + 2 * 15)


def test_balls_hold_an_error_of_second_order():
    """a/b*b - a is 0, so to first order its square has no error."""
    code = interpreted(P.declare(A / B * B - A), Return(P * P))
    rounded = code.on(Rounding(TINY), {})
    pairs = product(range(33, 64), range(33, 64))
    a, b = next(pair for pair in pairs if rounded(*map(Fraction, pair)))
    balls = (Ball(numpy.array([float(value)])) for value in (a, b))
    assert rounded(Fraction(a), Fraction(b)) <= bound_at(code, TINY, *balls)


def random_code(draw):
    """Straight-line code that uses its values again, so that their errors may cancel."""
    values, body = [A, B, lift(Fraction(7, 10)), lift(Fraction(3))], []
    for k in range(6):
        x, y = draw.choice([values[-1] if k else A, A]), draw.choice(values)
        choices = [x + y, x - y, y - x, x * y, x * y, x / (y * y + 1), select(x < y, x + y, y + x)]
        values.append(Var(f"v{k}", REAL))
        body.append(values[-1].declare(draw.choice(choices)))
    return interpreted(*body, Return(values[-1]))


@pytest.mark.parametrize("seed", range(40))
def test_a_bound_in_balls_holds_for_every_number_in_them(seed):
    draw = random.Random(seed)
    code, closest = random_code(draw), 0
    exact = code.on(Rounding(), {})
    ways = [lambda: False, lambda: True, lambda: draw.random() < 0.5]
    rounded = [code.on(Rounding(TINY, fuses), {}) for fuses in ways]
    for _ in range(12):
        starts = [Fraction(draw.randrange(32, 62), draw.choice([16, 32, -32, 128])) for _ in "ab"]
        sides = [sorted(start + k * TINY.ulp(start) for k in range(2)) for start in starts]
        sides = [[Fraction(TINY.round(end)) for end in side] for side in sides]
        balls = (Ball.between(*numpy.array(side, float)[:, None]) for side in sides)
        bound = bound_at(code, TINY, *balls)
        for point, function in product(product(*sides), rounded):
            error = abs(function(*point) - exact(*point))
            assert error <= bound
            closest = max(closest, error / bound if error else 0)
    assert closest == 0 or closest > 1 / 50


FINITE = st.floats(-1e100, 1e100).filter(lambda value: not 0 < abs(value) < 1e-100)


@given(FINITE, FINITE, FINITE, FINITE, st.sampled_from(["add", "sub", "mul", "truediv"]))
def test_balls_hold_every_result(a, r, b, s, name):
    operation, first, second = getattr(operator, name), Ball(a, abs(r)), Ball(b, abs(s))
    with numpy.errstate(all="ignore"):
        result = operation(first, second)
    if name == "truediv" and abs(b) <= abs(s):
        assert not math.isfinite(result.radius)
        return
    ends = [[Fraction(m) + sign * Fraction(e) for sign in (1, -1)] for m, e in ((a, r), (b, s))]
    for x, y in product(*ends):
        assert abs(operation(x, y) - Fraction(result.middle)) <= Fraction(result.radius)


def absolute(found, variables):
    return numpy.nan_to_num(found.errors[0, 0], nan=numpy.inf, posinf=numpy.inf)


def test_a_proof_sees_a_peak_that_the_search_does_not():
    """The rounding of the last sum is that of 1, but for a spike of 1,000 at a = 0.3."""
    away = A - Fraction(3, 10)
    spike = Fraction(1, 10**13) / (away * away + Fraction(1, 10**16))
    subject = Subject(runner(interpreted(Return(B + spike))), DOUBLE, 1, 1, absolute)
    domain = Domain([(0.0, 1.0), (1.0, 1.0 + 2**-20)], DOUBLE, [(0.9, 1.0)])
    found = searched([subject], domain, 0)
    assert found.error < 2 * DOUBLE.epsilon
    later = proved([subject], domain, found, 1)
    assert later.known is not Known.PROVED
    assert later.error > 10 * found.error


def test_a_smooth_error_is_proved_close_to_its_peak():
    subject = Subject(runner(interpreted(Return(A * B))), SINGLE, 1, 1, absolute)
    domain = Domain([(-3.0, 2.0), (0.5, 7.0)], SINGLE, [(1.0, 1.0)])
    found = searched([subject], domain, 1)
    assert (found.known, found.place) == (Known.SEARCHED, (-3, 7))
    later = proved([subject], domain, found, 1)
    assert later.known is Known.PROVED
    assert 21 <= later.error * 2**24 <= 1.3 * 21
