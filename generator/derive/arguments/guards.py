"""What the arguments must satisfy, beyond their ranges, for the two sides to be bases."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy

from ...numeric import Symbolic
from ...spec.expression import Expression
from ...spec.model import Basis, Curves, Placed, Problem, Strand, TensorSurface
from ...spec.model.arguments import divisors
from ..recurrence.three_term import K, three_term
from ..sums.coefficient_functions import with_symbols
from .ranges import Box, box_of, is_positive, may_vanish
from .symbols import X, variable_of


@dataclass(frozen=True)
class Guard:
    """A value of the arguments is bad where the expression is zero."""

    expression: Symbolic
    fault: str
    positive: bool = False
    """Whether it is bad where the expression is negative, too."""
    steps: range | None = None
    """The k at which it holds. Each concerns member k + 1, so only those below n do."""

    @property
    def instances(self) -> list[Symbolic]:
        return [self.expression.subs(K, k) for k in self.steps or range(1)]


def guards_of(problem: Problem) -> list[Guard]:
    """The guards that the ranges leave in doubt, each after those that guard its divisors."""
    box = box_of(problem.arguments)
    doubtful = (guard for guard in all_guards(problem) if _may_fail(guard, box))
    return list({(g.expression, g.positive, g.steps): g for g in doubtful}.values())


def all_guards(problem: Problem) -> list[Guard]:
    """The guards for any values of the arguments, in the order in which to test them."""
    if isinstance(problem, Curves):
        degrees = problem.largest.n, problem.at_target_degree.largest.n
        bases = list(zip((problem.source, problem.target), degrees, strict=True))
        found = list(_of_divisors(problem.integral_from)) if problem.integral_from else []
    else:
        sides = problem.source, problem.target
        tensors = [side for side in sides if isinstance(side, TensorSurface)]
        bases = [pair for t in tensors for pair in zip((t.x, t.y), t.degrees, strict=True)]
        found = [guard for side in sides if isinstance(side, Placed) for guard in _of_pupil(side)]
    return found + [guard for basis, degree in bases for guard in _of_basis(basis, degree)]


def has_moving_peaks(problem: Problem) -> bool:
    """Whether the arguments change how large the source's members are on their own interval."""
    source = problem.source
    bases = [source.x, source.y] if isinstance(source, TensorSurface) else [source]
    if problem.takes_calculus:  # then it is the derivatives or integrals that count
        start = problem.integral_from if isinstance(problem, Curves) else None
        moved = (
            b.placement if isinstance(b, Basis) else getattr(b, "open_keys", ()) for b in bases
        )
        if any(moved) or (start and start.names):
            return True
    return any(
        basis.has_open_parameter
        or (basis.placement and any(strand.family.derivatives_at for strand in basis.strands))
        for basis in bases
        if isinstance(basis, Basis)
    )


def _may_fail(guard: Guard, box: Box) -> bool:
    if guard.positive:
        return not is_positive(guard.expression, box)
    if guard.steps is None:
        return may_vanish(guard.expression, box)
    return any(may_vanish(guard.expression, {**box, K: (Fraction(k),) * 2}) for k in guard.steps)


def _of_divisors(expression: Expression) -> Iterator[Guard]:
    for divisor in reversed(list(divisors(expression))):
        value = with_symbols(divisor)
        for part in sympy.Poly(sympy.numer(sympy.together(value)), X).coeffs()[:1]:
            yield Guard(sympy.factor(part), f"{expression.text} divides by zero")


def _of_pupil(pupil: Placed) -> Iterator[Guard]:
    for key, expression in pupil.open_keys:
        yield from _of_divisors(expression)
        if key == "radius":
            radius = sympy.factor(with_symbols(expression))
            yield Guard(radius, f"the radius {expression.text} is not positive", positive=True)


def _of_basis(basis: Basis, degree: int) -> Iterator[Guard]:
    placement = basis.placement
    written = [value for strand in basis.strands for _, value in strand.parameters]
    for expression in (*written, *(placement.expressions if placement else ())):
        yield from _of_divisors(expression)
    if placement and placement.own:
        low, high = placement.expressions
        width = sympy.factor(with_symbols(high) - with_symbols(low))
        yield Guard(width, f"the interval [{low.text}, {high.text}] is empty", positive=True)
    elif placement:
        slope = sympy.factor(variable_of(basis).diff(X))
        yield Guard(slope, f"{placement.expressions[0].text} does not depend on x")
    for strand in basis.strands:
        if any(value.names for _, value in strand.parameters):
            yield from _of_parameters(strand, degree)


def _of_parameters(strand: Strand, degree: int) -> Iterator[Guard]:
    """Member k + 1 exists and has its degree, unless u is 0 or one of u, v and w is infinite."""
    found = three_term(replace(strand, normalization="standard"))
    fault = f"these parameters make the {strand.family.title} dependent"
    yield from (Guard(factor, fault) for factor in factors(found.constant))
    first = len(found.first)
    rules = [(found.at(k), range(k, k + 1)) for k in range(min(max(first, 1), degree))]
    for rule, steps in (*rules, (found.general, range(max(first, 1), degree))):
        if steps:
            for part in (rule.u, sympy.denom(rule.v), sympy.denom(rule.w)):
                yield from (
                    Guard(factor, fault, steps=steps if factor.has(K) else steps[:1])
                    for factor in factors(part)
                )


def factors(expression: Symbolic) -> list[Symbolic]:
    """The factors of the expression's numerator and denominator in which an argument stands."""
    bases = (part.as_base_exp()[0] for part in sympy.Mul.make_args(sympy.factor(expression)))
    return [base for base in bases if base.free_symbols - {K}]
