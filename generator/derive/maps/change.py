"""The change between two bases of one degree: by its formula where that is quick, else solved."""

from functools import cached_property

from ...errors import NoFormulaError
from ...numeric import Matrix
from ...reference import CurveReference, Reference
from ...spec.model import Curves, Window
from ...summation.terms.linear import Linear
from ..formula.exact import Exact
from ..formula.walks import Formula, formula_of
from ..sums.derivation import derive
from .dense import stored_windows
from .linear_map import LinearMap, own_window, size_form

_DERIVED_WORK = 300_000


class ChangeOfBasis(LinearMap):
    is_constant = True

    def __init__(self, curves: Curves, reference: Reference | None = None) -> None:
        """A reference for these curves that is set up already saves time."""
        self.curves, self._reference = curves, reference

    @property
    def dimensions(self) -> tuple[Linear, Linear]:
        return size_form(self.curves), size_form(self.curves)

    @cached_property
    def formula(self) -> Formula | None:
        """The formula to fill tables by. None if there is none, or if it would take too long."""
        try:
            formula = formula_of(derive(self.curves))
        except NoFormulaError:
            return None
        order, windows = formula.cheaper.order, stored_windows(self.curves, self.curves.nested)
        quick = order == 1 or sum(w.size ** (order + 1) for w in windows) <= _DERIVED_WORK
        return formula if quick else None

    def matrix(self, window: Window) -> Matrix:
        window = own_window(self.curves, window)
        if self.formula:
            return Exact(self.formula).matrix(window)
        self._reference = self._reference or CurveReference(self.curves)
        columns = self._reference.columns(window, range(window.size))
        return [list(row) for row in zip(*columns, strict=True)]
