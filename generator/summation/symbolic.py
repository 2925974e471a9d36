"""Gosper's and Zeilberger's algorithms on SymPy terms."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import sympy

from ..errors import SpecError
from ..numeric import Symbolic
from . import telescope
from .numerical import has_antidifference
from .reading import Reader
from .terms.polynomial import Polynomial
from .terms.region import Region
from .terms.term import NotHypergeometricError, Term, WorkLimitError
from .writing import Writer


@dataclass(frozen=True)
class Telescoping:
    coefficients: list[Symbolic]
    certificate: Symbolic


@contextmanager
def _refusals() -> Iterator[None]:
    try:
        yield
    except NotHypergeometricError as error:
        raise SpecError(f"this is no proper hypergeometric term: {error}") from None
    except WorkLimitError as error:
        raise SpecError(f"past the limit on work: {error}") from None


def _read(term: Symbolic, *symbols: Symbolic) -> tuple[Term, Writer, list[str]]:
    if not all(isinstance(s, sympy.Symbol) for s in symbols) or len(set(symbols)) < len(symbols):
        raise SpecError("the indices must be distinct SymPy symbols")
    try:
        expression = sympy.sympify(term, strict=True)  # strict: text is never evaluated
    except sympy.SympifyError:
        expression = None
    if not isinstance(expression, sympy.Expr):
        raise SpecError(f"the term must be a SymPy expression, not {type(term).__name__}")
    if expression.has(sympy.Float, sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
        raise SpecError("the term must be exact and finite; write sympy.Rational for a float")
    reader = Reader(frozenset(symbols))
    ((_, read),) = reader.parts(expression, Region())
    if not read:
        raise NotHypergeometricError("it is zero")
    return read.tidy(), Writer(reader.symbols), [reader.name(symbol) for symbol in symbols]


def gosper(term: Symbolic, k: Symbolic) -> Symbolic:
    with _refusals():
        read, write, (index,) = _read(term, k)
        certificate = telescope.gosper(read, index)
        if certificate is None:
            _require_none(read.ratio(index), index, write)
    return None if certificate is None else write.term(certificate)


def _require_none(ratio: Term, k: str, write: Writer) -> None:
    constants = {name: write.symbol(name) for name in sorted(ratio.names - {k})}
    unknown = [str(value) for value in constants.values() if not value.is_Symbol]
    if unknown and has_antidifference(ratio, k, constants):
        raise SpecError(
            f"an antidifference exists by a relation that {', '.join(unknown)} must satisfy, and "
            "which the search does not know; simplify the term, or multiply it out"
        )


def zeilberger(term: Symbolic, k: Symbolic, n: Symbolic, max_order: int) -> Telescoping | None:
    if not isinstance(max_order, int) or max_order < 0:
        raise SpecError("max_order must be a whole number, 0 or more")
    with _refusals():
        read, write, (index, moving) = _read(term, k, n)
        read.ratio(moving)
        for factor, exponent in read.factors.items():
            if exponent < 0 and isinstance(factor, Polynomial) and {index, moving} <= factor.names:
                _require_integer_linear(write.factor(factor), k, n)
        found = telescope.zeilberger(read, index, moving, range(max_order + 1))
    if found is None:
        return None
    return Telescoping(
        [write.term(c) for c in found.coefficients], write.terms(found.shortest, Region())
    )


def _require_integer_linear(denominator: Symbolic, k: Symbolic, n: Symbolic) -> None:
    """A proper term's denominators are polynomials in a*k + b*n, with integers a and b."""
    if not sympy.cancel(denominator.diff(k) / denominator.diff(n)).is_Rational:
        raise NotHypergeometricError(f"its denominator {denominator} has no linear factors")
