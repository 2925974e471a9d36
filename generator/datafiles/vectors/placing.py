"""The position in the source's vector that each label stands for."""

from collections.abc import Sequence

from ... import limits
from ...errors import SpecError
from ...spec.model import (
    Basis,
    Curves,
    PowerSurface,
    Problem,
    TensorSurface,
    ZernikeSurface,
    orders,
)
from ...spec.model.surfaces import PISTON_AND_TILTS, advice_if_three_short
from ..formats import Options, labels
from .groups import Group, Key, Naming

Places = list[int | None]
"""For each position, the row or column that holds it. None is a zero."""

_SHOWN = 6


def source_size(problem: Problem) -> int | None:
    """The length of the source's vectors, or None if the file decides it."""
    return None if problem.runtime else problem.shape(problem.largest)[1]


def place(
    groups: Sequence[Group], problem: Problem, options: Options
) -> tuple[list[Places], list[str]]:
    """Where each group's terms go in the source's vector, and what the user must be told."""
    size = source_size(problem) or max(_least_size(group, problem, options) for group in groups)
    if problem.runtime and size > limits.DEGREE + 1:
        raise SpecError(f"the labels go past the limit of degree {limits.DEGREE}; check them")
    found, missing = [], []
    for group in groups:
        keys = _keys(group, problem, size, options)
        _check(group, keys)
        held = dict(group.members)
        found.append([held.get(key) for key in keys])
        missing += [group.spelled(key) for key in keys if key not in held]
    if missing and not options.pad:
        fewest = min(groups, key=lambda group: len(group.members))
        unlike = any(len(group.members) > len(fewest.members) for group in groups)
        remedy = f", or rename the labels of {fewest.name} if they are not terms" if unlike else ""
        if len(fewest.members) == size - PISTON_AND_TILTS and not remedy:
            remedy = (
                f". Mind that {tilts}" if (tilts := advice_if_three_short(problem.source)) else ""
            )
        raise SpecError(
            f"found {len(fewest.members)} coefficients, but the conversion takes {size}: the "
            f"labels leave out {listed(missing)}; give --pad if those are zero{remedy}"
        )
    remarks = [f"took {listed(missing)} as zero"] if missing else []
    if (group := groups[0]).scheme in (Naming.COUNT, Naming.ZERNIKE):
        (number,), at = min(group.members)
        remarks += renumbered(group.name or "index ", number, found[0].index(at), size, problem)
    return found, remarks


def renumbered(name: str, number: int, position: int, size: int, problem: Problem) -> list[str]:
    """What a label became, if the source gives that position another number."""
    source = problem.source
    if isinstance(source, Basis):
        member = source.member(position, size)
        own, term = {member, _powers(problem, size)[member]}, f"the source's member {member}"
        if source.high_to_low:
            term += ", so the first is the highest term"
    else:
        numbers = source.numbers if isinstance(source, ZernikeSurface) else range(size)
        own, term = {numbers[position]}, f"the term {source.labels[position]}"
    return [] if number in own else [f"took {name}{number} as {term}"]


def listed(names: Sequence[str]) -> str:
    if len(names) <= 2 * _SHOWN:
        return ", ".join(names)
    return f"{', '.join(names[:_SHOWN])}, ..., {names[-1]} ({len(names):,} in all)"


