"""A conversion that is built once, and applied to each record of a file."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from ..accuracy.amplification import amplification
from ..datafiles.formats.cells import Ratio
from ..library import exact_matrix
from ..numeric import DOUBLE
from ..reference import reference_for
from ..report import conditioning
from ..spec.model import Conversion, Curves, arguments
from .moving import Moving
from .product import Product

Values = dict[str, Ratio]


class Converter:
    def __init__(self, conversion: Conversion, exact: bool) -> None:
        self.conversion, self.exact = conversion, exact
        self._product = lru_cache(256)(self._built)
        self._extremes: dict[tuple[str, int], Values] = {}
        self._moving = None
        problem = conversion.problem
        if not problem.arguments:
            self._product(())
        elif isinstance(problem, Curves) and Moving.serves(problem, exact):
            self._moving = Moving(conversion, problem, exact)

    def __call__(self, vectors: list[list[Ratio]], values: Values) -> list[list[str]]:
        for name, (a, b) in values.items():
            for sign in (-1, 1):
                c, d = self._extremes.setdefault((name, sign), values)[name]
                if sign * (a * d - c * b) > 0:
                    self._extremes[name, sign] = values
        if self._moving and (results := self._moving(vectors, values)):
            return results
        product = self._product(tuple(values.items()))
        return [product(vector) for vector in vectors]

    def _built(self, values: tuple[tuple[str, Ratio], ...]) -> Product:
        problem = self.conversion.problem
        if values:
            problem = problem.at(_fractions(dict(values)))
        return Product(exact_matrix(replace(self.conversion, problem=problem)), self.exact)

    def warnings(self) -> Iterator[str]:
        """With arguments, the amplification is judged at the rows where one is least or most."""
        conversion = self.conversion
        yield from conversion.warnings
        if self.exact or "conditioning" in conversion.acknowledged:
            return
        for values in map(_fractions, self._extremes.values() or [{}]):
            problem = conversion.problem.at(values) if values else conversion.problem
            reference = reference_for(problem)
            gain = amplification(problem, reference, problem.largest)
            if text := conditioning.warning(problem, reference, gain, DOUBLE, conversion.problem):
                where = f"{conversion.place}: " if conversion.name else ""
                at = f"at {arguments.written(values)}, " if values else ""
                yield f"{where}conditioning: {at}{text}; --exact rounds nothing"
                return


def _fractions(values: Values) -> dict[str, Fraction]:
    return {name: Fraction(*value) for name, value in values.items()}
