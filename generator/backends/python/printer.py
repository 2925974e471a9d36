"""Functions and tables as they stand in a Python module, with docstrings and annotations."""

from typing import Any

from ...code.nodes import INT, OBJECT, Array, Function, Table, Type, Var
from ...code.python_syntax import WIDTH, PythonSyntax
from ...text import wrapped


class PythonPrinter(PythonSyntax):
    def type(self, kind: Type) -> str:
        if isinstance(kind, Array):
            return f"list[{self.type(kind.item)}]" if kind.writable else "Iterable"
        if kind.name.startswith(("int", "uint", "size_t")):
            return INT.name
        return {"real": "Fraction", "truth": "bool"}.get(kind.name, kind.name)

    def function(self, function: Function) -> str:
        """The function's definition, which black still has to format."""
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
        lines.append(f"def {name}({parameters}) -> {returned}:")
        lines += [*doc, '    """'] if doc[1:] else [f'{doc[0]}"""']
        return "\n".join([*lines, *self.body(function)])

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


def _string(text: str) -> list[str]:
    *parts, last = wrapped(text, WIDTH - 7) or [""]
    return [*(f'    "{part} "' for part in parts), f'    "{last}",']
