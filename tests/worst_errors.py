"""A seeded search of compiled modules for their worst error, as a share of their header's bound.

It knows a module only by its header and its functions, and asks the reference engine what is right.
"""

import ctypes
import math
import random
import re
from fractions import Fraction

from support import array, need, run

from polybasis.derive.evaluation.schemes import space_of
from polybasis.errors import SpecError
from polybasis.reference.instances import instance
from polybasis.reference.values import Values

_NUMBER = r"(\d[\d.]*(?:e-?\d+)?)"


class Compiled:
    def __init__(self, conversion, output, folder, *flags):
        need("cc")
        self.problem, self.format = conversion.problem, conversion.format
        self.name = conversion.name
        source = output / "c" / f"{self.name}.c"
        self.header = " ".join(source.with_suffix(".h").read_text().replace("\n *", " ").split())
        library = folder / f"{self.name}{len(list(folder.glob('*.so')))}.so"
        run("cc", *flags, "-shared", "-fPIC", source, "-o", library, "-lm")
        self.library = ctypes.CDLL(str(library))
        self.kind = ctypes.c_float if self.format.bits == 32 else ctypes.c_double
        self.chance = random.Random(0)

    def _leading(self, window, values):
        """The degrees and the arguments, with which every call begins."""
        return *window[: len(self.problem.window_names)], *map(self.kind, values.values())

    def _call(self, function, window, values, *own, length):
        """The results, or None if the module refuses."""
        leading = self._leading(window, values)
        out = array([0] * length, self.kind)
        failed = getattr(self.library, f"{self.name}_{function}")(*leading, *own, out)
        return None if failed else list(map(Fraction, out))

    def _rounded(self, value):
        return Fraction(self.format.round(Fraction(value)))

    def _between(self, low, high):
        """Anywhere, or at any small distance from an end."""
        share = self.chance.random()
        if self.chance.random() < 0.6:
            share = Fraction(2 ** -self.chance.uniform(0, self.format.precision + 1))
            share = self.chance.choice([share, 1 - share])
        return self._rounded(low + (high - low) * Fraction(share))

    def _values(self):
        """Values of the arguments. A target's interval is often put near an end of the source's."""
        values = {a.name: self._between(*a.bounds) for a in self.problem.arguments}
        placement = getattr(self.problem.target, "placement", None)
        ends = [end.text for end in placement.expressions] if placement else []
        if len(ends) == 2 and set(ends) <= set(values) and self.chance.random() < 0.7:
            others = {name: value for name, value in values.items() if name not in ends}
            if span := self.problem.at(others).source.span:
                values |= zip(ends, sorted(self._between(*span) for _ in ends), strict=True)
        return values

    def _window(self):
        degrees = self.problem.degrees
        windows = self.problem.windows_at(
            self.chance.choice([degrees[-1], *degrees[-2:], *degrees])
        )
        if self.chance.random() < 0.5:
            windows = self.problem.windows_at(degrees[-1])
        return self.chance.choice([windows[0], windows[-1], self.chance.choice(windows)])

    def _input(self, size):
        """One member by an unround factor, so that no other member's scale hides its error."""
        j = self.chance.choice([size - 1, self.chance.randrange(size)])
        return j, [self._rounded(self.chance.uniform(1, 2)) * (k == j) for k in range(size)]

    def _worst(self, trial, count):
        shares = []
        for _ in range(count):
            try:
                shares.append(trial(self._window(), self._values()))
            except SpecError:  # bad values
                continue
        shares = [share for share in shares if share is not None]
        assert len(shares) > count / 5
        return max(shares)

    def worst_of_products(self, count, function="convert"):
        bound = Fraction(re.search(rf"An entry is within {_NUMBER} \* s\[j\]", self.header)[1])

        def trial(window, values):
            rows, size = self.problem.shape(window)
            j, vector = self._input(size)
            right = instance(self.problem, values, window, [j])
            given = array(vector, self.kind)
            if function == "apply":
                found = self._applied(window, values, given, rows)
            else:
                found = self._call(function, window, values, given, length=rows)
            if found is None or not right.columns:
                return None
            pairs = zip(found, right.columns[j], strict=True)
            error = max(abs(a - b * vector[j]) for a, b in pairs)
            return error / (bound * max(right.scales[j], self.format.floor) * vector[j])

        return self._worst(trial, count)

    def _applied(self, window, values, given, rows):
        plan, out = (ctypes.c_double * 2**14)(), array([0] * rows, self.kind)
        leading = self._leading(window, values)
        if getattr(self.library, f"{self.name}_prepare")(*leading, plan):
            return None
        assert (
            getattr(self.library, f"{self.name}_apply")(plan, ctypes.c_size_t(1), given, out) == 0
        )
        return list(map(Fraction, out))

    def worst_of_lines(self, count):
        bound = Fraction(re.search(rf"An entry is within {_NUMBER} times", self.header)[1])

        def trial(window, values):
            columns = list(instance(self.problem, {}, window, range(window.size)).columns.values())
            shares = []
            for function, lines in (("column", columns), ("row", zip(*columns, strict=True))):
                for position, right in enumerate(lines):
                    found = self._call(function, window, {}, position, length=window.size)
                    error = max(abs(a - b) for a, b in zip(found, right, strict=True))
                    shares.append(error / (bound * max(map(abs, right))))
            return max(shares)

        return self._worst(trial, count)

    def _epsilons(self, noun, window):
        if "within (size + 2)^2 * epsilon" in self.header:
            return (window.size + 2) ** 2
        pattern = rf"a {noun} is within {_NUMBER} \* (\(n \+ 3\)\^2 \* )?epsilon"
        number, by_degree = re.search(pattern, self.header).groups()
        return Fraction(number) * ((window.n + 3) ** 2 if by_degree else 1)

    def worst_of_source(self, count, order=0):
        """Of the source's value, or of its derivative of this order."""

        def trial(window, values):
            space = space_of(self.problem.at(values), "source")
            _, vector = self._input(window.size)
            x, (low, high) = self._between(*space.interval), space.interval
            if not low <= x <= high:
                return None
            own = array(vector, self.kind), self.kind(x), *[order] * bool(order)
            function, noun = ("derivatives", "derivative") if order else ("value", "value")
            found = self._call(f"source_{function}", window, values, *own, length=order + 1)
            right = Values(space.source, space.interval, window, vector)
            error, weight = abs(found[order] - right.at(x, order)[order]), right.sizes(order)[order]
            if not error or not weight:
                return math.inf if error else 0
            return error / (self._epsilons(noun, window) * self.format.epsilon * weight)

        return self._worst(trial, count)
