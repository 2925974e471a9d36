"""All the files of a conversion or of a polynomial.

The Python module is always made, since `generate` checks a plan by running it.
"""

from collections.abc import Callable, Mapping
from importlib import import_module
from types import ModuleType

from ..code.nodes import Function
from ..languages import PYTHON, Language, Platform, page_path
from ..lower.program import Program
from ..plan.module import Plan
from ..plan.piecewise import PiecewiseModule
from ..plan.spline import SplineModule
from ..report import spline
from ..report.header import Header
from ..report.piecewise.page import page
from ..spec.model import Job

Files = dict[str, str]
"""Texts by their path in the output folder."""


def backend(language: Language, part: str) -> ModuleType:
    """A file in the language's folder, such as `layout`."""
    return import_module(f".{language.name}.{part}", __package__)


def emit(plan: Plan, programs: Mapping[Platform, Program], header: Header) -> Files:
    return _files(
        plan.conversion, header.page(), lambda layout, on: layout.texts(header, programs[on])
    )


def emit_piecewise(
    modules: Mapping[Platform, PiecewiseModule], functions: Mapping[Platform, Function]
) -> Files:
    shown = modules.get(Platform.MACHINE) or modules[PYTHON.platform]
    return _files(
        shown.piecewise,
        page(shown),
        lambda layout, on: layout.piecewise_texts(modules[on], functions[on]),
    )


def emit_spline(
    modules: Mapping[Platform, SplineModule], functions: Mapping[Platform, list[Function]]
) -> Files:
    """Each module's functions are `convert_spline`, and then any self-test."""
    shown = modules.get(Platform.MACHINE) or modules[PYTHON.platform]
    return _files(
        shown.conversion,
        spline.page(shown),
        lambda layout, on: layout.spline_texts(modules[on], *functions[on]),
    )


def _files(job: Job, page_text: str, texts: Callable[[ModuleType, Platform], list[str]]) -> Files:
    """`texts` gives a language's files, from its `layout` and its platform."""
    files = {page_path(job.name): page_text}
    for language in dict.fromkeys((PYTHON, *job.languages)):
        own = texts(backend(language, "layout"), language.platform)
        files.update(zip(language.paths(job.name), own, strict=True))
    return files


def wanted(job: Job, files: Files) -> Files:
    paths = [path for language in job.languages for path in language.paths(job.name)]
    return {path: files[path] for path in (page_path(job.name), *paths)}
