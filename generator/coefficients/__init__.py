"""From a file to the vectors that a conversion takes, and from its results to text."""

from ..files import find_table
from ..spec.model import Problem
from . import zemax
from .layout import Layout, lay_out
from .options import Options

__all__ = ["Layout", "Options", "read"]


def read(text: str, name: str, problem: Problem, options: Options) -> Layout:
    table = zemax.find_listing(text, name, problem) or find_table(
        text, name, options.mark, next(iter(options.columns), None), in_columns=options.in_columns
    )
    return lay_out(table, problem, options)
