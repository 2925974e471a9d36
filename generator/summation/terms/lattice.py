"""Integer relations among linear forms. Their constant terms are ignored."""

import math
from collections.abc import Sequence

from flint import fmpz_mat

from .linear import Linear


def relations(forms: Sequence[Linear]) -> list[list[int]]:
    """A short basis of the integer vectors c for which sum(c[k] * forms[k]) is constant."""
    names = sorted({name for form in forms for name in form.names})
    scale = math.lcm(*(form.denominator for form in forms))
    rows = [[0, *(int(form.coefficient(name) * scale) for name in names)] for form in forms]
    echelon, transform = fmpz_mat(rows).hnf(transform=True)
    found = [c for c, row in zip(transform.tolist(), echelon.tolist(), strict=True) if not any(row)]
    return [list(map(int, c)) for c in fmpz_mat(found).lll().tolist()] if found else []


def combination(forms: Sequence[Linear], target: Linear) -> list[int] | None:
    """Integers c for which sum(c[k] * forms[k]) is the target, if there are any."""
    if not (found := relations([-target, *forms])):
        return None
    first, *coefficients = map(int, fmpz_mat(found).hnf().tolist()[0])
    return coefficients if first == 1 else None
