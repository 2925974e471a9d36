"""Which public functions a conversion's modules get: those listed, or the usual ones."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ...languages import Language, Platform
from ...numeric import FixedFormat, Format
from ..model import Curves, Problem
from ..model.functions import (
    AT_MANY_POINTS,
    OF_FITS,
    OF_MATRIX,
    OF_SERIES,
    OF_SPLINES,
    SIDES,
    USUAL,
    Listed,
    on_platform,
)
from ..model.samples import Samples
from .layered import Layered

_EVALUATED = {None: (), "source": ("source",), "target": ("target",), "both": SIDES}


def _with_whole_fit(names: Iterable[str]) -> frozenset[str]:
    found = frozenset(names)
    return found if found.isdisjoint(OF_FITS) else found.union(OF_FITS)


@dataclass(frozen=True)
class FunctionReader:
    """Reads the keys `functions`, `evaluate` and `c.prepare` of one conversion."""

    keys: Layered
    c: Layered
    """The keys under `c`."""
    problem: Problem
    format: Format
    languages: Sequence[Language]

    @property
    def listed(self) -> Listed:
        if self.keys["functions"] is None:
            return Listed.NOWHERE
        return Listed.OWN if self.keys.is_own("functions") else Listed.DEFAULTS

    def functions(self) -> frozenset[str]:
        return self._usual() if self.listed is Listed.NOWHERE else self._of_list()

    def _usual(self) -> frozenset[str]:
        """The usual ones, and those that `evaluate` and `c.prepare` add."""
        found, sides = set(USUAL), _EVALUATED[self.keys["evaluate"]]
        if self.problem.has_open_knots:
            found = set(OF_SPLINES)
        if self.problem.open_points:
            found = {*OF_FITS, "self_test"}
            if sides == ("source",) and self.keys.is_own("evaluate"):
                raise self.keys.place("evaluate").error(self._lack_of("source_value"))
            sides = tuple(side for side in sides if side == "target")
        if self.c["prepare"] and not self._lack_of("prepare"):
            found.add("prepare")
        if not isinstance(self.format, FixedFormat) and not self.problem.is_spline:
            found.update(f"{side}_{end}" for side in sides for end in ("value", self._slopes))
        elif sides and self.keys.is_own("evaluate"):
            raise self.keys.place("evaluate").error(self._lack_of(f"{sides[0]}_value"))
        return frozenset(found)

    def _of_list(self) -> frozenset[str]:
        listed, place = self.keys["functions"], self.keys.place("functions")
        if not listed:
            raise place.error(
                "a module with no function is of no use; name one, as in `functions: [convert]`, "
                "or remove the key to get the usual ones"
            )
        lacks = {name: self._lack_of(name) for name in listed}
        tested = on_platform(_with_whole_fit(n for n in listed if not lacks[n]), Platform.MACHINE)
        if tested == {"self_test"}:
            lacks["self_test"] = "it tests the module's other C functions; name one of those too"
        for position, name in enumerate(listed):
            if lacks[name] and self.listed is Listed.OWN:
                raise (place / position).error(f"there can be no `{name}`: {lacks[name]}")
        found = _with_whole_fit(name for name in listed if not lacks[name])
        if not any(on_platform(found, language.platform) for language in self.languages):
            languages = " or ".join(language.name for language in self.languages)
            raise self.keys.own_place.error(
                f"none of its `functions` ({', '.join(listed)}) exists for it in {languages}; "
                f"name one that does, as in `functions: [{self._example}]`"
            )
        return found

    @property
    def _example(self) -> str:
        if self.problem.open_points:
            return "fit"
        return "convert_spline" if self.problem.has_open_knots else "convert"

    @property
    def _slopes(self) -> str:
        return "derivatives" if isinstance(self.problem, Curves) else "gradient"

    def _lack_of(self, name: str) -> str:
        """Why the conversion cannot have the function, with a remedy. Empty if it can."""
        problem, (side, _, result) = self.problem, AT_MANY_POINTS.get(name, name).partition("_")
        if problem.has_open_knots:
            lack = "with `knots: any` there is no matrix, and no series; use `convert_spline`"
            return "" if name in OF_SPLINES else lack
        if name == "convert_spline":
            return "it takes knots at run time; write `knots: any` in a `bspline` source"
        if problem.open_points and name in OF_MATRIX:
            return "points that are given at run time make no matrix; use `fit`"
        if name in OF_FITS and not problem.open_points:
            return "it takes points at run time; write `points: any` or `nodes: any` in the source"
        if name == "prepare" and not (problem.runtime or problem.arguments):
            return (
                "without `max_degree` or `arguments` the matrix never changes, so there is nothing "
                "to prepare; use `convert` or `convert_batch`"
            )
        if name not in OF_SERIES:
            return ""
        if problem.is_spline:
            return "a whole spline is no series; evaluate its segments in a conversion of their own"
        if isinstance(self.format, FixedFormat):
            return (
                f"a value in {self.format.name} would need a scale of its own; use the type float "
                "or double"
            )
        if isinstance(getattr(problem, side), Samples) or (
            problem.open_points and side == "source"
        ):
            return "samples say nothing of other points; evaluate the other side"
        if result not in ("value", self._slopes):
            variables = "one variable" if isinstance(problem, Curves) else "two variables"
            return f"the {side} is a series in {variables}; write `{side}_{self._slopes}`"
        return ""

    def warnings(self) -> Iterator[str]:
        """A key that asks for functions gives way to a list that leaves them out."""
        keys, listed = self.keys, self.keys["functions"]
        if listed is None or "functions" in keys["acknowledge"]:
            return
        missed = []
        if self.c.is_own("prepare") and self.c["prepare"] and "prepare" not in listed:
            missed.append((self.c.place("prepare"), "prepare"))
        for side in _EVALUATED[keys["evaluate"]] if keys.is_own("evaluate") else ():
            if not any(name.startswith(side) for name in listed):
                missed.append((keys.place("evaluate"), f"{side}_value"))
        for place, name in missed:
            yield (
                f"{place}: functions: a module gets only what `functions` lists, so it has no "
                f"`{name}`. Add that to the list, change this key, or set "
                "`acknowledge: [functions]`"
            )
