"""Taking a function that was built for a module of its own into another."""

from copy import copy
from typing import Any

from .nodes import Constant, Fixed, Function, Node, Table, lift


def embedded(function: Function, prefix: str) -> Function:
    """A copy of the function and all that it reaches, with the prefix before their names.

    The constants of its own module become plain numbers.
    """
    done: dict[int, Any] = {}

    def rebuilt(item: Any) -> Any:
        if type(item) is tuple:
            return tuple(map(rebuilt, item))
        if isinstance(item, Constant):
            return lift(item.value)
        shared = isinstance(item, Function) and (item.helper or item.library is not None)
        if shared or isinstance(item, Fixed) or not isinstance(item, Node):
            return item
        if id(item) not in done:
            done[id(item)] = new = copy(item)
            vars(new).update({key: rebuilt(value) for key, value in vars(item).items()})
            if isinstance(item, Function | Table):
                vars(new)["name"] = f"{prefix}_{item.name}"
        return done[id(item)]

    return rebuilt(function)  # type: ignore[no-any-return]
