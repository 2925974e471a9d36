"""Which cells of a table make up each vector."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..errors import SpecError, suggest
from ..files import Table
from ..files.cells import Kind, Ratio, kind
from ..files.labels import bare
from ..spec.model import Basis, Curves, Problem
from ..text import counted, plain_signs
from .groups import Group, Scheme, find_groups, names_zernike
from .keys import Keys, find_keys, numbers_rows
from .options import Options
from .placing import Places, listed, place, source_size


class Record(NamedTuple):
    """What one row or column holds."""

    row: int
    """Where an error is reported."""
    vectors: list[list[Ratio]]
    values: dict[str, Ratio]
    """Of the arguments."""


@dataclass
class Layout:
    table: Table
    by_rows: bool
    records: Sequence[int]
    """The rows or columns that are read."""
    vectors: list[Places]
    """Those of one record."""
    names: list[str] = field(default_factory=lambda: ["c"])
    carried: list[int] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)
    """Of what is carried."""
    arguments: dict[str, int] = field(default_factory=dict)
    """The column that supplies each."""
    remarks: list[str] = field(default_factory=list)
    mark: str | None = None

    @property
    def size(self) -> int:
        return len(self.vectors[0])

    def read(self) -> Iterator[Record]:
        columns = list(self.records) if not self.by_rows else [*self.arguments.values()]
        columns += [c for places in self.vectors * self.by_rows for c in places if c is not None]
        cell = self.table.reader(columns, self.mark)
        for at in self.records:
            if self.by_rows:
                vectors = [[(0, 1) if c is None else cell(at, c) for c in v] for v in self.vectors]
                yield Record(at, vectors, {n: cell(at, c) for n, c in self.arguments.items()})
            else:
                vectors = [[(0, 1) if r is None else cell(r, at) for r in v] for v in self.vectors]
                yield Record(0, vectors, {})

    def carried_cells(self) -> list[list[str]]:
        """For each carried column or row, a cell for each record. Numbers get a decimal point."""
        columns = self.table.columns
        if not self.by_rows:
            return [[columns[c][row] for c in self.records] for row in self.carried]
        return [self._with_points(columns[c]) for c in self.carried]

    def _with_points(self, cells: list[str]) -> list[str]:
        text = "".join(cells)
        is_comma = self.mark == "," or (not self.mark and self.table.separator != ",")
        if "," in text and "." not in text and is_comma:
            if all(kind(cell) is Kind.NUMBER and cell.count(",") < 2 for cell in cells):
                return [plain_signs(cell).replace(",", ".") for cell in cells]
        return cells


def lay_out(table: Table, problem: Problem, options: Options) -> Layout:
    if [table.array_name.casefold()] == [column.casefold() for column in options.columns]:
        options = replace(options, columns=())
    layout = _Reader(table, problem, options).layout()
    layout.mark = options.mark
    if layout.carried:
        layout.remarks.append(f"carried {listed([repr(h[:40]) for h in layout.headings])}")
    for name, column in layout.arguments.items():
        layout.remarks.append(f"took {name} from column {table.title(column)}")
    return layout


class _Reader:
    def __init__(self, table: Table, problem: Problem, options: Options) -> None:
        self.table, self.problem, self.options = table, problem, options
        self.size = source_size(problem)
        self.picked = [self._column(text) for text in options.columns]
        self.arguments = self._arguments()
        self.values = [c for c in table.numeric if c not in self.arguments.values()]

    def _named(self, name: str) -> list[int]:
        header = self.table.header or []
        spellings: tuple[Callable[[str], str], ...] = (
            str,
            bare,
            str.casefold,
            lambda text: bare(text).casefold().replace(" ", "_"),
        )
        for spelled, wanted in zip(spellings, (name, name, *[name.casefold()] * 2), strict=True):
            if found := [c for c, heading in enumerate(header) if spelled(heading) == wanted]:
                return found
        return []

    def _column(self, text: str) -> int:
        found, width = self._named(text), len(self.table.columns)
        if len(found) > 1:
            raise self.table.error(f"several columns are headed {text[:40]!r}; give its number")
        if found:
            return found[0]
        if text.isascii() and text.isdecimal() and len(text) < 9 and 1 <= int(text) <= width:
            return int(text) - 1
        names = [heading for heading in (self.table.header or [])[:40] if heading]
        remedy = f"{suggest(text, names).rstrip('?')}, or " if names else ""
        raise self.table.error(
            f"there is no column {text[:40]!r}; {remedy}give a number from 1 to {width}"
        )

    def _arguments(self) -> dict[str, int]:
        names = [argument.name for argument in self.problem.reals]
        found = {}
        for name in (*names, *self.options.settled):
            # `t` may be another argument's own name, or the variable of `t^2`.
            others = {*names, *self.options.settled} - {name}
            columns = [c for c in self._named(name) if bare(self.table.heading(c)) not in others]
            if name not in names:
                columns = [c for c in columns if bare(self.table.heading(c)) == name]
            if columns and name not in names:
                raise self.table.error(
                    f"both --set and column {self.table.title(columns[0])} give {name}; leave out "
                    "--set, or rename the column"
                )
            if len(columns) > 1:
                raise self.table.error(f"several columns are headed {name}; keep one")
            if columns:
                found[name] = columns[0]
        return found

    def layout(self) -> Layout:
        table, options = self.table, self.options
        if not self.values and not self.picked:
            raise table.error("there are no coefficients; write one number a line")
        if self.picked and options.vectors == "rows":
            return self._rows(self.picked)
        keys = find_keys(table, self.problem, options)
        if keys and set(keys.columns) & {*self.picked, *self.arguments.values()}:
            keys = None
        if self.picked or options.vectors == "columns":
            return self._columns(keys)
        groups = self._header_groups()
        if groups and (groups[0].is_certain or not (keys and keys.is_certain)):
            return self._labelled_rows(groups)
        if options.vectors or table.nested or (table.height == 1 and not keys):
            unheaded = [c for c in self.values[:1] if table.header and not table.heading(c)]
            indices = [c for c in self.values[:1] if options.vectors and numbers_rows(table, c)]
            return self._rows([c for c in self.values if c not in unheaded + indices] or unheaded)
        if len([c for c in self.values if not keys or c not in keys.columns]) > 1:
            first = self.values[0]
            is_headed = sum(map(bool, table.header or ())) > 1 and not numbers_rows(table, first)
            table.refuse_words([] if is_headed or keys else [first])
            raise table.error(
                f"there are several rows and {len(table.numeric)} columns of numbers, so the "
                "vectors are ambiguous; give --vectors rows, --vectors columns, or "
                "--column NAME_OR_NUMBER"
            )
        return self._rows(self.values) if self.arguments else self._columns(keys)

    def _header_groups(self) -> list[Group]:
        table, header = self.table, self.table.header or []
        texts = ["" if c in self.arguments.values() else text for c, text in enumerate(header)]
        groups = find_groups(texts, self.problem)
        if len(table.columns) == 1:  # the heading of a column, unless it is just a term
            is_term = groups and groups[0].scheme is Scheme.ZERNIKE and header[0].isalnum()
            return groups if is_term else []
        if self._are_one_vector(groups):
            return []
        if table.height > 1 or not groups:
            return groups
        # One row is read by position unless that is impossible, or the labels leave no doubt.
        is_numbers = all(kind(table.columns[c][0]) is Kind.NUMBER for c in self.values)
        if not is_numbers or self.size not in (None, len(self.values)):
            return groups
        if isinstance(self.problem, Curves) and self.problem.source.fixed_size:
            return []
        has_more = self.arguments or len(table.numeric) < len(table.columns)
        return groups if has_more or any(map(self._leaves_no_doubt, groups)) else []

    def _are_one_vector(self, groups: list[Group]) -> bool:
        """As `p0,v0,p1,v1` is of a Hermite segment, whose labels count its ends."""
        source = self.problem.source
        if not isinstance(source, Basis) or len(groups) < 2 or groups[0].is_certain:
            return False
        if self.size is None:
            ends = source.strands[0].family.derivatives_at
            return all(len(group.members) == len(ends) for group in groups)
        return source.is_listed and sum(len(group.members) for group in groups) == self.size

    def _leaves_no_doubt(self, group: Group) -> bool:
        from_zero = sorted(group.numbers) == list(range(self.size or len(group.members)))
        told = self.options.count_from is not None
        if len(group.members) == 1 and self.table.separator == " ":
            return len(self.values) == 1  # else it may be a title, as `Fit of x^2`
        return group.is_certain or names_zernike(group.name) or from_zero or told

    def _placed(self, groups: list[Group], by_rows: bool, records: Sequence[int]) -> Layout:
        try:
            vectors, padded = place(groups, self.problem, self.options)
        except SpecError as error:
            raise self.table.error(str(error)) from None
        used = {at for group in groups for _, at in group.members}
        count = len(self.table.columns) if by_rows else self.table.height
        names = [group.name or "c" for group in groups]
        layout = Layout(self.table, by_rows, records, vectors, names)
        layout.carried = [at for at in range(count) if at not in used]
        layout.remarks += [f"took {padded} as zero"] if padded else []
        is_reversed = isinstance(self.problem, Curves) and self.problem.source.high_to_low
        if is_reversed and any(map(_counts_positions, groups, vectors)):
            layout.remarks.append("counted positions, so the first is the highest term")
        return layout

    def _labelled_rows(self, groups: list[Group]) -> Layout:
        table = self.table
        layout = self._placed(groups, True, range(table.height))
        layout.carried = [c for c in layout.carried if table.heading(c) or any(table.columns[c])]
        layout.headings = [table.heading(c) for c in layout.carried]
        layout.arguments = self.arguments
        layout.remarks.insert(0, f"read {counted(table.height, 'row')} by {_spans(groups)}")
        return layout

    def _rows(self, columns: list[int]) -> Layout:
        table = self.table
        self._check_size(len(columns), "columns" if table.header or table.height > 1 else "")
        layout = Layout(table, True, range(table.height), [list(columns)], arguments=self.arguments)
        rest = sorted(set(range(len(table.columns))) - set(columns))
        rest = [c for c in rest if any(table.columns[c])]
        if self.options.vectors or self.arguments:
            layout.carried, layout.headings = rest, [table.heading(c) for c in rest]
        if table.height > 1 or rest or (table.header and len(columns) > 1):
            how = f"read {counted(table.height, 'row')} of {len(columns)} by position"
            titles = f" (columns {listed([table.title(c) for c in columns])})"
            layout.remarks.append(how + titles * bool(table.header or rest))
        return layout

    def _columns(self, keys: Keys | None) -> Layout:
        table = self.table
        columns = self.picked or [c for c in self.values if not keys or c not in keys.columns]
        is_index = len(table.columns) > 1 and all(numbers_rows(table, c) for c in columns)
        if not columns or (is_index and not self.picked and not all(map(any, table.columns))):
            raise table.error("there are no coefficients beside the labels; add a column of them")
        titles = listed([table.title(c) for c in columns])
        how = f"read column{'s' * (len(columns) > 1)} {titles}"
        if keys:
            how = how if table.header or self.picked else "read the values"
            layout = self._placed(keys.groups, False, columns)
            layout.headings = [table.columns[keys.columns[0]][row] for row in layout.carried]
            layout.remarks.insert(0, f"{how} by {_spans(keys.groups)}")
            return layout
        self._check_size(table.height, "")
        layout = Layout(table, False, columns, [list(range(table.height))])
        if len(table.columns) > 1:
            layout.remarks.append(f"{how} from top to bottom")
        return layout

    def _check_size(self, found: int, across: str) -> None:
        if self.size is None or found == self.size:
            return
        if across and found > self.size:
            remedy = (
                "if some columns are not coefficients, head those that are c0, c1, ..., or pick "
                "each with --column and give --vectors rows"
            )
        else:
            remedy = "check that the file holds just the coefficients, and is for this conversion"
            if self.options.pad and found < self.size:
                remedy = "--pad needs labels that say which terms these are"
        self.table.refuse_words(self.picked or self.values)
        raise self.table.error(
            f"found {counted(found, 'coefficient')}, but the conversion takes {self.size}; "
            f"nothing is padded or cut: {remedy}"
        )


def _counts_positions(group: Group, places: Places) -> bool:
    """Whether the labels rise along the vector."""
    held = [at for at in places if at is not None]
    return len(held) > 1 and held == [at for _, at in sorted(group.members)]


def _spans(groups: list[Group]) -> str:
    if groups[0].scheme in (Scheme.ORDER, Scheme.EXPONENTS):
        return str(groups[0].scheme.value)
    ends = [(g, [key for key, _ in g.members]) for g in groups]
    spans = [f"{g.spelled(min(keys))} to {g.spelled(max(keys))}" for g, keys in ends]
    return f"the {'labels' if groups[0].name else 'index'} {listed(spans)}"
