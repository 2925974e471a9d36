"""The imports that a module's code needs, all from the standard library."""

import symtable
from collections.abc import Iterator

_LIBRARIES = {
    "collections": "abc",
    "collections.abc": "Callable Iterable Iterator Mapping MutableSequence",
    "contextlib": "suppress",
    "decimal": "Decimal",
    "fractions": "Fraction",
    "functools": "lru_cache partial",
    "math": "comb factorial fmod inf isfinite isinf isnan lcm nan prod sin sqrt",
    "numbers": "Rational Real",
    "operator": "index mul",
    "typing": "TYPE_CHECKING Any SupportsFloat overload",
}


def globals_in(code: str) -> set[str]:
    """The names that the code, its annotations too, takes from the module's scope."""
    return set(_globals(symtable.symtable(code, "module", "exec")))


def _globals(scope: symtable.SymbolTable) -> Iterator[str]:
    yield from (s.get_name() for s in scope.get_symbols() if s.is_global() and s.is_referenced())
    for inner in scope.get_children():
        yield from _globals(inner)


def imports_of(used: set[str]) -> dict[str, list[str]]:
    """For each library, those of the names that it provides."""
    found = {
        library: [name for name in names.split() if name in used]
        for library, names in _LIBRARIES.items()
    }
    return {library: names for library, names in found.items() if names}
