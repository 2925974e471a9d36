"""Whether a C module can keep its matrix in a plan of the caller's, and what structure it uses."""

from dataclasses import dataclass
from enum import Enum

from ..derive.structure import Mirror
from ..derive.sums.derivation import Derivation


class Pairing(Enum):
    """How `apply` takes the columns, two at a time. Zeros at their ends it finds by itself."""

    PLAIN = "It takes the even and the odd columns apart, which halves the wait for each sum."
    PARITY = "M[i][j] is zero where i + j is odd, so two columns are stored as one."
    ROWS = "M[n - i][j] = (-1)^j M[i][j], so only the upper half is stored."
    COLUMNS = "M[i][n - j] = (-1)^i M[i][j], so only the left half is stored."


@dataclass(frozen=True)
class Prepared:
    pairing: Pairing


def pairing_of(derivation: Derivation | None) -> Pairing:
    if derivation is None:
        return Pairing.PLAIN
    if derivation.shape.chequered:
        return Pairing.PARITY
    mirrors = {Mirror.ROWS: Pairing.ROWS, Mirror.COLUMNS: Pairing.COLUMNS}
    return mirrors.get(derivation.mirror or Mirror.BOTH, Pairing.PLAIN)
