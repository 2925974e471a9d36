"""The count that refuses a large surface early never exceeds the reference engine's."""

import pytest
from support import cartesian, reference, zernike

from polybasis import limits
from polybasis.derive.surfaces.count import least_entries
from polybasis.library import conversion_of

PATCH = {"x": "bernstein", "y": "legendre", "degree": [2, 3]}


@pytest.mark.parametrize(
    ("source", "target"),
    [
        (zernike("ansi", 21), zernike("ansi", 21, center=[0.1, 0.2], radius=0.5)),
        (zernike("noll", 21, rotation=45), zernike("ansi", 21, center=[0.1, 0.1], rotation=45)),
        (zernike("ansi", 21, rotation=12.5), zernike("ansi", 21, rotation=-17.5)),
        (zernike("fringe", 16, center=[0, 0.3], rotation=90), cartesian(6)),
        (PATCH, zernike("ansi", 21, center=[0.1, 0], rotation=30)),
    ],
)
def test_the_count_is_that_of_the_reference(monkeypatch, source, target):
    expected = sum(bool(entry) for row in reference(source, target) for entry in row)
    monkeypatch.setattr(limits, "STORED_ENTRIES", 0)
    surfaces = conversion_of(source, target, {}).problem
    assert least_entries(surfaces) == expected
