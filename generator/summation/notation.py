"""Formulas as plain text and as LaTeX, the way that they are written by hand."""

from collections.abc import Sequence

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from ..numeric import Symbolic


def _ordered(expression: Symbolic) -> list[Symbolic]:
    """A sum's terms with a positive one first: n - i, and not -i + n."""
    terms = expression.as_ordered_terms()
    if terms[0].could_extract_minus_sign():
        first = next((t for t in terms if not t.could_extract_minus_sign()), terms[0])
        terms.insert(0, terms.pop(terms.index(first)))
    return list(terms)


def _halves(expression: Symbolic) -> Symbolic:
    """The numerator, if every term has the denominator 2: (j - i)/2 reads better than j/2 - i/2."""
    parts = (term.as_coeff_Mul() for term in expression.args)
    halved = all(c.is_Rational and c.q == 2 and (rest.is_Symbol or rest == 1) for c, rest in parts)
    return 2 * expression if halved else None


class _Plain(StrPrinter):  # type: ignore[misc]
    def _print_Add(self, expression: Symbolic, order: Symbolic = None) -> str:
        above = _halves(expression)
        return f"({self._print(above)})/2" if above else str(super()._print_Add(expression, order))

    def _as_ordered_terms(self, expression: Symbolic, order: Symbolic = None) -> list[Symbolic]:
        return _ordered(expression)

    def _print_Sum(self, expression: Symbolic) -> str:
        ranges = (f"{k} = {low}..{self._print(high)}" for k, low, high in expression.limits[::-1])
        return f"sum({self._print(expression.function)}, {', '.join(ranges)})"

    def _print_factorial(self, expression: Symbolic) -> str:
        (argument,) = expression.args
        return f"{argument}!" if argument.is_Symbol else f"({self._print(argument)})!"

    def _print_RisingFactorial(self, expression: Symbolic) -> str:
        return f"pochhammer({self.stringify(expression.args, ', ')})"

    def _print_Min(self, expression: Symbolic) -> str:
        return f"min({', '.join(sorted(map(self._print, expression.args)))})"

    def _print_Mod(self, expression: Symbolic) -> str:
        return f"{self.parenthesize(expression.args[0], 60)} mod {expression.args[1]}"

    def _print_KroneckerDelta(self, expression: Symbolic) -> str:
        return f"delta({self.stringify(expression.args, ', ')})"

    def _print_Relational(self, expression: Symbolic) -> str:
        sign = "=" if expression.rel_op == "==" else expression.rel_op
        return f"{self._print(expression.lhs)} {sign} {self._print(expression.rhs)}"

    def _print_And(self, expression: Symbolic) -> str:
        return " and ".join(sorted(map(self._print, expression.args)))


class _Latex(LatexPrinter):  # type: ignore[misc]
    def _print_Add(self, expression: Symbolic, order: Symbolic = None) -> str:
        if above := _halves(expression):
            return rf"\frac{{{self._print(above)}}}{{2}}"
        return str(super()._print_Add(expression, order))

    def _as_ordered_terms(self, expression: Symbolic, order: Symbolic = None) -> list[Symbolic]:
        return _ordered(expression)

    def _print_RisingFactorial(self, expression: Symbolic, exp: str | None = None) -> str:
        start, count = map(self._print, expression.args)
        return rf"\left({start}\right)_{{{count}}}" + (f"^{{{exp}}}" if exp else "")


class PlainNotation:
    times = "*"

    def __call__(self, expression: Symbolic) -> str:
        return str(_Plain().doprint(expression)).replace("**", "^")

    def entry(self, i: Symbolic, j: Symbolic) -> str:
        return f"M[{self(i)}][{self(j)}]"

    def bracketed(self, text: str) -> str:
        return f"({text})"

    def series(
        self, upper: Sequence[Symbolic], lower: Sequence[Symbolic], argument: Symbolic
    ) -> str:
        lists = "; ".join(", ".join(map(self, part)) or "-" for part in (upper, lower))
        return f"{len(upper)}F{len(lower)}({lists}; {self(argument)})"

    def combination(self, terms: Sequence[tuple[Symbolic, str]]) -> str:
        """A sum of coefficients times things that are already written."""
        text = ""
        for coefficient, thing in (term for term in terms if term[0] != 0):
            negative = coefficient.could_extract_minus_sign()
            size = -coefficient if negative else coefficient
            factor = self.bracketed(self(size)) if size.is_Add else self(size)
            text += (" - " if text else "-") if negative else " + " if text else ""
            text += thing if size == 1 else f"{factor}{self.times}{thing}"
        return text


class LatexNotation(PlainNotation):
    times = " "

    def __call__(self, expression: Symbolic) -> str:
        names = {sympy.Symbol("lamda"): r"\lambda"}
        return str(_Latex({"symbol_names": names}).doprint(expression))

    def entry(self, i: Symbolic, j: Symbolic) -> str:
        return f"M_{{{self(i)}, {self(j)}}}"

    def bracketed(self, text: str) -> str:
        return rf"\left({text}\right)"

    def series(
        self, upper: Sequence[Symbolic], lower: Sequence[Symbolic], argument: Symbolic
    ) -> str:
        lists = "; ".join(", ".join(map(self, part)) or "-" for part in (upper, lower))
        return f"{{}}_{{{len(upper)}}}F_{{{len(lower)}}}" + self.bracketed(
            f"{lists}; {self(argument)}"
        )


plain = PlainNotation()
