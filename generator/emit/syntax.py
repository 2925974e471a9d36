"""Integer expressions and conditions, which Python and C write almost alike."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from ..derive.formula import Formula, Step, Sum, Sweep, Walk
from ..derive.normalization import Norms
from ..derive.product import Factored
from ..explain.notation import plain
from ..summation.linear import Linear
from ..summation.polynomial import Factor, Monomial, monomials
from ..summation.region import Conditions
from ..summation.writing import Writer

_NAMES = ("n", "m", "i", "j")


def grouped(text: str) -> str:
    return text if re.fullmatch(r"\w+", text) else f"({text})"


def signed_sum(terms: Iterable[str]) -> str:
    """Terms that may begin with a minus sign, added up."""
    text = ""
    for term in terms:
        text += term if not text else f" - {term[1:]}" if term[0] == "-" else f" + {term}"
    return text or "0"


class Syntax:
    conjunction = " and "
    division = "//"

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.last = self.linear(formula.derivation.last)
        self.size = self.linear(formula.derivation.last + 1)

    def raised(self, text: str, exponent: int) -> str:
        return text if exponent == 1 else f"{text} ** {exponent}"

    def polynomial(self, terms: Sequence[tuple[Monomial, int]]) -> str:
        """A positive term leads, if there is one."""
        ordered = list(terms)
        lead = next((term for term in ordered if term[1] > 0), None)
        if lead:
            ordered.insert(0, ordered.pop(ordered.index(lead)))
        return signed_sum(
            _scaled(c, [self.raised(name, e) for name, e in monomial]) for monomial, c in ordered
        )

    def linear(self, form: Linear) -> str:
        """A quotient is exact, or is of a number that is not negative."""
        text = self.polynomial(monomials(form.numerator))
        return (
            text if form.denominator == 1 else f"{grouped(text)} {self.division} {form.denominator}"
        )

    def factor(self, factor: Factor) -> str:
        return self.polynomial(monomials(factor))

    def factors(self, value: Factored) -> list[str]:
        counted = Counter(value.factors).items()
        return [self.raised(grouped(self.factor(factor)), count) for factor, count in counted]

    def factored(self, value: Factored, times: Sequence[str] = ()) -> str:
        if value.constant == 1 and len(value.factors) == 1 and not times:
            return self.factor(value.factors[0])
        return _scaled(value.constant, [*self.factors(value), *times])

    def condition(self, when: Conditions, nonzero: Sequence[Factor] = ()) -> str:
        parts = [self._compared(form, "==") for form in when.zero]
        parts += [self._compared(form, ">=") for form in when.nonnegative]
        for form in when.integral:
            moving = grouped(self.linear(Linear(form.terms)))
            parts.append(f"{moving} % {form.denominator} == {-form.offset % form.denominator}")
        for factor in nonzero:
            if isinstance(factor, Linear):
                parts.append(self._compared(factor, "!="))
            else:
                parts.append(f"{self.factor(factor)} != 0")
        return self.conjunction.join(parts)

    def _compared(self, form: Linear, sign: str) -> str:
        form = form.numerator
        left = Linear(tuple((name, c) for name, c in form.terms if c > 0))
        if not left.terms:
            mirrored = {">=": "<="}.get(sign, sign)
            return f"{self.linear(-Linear(form.terms))} {mirrored} {form.offset}"
        if sign == ">=" and form.offset == -1:
            return f"{self.linear(left)} > {self.linear(left - form - 1)}"
        return f"{self.linear(left)} {sign} {self.linear(left - form)}"

    def branches(self, parts: Iterable[Sum]) -> dict[str, list[Sum]]:
        """The sums by their condition, which is empty for those that always count."""
        found: dict[str, list[Sum]] = {}
        for part in parts:
            found.setdefault(self.condition(part.when), []).append(part)
        return found

    def guard(self, step: Step) -> str:
        return self.condition(step.when, step.nonzero)

    def norm_index(self, norms: Norms, position: str) -> str:
        power = self.formula.power(position)
        if not norms.counts_from_n:
            return self.linear(power)
        return f"n - ({self.linear(Linear.of('n') - power)}) % 2" if norms.alternates else "n"

    def equation(self, step: Step, walk: Walk, sweep: Sweep) -> str:
        """The step as mathematics, for a comment."""
        write, moving = Writer(), Linear.of(walk.name)

        def times_entry(value: Factored, back: int) -> str:
            at = plain(write.factor(moving + (back if sweep.backward else -back)))
            entry = f"M[i][{at}]" if walk.name == "j" else f"M[{at}][j]"
            factors = "".join(f"({plain(write.factor(f))})" for f in value.factors).replace("*", "")
            number = {1: "", -1: "-"}.get(value.constant, str(value.constant))
            lead = number + re.sub(r"\((\w)\)", r"\1", factors)
            return f"{lead} {entry}" if lead.strip("-") else lead + entry

        right = signed_sum(times_entry(c, back) for back, c in step.terms)
        return f"{times_entry(step.divisor, 0)} = {right}"

    def summand(self, part: Sum) -> str:
        """The piece as mathematics, for a comment."""
        return plain(Writer().piece(part.piece))

    def names_in(self, code: str) -> list[str]:
        """The arguments that a function with this body needs."""
        bare = re.sub(r"/\*.*?\*/|#[^\n]*|\"\"\".*?\"\"\"", "", code, flags=re.DOTALL)
        return [name for name in _NAMES if re.search(rf"\b{name}\b", bare)]


def _scaled(constant: int, factors: list[str]) -> str:
    if abs(constant) == 1 and factors:
        return "-" * (constant < 0) + " * ".join(factors)
    return " * ".join([str(constant), *factors])
