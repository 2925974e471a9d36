"""A polynomial of NumPy's as it prints itself, whose class and domain must be the source's."""

import re
from dataclasses import replace
from fractions import Fraction

from ... import catalog
from ...spec.model import IDENTITY, Affine, Curves, Problem
from ..formats import Sheet
from ..formats.cells import Kind, kind, ratio


def label_series(table: Sheet, problem: Problem) -> None:
    """Checks it, and sees to it that each coefficient goes to its degree in the source's order."""
    if not table.series:
        return
    from ...report.conventions import affine  # late, since it loads SymPy

    (name, arguments), size = table.series[0], len(table.columns) if table.nested else table.height
    if len(set(table.series)) > 1:
        raise table.error("the polynomials differ in class or domain; pick one with --lines")
    family, is_reversed = catalog.numpy_series()[name]
    variable = _variable(table, arguments) if re.search("domain|window", arguments) else None
    if not isinstance(problem, Curves) or not _has_members(problem, name, size, variable):
        keys = f", variable: {affine(variable)}" if variable and variable != IDENTITY else ""
        raise table.error(
            f"the members of this {name} are not the source's; convert from "
            f"`{{family: {family.name}{keys}}}`"
        )
    if not table.nested:
        degrees = reversed(range(size)) if is_reversed else range(size)
        table.columns.insert(0, [f"x^{degree}" for degree in degrees])
    elif is_reversed != problem.source.high_to_low and not problem.source.is_listed:
        table.columns.reverse()


def _has_members(curves: Curves, name: str, size: int, variable: Affine | None) -> bool:
    """Whether the source has those of the class, in either order, at a domain that is shown."""
    from ...derive.numpy_series import matches  # late, since it loads SymPy

    if not curves.source.is_listed:
        curves = replace(curves.square, degree=size - 1, runtime=False)
    for order in (False, True):
        ordered = replace(curves, source=replace(curves.source, high_to_low=order))
        own = matches(ordered, "source").series.get(name)
        if own and (variable in (None, own.argument) or size == 1):
            return True
    return False


def _variable(table: Sheet, arguments: str) -> Affine:
    ends = []
    for key in ("domain", "window"):
        match = re.search(rf"{key}=[\[(]([^\])]*)", arguments)
        cells = match[1].replace(",", " ").split() if match else ["-1", "1"]
        numbers = [Fraction(*ratio(cell)) for cell in cells if kind(cell) is Kind.NUMBER]
        if not len(cells) == len(set(numbers)) == 2 or (key in arguments and not match):
            raise table.error(f"the {key} is not two different numbers; correct it")
        ends.append((numbers[0], numbers[1]))
    return Affine.between(*ends)
