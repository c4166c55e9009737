"""One row for each product, with the columns of every sheet joined to it by name."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pollgui.basics import limits
from pollgui.basics.errors import InputError, listed, quoted, suggestion
from pollgui.basics.names import folded, name_key
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress, ignore_progress
from pollgui.files.tables.kinds import is_missing
from pollgui.files.tables.reader import TOO_WIDE
from pollgui.importing.asking.doubts import Account
from pollgui.importing.cells.columns import Column, read_columns
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.words.heading import is_total, read_heading
from pollgui.importing.words.roles import LISTS, TableKind
from pollgui.model.history import History

_FEWEST_ROWS_SUMMED = 3


class Index:
    """The rows that a name stands for: as it is spelled, or else in any case and spacing."""

    def __init__(self, names: Sequence[str], are_families: bool = False) -> None:
        """One family may be typed in capitals here and not there; two products may differ so."""
        self.names, self._as_key = names, folded if are_families else str
        self._exact: dict[str, list[int]] = defaultdict(list)
        self._loose: dict[str, list[int]] = defaultdict(list)
        for row, name in enumerate(names):
            if name:
                self._exact[self._as_key(name)].append(row)
                self._loose[name_key(name)].append(row)

    def rows(self, name: str) -> list[int]:
        return self._exact.get(self._as_key(name)) or self._loose.get(name_key(name), [])

    def covered_by(self, names: Collection[str]) -> int:
        return len({row for name in names for row in self.rows(name)})


@dataclass(frozen=True, eq=False)
class Products:
    source: str
    names: Sequence[str]
    columns: Sequence[Column]
    """Without the column of names."""
    has_names: bool = True
    order_moments: Floats | None = None
    """For a list of orders with dates, when each came, in seconds since 1970."""
    history: History | None = None
    sheet: Sheet | None = None
    kind: TableKind = "queues"
    account: Account = field(default_factory=Account)
    """Of the reading of its sheet. It counts only if the sheet is used."""
    machines_are_choices: bool = False
    """Whether each machine has all of the demand, in place of its own."""

    def for_rows(self, rows: Sequence[int]) -> "Products":
        columns = [column.for_rows(rows) for column in self.columns]
        return replace(self, names=[self.names[row] for row in rows], columns=columns)

    @property
    def indexes(self) -> list[Index]:
        """A product can also be known by a code, a description or a family."""
        others = (
            Index(column.texts, "family" in column.heading.concepts)
            for column in self.columns
            if not column.is_numeric or column.heading.concepts & {"identifier", "name", "family"}
        )
        return [Index(self.names), *others] if self.has_names else list(others)

    def index_for(self, names: Collection[str]) -> Index:
        """The one that knows the most of these names."""
        return max(self.indexes, key=lambda index: index.covered_by(names), default=Index(()))


def read_products(
    sheet: Sheet, name_column: int | None, account: Account, progress: Progress = ignore_progress
) -> Products:
    """Without the sheet's totals and remarks."""
    table = sheet.table
    limits.check_count(len(table), limits.QUEUES + 50, "rows, one for each queue")
    if TOO_WIDE in table.skipped.reasons:
        raise InputError(f"{sheet.prefix}line {table.skipped.reasons[TOO_WIDE][1]} has {TOO_WIDE}")
    columns, skipped = read_columns(sheet, progress), table.skipped.copy()
    numbered = [f"Queue {row + 1}" for row in range(len(table))]
    names = numbered if name_column is None else columns.pop(name_column).texts
    figures = np.array([c.values for c in columns if c.is_numeric]).reshape(-1, len(table)).T
    kept: list[int] = []
    since_total, seen = 0, set[tuple[str, ...]]()
    for row, line in enumerate(table.lines.tolist()):
        label = " ".join([names[row], *(c.texts[row] for c in columns[:2] if not c.is_numeric)])
        sums = max(_sums(figures, row, kept), _sums(figures, row, kept[since_total:]))
        concepts = read_heading(label).concepts
        is_last = row == len(table) - 1 and len(kept) >= _FEWEST_ROWS_SUMMED
        is_evident = is_last and sums > max(np.isfinite(figures[row]).sum() / 2, 1)
        cells = (names[row], *(column.texts[row] for column in columns))
        if cells in seen:
            skipped.add("the same row again", [line])
        elif figures.shape[1] and np.isnan(figures[row]).all() and len(table) > 1:
            skipped.add("no figures", [line])
        elif is_total(label) or (sums and ("total" in concepts or not names[row])) or is_evident:
            skipped.add("a total", [line])
            since_total = len(kept)
            if "total" not in concepts and names[row]:
                text = f"Took {quoted(names[row])} for a total, as it sums the rows above it."
                account.ask("total", f"{text} If it is a product, move it up.")
        else:
            kept.append(row)
            seen.add(cells)
    if not kept:
        raise InputError(f"{sheet.prefix}there are no rows of figures under the headings")
    account.note(*(sheet.prefix + note for note in skipped.notes()))
    return Products(sheet.name, names, columns, name_column is not None).for_rows(kept)


