"""A module as functions of the code tree: the result of lowering."""

from dataclasses import dataclass

from ..code.nodes import Function
from ..plan.module import Module
from ..spec.model.functions import OF_ENTRIES, OF_SERIES, OF_VECTORS
from .frame import Frame


@dataclass(frozen=True)
class Program:
    module: Module
    frame: Frame
    functions: dict[str, Function]
    """The public ones, in the order in which they are printed."""
    walks: tuple[str, ...]
    """The functions that compute whole lines of entries."""
    tests: tuple[Function, ...] = ()
    """Public too, but compiled only on demand."""

    @property
    def first(self) -> Function | None:
        """The function that a header shows in use: a product, an evaluation, or any other."""
        names = (*OF_VECTORS, *OF_SERIES, "row", *OF_ENTRIES)
        return next((self.functions[name] for name in names if name in self.functions), None)

    @property
    def constants(self) -> dict[str, int]:
        """The constants that the module publishes."""
        inputs = () if self.module.problem.open_points else (self.frame.most_columns,)
        sizes = {size.name: size.value for size in (*inputs, self.frame.most_rows)}
        return self.module.problem.constants | sizes | self.module.constants
