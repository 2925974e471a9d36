"""Entries by stepping: each column from those before it, for families with only a recurrence."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...accuracy.promises import Ulps
from ...accuracy.proofs.in_range import InRange
from ...accuracy.proofs.integer_sizes import Integers
from ...accuracy.proofs.stepping import check_stepping_range, require_room, stepping_extent
from ...derive.formula.stepping import Stepping, SteppingRule
from ...derive.lines import Line
from ...errors import NoFormulaError
from ...languages import Platform
from ...numeric import FixedFormat, FloatFormat
from ...spec.values import located
from ..entries import FromSteps, Multiword, Rational
from ..kernels import CACHED_SIZE, InOnePass, OverIntegers
from ..module import Module, exact_module
from ..splitting import summands
from ..strategy import Accuracy, Cost, Offer, Request, Strategy

SMALL_STACK, _LARGE_STACK = 2**14, 2**18
"""The bytes that stepping may hold in C where a table would do, and where it would not."""


class Steps(Strategy):
    def accuracy(self, request: Request) -> Accuracy | None:
        conversion = request.conversion
        if conversion.problem.arguments or isinstance(conversion.format, FixedFormat):
            return None
        return Accuracy.OF_ENTRY if request.operator.stepping else None

    def offers(self, request: Request) -> Iterator[Offer]:
        # Stepping is in multiword integers, so whoever asks for `fast` is better off with a table.
        exact = request.accuracy is Accuracy.OF_ENTRY
        for stack in (SMALL_STACK, _LARGE_STACK) if exact else (_LARGE_STACK,):
            yield Offer(
                "formula", Cost(line_order=2, stack=stack), partial(_modules, request, stack)
            )


def _modules(request: Request, stack: int) -> tuple[Module, ...]:
    conversion, stepping, arithmetic = request.conversion, request.operator.stepping, None
    assert stepping
    if conversion.is_for(Platform.MACHINE):
        stepping, arithmetic = _in_words(stepping, stack)
    request.definitions()  # the entries of dependent members would mean nothing
    in_range = None
    if checked := request.range_of(stepping.irrational):
        with located(conversion.place):
            every_entry = check_stepping_range(stepping, checked)
        in_range = InRange.EVERY_ENTRY if every_entry else InRange.SEARCHED
    kernel = OverIntegers(Line.ROW, CACHED_SIZE)
    exact = exact_module(conversion, FromSteps(stepping, Rational()), kernel, stepping.irrational)
    if arithmetic is None:
        return (exact,)
    assert isinstance(conversion.format, FloatFormat)
    entries = FromSteps(stepping, arithmetic)
    promise = Ulps.of_computed(conversion.format, stepping.irrational)
    return exact, Module(
        conversion, Platform.MACHINE, entries, InOnePass(), promise, in_range=in_range
    )


def _in_words(stepping: Stepping, room: int) -> tuple[Stepping, Multiword]:
    """The rules with coefficients that fit a machine integer, and the words that they need.

    Raises NoFormulaError if the state would take more than `room` bytes of stack.
    """
    reach = stepping.curves.largest.n + 1
    wide = Integers(64, reach)

    def fitted(rule: SteppingRule) -> SteppingRule:
        parts = ((down, back, part) for down, back, c in rule.terms for part in summands(c, wide))
        return replace(rule, terms=tuple(parts))

    rules = tuple(map(fitted, stepping.rules))
    values = [*stepping.seed, *(rule.divisor for rule in rules)]
    values += (c for rule in rules for *_, c in rule.terms)
    for integers in (Integers(32, reach), wide):
        parts = (part for value in values for part in integers.split(value))
        if max(map(integers.product_bound, parts)) <= integers.largest:
            break
    else:
        raise NoFormulaError("its coefficients do not fit 64-bit integers in C")
    sums = (sum(integers.product_bound(c) for *_, c in rule.terms) for rule in rules)
    headroom = max(integers.largest, integers.product_bound(stepping.seed[0]), *sums)
    denominator, largest = stepping_extent(stepping, room)
    words = (denominator * largest * headroom).bit_length() // 32 + 1
    require_room(stepping, words, room)
    return replace(stepping, rules=rules), Multiword(integers, words)
