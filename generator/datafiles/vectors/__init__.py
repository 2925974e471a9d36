"""From a file to the vectors that a conversion takes, and from its results to text."""

from ...spec.model import Problem
from ..formats import Ledger, Options, find_table
from . import codev, zemax
from .accounts import account_for
from .layout import Layout
from .orientation import lay_out
from .series import label_series

__all__ = ["Layout", "Options", "read"]


def read(text: str, name: str, problem: Problem, options: Options) -> Layout:
    ledger = Ledger(text, name, options.lines)
    listing = codev.find_terms(ledger, problem) or zemax.find_listing(ledger, problem)
    table = listing or find_table(ledger, options)
    label_series(table, problem)
    layout = lay_out(table, problem, options)
    account_for(layout, problem)
    return layout
