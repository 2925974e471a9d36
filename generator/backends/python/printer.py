"""Functions and tables as they stand in a Python module, with docstrings and annotations."""

import re
from functools import lru_cache
from typing import Any

import black

from ...code.nodes import INT, OBJECT, Array, Function, Table, Type, Var
from ...code.python_syntax import WIDTH, PythonSyntax
from ...text import wrapped

_POWER_OR_SLICE = re.compile(r"\*\*|\[.*:")


class PythonPrinter(PythonSyntax):
    def type(self, kind: Type) -> str:
        if isinstance(kind, Array):
            return f"list[{self.type(kind.item)}]" if kind.writable else "Iterable"
        if kind.name.startswith(("int", "uint", "size_t")):
            return INT.name
        return {"real": "Fraction", "truth": "bool"}.get(kind.name, kind.name)

    def function(self, function: Function) -> str:
        """The function's definition, formatted as black would."""
        result = function.result
        parameters = ", ".join(self._annotated(p, function.public) for p in function.parameters)
        returned = "None" if result is None else self.type(result.type)
        doc = [
            line
            for paragraph in f'"""{function.doc}'.split("\n\n")
            for line in ("", *wrapped(paragraph, WIDTH - 3, "    ", "    "))
        ][1:]
        lines = [f"@lru_cache(maxsize={function.cached})"] if function.cached else []
        name = function.name if function.public else self.name(function)
        lines.append(_formatted(f"def {name}({parameters}) -> {returned}:"))
        lines += [*doc, '    """'] if doc[1:] else [f'{doc[0]}"""']
        return "\n".join([*lines, *map(_formatted, self.body(function))])

    def _annotated(self, parameter: Var, public: bool) -> str:
        kind = "" if parameter.type == OBJECT else f": {self.type(parameter.type)}"
        if kind and public and parameter.given:
            kind += " | float"
        default = "" if parameter.default is None else f" = {parameter.default}"
        return f"{self.variable(parameter)}{kind}{default}"

    def table(self, table: Table) -> str:
        """A table, laid out as black would do it. Black itself takes minutes over a large one."""
        item, lines = table.type.item, []
        for label, values in table.lines:
            if label:
                lines.append(f"    # {label}")
            if isinstance(item, Array):
                lines += wrapped(f"[{self._items(values, item.item)}],", WIDTH, "    ", "     ")
            elif item == OBJECT:
                lines += (line for text in values for line in _string(text))
            else:
                lines += wrapped(f"{self._items(values, item)},", WIDTH, "    ", "    ")
        lines = [f"{self.name(table)} = (", *lines, ")"]
        if item != OBJECT:
            lines = ["# fmt: off", *lines, "# fmt: on"]
        return "\n".join([*wrapped(table.doc, WIDTH, "# ", "# "), *lines])

    def _items(self, values: Any, kind: Type) -> str:
        return ", ".join(self.literal(value, kind) for value in values)


@lru_cache(maxsize=4096)
def _formatted(line: str) -> str:
    """One line of code as black lays it out.

    Black is slow, so it sees only the lines that it may change: long ones, powers and slices.
    """
    code = line.lstrip()
    if code.startswith("#") or (len(line) <= WIDTH and not _POWER_OR_SLICE.search(line)):
        return line
    # Black takes only whole programs, so dummy blocks give the line its depth and are cut off.
    indent = line.removesuffix(code)
    before = [f"{indent[:end]}if True:" for end in range(0, len(indent), 4)]
    if code.startswith("elif "):
        before += f"{indent}if True:", f"{indent}    pass"
    after = [f"{indent}    pass"] if code.endswith(":") else []
    lines = black.format_str("\n".join([*before, line, *after]), mode=black.Mode()).splitlines()
    return "\n".join(lines[len(before) : len(lines) - len(after)])


def _string(text: str) -> list[str]:
    *parts, last = wrapped(text, WIDTH - 7) or [""]
    return [*(f'    "{part} "' for part in parts), f'    "{last}",']
