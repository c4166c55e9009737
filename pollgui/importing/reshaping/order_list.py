"""A list of orders, summed up as each product's demand, order size and their variability."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import compress, count
from typing import cast, get_args

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.dates import DAY_SECONDS, WEEK_SECONDS, month_after, months_of
from pollgui.basics.errors import InputError, listed, quoted
from pollgui.basics.numbers import Floats, grouped
from pollgui.basics.progress import Progress
from pollgui.files.tables.amounts import read_amounts
from pollgui.files.tables.kinds import tidy
from pollgui.files.tables.table import RawTable
from pollgui.files.tables.text_column import TextColumn
from pollgui.fitting.orders import Arrivals, arrivals_by_period, arrivals_from_moments
from pollgui.importing.asking.doubts import Account, Doubt, Unsettled, about_meaning
from pollgui.importing.cells.columns import Column, undressed
from pollgui.importing.cells.instants import read_instants
from pollgui.importing.cells.periods import period_starts
from pollgui.importing.cells.unreadable import tally_unreadable
from pollgui.importing.cutting.sheets import ColumnId, Sheet
from pollgui.importing.reshaping.job_log import coded_names
from pollgui.importing.reshaping.products import Products
from pollgui.importing.rows.layout import Roles
from pollgui.importing.rows.order_details import details
from pollgui.importing.words.heading import Heading, read_heading
from pollgui.model.history import History, Period
from pollgui.model.system import System

_PASSED_ON = {"speed", "service", "cycle", "setup"}
_FEW_ORDERS = 10
_FEWEST_PERIODS = 6
_MOST_TEXT_COLUMNS = 12


class OrderList:
    """The usable rows of a list of orders."""

    def __init__(
        self,
        sheet: Sheet,
        roles: Roles,
        units: Mapping[ColumnId, str],
        account: Account,
        progress: Progress,
    ) -> None:
        table, at = sheet.table, {role: column for column, role in roles.items()}
        self._table, self._at, self._account = table, at, account
        for role in ("name", "date"):
            if role not in at:
                text = f"A list of orders needs a column with the {role}."
                raise Unsettled(about_meaning(text, role))
        skipped, unit = table.skipped.copy(), units.get((sheet.id, at["date"]))
        self.names, self.product = coded_names(table, at["name"])
        kept = self.product >= 0
        skipped.add(f"{quoted(table.headers[at['name']])} is empty", table.lines[~kept])
        self.when, self.period = _moments(table, at["date"], unit, account, progress)
        tally_unreadable(table, at["date"], np.isnan(self.when) & kept, "a date", skipped)
        kept &= ~np.isnan(self.when)
        self.sizes: Floats | None = None
        self.size_heading = read_heading("")
        if "quantity" in at:
            self.sizes, self.size_heading = _amounts(table, at["quantity"])
            tally_unreadable(
                table, at["quantity"], np.isnan(self.sizes) & kept, "a number", skipped
            )
            skipped.add("the quantity is 0 or less", table.lines[(self.sizes <= 0) & kept])
            kept &= self.sizes > 0
        self.kept, self.skipped = kept, [sheet.prefix + note for note in skipped.notes()]
        account.note(*self.skipped)
        if not kept.any():
            raise InputError(" ".join([f"{sheet.prefix}no order can be used.", *skipped.notes()]))
        if (lost := int(((self.product >= 0) & ~kept).sum())) > 0.02 * len(kept):
            text = (
                f"{grouped(lost)} of the {grouped(len(kept))} orders cannot be used; see the notes."
            )
            account.doubt(Doubt(text))
        self.machines: list[str] = []
        self.machine = np.full(len(table), -1)
        if "machine" in at:
            self.machines, self.machine = coded_names(table, at["machine"])

    def history(self) -> History:
        kept, when, period = self.kept, self.when[self.kept], self.period
        if period:
            labels = list(compress(self._table.columns[self._at["date"]], kept))
            if period not in get_args(Period):
                raise InputError(f"its orders are dated by {period}s")
            when = period_starts(labels, period, self._account, in_order=False)
        elif period := _period_of_dates(when):
            when = months_of(when) if period == "month" else when
        return History(
            tuple(self.names),
            self.product[kept].astype(np.int32),
            when,
            None if self.sizes is None else self.sizes[kept] * self.size_heading.multiplier,
            machines=tuple(self.machines),
            machine=self.machine[kept].astype(np.int32) if self.machines else None,
            period=None if period == "day" else cast(Period | None, period),
            **details(self._table, self._at, kept, self._account),
        )


def _period_of_dates(seconds: Floats) -> str | None:
    """A list with one date for each week or month gives that period's demand."""
    dates = np.unique(seconds)
    if len(dates) < _FEWEST_PERIODS or (dates % DAY_SECONDS).any():
        return None
    months = np.unique(months_of(dates))
    if len(months) == len(dates) and np.median(np.diff(months)) < 32 * DAY_SECONDS:
        is_regular = (
            len(set(dates - months)) == 1 or (month_after(months) - dates == DAY_SECONDS).all()
        )
        return "month" if is_regular else None
    gaps = np.diff(dates)
    return "week" if np.median(gaps) == WEEK_SECONDS and not (gaps % WEEK_SECONDS).any() else None


