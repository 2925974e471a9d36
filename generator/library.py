"""What the public functions and the commands share."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from . import catalog
from .accuracy.amplification import amplification, condition
from .derive.dispatch import operator_of
from .derive.sums.derivation import Derivation, derive
from .errors import NoFormulaError, SpecError
from .numeric import SymbolicMatrix
from .pipeline import generate as generate_spec
from .reference import define, reference_for
from .report import conditioning, loss, method
from .report.explain import page
from .report.explain.analysis import Analysis, analyse
from .report.explain.underived import analyse_underived
from .spec.document import Place, as_document
from .spec.load import load_in_place, load_spec
from .spec.model import Catalog, Conversion, Curves, Window
from .spec.model.arguments import first_instance
from .spec.model.problems import require_matrix
from .spec.values import number

_TYPICAL_DEGREE = 16


def generate(path: Path, check: bool) -> list[Path]:
    found: list[str] = []
    changes = generate_spec(load_spec(path, catalog.builtin()), check, found.append)
    for text in found:
        warnings.warn(text, stacklevel=3)
    return [change.path for change in changes]


def conversion_of(
    source: Any,
    target: Any,
    keys: Mapping[str, Any],
    known: Catalog | None = None,
    *,
    symbolic: bool = False,
) -> Conversion:
    """A conversion that is given in place, by default between built-in families."""
    return load_in_place(source, target, keys, known or catalog.builtin(), symbolic=symbolic)


def conversion_at(
    source: Any, target: Any, keys: Mapping[str, Any], values: Mapping[str, Any]
) -> Conversion:
    """A conversion that is given in place, at a fixed degree, with a number for each free name."""
    known, free_pi = catalog.builtin(), "pi" in values
    conversion = load_in_place(source, target, keys, known, symbolic=True, free_pi=free_pi)
    if conversion.problem.runtime:
        raise SpecError("no degree is given; add `degree`")
    place = Place("values")
    numbers = {k: number(str(v), place / k) for k, v in as_document(dict(values), place).items()}
    problem = conversion.problem.at(numbers)
    if problem.arguments:
        name = problem.arguments[0].name
        raise SpecError(f"unknown name '{name}'; write an exact number, or give it in `values`")
    return replace(conversion, problem=problem)


def heeded(conversion: Conversion) -> Conversion:
    """The conversion, after issuing its warnings in the name of a public function's caller."""
    for text in conversion.warnings:
        warnings.warn(text, stacklevel=3)
    return conversion


def exact_matrix(conversion: Conversion) -> SymbolicMatrix:
    problem = conversion.problem
    require_matrix(problem)
    operator = operator_of(problem, define(problem))
    matrix = operator.table.largest  # which also checks the factors
    return operator.symbolic(problem.largest) if operator.irrational else matrix


class Explained:
    """A conversion whose degree may be open and whose parameters may be symbols."""

    def __init__(self, conversion: Conversion) -> None:
        self.conversion, self.problem = conversion, conversion.problem
        if self.problem.is_spline and self.problem.runtime and not self.problem.has_open_knots:
            raise SpecError("listed knots are for one degree; give `degree`")
        self.derivation: Derivation | None = None
        self.reason = ""
        self._instance = _instance(conversion)
        self._reference = reference_for(self._instance.problem) if self._instance else None
        if self.problem.open_points:
            return
        if not isinstance(self.problem, Curves):
            generic = first_instance(self.problem.arguments, self.problem.at)
            exact_matrix(
                replace(conversion, problem=generic)
            )  # refuses what the target cannot hold
            return
        try:
            self.derivation = derive(self.problem)
        except NoFormulaError as error:
            self.reason = str(error)

    @cached_property
    def analysis(self) -> Analysis:
        return analyse(self.derivation) if self.derivation else analyse_underived(self.problem)

    def document(self, style: str) -> str:
        facts = (
            [("Shape", method.structure(self.derivation.shape, self.derivation.mirror))]
            if self.derivation
            else []
        )
        if self._instance and self._reference:
            problem = self._instance.problem
            gain = amplification(problem, self._reference, problem.largest)
            stated = conditioning.statement(gain, self.problem, problem.largest, condition(problem))
            facts.append(("Amplification", stated))
            facts += loss.facts(problem, self._reference)
        blocks = page.blocks(self.conversion, facts, self.derivation, self.reason, style)
        return page.document(blocks, style)


def _instance(conversion: Conversion) -> Conversion | None:
    """The conversion at a definite degree. None if an argument is left as a symbol."""
    curves = conversion.problem
    if curves.arguments or curves.has_open_knots or curves.open_points:
        return None
    if not isinstance(curves, Curves):
        return conversion
    strands = curves.strands
    if curves.degree is not None:
        return conversion
    m = curves.min_degree or 0
    bounds = [strand.truncations_of for strand in strands if strand.truncations_of is not None]
    n = max(min([m + _TYPICAL_DEGREE, *bounds]), m)
    window = Window(max(n - (n - m) % curves.step, curves.derivative), m, curves.step)
    return replace(conversion, problem=curves.only(window))