def _sums(figures: Floats, row: int, above: Sequence[int]) -> int:
    """In how many columns the row is the sum of the rows above."""
    if len(above) < 2:
        return 0
    totals = np.nansum(figures[list(above)], axis=0)
    return int((np.isclose(figures[row], totals, rtol=2e-3) & (totals > 0)).sum())


def join(
    products: Products, other: Products, excluded: Collection[str], account: Account
) -> Products | None:
    """With the other's columns added; None if no name matches. `excluded` names need no match."""
    # A scenario that is being updated has no sheet, and must keep one row for each of its queues.
    if products.sheet and (routed := _routed(products, other, account)):
        return routed
    count = len(products.names)
    pairs = [
        (ours.covered_by(theirs.names), ours, theirs)
        for ours in products.indexes
        for theirs in other.indexes
        if len(set(filter(None, theirs.names))) > 0.8 * len(other.names)
    ]
    matched, ours, theirs = max(pairs, key=lambda pair: pair[0], default=(0, None, None))
    rows: list[int | None]
    if matched and ours and theirs:
        rows = [next(iter(theirs.rows(name)), None) for name in ours.names]
        if repeated := [name for name in ours.names if len(theirs.rows(name)) > 1]:
            text = f"{other.source} has {listed(repeated)} twice; only the first row was used."
            account.ask("repeated names", text)
        report_unmatched(ours, theirs.names, products.source, other.source, excluded, account)
        names = Column.of_texts((-1, -1), "name", other.names)
        other = replace(
            other, columns=[*other.columns, *[names] * (theirs.names is not other.names)]
        )
    elif (
        len(other.names) == 1
        and other.kind not in LISTS
        and (not other.has_names or count > 1)
        and _is_about_server(other)
    ):
        rows = [0] * count
    else:
        return None
    columns = [*products.columns, *(column.for_rows(rows) for column in other.columns)]
    return replace(products, columns=columns, history=products.history or other.history)


def _routed(products: Products, other: Products, account: Account) -> Products | None:
    """Joins a routing: a table with a row for each product and machine that it passes."""
    theirs, index = Index(other.names), products.index_for(other.names)
    their_machines, our_machines = _machines_in(other), _machines_in(products)
    if len(set(zip(other.names, their_machines, strict=False))) <= len(set(other.names)):
        return None
    pairs = [
        (ours, row)
        for ours, name in enumerate(index.names)
        for row in theirs.rows(name)
        if not our_machines or name_key(our_machines[ours]) == name_key(their_machines[row])
    ]
    if not pairs:
        return None
    matched = {ours for ours, _ in pairs}
    if lacking := [name for row, name in enumerate(products.names) if row not in matched]:
        text = f"Left out for lack of a row in {other.source}, which makes the load too low"
        account.ask("missing names", f"{text}: {listed(lacking)}.")
    if not our_machines:
        text = f"{other.source} has several machines for a product. Each got all of its demand"
        account.ask("steps", f"{text}, as a step does; machines that share it get too much.")
    joined, rows = products.for_rows([ours for ours, _ in pairs]), [row for _, row in pairs]
    return replace(joined, columns=[*joined.columns, *(c.for_rows(rows) for c in other.columns)])


def _machines_in(products: Products) -> Sequence[str]:
    named = (c for c in products.columns if "machine" in c.heading.concepts and not c.is_numeric)
    return next((column.texts for column in named), ())


def _is_about_server(other: Products) -> bool:
    concepts = {concept for column in other.columns for concept in column.heading.concepts}
    return not other.has_names or "demand" not in concepts


def report_unmatched(
    index: Index,
    names: Sequence[str],
    ours: str,
    theirs: str,
    excluded: Collection[str],
    account: Account,
) -> None:
    """Say which names stand in one table and not in the other."""
    matched = {row for name in names for row in index.rows(name)}
    lacking = list(dict.fromkeys(n for row, n in enumerate(index.names) if row not in matched))
    strange = [
        name
        for name in dict.fromkeys(names)
        if not (
            is_missing(name) or is_total(name) or index.rows(name) or name_key(name) in excluded
        )
    ]
    if lacking:
        hint = suggestion(lacking[0], strange) if strange else ""
        hint = hint if hint.startswith("Did") else ""
        account.ask("missing names", f"Not found in {theirs}: {listed(lacking)}. {hint}".strip())
    if strange:
        text = f"Left out of {theirs}, since {ours} lacks them: {listed(strange)}."
        account.ask("unknown names", text)