def read_orders(
    sheet: Sheet,
    roles: Roles,
    units: Mapping[ColumnId, str],
    account: Account,
    progress: Progress,
    only: System | None = None,
) -> Products:
    """A row for each product on each machine, or with `only` for each product of that one."""
    table, orders = sheet.table, OrderList(sheet, roles, units, account, progress)
    kept, sizes, size_heading = orders.kept, orders.sizes, orders.size_heading
    code, count_of_names = orders.product, len(orders.names)
    if only is None or only.machine in orders.machines:
        code = code + count_of_names * (orders.machine + 1)
    present, first_rows, product = np.unique(code[kept], return_index=True, return_inverse=True)
    names, when = [orders.names[code % count_of_names] for code in present], orders.when[kept]
    found = (
        arrivals_by_period(when, product, orders.period)
        if orders.period
        else arrivals_from_moments(when, product)
    )
    _account_for(found, names, np.bincount(product), account)
    ids = ((sheet.id, -number) for number in count(1))

    def derived(role: str, values: Floats, heading: Heading = read_heading("")) -> Column:  # noqa: B008
        return Column.of_values(next(ids), f"{role} in {sheet.name}", heading, values, role)

    columns = [
        derived("arrival rate", found.rate, read_heading(f"orders per {found.period}")),
        derived("interarrival scv", found.scv),
    ]
    if sizes is not None:
        mean, scv = _mean_and_scv(sizes[kept], product)
        noun = None if size_heading.noun == "order" else size_heading.noun
        plain = replace(read_heading(""), noun=noun, multiplier=size_heading.multiplier)
        columns += [derived("order size", mean, plain), derived("order size scv", scv)]
    rows = np.flatnonzero(kept)
    for column in _other_columns(sheet, roles, rows, first_rows, product):
        columns.append(replace(column, id=next(ids)) if column.role else column)
    named = np.array([*orders.machines, ""], dtype=object)[orders.machine[rows[first_rows]]]
    if orders.machines and only is None:
        at = next(at for at, role in roles.items() if role == "machine")
        column = Column.of_texts((sheet.id, at), table.headers[at], named.tolist())
        columns.append(replace(column, role="machine"))
    taken = {*roles, *(column.id[1] for column in columns)}
    if unused := [header for column, header in enumerate(table.headers) if column not in taken]:
        account.note(f"Columns of {sheet.name} not used: {listed(unused, 20)}.")
    moments, history = when if found.is_by_day else None, account.keeping(orders.history)
    products = Products(sheet.name, names, columns, order_moments=moments, history=history)
    if only and only.machine in orders.machines:
        return products.for_rows(np.flatnonzero(named == only.machine).tolist())
    return products


