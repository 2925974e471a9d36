"""All the files of a conversion."""

from collections.abc import Mapping
from importlib import import_module

from ..languages import PYTHON, Platform, page_path
from ..lower.program import Program
from ..plan.module import Plan
from ..report.header import Header

Files = dict[str, str]
"""Texts by their path in the output folder."""


def emit(plan: Plan, programs: Mapping[Platform, Program], header: Header) -> Files:
    """All files of a conversion. The Python module is always among them, to check the plan by."""
    name = plan.conversion.name
    files = {page_path(name): header.page()}
    for language in dict.fromkeys((PYTHON, *plan.conversion.languages)):
        layout = import_module(f".{language.name}.layout", __package__)
        texts = layout.texts(header, programs[language.platform])
        files.update(zip(language.paths(name), texts, strict=True))
    return files


def wanted(plan: Plan, files: Files) -> Files:
    name, languages = plan.conversion.name, plan.conversion.languages
    paths = [page_path(name), *(path for language in languages for path in language.paths(name))]
    return {path: files[path] for path in paths}
