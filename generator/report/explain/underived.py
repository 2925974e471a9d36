"""What is known of a matrix whose entries have no sum: the rules that its definitions give."""

from fractions import Fraction

import sympy

from ...derive.formula.stepping import stepping_of
from ...derive.formula.terms import Factored
from ...derive.lines import Line
from ...derive.recurrence.differential import DifferentialOperators
from ...derive.sums.compose import universe_of
from ...errors import NoFormulaError
from ...numeric import Symbolic
from ...spec.model import Curves, Problem
from ...summation.terms.region import reach
from ...summation.writing import Writer
from .analysis import Across, AcrossRule, Analysis, CaseAnalysis, LineRecurrence, with_symbols

_WRITE = Writer()


def analyse_underived(problem: Problem) -> Analysis:
    if not isinstance(problem, Curves) or problem.open_points:
        return with_symbols(set(), [CaseAnalysis(sympy.true)], ())
    case = CaseAnalysis(
        sympy.true, along_row=_along(problem, Line.ROW), along_column=_along(problem, Line.COLUMN)
    )
    return with_symbols(set(), [case], problem.arguments, _across(problem))


def _along(curves: Curves, line: Line) -> LineRecurrence | None:
    bases = curves.source, curves.target
    scaled = any(basis.half_first or basis.is_orthonormal for basis in bases)
    if scaled or curves.is_listed or not curves.is_change_of_basis:
        return None
    universe = universe_of(curves)
    for found in DifferentialOperators(curves, Fraction(1), universe).recurrences(line):
        valid = found.region.given(reach(universe, line.along, found.order * found.shift))
        return LineRecurrence(
            found.shift,
            list(map(_WRITE.term, found.coefficients)),
            sympy.S.Zero,
            _WRITE.conditions(valid, found.nonzero),
            None,
            "proved",
            equation=list(map(_WRITE.term, found.equation)),
        )
    return None


def _across(curves: Curves) -> Across | None:
    try:
        stepping = stepping_of(curves)
    except NoFormulaError:
        return None
    rules = [
        AcrossRule(
            _WRITE.conditions(rule.when),
            [[0, 0], *([down, -back] for down, back, _ in rule.terms)],
            [_written(rule.divisor), *(_written(-c) for *_, c in rule.terms)],
        )
        for rule in stepping.rules
    ]
    above, below = map(_written, stepping.seed)
    return Across(_WRITE.factor(stepping.first), _WRITE.factor(stepping.top), above / below, rules)


def _written(value: Factored) -> Symbolic:
    return sympy.Mul(value.constant, *map(_WRITE.factor, value.factors))
