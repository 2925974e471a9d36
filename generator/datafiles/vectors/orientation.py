"""Where a table has its vectors: in rows or in columns, by label or by position."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ...errors import SpecError
from ...spec.model import Basis, Curves, Problem, ZernikeSurface
from ...spec.model.surfaces import PISTON_AND_TILTS, advice_if_three_short
from ...text import counted
from ..formats import Options, Sheet
from ..formats.cells import Kind, kind
from ..formats.labels import bare, label
from .groups import Group, Naming, find_groups, names_zernike
from .keys import TermKeys, find_keys, numbers_rows
from .layout import Layout
from .placing import listed, place, renumbered, source_size


def lay_out(table: Sheet, problem: Problem, options: Options) -> Layout:
    if [table.array_name.casefold()] == [column.casefold() for column in options.columns]:
        options = replace(options, columns=())
    if options.vectors == "wrapped" and (options.columns or len(table.columns) > 1):
        raise table.error("--vectors wrapped reads bare numbers, not columns; leave it out")
    layout = _Arranger(table, problem, options).layout()
    layout.mark = options.mark
    return layout


class _Arranger:
    def __init__(self, table: Sheet, problem: Problem, options: Options) -> None:
        self.table, self.problem, self.options = table, problem, options
        self.size = source_size(problem)
        self.remarks = table.ledger.remarks
        self.picked = [column for text in options.columns for column in self._picked(text)]
        self.arguments = self._arguments()
        self.values = [c for c in table.numeric if c not in self.arguments.values()]

    def _picked(self, text: str) -> Sequence[int]:
        found = self.table.picked(text)
        if isinstance(found, range):
            self._check_order((self.table.header or [])[found.start : found.stop])
        return found

    def _check_order(self, headings: list[str]) -> None:
        """A range of columns is read by position, which its labels must not belie."""
        groups = find_groups(headings, self.problem, self.options)
        if self.options.vectors == "rows" and self._belie_positions(groups):
            raise self.table.error(
                "these labels do not count upward; leave out --column to heed them"
            )

    def _belie_positions(self, groups: list[Group]) -> bool:
        is_reversed = isinstance(self.problem, Curves) and self.problem.source.high_to_low
        found = (group.numbers for group in groups if len(group.members[0][0]) == 1)
        return not is_reversed and any(numbers != sorted(numbers) for numbers in found)

    def _arguments(self) -> dict[str, int]:
        names = [argument.name for argument in self.problem.arguments]
        found = {}
        for name in (*names, *self.options.settled):
            # `t` may be another argument's own name, or the variable of `t^2`.
            others = {*names, *self.options.settled} - {name}
            columns = [
                c for c in self.table.named(name) if bare(self.table.heading(c)) not in others
            ]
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
        if options.vectors == "wrapped":
            return self._wrapped()
        if self.picked and options.vectors == "rows":
            return self._rows(self.picked)
        keys = find_keys(table, self.problem, options)
        if keys and set(keys.columns) & {*self.picked, *self.arguments.values()}:
            keys = None
        if self.picked or options.vectors == "columns":
            return self._columns(keys)
        groups = self._header_groups()
        if groups and (groups[0].is_certain or not (keys and keys.is_certain)):
            return self._placed(groups, f"read {counted(table.height, 'row')}")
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
                "--column NAME_OR_NUMBER; or --vectors wrapped if one goes on over several lines"
            )
        return self._rows(self.values) if self.arguments else self._columns(keys)

    def _wrapped(self) -> Layout:
        table, size = self.table, self.size or self.table.height
        table.refuse_words([0])
        if table.height % size:
            fault = f"{counted(table.height, 'number')} are no whole number of vectors of {size}"
            raise table.error(f"{fault}; check the degree, or give --lines", -1)
        self.remarks.insert(0, f"read {counted(table.height // size, 'vector')} of {size} in order")
        columns = [table.columns[0][k::size] for k in range(size)]
        table = replace(table, columns=columns, lines=table.lines[::size])
        return Layout(table, True, range(table.height), [list(range(size))])

    def _header_groups(self) -> list[Group]:
        table, header = self.table, self.table.header or []
        texts = ["" if c in self.arguments.values() else text for c, text in enumerate(header)]
        groups = find_groups(texts, self.problem, self.options)
        if len(table.columns) == 1:  # the heading of a column, unless it is just a term
            is_term = groups and groups[0].scheme is Naming.ZERNIKE and header[0].isalnum()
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
        if has_more or any(map(self._leaves_no_doubt, groups)):
            return groups
        if self._belie_positions(groups):
            raise table.error(
                "the labels do not count upward, and are no full set from 0; correct them, give "
                f"--count-from to heed them, or --lines {table.lines[0]} to read by position"
            )
        return []

    def _are_one_vector(self, groups: list[Group]) -> bool:
        """Whether the groups form one vector, as `p0,v0,p1,v1` does for a Hermite segment."""
        source = self.problem.source
        if not isinstance(source, Basis) or len(groups) < 2 or groups[0].is_certain:
            return False
        if self.size is None:
            ends = source.strands[0].family.derivatives_at
            return all(len(group.members) == len(ends) for group in groups)
        return source.is_listed and sum(len(group.members) for group in groups) == self.size

    def _leaves_no_doubt(self, group: Group) -> bool:
        from_zero = sorted(group.numbers) == list(range(self.size or len(group.members)))
        source = self.problem.source
        is_list = isinstance(source, ZernikeSurface) and sorted(group.numbers) == sorted(
            source.chosen
        )
        told = self.options.count_from is not None or is_list
        if len(group.members) == 1 and self.table.separator == " ":
            return len(self.values) == 1  # else it may be a title, as `Fit of x^2`
        return group.is_certain or names_zernike(group.name) or from_zero or told

    def _placed(self, groups: list[Group], how: str, keys: Sequence[int] = ()) -> Layout:
        """The layout by the terms' labels, from the columns `keys` or else from the header."""
        table = self.table
        try:
            vectors, remarks = place(groups, self.problem, self.options)
        except SpecError as error:
            raise table.error(str(error)) from None
        self.remarks[:0] = [f"{how} by {_spans(groups)}", *remarks]
        texts = table.columns[keys[0]] if keys else table.header or []
        used = {at for group in groups for _, at in group.members}
        names = [group.name or "c" for group in groups]
        layout = Layout(table, not keys, range(table.height), vectors, names, keys=keys)
        layout.labels = [texts[at] for at in sorted(used)]
        layout.carried = [
            at
            for at, text in enumerate(texts)
            if at not in used and (keys or text or any(table.columns[at]))
        ]
        layout.headings = [texts[at] for at in layout.carried]
        layout.arguments = {} if keys else self.arguments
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
            self.remarks.insert(0, how + (titles if table.header or rest else ""))
            if first := label(table.heading(columns[0])):
                self.remarks += renumbered(first.name, first.number, 0, len(columns), self.problem)
        else:
            self._skip_heading()
        return layout

    def _columns(self, keys: TermKeys | None) -> Layout:
        table = self.table
        columns = self.picked or [c for c in self.values if not keys or c not in keys.columns]
        is_index = len(table.columns) > 1 and all(numbers_rows(table, c) for c in columns)
        if not columns or (is_index and not self.picked and not all(map(any, table.columns))):
            raise table.error("there are no coefficients beside the labels; add a column of them")
        titles = listed([table.title(c) for c in columns])
        how = f"read column{'s' if len(columns) > 1 else ''} {titles}"
        if keys:
            how = how if table.header or self.picked else "read the values"
            return replace(self._placed(keys.groups, how, keys.columns), records=columns)
        self._check_size(table.height, "")
        if len(table.columns) > 1:
            self.remarks.insert(0, f"{how} from top to bottom")
        else:
            self._skip_heading()
        gaps = [line + 1 for line, after in pairwise(table.lines) if after > line + 1]
        blank = [str(line) for line in gaps if not table.ledger.lines[line - 1].strip(",; \t")]
        if 0 < len(blank) < table.height - 1 and table.separator:  # each may be a lost number
            self.remarks.append(f"passed over blank line {listed(blank)} among the numbers")
        return Layout(table, False, columns, [list(range(table.height))])

    def _skip_heading(self) -> None:
        """Reports a single column's heading as skipped: it may be a title, or a damaged number."""
        if text := self.table.heading(0):
            self.remarks.append(
                f"skipped the heading on line {self.table.header_line} {text[:60]!r}"
            )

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
        if found == self.size - PISTON_AND_TILTS:
            remedy = advice_if_three_short(self.problem.source) or remedy
        if isinstance(self.problem, Curves) and (knots := self.problem.source.knots):
            remedy = (
                f"{len(knots)} knots take that many control points at degree {self.problem.degree}"
                "; check the degree and the knots, and that the file holds just the points"
            )
        self.table.refuse_words(self.picked or self.values)
        raise self.table.error(
            f"found {counted(found, 'coefficient')}, but the conversion takes {self.size}; "
            f"nothing is padded or cut: {remedy}"
        )


def _spans(groups: list[Group]) -> str:
    if groups[0].scheme in (Naming.ORDER, Naming.EXPONENTS):
        return str(groups[0].scheme.value)
    ends = [(g, [key for key, _ in g.members]) for g in groups]
    spans = [f"{g.spelled(min(keys))} to {g.spelled(max(keys))}" for g, keys in ends]
    return f"the {'labels' if groups[0].name else 'index'} {listed(spans)}"
