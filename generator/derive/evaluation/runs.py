"""A descending basis as runs of members that a three-term recurrence links."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import sympy

from ...errors import NoFormulaError
from ...spec.model import Basis, Strand
from ..recurrence.three_term import K, Rule, three_term
from ..sums.coefficient_functions import parameter_values, to_sympy

M = sympy.Symbol("m", integer=True)
_ZERO, _ONE = sympy.S.Zero, sympy.S.One
_Rules = Callable[[Any], Rule]
"""Multiplication by y, for member k of a run: a number, or `K` for any that is late enough."""


class Step(NamedTuple):
    """B[k] = coefficient[k] + (a y + b) B[k + 1] + c B[k + 2]."""

    a: Any
    b: Any
    c: Any


@dataclass(frozen=True)
class Run:
    """Its sum is B[0] * constant * u^lowest, in the basis's variable u; y = u^power - root^power.

    The values are SymPy expressions, which may hold `M` and the arguments.
    """

    start: int
    stride: int
    """It has the members start, start + stride and so on."""
    power: int
    lowest: Any
    constant: Any
    early: tuple[Step, ...]
    """For k = 0 and any others that the general step does not give."""
    general: Step
    """In `K`."""
    root: Fraction = Fraction(0)

    def about(self, root: Fraction) -> "Run":
        """With a y that keeps its digits near there."""

        def moved(step: Step) -> Step:
            return step._replace(
                b=sympy.factor(step.b + step.a * sympy.Rational(root) ** self.power)
            )

        return replace(
            self, early=tuple(map(moved, self.early)), general=moved(self.general), root=root
        )

    @property
    def is_horner(self) -> bool:
        return all(step.b == step.c == 0 for step in (*self.early, self.general))

    def values(self, part: str, count: int) -> list[Fraction]:
        """A part of the first steps, if it holds no symbol but `K`."""
        early = [Fraction(str(getattr(step, part))) for step in self.early[:count]]
        top, bottom = (
            [Fraction(str(c)) for c in sympy.Poly(side, K).all_coeffs()[::-1]]
            for side in sympy.fraction(sympy.together(getattr(self.general, part)))
        )

        def at(k: int) -> Fraction:
            above, below = (sum(c * k**e for e, c in enumerate(p)) for p in (top, bottom))
            # A finite family ends in a pole, in a step that multiplies nothing.
            return Fraction(above) / below if below else Fraction(0)

        return early + [at(k) for k in range(len(early), count)]


def runs_of(basis: Basis, m: int | None, step: int) -> tuple[Run, ...]:
    """Without orthonormal factors. Raises NoFormulaError where members are cut short."""
    lowest = M if m is None else sympy.Integer(m)
    if any(s.is_truncated or (s.ascending and s.family.two_indices) for s in basis.strands):
        raise NoFormulaError("its members are ascending or truncated, and so have no recurrence")
    if len(basis.strands) > 1 and m is None:
        raise NoFormulaError("which of its two families comes first depends on `m`")
    first = basis.strand(m or 0)
    if step == 2:
        return (_run(first, lowest, 0, 1, 2),)
    if len(basis.strands) == 1 and not (first.family.two_indices and first.family.parity):
        return (_run(first, lowest, 0, 1, 1),)
    return tuple(_run(basis.strand((m or 0) + gap), lowest + gap, gap, 2, 2) for gap in (0, 1))


def _run(strand: Strand, lowest: Any, start: int, stride: int, power: int) -> Run:
    derived = _of_two_indices if strand.family.two_indices else _of_one_index
    constant, rules, special = derived(strand, lowest, power)
    scale = sympy.Rational(strand.scale)

    def step(k: Any) -> Step:
        (u, v, _), following = rules(k), rules(k + 1)
        return Step(*map(sympy.factor, (scale**power / u, -v / u, -following.w / following.u)))

    early, general = [step(k) for k in range(max(special, 1))], step(K)
    while early[1:] and early[-1] == Step(
        *(sympy.factor(p.subs(K, len(early) - 1)) for p in general)
    ):
        early.pop()
    run = Run(start, stride, power, lowest, constant * scale**lowest, tuple(early), general)
    parts = [run.constant, *(part for found in (*early, general) for part in found)]
    if not all(
        part.is_rational_function() and not part.has(sympy.zoo, sympy.nan) for part in parts
    ):
        raise NoFormulaError(f"the recurrence of '{strand.family.name}' is not rational")
    if early[1:] and any(part.free_symbols - {K} for part in parts):
        raise NoFormulaError(f"the recurrence of '{strand.family.name}' starts too late")
    if lowest.has(M) and any(part.free_symbols - {K, M} for part in parts):
        raise NoFormulaError("its recurrence depends on both `m` and an argument")
    return run


def _of_one_index(strand: Strand, lowest: Any, power: int) -> tuple[Any, _Rules, int]:
    found = three_term(strand)
    if not found.first and found.general == Rule(_ONE, _ZERO, _ZERO):  # plain powers
        return found.constant, lambda _: found.general, 0
    if lowest not in range(power):
        raise NoFormulaError("its members lack their lowest powers, and so have no recurrence")

    @cache
    def single(k: Any) -> Rule:
        if sympy.S(k).has(K):
            return found.general.at(k)
        return found.at(int(k)) if k >= 0 else Rule(_ZERO, _ZERO, _ZERO)

    def squared(k: Any) -> Rule:
        before, own, after = (single(lowest + 2 * k + t) for t in (-1, 0, 1))
        return Rule(own.u * after.u, own.u * after.w + own.w * before.u, own.w * before.w)

    if power == 1:
        return found.constant, single, len(found.first)
    return found.constant / (single(0).u if lowest else 1), squared, len(found.first) // 2 + 1


def _of_two_indices(strand: Strand, lowest: Any, power: int) -> tuple[Any, _Rules, int]:
    """From the three leading coefficients of each member. The checks show if it is not so."""
    family = strand.family
    expression = family.expansions[0].to_powers if family.expansions else None
    if expression is None or any(part.name == "delta" for part in expression.walk()):
        raise NoFormulaError(f"'{family.name}' has no plain `to_monomials` to find a recurrence by")
    # Free of assumptions, so that a binomial does not vanish before it is divided.
    index, order = sympy.Dummy(), sympy.Dummy()

    def coefficient(member: Any, k: int) -> Any:
        names = {"n": order + power * member, "m": order, "k": sympy.Integer(k)}
        return to_sympy(expression, parameter_values(strand) | names)

    def simple(value: Any) -> Any:
        return sympy.factor(sympy.gammasimp(sympy.powsimp(sympy.expand_func(value))))

    lead, monic = coefficient(index, 0), strand.normalization == "monic"
    second, third = (simple(coefficient(index, k) / lead) for k in (1, 2))
    u = _ONE if monic else simple(lead / coefficient(index + 1, 0))
    v = second - second.subs(index, index + 1)
    w = (third - third.subs(index, index + 1) - v * second) / u.subs(index, index - 1)
    general = Rule(*map(sympy.factor, (u, v, w)))

    def rules(k: Any) -> Rule:
        return Rule(*(sympy.factor(p.subs(index, k)).subs(order, lowest) for p in general))

    return _ONE if monic else simple(coefficient(0, 0)).subs(order, lowest), rules, 1
