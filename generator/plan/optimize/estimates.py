"""What a module for machine numbers takes in flash and in time, for `c.optimize` to compare."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple


class Approach(Enum):
    """How a module comes by its results, as far as that decides its cost."""

    SPARSE_TABLE = auto()
    DENSE_TABLE = auto()
    PACKED_TABLE = auto()
    PADDED_TABLE = auto()
    UNROLLED = auto()
    LOW_TABLES = auto()
    """Tables for the lower degrees, and another approach above them."""
    CLOSED_FORM = auto()
    FACTORS = auto()
    COMPUTED = auto()
    """Each call computes the entries that it needs."""


class Footprint(NamedTuple):
    """What a module's code tree shows."""

    flash: int
    """The bytes of its tables, and an estimate of its code on a Cortex-M4."""
    multiplications: int
    """Those for one vector at the largest degree, without any that compute entries."""


@dataclass(frozen=True)
class Estimate:
    approach: Approach
    flash: int
    multiplications: int
    computed: int
    """The entries that a call computes for one vector at the largest degree."""
    time: float
    """That of such a call, or in a module that has none, of an entry. It only ranks the ways."""
