"""The factor between two bases of one degree: derived where that is quick, else solved for."""

from collections.abc import Sequence
from functools import cached_property

from ...errors import NoFormulaError
from ...numeric import Matrix
from ...reference import CurveReference, Reference
from ...spec.model import Curves, Window
from ..formula.exact import Exact
from ..formula.walks import Formula, formula_of
from ..sums.derivation import derive
from .factors import Factor

_DERIVED_WORK = 300_000


class ChangeOfBasis(Factor):
    def __init__(
        self, curves: Curves, windows: Sequence[Window], reference: Reference | None = None
    ) -> None:
        """The work is judged by these windows. A reference that is set up already saves time."""
        self.curves, self._windows, self._known = curves, windows, reference

    @cached_property
    def formula(self) -> Formula | None:
        try:
            formula = formula_of(derive(self.curves))
        except NoFormulaError:
            return None
        order = formula.cheaper.order
        quick = order == 1 or sum(w.size ** (order + 1) for w in self._windows) <= _DERIVED_WORK
        return formula if quick else None

    def matrix(self, window: Window) -> Matrix:
        if self.formula:
            return Exact(self.formula).matrix(window)
        self._known = self._known or CurveReference(self.curves)
        columns = self._known.columns(window, range(window.size))
        return [list(row) for row in zip(*columns, strict=True)]