def _least_size(group: Group, problem: Problem, options: Options) -> int:
    top, lowest = max(group.numbers), problem.min_degree or 0
    is_powers = sorted(group.numbers) == _powers(problem, len(group.members))
    if group.scheme is Naming.POWER or (is_powers and options.count_from is None):
        return max((top - lowest) // problem.step, 0) + 1
    if options.count_from is not None:
        return max(top + 1 - options.count_from, 1)
    return top if sorted(group.numbers) == list(range(1, len(group.members) + 1)) else top + 1


def _powers(problem: Problem, size: int) -> list[int]:
    return [(problem.min_degree or 0) + problem.step * k for k in range(size)]


def _keys(group: Group, problem: Problem, size: int, options: Options) -> list[Key]:
    """The label of each position, in the group's own scheme."""
    source = problem.source
    if isinstance(source, ZernikeSurface):
        if group.scheme is Naming.ORDER:
            return list(source.orders)
        _check_indexing(group.name, source)
    if group.scheme is Naming.EXPONENTS:
        assert isinstance(source, PowerSurface | TensorSurface)
        return list(source.exponents)
    if group.scheme is Naming.POWER:
        if not isinstance(problem, Curves):
            raise SpecError(
                f"{group.spelled(group.members[0][0])} is a power of one variable, but the "
                "conversion's source is a surface; check --from"
            )
        numbers = _member_powers(group, problem, size)
    else:
        numbers = _counted(group, problem, size, options)
    return [(number,) for number in numbers]


def _check_indexing(name: str, source: ZernikeSurface) -> None:
    indexing = name.casefold().replace("osa", "ansi")
    if indexing in orders.TITLES and not source.indexing.startswith(indexing):
        raise SpecError(
            f"the terms are labelled {name}, but the conversion's source is in "
            f"{orders.TITLES[source.indexing]} order; convert from `indexing: {indexing}`"
        )


def _member_powers(group: Group, curves: Curves, size: int) -> list[int]:
    source, powers = curves.source, _powers(curves, size)
    if source.fixed_size:
        own = [labels.exponents(member.text) for member in source.polynomials]
        if own and all(own):
            powers = [exponents[0] for exponents in own if exponents]
        elif source.high_to_low or group.numbers != sorted(group.numbers):
            raise SpecError(
                "the labels are powers, but the source lists members that are not; label the "
                "coefficients c0, c1, ... in the order of its vector"
            )
    return powers[::-1] if source.high_to_low else powers


def _counted(group: Group, problem: Problem, size: int, options: Options) -> list[int]:
    counts = [list(range(first, first + size)) for first in (0, 1)]
    source, numbers = problem.source, set(group.numbers)
    if isinstance(source, ZernikeSurface) and source.chosen:
        if by_numbers := _of_chosen(group, source, options):
            return by_numbers
    if options.count_from is not None:
        return counts[options.count_from]
    if isinstance(problem, Curves):
        if problem.source.high_to_low and group.numbers != sorted(group.numbers):
            raise SpecError(
                "with `order: high_to_low`, labels that do not count upward may be positions or "
                f"degrees; give --count-from {min(*numbers, 1)} if they are positions in the "
                "vector, and otherwise leave out `order`, since the labels then place them"
            )
        if (powers := _powers(problem, size)) not in counts:  # as c0, c2, c4 of an even basis
            counts.append(powers[::-1] if problem.source.high_to_low else powers)
    if full := [count for count in counts if set(count) == numbers]:
        return full[0]
    if isinstance(source, ZernikeSurface) and not source.chosen:
        first = orders.first_index(source.indexing)
        if group.scheme is Naming.ZERNIKE or (not group.name and min(numbers) == first == 1):
            return counts[first]
    fitting = [count for count in counts if numbers <= set(count)]
    if len(fitting) > 1:
        raise SpecError(
            f"the labels {listed([group.spelled(key) for key, _ in group.members])} are only some "
            "of the terms, and may count in more than one way; give --count-from 0 or "
            "--count-from 1, and --pad if the others are zero"
        )
    return fitting[0] if fitting else counts[0 if 0 in numbers else 1]


def _of_chosen(group: Group, source: ZernikeSurface, options: Options) -> list[int] | None:
    """The numbers of a list of terms, unless the labels count the positions in that list."""
    if group.scheme is Naming.ZERNIKE:
        first = orders.first_index(source.indexing)
        shift = 0 if options.count_from is None else options.count_from - first
        return [number + shift for number in source.chosen]
    if options.count_from is not None:
        return None
    numbers = set(group.numbers)
    counts = any(numbers == set(range(first, first + source.size)) for first in (0, 1))
    if counts and numbers == set(source.chosen):
        raise SpecError(
            "the labels may be the terms' own numbers, or their positions in the source's list; "
            f"write Z before numbers, or give --count-from {min(numbers)} for positions"
        )
    return (
        list(source.chosen) if numbers == set(source.chosen) or not (counts or group.name) else None
    )


def _check(group: Group, keys: list[Key]) -> None:
    seen: set[Key] = set()
    for key, _ in group.members:
        if key in seen:
            raise SpecError(f"{group.spelled(key)} is given twice; keep one")
        seen.add(key)
    if foreign := sorted(seen - set(keys)):
        terms = f"{group.spelled(min(keys))} to {group.spelled(max(keys))}"
        if group.scheme is Naming.ZERNIKE and max(keys)[0] - min(keys)[0] >= len(keys):
            terms = listed(list(map(group.spelled, keys)))
        raise SpecError(
            f"the conversion's source has no {listed([group.spelled(key) for key in foreign])}: "
            f"its terms are {terms}; nothing is cut, so convert from a source that has every term "
            "in the file"
        )
