"""A file from an earlier release is held to its own header, whatever is planned for it today."""

from fractions import Fraction

import pytest
from support import basis, pair

from polybasis import pipeline
from polybasis.library import conversion_of
from polybasis.spec.model import Window
from polybasis.verify.earlier import as_written

TOLERANCE = Fraction(1, 10**15)
EARLIER = " * Accuracy:      {} The worst error\n *                measured is 1e-16"


def planned(keys):
    return pipeline.planned(conversion_of(keys.pop("from"), keys.pop("to"), keys))[0].modules[-1]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            pair(
                "monomial", basis("bernstein", domain=[0, "T"]), degree=1, arguments={"T": [1, 2]}
            ),
            "floating point.",
        ),
        # Today this one is a table, since no recurrence is sure to keep the tolerance.
        (
            pair(basis("chebyshev_t", domain=[2, 5]), "legendre", max_degree=40),
            "hardware floating point.",
        ),
    ],
)
def test_it_is_held_to_the_tolerance(keys, words):
    module = planned(keys | {"c": {"arithmetic": "fast", "tolerance": "1e-15"}})
    one = Fraction(1)
    assert as_written(module, "Accuracy: proved.").promise.entry_bound(one, one) < TOLERANCE
    assert as_written(module, EARLIER.format(words)).promise.entry_bound(one, one) == TOLERANCE


def test_its_bound_on_a_series_counts_the_size():
    module = planned(pair("zernike", "monomial", degree=6, min_degree=4, step=2, evaluate="source"))
    for header, epsilons in (("", 9**2), (EARLIER.format(""), 4**2)):
        (evaluation,) = as_written(module, header).additions
        assert evaluation.promised_epsilons(Window(6, 4, 2)) == epsilons
