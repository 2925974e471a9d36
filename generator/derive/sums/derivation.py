"""Everything that is derived for a pair of bases in one variable."""

from dataclasses import dataclass, replace
from functools import lru_cache

from ...errors import NoFormulaError
from ...spec.model import Basis, Curves
from ...summation.closed import Closed, line_form
from ...summation.recurrence import Recurrence
from ...summation.terms.linear import Linear
from ...summation.terms.piece import Pieces
from ...summation.terms.region import Region
from ...summation.terms.term import NotHypergeometricError, WorkLimitError
from ..arguments.symbols import in_symbols
from ..lines import Line
from ..recurrence.differential import DifferentialOperators
from ..structure import Mirror, Shape, mirror_of, shape_of
from .cases import Case, cases_of
from .coefficient_functions import N
from .compose import Composer, Composition


@dataclass(frozen=True, eq=False)
class Derivation:
    """M[i][j] is the case's value times the weights, and times any orthonormal factors."""

    curves: Curves
    universe: Region
    """The entries that exist."""
    last: Linear
    """The largest i and j, as a form in n and m."""
    composition: Composition
    cases: tuple[Case, ...]
    shape: Shape
    mirror: Mirror | None
    operators: DifferentialOperators
    single_sums_only: bool = False
    """Whether code keeps to the recurrences of single sums, whose coefficients are the smallest."""
    general: "Derivation | None" = None
    """The derivation for an open degree that this one was made from. Conversions that differ only
    in their degree share that object, so `formula_of` finds their sums and walks once."""

    @property
    def function(self) -> Pieces:
        return [piece for case in self.cases for piece in case.simplest]

    @property
    def hull(self) -> Region:
        """A region outside which all entries are zero."""
        regions = [case.region for case in self.cases]
        forms = dict.fromkeys(form for region in regions for form in region.nonnegative)
        return self.universe.where(*(f for f in forms if all(r.implies(f) for r in regions)))

    def usable(self, case: Case, line: Line) -> list[Recurrence]:
        several = case.closed is None and len(case.pieces) > 1
        return [] if self.single_sums_only and several else case.usable(line)

    def spanning(self, line: Line) -> list[Recurrence]:
        """Recurrences that hold across the cases, if some case has no good one of its own."""
        served = self.single_sums_only or all(case.is_served(line) for case in self.cases)
        return [] if served else self.operators.recurrences(line)

    def line(self, line: Line, position: Linear) -> list[Closed] | None:
        """Closed forms whose sum is the row or column at this position."""
        forms: list[Closed] = []
        moved = (each for piece in self.function for each in piece.subs({line.at: position}))
        for part in (part for piece in moved for part in piece.simplified()):
            try:
                found = line_form(part, line.along)
            except WorkLimitError:
                return None
            if found is None:
                return None
            forms += found
        return forms


def derive(curves: Curves) -> Derivation:
    """The sums, closed forms and recurrences of a pair of bases.

    Raises NoFormulaError, with the reason, where a side has no usable coefficient function.
    """
    if curves.is_spline:
        raise NoFormulaError("the entries of a whole spline depend on its knots")
    if curves.rise:
        raise NoFormulaError("the sums are for a change of basis, without derivative or integral")
    if curves.target_degree is not None:
        raise NoFormulaError("the two sides have different degrees")
    general = _derive(replace(in_symbols(curves), degree=None, runtime=True, interval=None))
    return replace(general, curves=curves, general=general)


@lru_cache(maxsize=256)
def _derive(curves: Curves) -> Derivation:
    composer = Composer(curves)
    universe = composer.universe.where(
        *_degree_bounds(curves.source), *_degree_bounds(curves.target)
    )
    composer.universe = universe
    try:
        composition = composer.compose()
        cases = tuple(cases_of(composition.function))
    except (NotHypergeometricError, WorkLimitError) as error:
        raise NoFormulaError(f"the derivation was stopped: {error}") from None
    shape = shape_of([piece.region for case in cases for piece in case.simplest], curves)
    operators = DifferentialOperators(curves, composition.first_row, universe)
    return Derivation(
        curves, universe, composer.last, composition, cases, shape, mirror_of(curves), operators
    )


def _degree_bounds(basis: Basis) -> list[Linear]:
    """Truncations of one polynomial exist only up to its degree."""
    degrees = [strand.truncations_of for strand in basis.strands]
    if None in degrees:
        return []
    return [max(degree or 0 for degree in degrees) - N]
