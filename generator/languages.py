"""The languages that modules are written in.

For each there is a folder `backends/NAME`, whose `layout` and `runner` are found by that name.
"""

from dataclasses import dataclass
from enum import Enum


class Platform(Enum):
    """All that planning and lowering know of a language."""

    EXACT = "fractions of any length, a heap, and exceptions"
    MACHINE = "numbers of a fixed width, no heap, and a status for each call"


@dataclass(frozen=True)
class Language:
    name: str
    platform: Platform
    suffixes: tuple[str, ...]
    """The suffixes of a module's files. The first is that of the file that is run."""

    def paths(self, module: str) -> list[str]:
        """The paths of a module's files in the output folder."""
        return [f"{self.name}/{module}.{suffix}" for suffix in self.suffixes]


PYTHON = Language("python", Platform.EXACT, ("py",))
"""Python's module is always made, since `generate` checks a plan by running it."""
LANGUAGES = (PYTHON, Language("c", Platform.MACHINE, ("c", "h")))


def page_path(module: str) -> str:
    return f"docs/{module}.md"
