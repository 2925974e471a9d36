"""The modules for a spline whose knots are given at run time. There is little to choose."""

from dataclasses import dataclass

from .. import limits
from ..accuracy import extremes
from ..accuracy.proofs.spline import SplineBound
from ..derive.curves.calculus import after_calculus
from ..derive.curves.operator import CurveOperator
from ..derive.curves.splines import from_bezier, width_powers
from ..derive.maps.dense import Dense, too_many_entries
from ..languages import Platform
from ..numeric import DOUBLE, FloatFormat
from ..reference import reference_for
from ..spec.model import Conversion, Curves
from ..spec.model.functions import on_platform


@dataclass(frozen=True)
class SplineModule:
    """What the code of `convert_spline` is built from, on one platform."""

    conversion: Conversion
    platform: Platform
    spline: Curves
    table: Dense | None
    """From a segment's Bezier points to the target on [0, 1], unless none is needed."""
    bound: SplineBound
    """That of code in floating point."""

    @property
    def format(self) -> FloatFormat:
        return self.bound.format

    @property
    def irrational(self) -> bool:
        return bool(self.table and self.table.irrational)

    @property
    def has_self_test(self) -> bool:
        return "self_test" in on_platform(self.conversion.functions, self.platform)

    @property
    def constants(self) -> dict[str, int]:
        size = self.spline.target_window(self.spline.largest).size
        return self.spline.constants | {"SEGMENT_SIZE": size}

    @property
    def example_degree(self) -> int:
        """That of a spline to show: 3, or as near as the module allows."""
        return min(self.spline.degrees, key=lambda n: abs(n - 3))

    @property
    def example_knots(self) -> list[int]:
        """They are clamped, and give two segments."""
        return [0] * (self.example_degree + 1) + [1] + [2] * (self.example_degree + 1)

    def powers(self, n: int) -> list[int]:
        """For each coefficient at this degree, the power of the width that divides it."""
        return width_powers(self.spline.up_to(n))


def spline_modules(conversion: Conversion) -> dict[Platform, SplineModule]:
    """The exact module, and one for machine numbers if a language needs it."""
    spline, number_format = conversion.open_spline, conversion.format
    assert spline and isinstance(number_format, FloatFormat)
    segment = from_bezier(spline)
    reference_for(segment)  # refuses a target whose members are dependent
    rest = after_calculus(segment)
    by_differences = spline.target.is_powers and rest.target_degree is None
    table = None if by_differences else _table(conversion, CurveOperator(rest), segment)

    def bound(own: FloatFormat) -> SplineBound:
        if table:
            return SplineBound.through(table.stored_rows, own)
        return SplineBound(own, by_differences=by_differences)

    formats = {Platform.EXACT: DOUBLE}
    if conversion.is_for(Platform.MACHINE):
        formats[Platform.MACHINE] = number_format
    return {on: SplineModule(conversion, on, spline, table, bound(f)) for on, f in formats.items()}


def _table(conversion: Conversion, operator: CurveOperator, segment: Curves) -> Dense | None:
    """None if the target is Bernstein's basis."""
    if operator.curves.target == operator.curves.source and operator.curves.target_degree is None:
        return None
    if operator.stored > limits.STORED_ENTRIES:
        raise conversion.place.error(too_many_entries(operator.stored, "lower the degree"))
    table, number_format = Dense.of(operator, segment), conversion.format
    assert isinstance(number_format, FloatFormat)
    if not conversion.is_for(Platform.MACHINE):
        return table
    if (entry := extremes.misfit_among(table.stored_rows, number_format)) is not None:
        raise conversion.place.error(
            extremes.out_of_range(entry, number_format, "lower the degree")
        )
    return table
