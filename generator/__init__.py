"""Generates verified Python and C for polynomial change of basis.

The names in `__all__` are the public interface. Every submodule is private.
"""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

# Loading a subpackage binds its name here. Doing so now lets the function below take it for good.
from . import derive as _derive  # noqa: F401
from .errors import SpecError, VerificationError
from .version import __version__

if TYPE_CHECKING:
    from .report.explain.analysis import Analysis
    from .summation.symbolic import Telescoping

__all__ = [
    "SpecError",
    "VerificationError",
    "__version__",
    "derive",
    "generate",
    "gosper",
    "matrix",
    "zeilberger",
]

_Basis = str | Mapping[str, Any]

# Each function imports what it needs, so that the command line starts without SymPy.


def generate(spec_path: str | PathLike[str], *, check: bool = False) -> list[Path]:
    """Write a spec's modules and return the paths that changed; with `check`, those that would."""
    from . import library

    return library.generate(Path(spec_path), check)


def matrix(
    source: _Basis,
    target: _Basis,
    degree: int | None = None,
    *,
    min_degree: int = 0,
    step: int = 1,
    fit: str | None = None,
    keep_ends: int = 0,
    interval: Sequence[Any] | None = None,
    values: Mapping[str, Any] | None = None,
    derivative: int | str = 0,
    integral_from: Any = None,
) -> list[list[Any]]:
    """The exact matrix, as rows of `Fraction`, or of SymPy numbers if it is irrational.

    `values` gives a number for each name that stands in the bases or in `integral_from`.
    """
    from . import library

    keys = {"degree": degree, "min_degree": min_degree or None, "step": None if step == 1 else step}
    fitting = {"fit": fit, "keep_ends": keep_ends or None, "interval": interval}
    calculus = {"derivative": derivative or None, "integral_from": integral_from}
    conversion = library.conversion_at(source, target, keys | fitting | calculus, values or {})
    return library.exact_matrix(library.heeded(conversion))


def derive(
    source: _Basis, target: _Basis, *, min_degree: int | str = 0, step: int = 1
) -> "Analysis":
    """The sums, closed forms and recurrences, as `explain --format json` has them, in SymPy."""
    from . import library

    keys = {"min_degree": min_degree or None, "step": None if step == 1 else step}
    return library.Explained(library.conversion_of(source, target, keys, symbolic=True)).analysis


def gosper(term: Any, k: Any) -> Any:
    """R such that G = R*term has G(k + 1) - G(k) = term, or None if there is none."""
    from .summation import symbolic

    return symbolic.gosper(term, k)


def zeilberger(term: Any, k: Any, n: Any, *, max_order: int = 6) -> "Telescoping | None":
    """The c and R such that G = R*term has G(k + 1) - G(k) = sum(c[t]*term(n + t, k)).

    They are `.coefficients` and `.certificate` of the result. None if no order up to `max_order`
    has them.
    """
    from .summation import symbolic

    return symbolic.zeilberger(term, k, n, max_order)
