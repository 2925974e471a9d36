"""Formulas as C statements, and the layout of C source."""

import re
from collections.abc import Iterator

from ..derive.formula import Formula, Step, Sweep
from ..derive.product import Binomial, Factored, Product, Run
from ..numeric import Format
from ..plan.bounds import Integers
from ..plan.simulation import split_ratio
from ..summation.linear import Linear
from ..summation.piece import Loop
from ..text import wrapped
from .syntax import Syntax, grouped, signed_sum

WIDTH = 100
_BREAKS = (
    r" \|\| | && ",
    r"(?<=,) ",
    r" [?:] ",
    r" [-+] ",
    r" [*/] ",
    r"(?<= =) (?!\{)",
    r"(?<=\w) (?=\w+[(\[])",
)


def commented(text: str) -> str:
    """Text that cannot end a comment, start one, form a trigraph or splice two lines."""
    text = re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", text)
    return text + "." * text.endswith("\\")


def comment(text: str, indent: int = 0) -> str:
    lines = wrapped(commented(text), WIDTH - indent - 6, "", "    ")
    return "/* " + f"\n{' ' * indent} * ".join(lines) + " */"


def folded(source: str) -> str:
    """With long statements broken where the nesting is shallowest."""
    return "\n".join(part for line in source.split("\n") for part in _fold(line))


def _fold(line: str) -> Iterator[str]:
    # Items of a list line up, one place further in after a brace. Statements are indented.
    hanging = line.lstrip().startswith("{") if line.endswith(",") else 8
    indent = " " * (len(line) - len(line.lstrip()) + hanging)
    is_code = not line.lstrip().startswith(("#", "/*", "*")) and "/*" not in line
    while is_code and len(line) > WIDTH:
        options = [
            (line.count("(", 0, at) - line.count(")", 0, at), rank, -at)
            for rank, pattern in enumerate(_BREAKS)
            for at in (match.start() for match in re.finditer(pattern, line[: WIDTH + 2]))
            if len(indent) + 8 < at <= WIDTH
        ]
        if not options:
            break
        at = -min(options)[2]
        yield line[:at]
        line = indent + line[at + 1 :]
    yield line


class CSyntax(Syntax):
    conjunction = " && "
    division = "/"

    def __init__(self, formula: Formula, integers: Integers, number_format: Format) -> None:
        super().__init__(formula)
        self.integers, self.real = integers, number_format.c_type

    def raised(self, text: str, exponent: int) -> str:
        return " * ".join([text] * exponent)

    def parts(self, value: Factored) -> list[str]:
        """Factors that each fit a machine integer."""
        return [self.factored(part) for part in self.integers.split(value)]

    def scalings(self, above: Factored, below: Factored) -> list[tuple[str, list[str]]]:
        """Calls, as a helper's name and its arguments, that multiply the term by a quotient."""
        pairs = split_ratio(above, below, self.integers)
        return [("scale", [self.factored(a), self.factored(b)]) for a, b in pairs]

    def product(self, product: Product) -> list[tuple[str, list[str]]]:
        sign = (
            f"{grouped(self.linear(product.sign.exponent))} % 2 == 0 ? 1 : -1"
            if product.sign
            else "1"
        )
        calls = [("begin", [sign])]
        for unit, exponent in product.units:
            if isinstance(unit, Binomial):
                calls.append(
                    ("binomial", [self.linear(unit.top), self.linear(unit.bottom), str(exponent)])
                )
            elif isinstance(unit, Run):
                forms = [self.linear(unit.start), self.linear(unit.stop), str(unit.stride)]
                calls.append(("product", [*forms, str(exponent)]))
            else:
                calls.append(("power", [str(unit.base), self.linear(unit.exponent * exponent)]))
        return calls + self.scalings(product.numerator, product.denominator)

    def helpers(self, exact: bool) -> set[str]:
        """The helpers that the formula calls, so that no others are emitted."""
        parts, steps = self.formula.all_sums, self.formula.all_steps
        calls = [call for p in parts for call in (*self.product(p.first), *self.scalings(*p.ratio))]
        names = {name for name, _ in calls}
        long = exact and any(len(self.parts(c)) > 2 for step in steps for _, c in step.terms)
        divides = {"divide"} if any(step.divisor != Factored() for step in steps) else set()
        return names | ({"scale", "divide"} if long or names - {"begin"} else divides)

    def within(self, loop: Loop) -> str:
        k = Linear.of(loop.index)
        bounds = (
            f"{self.linear(k * last.denominator)} <= {self.linear(last.numerator)}"
            for last in loop.lasts
        )
        return " && ".join(sorted(bounds))

    def loop(self, sweep: Sweep, name: str) -> str:
        """What follows the type in a `for` over the sweep's positions."""
        middle = f"{grouped(self.last)} / 2"
        if sweep.backward:
            return (
                f"{name} = {self.last}; {name} {f'> {middle}' if sweep.half else '>= 0'}; {name}--"
            )
        return f"{name} = 0; {name} <= {middle if sweep.half else self.last}; {name}++"

    def floating(self, step: Step) -> str:
        """The step in floating point, from the variables `back1`, `back2` and so on."""

        def real(value: Factored) -> list[str]:
            return [f"({self.real}){grouped(text)}" for text in self.parts(value) if text != "1"]

        divisor = real(step.divisor)
        below = " * ".join(divisor)
        if divisor:
            below = f" / {below}" if len(divisor) == 1 else f" / ({below})"
        terms = []
        for back, c in step.terms:
            factors = real(-c if c.constant < 0 else c)
            if len(step.terms) == 1 and below:  # the division then need not wait for the last entry
                factors = [(" * ".join(factors) or "1") + below]
            terms.append("-" * (c.constant < 0) + " * ".join([*factors, f"back{back}"]))
        return f"({signed_sum(terms)}){below}" if len(terms) > 1 and below else signed_sum(terms)
