"""What the regions affirm is used as proof, so it is checked here by enumeration."""

from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from polybasis.summation.terms.linear import Linear
from polybasis.summation.terms.region import Region

small = st.integers(-3, 3)
forms = st.builds(
    lambda a, b, c: Linear.reduced({"i": a, "j": b}, c), small, small, st.integers(-6, 6)
)
I, J = Linear.of("i"), Linear.of("j")  # noqa: E741
BOX = Region().where(I, J, 6 - I, 6 - J)
POINTS = [{"i": i, "j": j} for i, j in product(range(7), repeat=2)]
regions = st.builds(
    lambda bounds, even: BOX.where(*bounds, integral=[form / 2 for form in even]),
    st.lists(forms, max_size=3),
    st.lists(forms, max_size=1),
)


@settings(max_examples=300)
@given(regions, forms)
def test_what_is_affirmed_is_true(region, form):
    inside = [point for point in POINTS if region.contains(point)]
    assert not (region.is_empty and inside)
    assert not region.implies(form) or all(form.value(point) >= 0 for point in inside)
    assert not region.is_nonzero(form) or all(form.value(point) for point in inside)
    assert all(form.value(point) <= region.maximum(form, 100) for point in inside)


@settings(max_examples=200)
@given(regions, regions)
def test_differences_partition_and_conditions_agree(region, other):
    parts, conditions = list(region - other), other.given(region)
    for point in filter(region.contains, POINTS):
        assert sum(part.contains(point) for part in parts) == (not other.contains(point))
        assert (region & other).is_empty or conditions.hold(point) == other.contains(point)
