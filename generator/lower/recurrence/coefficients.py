"""The coefficients of a recurrence: a number, a table, or an array that the arguments fill."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from ...code.nodes import REAL, Array, Expr, Statement, Table, Var, lift, when
from ...derive.maps.stages import General, Listed, Series
from ...numeric import to_fraction
from ..frame import Frame, M
from ..quantities import STEP, Quantities

Coefficient = Callable[[Expr], Expr]


@dataclass
class Coefficients:
    """Those of one function, in which k stays below `count`."""

    frame: Frame
    quantities: Quantities
    count: Expr
    capacity: int
    setup: tuple[Statement, ...] = ()
    """What must run before any of them is read."""

    def __call__(self, name: str, doc: str, series: Series, first: int = 0) -> Coefficient | None:
        """None if it is zero for every k from `first` on."""
        if isinstance(series, Listed):
            return self._listed(name, doc, series, first)
        if not any(value.free_symbols for value in (*series.first, series.general)):
            special = list(series.first[: self.capacity])
            values = special + [series.general] * (self.capacity - len(special))
            return self._listed(name, doc, Listed({0: values}), first)
        return self._general(name, series, first)

    def _listed(self, name: str, doc: str, series: Listed, first: int) -> Coefficient | None:
        lines = {
            m: list(map(to_fraction, line[: self.capacity])) for m, line in series.values.items()
        }
        distinct = {value for line in lines.values() for value in line[first:]}
        if len(distinct) < 2:
            number = max(distinct, default=Fraction())
            return (lambda _: lift(number)) if number else None
        if len(lines) == 1:
            single = Table.of(name, doc, REAL, *lines.values())
            return lambda k: single[k]
        width = max(map(len, lines.values()))
        padded = [[*lines.get(m, ()), *[Fraction()] * width][:width] for m in range(max(lines) + 1)]
        kind = Array(Array(REAL, width, writable=False), len(padded))
        table = Table(name, f"{doc} Each line is for one m.", kind, [("", line) for line in padded])
        return lambda k: table[M][k]

    def _general(self, name: str, series: General, first: int) -> Coefficient:
        """A value that the degree does not call for may be 0/0, so it is not computed."""
        array = Var(name, Array(REAL, self.count + 1, self.capacity + 1))
        self.setup += (array.declare(0),)
        for k, value in list(enumerate(series.first))[first : self.capacity]:
            needed = [self.count > k] * self.frame.problem.runtime
            self.setup += when(needed, (array[k].set(self.quantities(value)),))
        if len(series.first) < self.capacity:
            fill = array[STEP].set(self.quantities(series.general))
            self.setup += (STEP.over(len(series.first), self.count).do(fill),)
        return lambda k: array[k]
