"""Taking a function that was built for a module of its own into another."""

from copy import copy
from dataclasses import replace
from typing import Any

from .nodes import Constant, Fixed, Function, Node, Table

_PUBLIC = {
    "DEGREE": "The degree.",
    "INPUT_SIZE": "The length of the input.",
    "OUTPUT_SIZE": "The length of the output.",
}


def embedded(function: Function, prefix: str) -> Function:
    """A copy of the function and all that it reaches, with the prefix before their names.

    The constants of its own module become private ones.
    """
    done: dict[int, Any] = {}

    def rebuilt(item: Any) -> Any:
        if type(item) is tuple:
            return tuple(map(rebuilt, item))
        if isinstance(item, Constant) and item.definition:  # the processor's, and not the module's
            return item
        if isinstance(item, Constant):
            doc = item.doc or _PUBLIC[item.name]
            return replace(item, name=f"{prefix.upper()}_{item.name}", doc=f"Along {prefix}: {doc}")
        shared = isinstance(item, Function) and (item.helper or item.library is not None)
        if shared or isinstance(item, Fixed) or not isinstance(item, Node):
            return item
        if id(item) not in done:
            done[id(item)] = new = copy(item)
            vars(new).update({key: rebuilt(value) for key, value in vars(item).items()})
            if isinstance(item, Function | Table):
                vars(new).update(name=f"{prefix}_{item.name}", doc=f"Along {prefix}: {item.doc}")
        return done[id(item)]

    return rebuilt(function)  # type: ignore[no-any-return]
