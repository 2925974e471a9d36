"""All the files of a conversion or of a polynomial.

The Python module is always made, since `generate` checks a plan by running it.
"""

from collections.abc import Mapping
from importlib import import_module
from types import ModuleType

from ..code.nodes import Function
from ..languages import PYTHON, Language, Platform, page_path
from ..lower.program import Program
from ..plan.module import Plan
from ..plan.piecewise import PiecewiseModule
from ..report.header import Header
from ..report.piecewise.page import page
from ..spec.model import Job

Files = dict[str, str]
"""Texts by their path in the output folder."""


def backend(language: Language, part: str) -> ModuleType:
    """A file in the language's folder, such as `layout`."""
    return import_module(f".{language.name}.{part}", __package__)


def emit(plan: Plan, programs: Mapping[Platform, Program], header: Header) -> Files:
    name = plan.conversion.name
    files = {page_path(name): header.page()}
    for language in dict.fromkeys((PYTHON, *plan.conversion.languages)):
        texts = backend(language, "layout").texts(header, programs[language.platform])
        files.update(zip(language.paths(name), texts, strict=True))
    return files


def emit_piecewise(
    modules: Mapping[Platform, PiecewiseModule], functions: Mapping[Platform, Function]
) -> Files:
    shown = modules.get(Platform.MACHINE) or modules[PYTHON.platform]
    name = shown.piecewise.name
    files = {page_path(name): page(shown)}
    for language in dict.fromkeys((PYTHON, *shown.piecewise.languages)):
        layout, platform = backend(language, "layout"), language.platform
        texts = layout.piecewise_texts(modules[platform], functions[platform])
        files.update(zip(language.paths(name), texts, strict=True))
    return files


def wanted(job: Job, files: Files) -> Files:
    paths = [path for language in job.languages for path in language.paths(job.name)]
    return {path: files[path] for path in (page_path(job.name), *paths)}
