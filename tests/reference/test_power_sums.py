"""The sums modulo primes against the same in Python's integers."""

import random
from itertools import product

import pytest

from polybasis.reference.power_sums import power_sums


@pytest.mark.parametrize(("count", "bits"), [(0, 9), (1, 1), (7, 16), (30, 700), (9000, 40)])
def test_the_sums_are_exact(count, bits):
    chance, powers = random.Random(count), list(product(range(4), range(3)))
    columns = [[chance.randint(-(2**bits), 2**bits) for _ in range(count)] for _ in range(3)]
    for own, x, y in (columns, [[1 - 2**bits] * count] * 3):
        rows = list(zip(own, x, y, strict=True))
        expected = {(a, b): sum(w * u**a * v**b for w, u, v in rows) for a, b in powers}
        assert power_sums(own, x, y, powers) == expected
