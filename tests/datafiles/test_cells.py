from fractions import Fraction

import pytest

from polybasis.datafiles.formats.cells import ratios
from polybasis.errors import SpecError


@pytest.mark.parametrize("last", ["-0.0", "+007.10", "5.", ".5", "1e-3", "1/3", "0." + "3" * 100])
def test_a_column_is_read_exactly(last):
    cells = ["-1.25", "12", last]
    assert list(map(Fraction, *ratios(cells))) == list(map(Fraction, cells))


def test_a_point_groups_digits_beside_a_decimal_comma():
    assert list(map(Fraction, *ratios(["1.250", "2"], ","))) == [1250, 2]


@pytest.mark.parametrize("cell", ["", "-", ".", "1.2.3", "1_0", "1 2", "1\n2", "\u0661", ".-5"])
def test_what_only_looks_like_a_decimal_is_refused(cell):
    with pytest.raises(SpecError):
        ratios(["1.5", cell, "2"])
