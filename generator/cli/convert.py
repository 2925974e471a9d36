"""The command `convert`."""

import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import sympy

from ..errors import SpecError
from ..library import exact_matrix
from ..numeric import Vector, exact_text, rough_text
from ..spec.model import Curves
from ..text import read_file, read_stream
from . import zemax
from .coefficients import read_coefficients
from .selection import Selection


def convert(selection: Selection, file: str, exact: bool) -> None:
    problem = selection.open().problem
    name = "<stdin>" if file == "-" else file
    text = read_stream(sys.stdin.buffer, name, 2**20) if file == "-" else read_file(Path(file))
    values = (
        zemax.read_listing(text, name, problem)
        if zemax.is_listing(text)
        else read_coefficients(text, name)
    )
    if isinstance(problem, Curves) and problem.runtime and problem.min_degree is not None:
        degree = problem.min_degree + problem.step * (len(values) - 1)
        try:
            conversion = replace(selection, degree=degree).definite()
        except SpecError as error:
            raise SpecError(
                f"{name}:1: {len(values)} coefficients make degree {degree}: {error}"
            ) from None
    else:
        conversion = selection.definite()
    size = conversion.problem.shape(conversion.problem.largest)[1]
    if len(values) != size:
        raise SpecError(
            f"{name}:1: found {len(values)} coefficients, but the conversion takes {size}; nothing "
            "is padded or cut, so change the file or the conversion's size"
        )
    print("\n".join(_result(row, values, exact) for row in exact_matrix(conversion)))


def _result(row: list[Any], values: Vector, exact: bool) -> str:
    total = sum(entry * x for entry, x in zip(row, values, strict=True) if entry and x)
    if isinstance(total, sympy.Expr):
        if exact:
            return str(total)
        number = sympy.Rational(total.evalf(40, chop=False)) if not total.is_Rational else total
        total = Fraction(int(number.p), int(number.q))
    try:
        return exact_text(Fraction(total)) if exact else repr(float(total))
    except OverflowError:
        raise SpecError(
            f"a result of about {rough_text(total)} is too large for a float; use --exact"
        ) from None