def _moments(
    table: RawTable, column: int, unit: str | None, account: Account, progress: Progress
) -> tuple[Floats, str | None]:
    """Seconds since 1970, or else the numbers of periods, with the name of that period."""
    heading, first = read_heading(table.headers[column]), tidy(table.columns[column][0])
    period = unit or heading.time or ("week" if "period" in heading.concepts else None)
    if table.kinds[column] != "date" and period and not re.fullmatch(r"[34]\d{4}(\.\d*)?", first):
        digits = [re.findall(r"\d{1,9}", text) for text in table.columns[column]]
        numbers = np.array([_period_number(parts, period) for parts in digits])
        return numbers, period
    (seconds,), notes = read_instants(
        table, [column], {column: unit} if unit else {}, "day", progress
    )
    account.note(*notes)
    return seconds, None


def _period_number(parts: list[str], period: str) -> float:
    """For "W07" or "2025-W07", a number that counts on through the turn of the year."""
    if len(parts) == 1 and len(parts[0]) == 6:
        parts = [parts[0][:4], parts[0][4:]]
    if len(parts) not in (1, 2):
        return np.nan
    *year, number = sorted(map(int, parts), reverse=True)
    return number + sum(year) * {"week": 52, "month": 12}.get(period, 365)


def _amounts(table: RawTable, column: int) -> tuple[Floats, Heading]:
    header = table.headers[column]
    if table.kinds[column] == "text":
        numbers, suffixes = undressed(list(table.columns[column]))
        columns = [*table.columns[:column], TextColumn.of(numbers), *table.columns[column + 1 :]]
        table, header = replace(table, columns=columns), f"{header} ({max(suffixes, key=len)})"
    values, in_seconds = read_amounts(table, column)
    return values.clip(-1e100, 1e100), read_heading(f"{header} (s)" if in_seconds.any() else header)


def _mean_and_scv(values: Floats, product: NDArray[np.intp]) -> tuple[Floats, Floats]:
    """A product with one value takes the others' mean SCV."""
    counts = np.bincount(product)
    mean = np.bincount(product, values) / counts
    relative = np.divide(values, mean[product], out=np.ones(len(values)), where=mean[product] > 0)
    scv = np.bincount(product, (relative - 1) ** 2) / np.maximum(counts - 1, 1)
    return mean, np.where(counts > 1, scv, scv[counts > 1].mean() if counts.max() > 1 else 0).round(
        12
    )


def _other_columns(
    sheet: Sheet,
    roles: Roles,
    rows: NDArray[np.intp],
    first_rows: NDArray[np.intp],
    product: NDArray[np.intp],
) -> Iterator[Column]:
    """Rates and times by their mean for each product, and other names for it."""
    table = sheet.table
    for at, header in enumerate(table.headers):
        heading, role = read_heading(header), roles.get(at)
        if role in ("name", "date", "quantity", "machine", "due", "status", "order number"):
            continue
        if table.kinds[at] in ("number", "duration") and (role or heading.concepts & _PASSED_ON):
            values, heading = _amounts(table, at)
            if np.isfinite(values[rows]).all():
                mean, scv = _mean_and_scv(values[rows], product)
                yield Column.of_values((sheet.id, at), header, heading, mean, None)
                if heading.shape == "time" and "service" in heading.concepts and scv.any():
                    yield Column.of_values((sheet.id, at), header, heading, scv, "service scv")
        elif at < _MOST_TEXT_COLUMNS and heading.concepts & {"name", "label", "family"}:
            texts = [tidy(table.columns[at][row]) for row in rows[first_rows].tolist()]
            yield Column.of_texts((sheet.id, at), header, texts)


def _account_for(
    found: Arrivals, names: list[str], counts: NDArray[np.intp], account: Account
) -> None:
    account.note(f"Read {grouped(counts.sum())} orders over {found.span}. {found.method}")
    if rare := list(dict.fromkeys(compress(names, counts < _FEW_ORDERS))):
        account.note(
            f"With fewer than {_FEW_ORDERS} orders, the figures are rough: {listed(rare)}."
        )
    if found.doubt:
        account.doubt(Doubt(found.doubt))
