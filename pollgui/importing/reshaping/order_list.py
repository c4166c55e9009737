"""The usable rows of a list of orders or of demand."""

from itertools import compress
from typing import cast, get_args

import numpy as np

from pollgui.basics.dates import months_of
from pollgui.basics.errors import InputError, quoted
from pollgui.basics.numbers import Floats, grouped
from pollgui.basics.progress import Progress
from pollgui.files.tables.amounts import read_amounts
from pollgui.files.tables.kinds import is_missing
from pollgui.files.tables.table import RawTable
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Account, Answer, Unsettled, any_column, as_kind, without
from pollgui.importing.cells.columns import undressed
from pollgui.importing.cells.periods import period_starts
from pollgui.importing.cells.unreadable import tally_unreadable
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.reshaping.job_log import ONE_PRODUCT, coded_names, codes_of
from pollgui.importing.reshaping.long_form import with_periods_down, with_products_down
from pollgui.importing.reshaping.order_dates import period_of_dates, read_when
from pollgui.importing.rows.order_details import details
from pollgui.importing.rows.picking import Roles
from pollgui.importing.words.heading import Heading, is_total, read_heading
from pollgui.importing.words.roles import TableKind
from pollgui.model.history import History, Period

_WORRYING_SHARE = 0.02
_SHARE_OF_BOOKINGS = 0.3
_SHARE_TO_COME = 0.1


