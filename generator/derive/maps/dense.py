"""Matrices that are stored."""

from dataclasses import dataclass

from ... import limits
from ...numeric import Matrix
from ...spec.model import Problem, Window


@dataclass(frozen=True)
class Dense:
    problem: Problem
    blocks: dict[Window, Matrix]
    irrational: bool
    """Whether the entries are close approximations."""
    derived: bool
    """Whether they come from the derivation, and not from solving for each member."""

    @property
    def nested(self) -> bool:
        return self.problem.nested

    @property
    def keys(self) -> tuple[str, ...]:
        """The run-time arguments that select a block."""
        return self.problem.window_names[self.nested :]

    @property
    def largest(self) -> Matrix:
        return self.matrix(self.problem.largest)

    def matrix(self, window: Window) -> Matrix:
        if not self.nested:
            return self.blocks[window]
        block = next(matrix for stored, matrix in self.blocks.items() if stored.m == window.m)
        return [row[: window.size] for row in block[: window.size]]

    @property
    def count(self) -> int:
        return sum(bool(value) for block in self.blocks.values() for row in block for value in row)


def stored_windows(problem: Problem) -> list[Window]:
    if problem.nested:
        top = (w for n in problem.degrees[-2:] for w in problem.windows_at(n))
        return sorted({w.m: w for w in top}.values(), key=lambda window: window.m)
    return list(problem.windows())


def too_many_entries(count: int, remedy: str) -> str:
    return (
        f"a table of {count:,} or more entries is past the limit of 2^18 = "
        f"{limits.STORED_ENTRIES:,} stored entries; {remedy}"
    )
