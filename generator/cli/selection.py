"""The conversion that a command is about: named in a spec, or given in place."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from .. import catalog
from ..errors import SpecError, suggest
from ..languages import page_path
from ..spec.document import Place, read_yaml
from ..spec.load import load_in_place, load_spec
from ..spec.model import Conversion, Curves
from ..spec.model.problems import require_matrix
from ..spec.values import located, number
from . import DEFAULT_SPEC

_SETTINGS = re.compile(r"[,;\s]+(?=[A-Za-z]\w*\s*=)")


@dataclass(frozen=True)
class Selection:
    name: str | None
    spec: Path | None
    source: str | None
    target: str | None
    degree: int | None
    min_degree: str | None
    step: int | None
    fit: str | None = None
    keep_ends: int | None = None
    interval: str | None = None
    drop_higher_terms: bool = False
    derivative: str | None = None
    integral_from: str | None = None
    settings: tuple[str, ...] = ()
    """The values given with `--set`, each as NAME=VALUE."""
    free_pi: bool = True
    """Whether `pi` is a name like any other. If nothing gives it a value, it is not."""

    @property
    def values(self) -> dict[str, Fraction]:
        found: dict[str, Fraction] = {}
        for setting in (part for text in self.settings for part in _SETTINGS.split(text)):
            name, equals, text = (part.strip() for part in setting.partition("="))
            if not (name and equals and text):
                raise SpecError(f"--set {setting[:70]}: write a name and its value, as in T=2.5")
            if name in found:
                raise SpecError(f"--set: {name} is set twice; keep one")
            found[name] = number(text, Place(f"--set {name[:70]}"))
        return found

    @property
    def _options(self) -> dict[str, Any]:
        """The keys that only a conversion in place takes from the command line."""
        ends: str | list[str] | None = self.interval
        if self.interval:
            ends = [end.strip() for end in self.interval.strip("[] ").split(",")]
        if ends is not None and len(ends) != 2:
            raise SpecError("--interval: give the two ends, as in --interval 0,10")
        keys = {"fit": self.fit, "keep_ends": self.keep_ends, "interval": ends}
        keys |= {"derivative": self.derivative, "integral_from": self.integral_from}
        return keys | {"drop_higher_terms": self.drop_higher_terms or None}

    def open(self) -> Conversion:
        """The conversion, with the degree and the arguments left open where they were not given."""
        conversion, values = self._chosen(), self.values
        if not values:
            return conversion
        with located(Place("--set")):
            return replace(conversion, problem=conversion.problem.at(values))

    def _chosen(self) -> Conversion:
        if self.name is None:
            return self._in_place()
        if self.source or self.target or self.step:
            raise SpecError("give either a conversion's name or --from and --to, not both")
        for key, value in self._options.items():
            if value is not None:
                raise SpecError(
                    f"--{key.replace('_', '-')} goes with --from and --to; for '{self.name}', "
                    f"set `{key}` in the spec"
                )
        spec = load_spec(self.spec or DEFAULT_SPEC, catalog.builtin())
        named = {conversion.name: conversion for conversion in spec.conversions}
        if any(polynomial.name == self.name for polynomial in spec.polynomials):
            raise SpecError(
                f"{spec.path}: '{self.name}' is a polynomial, and has no matrix; `polybasis "
                f"generate` writes its series and its error to {spec.output / page_path(self.name)}"
            )
        if self.name not in named:
            raise SpecError(
                f"{spec.path}: no conversion '{self.name}'; {suggest(self.name, named)}"
            )
        return self._narrowed(named[self.name])

    def definite(self) -> Conversion:
        """The conversion at one window, with a value for each argument."""
        conversion = replace(self, free_pi="pi" in self.values).one_window()
        if names := [argument.name for argument in conversion.problem.arguments]:
            raise SpecError(
                f"{names[0]} is a symbol, which only `explain` takes; give a number, as in "
                + " ".join(f"--set {name}=VALUE" for name in names)
            )
        return conversion

    def one_window(self) -> Conversion:
        conversion = self.open()
        problem = conversion.problem
        if not problem.open_points:
            require_matrix(problem)
        if isinstance(problem, Curves):
            if problem.min_degree is None:
                raise SpecError("min_degree is `any`; pick one with --min-degree")
            if problem.runtime:
                raise SpecError("the degree is open; pick one with --degree")
        return conversion

    def _in_place(self) -> Conversion:
        if self.source is None or self.target is None:
            raise SpecError("name a conversion of the spec, or give both --from and --to")
        known = catalog.builtin()
        if self.spec:
            declared = {family.name: family for family in load_spec(self.spec, known).families}
            known = replace(known, families=known.families | declared)
        sides: list[Any] = [read_yaml(self.source, "--from")[0], read_yaml(self.target, "--to")[0]]
        bound = "max_degree" if self.min_degree == "any" else "degree"
        keys = {bound: self.degree, "min_degree": self.min_degree, "step": self.step}
        return load_in_place(
            sides[0], sides[1], keys | self._options, known, symbolic=True, free_pi=self.free_pi
        )

    def _narrowed(self, conversion: Conversion) -> Conversion:
        curves = conversion.problem
        if self.degree is None and self.min_degree is None:
            return conversion
        if not isinstance(curves, Curves):
            raise SpecError("each surface states its own size; leave out --degree and --min-degree")
        m = curves.min_degree
        if self.min_degree not in (None, "any" if m is None else str(m)):
            if m is not None or not (self.min_degree or "").isdecimal():
                raise SpecError(
                    f"--min-degree: '{self.name}' has min_degree {'any' if m is None else m}"
                )
            m = int(self.min_degree or 0)
        narrowed = replace(curves, min_degree=m)
        if self.degree is None and narrowed.degrees:
            return replace(conversion, problem=narrowed)
        if self.degree not in narrowed.degrees:
            low, high = max(m or 0, curves.least_degree), curves.degree
            allowed = (
                f"degrees {low} to {high} in steps of {curves.step}"
                if curves.runtime
                else f"degree {high}"
            )
            raise SpecError(f"'{self.name}' has {allowed}, not {self.degree}; pick one of those")
        assert self.degree is not None
        return replace(conversion, problem=replace(narrowed.up_to(self.degree), runtime=m is None))
