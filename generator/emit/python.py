"""A plan as a Python module."""

from decimal import Context

import black

from ..derive.formula import Formula, Step, Sweep, Walk
from ..derive.normalization import Norms
from ..derive.product import Binomial, Factored, Power, Product, Run, Unit
from ..derive.table import Table
from ..errors import SpecError
from ..numeric import Matrix, exact_text
from ..rendering import render
from ..spec.model import Curves, Window
from ..summation.linear import Linear
from ..summation.piece import Loop
from ..text import wrapped
from .facts import NOTICE, Facts
from .syntax import Syntax, grouped

_WIDTH = 88
_CACHED_SIZE = 129
_LONGEST_INTEGER = 4300  # what Python reads by default
_ROWS = "_ROWS_GO_HERE"


class PythonSyntax(Syntax):
    def unit(self, unit: Unit) -> str:
        if isinstance(unit, Binomial):
            return f"comb({self.linear(unit.top)}, {self.linear(unit.bottom)})"
        if isinstance(unit, Run):
            if unit.start == Linear.of(1) and unit.stride == 1:
                return f"factorial({self.linear(unit.stop - 1)})"
            stride = f", {unit.stride}" * (unit.stride > 1)
            return f"prod(range({self.linear(unit.start)}, {self.linear(unit.stop)}{stride}))"
        return self._power(unit)

    def _power(self, power: Power) -> str:
        exponent = grouped(self.linear(power.exponent))
        if power.base == -1:
            return f"(-1) ** ({exponent} % 2)" if power.signed else f"(-1) ** {exponent}"
        return (
            f"Fraction({power.base}) ** {exponent}"
            if power.signed
            else f"{power.base} ** {exponent}"
        )

    def product(self, product: Product) -> str:
        above, below = ([self.unit(u) for u, e in product.units if e == sign] for sign in (1, -1))
        signs = [self._power(product.sign)] if product.sign else []
        top = self.factored(product.numerator, [*signs, *above])
        bottom = self.factored(product.denominator, below)
        return f"Fraction({top})" if bottom == "1" else f"Fraction({top}, {bottom})"

    def ratio(self, ratio: tuple[Factored, Factored]) -> str:
        return self.product(Product(*ratio))

    def count(self, loop: Loop) -> str:
        if len(loop.lasts) == 1:
            return self.linear(loop.lasts[0] + 1)
        return f"min({', '.join(sorted(map(self.linear, loop.lasts)))}) + 1"

    def step(self, step: Step, walk: Walk, line: str) -> str:
        pairs = (f", ({self.factored(c)}, {line}[{walk.name} - {back}])" for back, c in step.terms)
        return f"_solve({self.factored(step.divisor)}{''.join(pairs)})"

    def length(self, sweep: Sweep) -> str:
        return f"{grouped(self.last)} // 2 + 1" if sweep.half else self.size

    def comment(self, text: str, indent: int) -> str:
        return f"\n{' ' * indent}".join(wrapped(text, _WIDTH - indent, "# ", "#     "))


def _norm_texts(norms: Norms | None, curves: Curves) -> list[str]:
    digits = Context(prec=24)
    values = map(norms.value, range(curves.largest.n + 1)) if norms else ()
    return [str(digits.divide(v.numerator, v.denominator)).lower() for v in values]


def _row_lines(matrix: Matrix, irrational: bool, sparse: bool, indent: int) -> list[list[str]]:
    """Each row as the parts of one string."""
    rows = []
    for row in matrix:
        texts = [
            (j, repr(float(v)) if irrational else exact_text(v)) for j, v in enumerate(row) if v
        ]
        if any(len(part) >= _LONGEST_INTEGER for _, text in texts for part in text.split("/")):
            raise SpecError(
                f"an entry has more than {_LONGEST_INTEGER} digits, which Python will not read; "
                "use shorter constants, a lower degree or `method: formula`"
            )
        filled = dict(texts)
        words = (
            [f"{j}:{t}" for j, t in texts]
            if sparse
            else [filled.get(j, "0") for j in range(len(row))]
        )
        lines = wrapped(" ".join(words), _WIDTH - indent - 3) or [""]
        rows.append([f"{line} " for line in lines[:-1]] + lines[-1:])
    return rows


def _table_text(table: Table, sparse: bool) -> str:
    names = table.keys
    indent = 8 if names else 4

    def key(window: Window) -> str:
        return ", ".join(str(getattr(window, name)) for name in names)

    blocks = [
        (key(w), _row_lines(m, table.irrational, sparse, indent)) for w, m in table.blocks.items()
    ]
    return render("python/rows.py.j2", blocks=blocks).strip()


def _escaped(line: str) -> str:
    return line.replace("\\", "\\\\").replace('"""', '\\"\\"\\"')


def python_module(facts: Facts) -> str:
    plan = facts.plan
    problem, evaluator = plan.conversion.problem, plan.evaluator
    accuracy = "exact. convert() on floats rounds the exact result once."
    if plan.irrational:
        accuracy = (
            "the entries are irrational, so all results are floats: entries within 1 ulp, and "
            "output i of convert() within 2 * epsilon * sum(abs(M[i][j] * input[j]))."
        )
    rows, columns = problem.shape(problem.largest)
    context = {
        "name": plan.conversion.name,
        "problem": problem,
        "arguments": list(problem.arguments),
        "irrational": plan.irrational,
        "title": _escaped(facts.title),
        "header": [_escaped(line) for line in facts.lines([("Accuracy", accuracy)], _WIDTH)],
        "notice": wrapped(NOTICE, _WIDTH),
        "labels": facts.labels,
        "rows": rows,
        "columns": columns,
        "cached_size": _CACHED_SIZE
        if columns > _CACHED_SIZE and isinstance(evaluator, Formula)
        else None,
    }
    if isinstance(evaluator, Formula):
        norms = {"source": evaluator.source_norms, "target": evaluator.target_norms}
        source = render(
            "python/formula.py.j2",
            context | {"formula": evaluator, "py": PythonSyntax(evaluator)},
            norms={side: _norm_texts(n, evaluator.curves) for side, n in norms.items() if n},
        )
        return black.format_str(source, mode=black.Mode())
    sparse = 4 * evaluator.count < sum(len(m) * len(m[0]) for m in evaluator.blocks.values())
    source = render(
        "python/table.py.j2",
        context,
        table=evaluator,
        sparse=sparse,
        keys=evaluator.keys,
        data=_ROWS,
    )
    # The rows are laid out as black would lay them out, which takes it minutes on a large table.
    return black.format_str(source, mode=black.Mode()).replace(
        f"= {_ROWS}\n", f"= {_table_text(evaluator, sparse)}\n"
    )
