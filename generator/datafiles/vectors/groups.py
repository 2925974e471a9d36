"""Which of a header's cells, or a column's, name terms, and which of those make one vector."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from enum import Enum

from ...spec.model import PowerSurface, Problem, TensorSurface, ZernikeSurface
from ..formats import Options, labels
from ..formats.labels import Label

Key = tuple[int, ...]

_ZERNIKE = re.compile(r"z|zern(ike)?([ _]?(coef\w*|term|mode))?|zk|noll|fringe|ansi|osa|wyant")
_UNCERTAINTY = re.compile(r"(?<![a-z])(err(or)?|std(ev)?|sd|sigma|unc\w*)(?![a-z])", re.IGNORECASE)


class Naming(Enum):
    COUNT = "a number that counts from 0 or 1"
    ZERNIKE = "a number in the source's indexing"
    POWER = "a power"
    ORDER = "n and m"
    EXPONENTS = "the powers of x and y"


@dataclass
class Group:
    name: str
    scheme: Naming
    members: list[tuple[Key, int]]
    """What each label says, and the row or column that it stands for."""

    @property
    def numbers(self) -> list[int]:
        return [key[0] for key, _ in self.members]

    @property
    def is_certain(self) -> bool:
        """Whether the labels can be nothing but terms."""
        return self.scheme is not Naming.COUNT

    def spelled(self, key: Key) -> str:
        if self.scheme is Naming.ORDER:
            return f"(n, m) = {key}"
        if self.scheme is Naming.EXPONENTS:
            return f"x^{key[0]} y^{key[1]}"
        return f"{self.name}{'^' if self.scheme is Naming.POWER else ''}{key[0]}"


def names_zernike(name: str) -> bool:
    return bool(_ZERNIKE.fullmatch(name.casefold()))


def find_groups(texts: Sequence[str], problem: Problem, options: Options) -> list[Group]:
    source = problem.source
    is_zernike = isinstance(source, ZernikeSurface)
    if is_zernike and (members := _read(texts, labels.zernike_order)):
        return [Group("Z", Naming.ORDER, members)]
    groups = _grouped([(found, at) for at, t in enumerate(texts) if (found := labels.label(t))])
    if isinstance(source, PowerSurface | TensorSurface):
        members = _read(texts, labels.exponents)
        is_linear = sorted(key for key, _ in members) == [(0, 0), (0, 1), (1, 0)]
        is_plain = any(re.search(r"[\^*²³]|x.*y", texts[at].lower()) for _, at in members)
        may_count = options.count_from is not None or any(
            len(g.members) == source.size or (len(g.members) > 1 and g.name not in "xXyY")
            for g in groups
        )
        # X2 is x^2, unless it is one of some labels that count the terms.
        is_short = max((max(key) for key, _ in members), default=0) > 1 and not may_count
        if is_linear or is_plain or (is_short and len(dict(members)) == len(members)):
            return [Group("c", Naming.EXPONENTS, members)]
    for group in groups:
        if group.scheme is Naming.POWER:
            _add_low_powers(group, texts, groups)
        elif is_zernike and names_zernike(group.name):
            group.scheme = Naming.ZERNIKE
        elif problem.runtime and min(group.numbers) == 1 < len(group.numbers) and len(groups) == 1:
            # A regression's `Intercept, B1, B2`. At a fixed size the count shows what is meant.
            named = [at for at, text in enumerate(texts) if re.search("(?i)intercept|onst", text)]
            group.members += [((0,), at) for at in named if labels.is_constant(texts[at])]
    return _terms_among(groups)


def _read(texts: Sequence[str], parse: Callable[[str], Key | None]) -> list[tuple[Key, int]]:
    return [(key, at) for at, text in enumerate(texts) if (key := parse(text))]


def _grouped(found: list[tuple[Label, int]]) -> list[Group]:
    """The labels, grouped by name. If a number then repeats, letter case and suffix count too."""
    found = [(own, at) for own, at in found if not _UNCERTAINTY.search(f"{own.name} {own.rest}")]
    groups = []
    for loose in _parted(found, lambda own: (own.name.casefold(), own.is_power)):
        repeats = len({own.number for own, _ in loose}) < len(loose)
        for part in _parted(loose, lambda own: (own.name, own.rest)) if repeats else [loose]:
            first = part[0][0]
            name = f"{first.name}_{first.rest}" if repeats and first.rest else first.name
            scheme = Naming.POWER if first.is_power else Naming.COUNT
            groups.append(Group(name, scheme, [((own.number,), at) for own, at in part]))
    return groups


def _parted(
    found: list[tuple[Label, int]], key: Callable[[Label], Hashable]
) -> list[list[tuple[Label, int]]]:
    parts = defaultdict(list)
    for own, at in found:
        parts[key(own)].append((own, at))
    return list(parts.values())


def _add_low_powers(group: Group, texts: Sequence[str], groups: list[Group]) -> None:
    """`x` and `const`, beside `x^2`."""
    others = [g for g in groups if g is not group and g.scheme is Naming.POWER]
    if 1 not in group.numbers and len(others) < 8:
        name = group.name.casefold()
        group.members += [
            ((1,), at) for at, t in enumerate(texts) if labels.bare(t).lower() == name
        ]
    if 0 not in group.numbers and not _is_statistic(group) and all(map(_is_statistic, others)):
        group.members += [((0,), at) for at, text in enumerate(texts) if labels.is_constant(text)]
    group.members.sort(key=lambda member: member[1])


def _is_statistic(group: Group) -> bool:
    """A lone square such as R^2, chi^2 or m^2."""
    return group.numbers == [2] and (len(group.name) > 1 or group.name in "rRmMχσ")  # noqa: RUF001


def _terms_among(groups: list[Group]) -> list[Group]:
    """Beside powers or Zernike terms, `t0` and `t1` are something else; so is a lone `run1`."""
    if powers := [g for g in groups if g.scheme is Naming.POWER and not _is_statistic(g)]:
        return powers
    counts = [g for g in groups if g.scheme is Naming.COUNT and len(g.members) > 1]
    if zernike := [g for g in groups if g.scheme is Naming.ZERNIKE]:
        alike = [g for g in counts if g.numbers == zernike[0].numbers]
        return sorted(zernike + alike, key=lambda group: group.members[0][1])
    return counts