class OrderList:
    def __init__(
        self,
        sheet: Sheet,
        kind: TableKind,
        roles: Roles,
        choices: Choices,
        account: Account,
        progress: Progress,
    ) -> None:
        table, at = sheet.table, {role: column for column, role in roles.items()}
        if kind == "periods":
            table, at = with_products_down(table, roles)
        elif "demand history" in at:
            table, at = with_periods_down(table, roles)
        self.table, self.at, self.roles, self._account = table, at, roles, account
        self.are_totals = kind in ("demand", "periods")
        timed = at.get("date", at.get("gap"))
        if timed is None and not (kind == "demand" and "quantity" in at):
            text = f"{sheet.prefix}A list of orders needs a column with the date."
            raise Unsettled(text, any_column("date"), as_kind("demand", sheet.label))
        self._skipped = table.skipped.copy()
        self.names, self.product = [ONE_PRODUCT], np.zeros(len(table), dtype=np.intp)
        if "name" in at:
            self.names, self.product = coded_names(table, at["name"], "name")
            blank = table.lines[self.product < 0]
            if len(blank) > max(_WORRYING_SHARE * len(table), 1):
                text = f"{grouped(len(blank))} rows name no product, and were left out."
                account.ask("unnamed rows", text, any_column("name"))
            self._skipped.add(f"{quoted(table.headers[at['name']])} is empty", blank)
            is_a_total = np.array([*map(is_total, self.names), False])[self.product]
            if self.are_totals and not is_a_total.all():
                self._skipped.add("a total", table.lines[is_a_total])
                self.product[is_a_total] = -1
        self.machines, self.machine = list[str](), np.full(len(table), -1)
        if "machine" in at:
            self.machines, self.machine = coded_names(table, at["machine"], "machine")
        self.kept = self.product >= 0
        self.booked_on = np.arange(len(table))
        """For each row, the one that stands for its order."""
        self.when = read_when(
            table, at, choices.units.get((sheet.id, timed or 0)), account, progress
        )
        self._drop_unreadable("date", timed or 0, self.when.values, "a date")
        self.sizes, self.size_heading = self._read_sizes()
        if self.are_totals and self.sizes is not None:
            self._doubt_empty_end(self.sizes, choices.leave_out_gaps)
        account.note(*(sheet.prefix + note for note in self._skipped.notes()))
        if not self.kept.any():
            reasons = self._skipped.notes()
            raise InputError(" ".join([f"{sheet.prefix}no order can be used.", *reasons]))

    def _drop_unreadable(self, role: str, column: int, values: Floats, wanted: str) -> None:
        unread = np.isnan(values) & self.kept
        tally_unreadable(self.table, column, unread, wanted, self._skipped)
        self.kept &= ~unread
        if self.are_totals:  # An empty cell is no demand, but one lost total may be much of it.
            cells = self.table.columns[column]
            if odd := [
                row for row in np.flatnonzero(unread).tolist() if not is_missing(cells[row])
            ]:
                text = f"Cells that are not {wanted} were left out: {grouped(len(odd))}, the first"
                self._account.ask("unusable rows", f"{text} on line {self.table.lines[odd[0]]}.")
        elif unread.sum() > _WORRYING_SHARE * len(unread):
            text = f"{grouped(unread.sum())} of the {grouped(len(unread))} orders cannot be used"
            self._account.ask("unusable rows", f"{text}; see the notes.", any_column(role))

    def _read_sizes(self) -> tuple[Floats | None, Heading]:
        if "quantity" not in self.at:
            return None, read_heading("")
        sizes, heading = amounts(self.table, self.at["quantity"])
        self._drop_unreadable("quantity", self.at["quantity"], sizes, "a number")
        # A period without demand is a part of the history.
        is_none = self.kept & ((sizes < 0) if self.are_totals else (sizes <= 0))
        self._skipped.add("the quantity is 0 or less", self.table.lines[is_none])
        self.kept &= ~is_none
        if (returns := int((sizes < 0).sum())) > _WORRYING_SHARE * len(sizes):
            text = f"{grouped(returns)} rows have a quantity below 0, and were left out."
            self._account.ask("returns", text)
        if "order number" in self.at and not self.are_totals:
            self._drop_bookings(sizes)
        return sizes, heading

    def _doubt_empty_end(self, sizes: Floats, leave_out: bool) -> None:
        """A sheet for the whole year has zeros where nothing has happened yet."""
        when = self.when.values
        is_later = self.kept & (when > when[self.kept & (sizes > 0)].max(initial=-np.inf))
        count, whole = len(np.unique(when[is_later])), len(np.unique(when[self.kept]))
        if leave_out and count < whole:
            self._skipped.add("its period lies after the last demand", self.table.lines[is_later])
            self.kept &= ~is_later
        elif max(1, _SHARE_TO_COME * whole) < count < whole:
            text = f"The last {count} periods have no demand at all, which lowers its mean."
            self._account.ask("empty periods", text, Answer("leave them out", "leave-out-gaps"))

    def _drop_bookings(self, sizes: Floats) -> None:
        """Each booking on an order repeats the order's quantity."""
        column, rows = self.at["order number"], np.flatnonzero(self.kept)
        numbers = codes_of(self.table.columns[column])[rows]
        if not len(rows) or numbers.max() + 1 > (1 - _SHARE_OF_BOOKINGS) * len(rows):
            return
        keys = np.array([numbers, self.product[rows], self.machine[rows], sizes[rows]])
        _, firsts, order = np.unique(keys[:3], axis=1, return_index=True, return_inverse=True)
        is_repeated = len(firsts) == np.unique(keys, axis=1).shape[1]
        if is_repeated and len(firsts) < (1 - _SHARE_OF_BOOKINGS) * len(rows):
            self.kept[np.delete(rows, firsts)] = False
            self.booked_on[rows] = rows[firsts][order]
            header = quoted(self.table.headers[column])
            text = f"Rows with the same {header} were taken for bookings on one order"
            answer = without("order number", "each row is an order")
            self._account.ask("bookings", f"{text}: {grouped(len(firsts))} orders.", answer)

    def history(self) -> History | None:
        """None if the rows have no dates, and no periods that a replay can place."""
        kept, (when, period, labels, is_dated) = self.kept.copy(), self.when
        if not is_dated or period not in (None, *get_args(Period)):
            self._account.note(
                "A replay needs dates, weeks or months, so nothing was kept for one."
            )
            return None
        when = when.copy()
        if period:
            own = list(compress(labels or (), kept))
            when[kept] = period_starts(own, period, self._account, in_order=False)
        elif period := period_of_dates(when[kept]):
            when[kept] = months_of(when[kept]) if period == "month" else when[kept]
        period = None if period == "day" else period
        if self.sizes is not None and not period:
            kept &= self.sizes > 0
        return History(
            tuple(self.names),
            self.product[kept].astype(np.int32),
            when[kept],
            None if self.sizes is None else self.sizes[kept] * self.size_heading.multiplier,
            machines=tuple(self.machines),
            machine=self.machine[kept].astype(np.int32) if self.machines else None,
            period=cast(Period | None, period),
            **details(self.table, self.at, kept, self._account),
        )


def amounts(table: RawTable, column: int) -> tuple[Floats, Heading]:
    header = table.headers[column]
    if table.kinds[column] == "text":
        numbers, suffixes = undressed(list(table.columns[column]))
        table, header = (
            table.with_column(column, numbers, "text"),
            f"{header} ({max(suffixes, key=len)})",
        )
    values, in_seconds = read_amounts(table, column)
    return values.clip(-1e100, 1e100), read_heading(f"{header} (s)" if in_seconds.any() else header)
