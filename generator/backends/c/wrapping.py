"""Comments and long lines in C."""

import re
from collections.abc import Iterator

from ...code.printer import hanging
from ...text import wrapped

WIDTH = 100
_BREAKS = (
    r" \|\| | && ",
    r"(?<=,) ",
    r" [?:] ",
    r" [-+] ",
    r" [*/] ",
    r"(?<= =) (?!\{)",
    r"(?<=\w) (?=\w+[(\[])",
)


def commented(text: str) -> str:
    """Text that cannot end a comment, start one, form a trigraph or splice two lines."""
    text = re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", text)
    return f"{text}." if text.endswith("\\") else text


def comment(text: str, indent: int = 0) -> list[str]:
    lines = [
        line
        for at, part in enumerate(commented(text).splitlines())
        for line in wrapped(part, WIDTH - indent - 3, " * " if at else "/* ", " * " + hanging(part))
    ]
    return [*lines[:-1], f"{lines[-1]} */"] if lines else []


def with_lines_broken(source: str) -> str:
    """The source with each long statement broken where its nesting is shallowest."""
    return "\n".join(part for line in source.split("\n") for part in _fold(line))


def _depth(start: str) -> int:
    return sum(map(start.count, "([")) - sum(map(start.count, ")]"))


def _fold(line: str) -> Iterator[str]:
    # Items of a list line up, one place further in after a brace. Statements are indented.
    hanging = line.lstrip().startswith("{") if line.endswith(",") else 8
    indent = " " * (len(line) - len(line.lstrip()) + hanging)
    is_code = not line.lstrip().startswith(("#", "/*", "*")) and "/*" not in line
    while is_code and len(line) > WIDTH:
        options = [
            (_depth(line[:at]), rank, -at)
            for rank, pattern in enumerate(_BREAKS)
            for at in (match.start() for match in re.finditer(pattern, line[: WIDTH + 2]))
            if len(indent) + 8 < at <= WIDTH
        ]
        if not options:
            break
        at = -min(options)[2]
        yield line[:at]
        line = indent + line[at + 1 :]
    yield line
