"""A table with one row a job, as arrays of jobs for each machine."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pollgui.basics import limits
from pollgui.basics.dates import DAY_SECONDS, seconds_of
from pollgui.basics.errors import InputError, listed, quoted
from pollgui.basics.names import name_key
from pollgui.basics.numbers import Floats, grouped
from pollgui.basics.progress import Progress
from pollgui.files.table_export import unguard_text
from pollgui.files.tables.amounts import read_amounts
from pollgui.files.tables.kinds import tidy
from pollgui.files.tables.table import RawTable
from pollgui.fitting.log.jobs import FEWEST_JOBS, Indices, Jobs, rows_by_key
from pollgui.importing.asking.doubts import Account, Unsettled, any_column, without
from pollgui.importing.cells.profile import profiles_of
from pollgui.importing.cells.unreadable import tally_unreadable
from pollgui.importing.reshaping.log_times import read_times
from pollgui.importing.rows.log_columns import is_setup, stops_among
from pollgui.importing.rows.order_details import details
from pollgui.importing.rows.picking import Roles
from pollgui.model.history import History

ONE_PRODUCT = "All"

_NEGLIGIBLE_SHARE = 0.02
_WORRYING_SHARE = 0.05
_MOST_JOBS_COMPARED = 20_000
_MOST_MACHINES = 100
_FIRST_UNDATED_DAY = seconds_of("2001-01-01")
_SETUP_NAMES = {"setup", "changeover", "cleaning", "cip", "rusten", "umrusten", "omstellen"}


class JobReader:
    """Reads the usable jobs, with times in seconds, and accounts for the other rows."""

    def __init__(self, table: RawTable, roles: Roles, account: Account) -> None:
        self._table, self._account = table, account
        self._at = {role: column for column, role in roles.items()}
        self._skipped, self._kept = table.skipped.copy(), np.ones(len(table), dtype=bool)
        self._is_rare = np.zeros(len(table), dtype=bool)
        self._names, self._queue = [ONE_PRODUCT], np.zeros(len(table), dtype=np.intp)
        if "queue" in self._at:
            self._names, self._queue = coded_names(table, self._at["queue"], "queue")

    def read(self, units: Mapping[int, str], unit: str, progress: Progress) -> dict[str, Jobs]:
        """By machine; the only one has no name."""
        self.read_rows(units, unit, progress)
        jobs, rows = self._count, [np.arange(len(self._table))]
        machines, machine = self._machines, self._machine
        if machines[1:]:
            self._drop(machine < 0, f"{quoted(self._table.headers[self._at['machine']])} is empty")
            rows = rows_by_key(machine + 1, len(machines) + 1)[1:]
        found = {name: self._jobs(own) for name, own in zip(machines or [""], rows, strict=True)}
        self._account.note(*self._table.sheet_notes, *self._skipped.notes())
        if not any(found.values()):
            raise InputError(" ".join(["no job can be used.", *self._skipped.notes()]))
        if (lost := jobs - self._merged - int(self._kept.sum())) > _WORRYING_SHARE * jobs:
            text = f"{grouped(lost)} of the {grouped(jobs)} jobs cannot be used"
            self._account.ask(
                "unusable rows", f"{text}, so the load is too low. The notes say why."
            )
        used = {name: own for name, own in sorted(found.items()) if own}
        window = self._window() if len(used) > 1 else np.zeros(0)
        return {name: replace(own, window=window) for name, own in used.items()}

    def _window(self) -> Floats:
        """Without arrivals it lasts until the last end, but one long job must not stretch it."""
        arrival, end = self._arrival[self._kept], self._end[self._kept]
        if "arrival" in self._times.moments:
            return np.array([arrival.min(), arrival.max()])
        return np.array([arrival.min(), min(end.max(), arrival.max() + np.mean(end - arrival))])

    def history(self) -> History:
        """The jobs as orders, with those of products that are too rare for a queue."""
        kept = self._kept | self._is_rare
        ordered, quantity = self._arrival[kept], self._quantity
        if not self._times.is_dated and len(ordered):
            self._account.note("The log has no dates, so a replay begins on 1 January 2001.")
            ordered = ordered + _FIRST_UNDATED_DAY - ordered.min() // DAY_SECONDS * DAY_SECONDS
        return History(
            tuple(self._names),
            self._queue[kept].astype(np.int32),
            ordered,
            None if quantity is None else np.where(quantity > 0, quantity, np.nan)[kept],
            machines=tuple(self._machines),
            machine=self._machine[kept].astype(np.int32) if self._machines else None,
            **details(self._table, self._at, kept, self._account),
        )

    def parting_columns(self) -> list[str]:
        """Those under which the jobs overlap far less, as they do on their own machines."""
        rows = np.flatnonzero(self._kept)[:_MOST_JOBS_COMPARED]
        rows = rows[np.argsort(self._start[rows], kind="stable")]

        def overlap(codes: Indices) -> float:
            order = rows[np.argsort(codes[rows], kind="stable")]
            is_same = np.diff(codes[order]) == 0
            is_early = self._start[order[1:]] < self._end[order[:-1]]
            return float(is_early[is_same].mean()) if is_same.any() else 1

        shares = {
            column.header: overlap(codes_of(self._table.columns[column.at].first(rows.max() + 1)))
            for column in profiles_of(self._table)
            if column.form in ("text", "amount") and not column.has_fractions
            if 1 < len(column.distinct) <= min(_MOST_MACHINES, 0.7 * len(column.cells))
            if self._table.headers.count(column.header) == 1
        }
        now = overlap(self._machine)
        return sorted((name for name in shares if shares[name] < now / 2), key=shares.__getitem__)

    @property
    def skipped(self) -> list[str]:
        return self._skipped.notes()

    def read_rows(self, units: Mapping[int, str], unit: str, progress: Progress) -> None:
        table, at = self._table, self._at
        self._times = times = read_times(table, at, units, unit, self._account, progress)
        self._is_setup = self._drop_other_activities()
        self._count = int(self._kept.sum())
        self._drop(self._queue < 0, f"{quoted(table.headers[at.get('queue', 0)])} is empty")
        needed = times.moments | ({} if times.duration is None else {"duration": times.duration})
        for role, seconds in needed.items():
            wanted = "a duration" if role == "duration" else "a date or a time"
            tally_unreadable(table, at[role], np.isnan(seconds) & self._kept, wanted, self._skipped)
            self._kept[np.isnan(seconds)] = False
        start, end = times.moments.get("start"), times.moments.get("end")
        self._start = needed["end"] - needed["duration"] if start is None else start
        self._end = needed["start"] + needed["duration"] if end is None else end
        self._arrival = times.moments.get("arrival", self._start)
        self._quantity = read_amounts(table, at["quantity"]).values if "quantity" in at else None
        nowhere: tuple[list[str], Indices] = [], np.full(len(table), -1)
        self._machines, self._machine = (
            coded_names(table, at["machine"], "machine") if "machine" in at else nowhere
        )
        self._merged = self._merge_bookings() if "order number" in at else 0

    def _merge_bookings(self) -> int:
        """Rows of one order, product and machine are one job where each follows the last at once.

        Returns how many rows became a part of another.
        """
        column, rows = self._at["order number"], np.flatnonzero(self._kept)
        hashes = np.sort(np.fromiter(map(hash, self._table.columns[column]), np.int64))
        if np.diff(hashes).all() or not len(rows):  # No number comes twice.
            return 0
        numbers = codes_of(self._table.columns[column])
        keys = np.array([numbers, self._queue, self._machine])
        rows = rows[np.lexsort((self._start[rows], *keys[:, rows]))]
        goes_on = np.append(
            False, (np.diff(keys[:, rows]) == 0).all(axis=0) & (numbers[rows[1:]] >= 0)
        )
        start, end, order = self._start[rows], self._end[rows], np.cumsum(~goes_on) - 1
        if goes_on.mean() < _WORRYING_SHARE:
            return 0
        work, pause = (end - start).clip(1e-9), np.append(0, start[1:] - end[:-1])
        firsts = np.flatnonzero(~goes_on | (np.abs(pause) > _WORRYING_SHARE * work))
        self._end[rows[firsts]] = np.maximum.reduceat(end, firsts)
        if self._quantity is not None:
            made = np.nan_to_num(self._quantity[rows])
            if not np.diff(made)[goes_on[1:]].any():  # Each booking repeats the order's quantity.
                made = made * work / np.bincount(order, work)[order]
            self._quantity[rows[firsts]] = np.add.reduceat(made, firsts)
        self._drop(np.delete(rows, firsts), "it is a further booking on the job before it")
        text = f"Rows with the same {quoted(self._table.headers[column])} were taken for bookings"
        answer = without("order number", "each row is an order")
        self._account.ask(
            "bookings", f"{text} on one order: {grouped(order[-1] + 1)} orders.", answer
        )
        return len(rows) - len(firsts)

    def _drop(self, rows: NDArray[np.bool_] | Indices, reason: str) -> None:
        numbers = np.flatnonzero(rows) if rows.dtype == bool else np.sort(rows).astype(np.intp)
        self._skipped.add(reason, self._table.lines[numbers[self._kept[numbers]]])
        self._kept[rows] = False

    def _drop_other_activities(self) -> NDArray[np.bool_]:
        """Returns which rows are set-ups. They may also stand in the products' own column."""
        if "activity" in self._at:
            names, code = coded_names(self._table, self._at["activity"], "activity")
            is_other = list(map(stops_among(names).__contains__, names))
        else:
            names, code = self._names, self._queue
            is_other = [name_key(name) in _SETUP_NAMES for name in names]
        setups = [
            other and (is_setup(name) or code is self._queue)
            for name, other in zip(names, is_other, strict=True)
        ]
        is_setup_row: NDArray[np.bool_] = np.array([*setups, False])[code]
        self._drop(is_setup_row, "it is a set-up, which counts as a switch-over and not as a job")
        self._drop(np.array([*is_other, False])[code], "it is a stop, and not a job")
        return is_setup_row

    def _jobs(self, rows: Indices) -> Jobs | None:
        start, end, queue = self._start, self._end, self._queue
        setup_rows, order = rows[self._is_setup[rows]], rows[self._kept[rows]]
        if (np.diff(start[order]) < 0).any() or (np.diff(end[order]) < 0).any():
            order = order[np.lexsort((self._arrival[order], end[order], start[order]))]
        self._move_setups_out(order)
        self._drop(order[(start < self._arrival)[order]], "the job starts before it arrives")
        self._drop(order[(end < start)[order]], "the job ends before it starts")
        again = np.flatnonzero(np.diff(start[order]) == 0)
        one, other = order[again], order[again + 1]
        same = [column[one] == column[other] for column in (queue, self._arrival, end)]
        self._drop(other[np.logical_and.reduce(same) & (end > start)[other]], "the same job again")
        order = order[self._kept[order]]
        work = np.bincount(queue[order], (end - start)[order], len(self._names))
        self._drop(order[work[queue[order]] == 0], "no job of its product took any time")
        order = order[self._kept[order]]
        counts = np.bincount(queue[order], minlength=len(self._names))
        rare = order[(counts < FEWEST_JOBS)[queue[order]]]
        is_said = (
            "queue" in self._at and profiles_of(self._table)[self._at["queue"]].names_a_product
        )
        is_possible = is_said and np.count_nonzero(counts) < min(0.8 * len(order), limits.QUEUES)
        if 2 * len(rare) > len(order) > 10 * FEWEST_JOBS and not is_possible:
            header = quoted(self._table.headers[self._at["queue"]])
            answers = any_column("queue"), without("queue", "all is one product")
            raise Unsettled(f"{header} names hardly any queue twice.", *answers)
        if len(rare) <= _NEGLIGIBLE_SHARE * len(order):
            names = listed([self._names[code] for code in np.unique(queue[rare])])
            self._is_rare[rare] = True
            self._drop(rare, f"its queue has fewer than {FEWEST_JOBS} jobs ({names})")
            order = order[self._kept[order]]
        if not len(order):
            return None
        present = np.bincount(queue[order], minlength=len(self._names)) > 0
        setups = np.array([start[setup_rows], end[setup_rows]])
        setups = setups[:, np.isfinite(setups).all(axis=0)]
        if self._times.setup is not None:
            own = order[self._times.setup[order] > 0]
            setups = np.hstack((setups, [start[own] - self._times.setup[own], start[own]]))
        moments = self._times.moments
        return Jobs(
            [self._names[code] for code in np.flatnonzero(present)],
            (np.cumsum(present) - 1)[queue[order]],
            self._arrival[order],
            start[order],
            end[order],
            has_arrivals="arrival" in moments,
            is_dated=self._times.is_dated,
            worked_out=next((key for key in ("start", "end") if key not in moments), None),
            quantity=None if self._quantity is None else self._quantity[order],
            setups=setups,
        )

    def _move_setups_out(self, order: Indices) -> None:
        """A set-up is booked inside its job if the pause before the job is too short for it."""
        if (setup := self._times.setup) is None:
            return
        start, end, later = self._start, self._end, order[1:]
        fits_before = (start[later] - end[order[:-1]] >= 0.9 * setup[later])[setup[later] > 0]
        if len(fits_before) and fits_before.mean() < 0.9:
            if "end" not in self._times.moments and _runs_on_after(start, end, setup, order):
                end[order] += np.nan_to_num(setup[order])
            start[order] = np.minimum(
                start[order] + np.nan_to_num(setup[order]).clip(0), end[order]
            )
            header = quoted(self._table.headers[self._at["setup"]])
            self._account.note(f"The set-ups in {header} were taken off the start of their jobs.")


def _runs_on_after(start: Floats, end: Floats, setup: Floats, order: Indices) -> bool:
    """Whether the durations leave the set-ups out: the pause after each job has room for it."""
    own = np.flatnonzero(setup[order[:-1]] > 0)
    pauses = start[order[own + 1]] - end[order[own]]
    return bool(len(own)) and bool(np.mean(pauses >= 0.9 * setup[order[own]]) > 0.9)


def codes_of(texts: Iterable[str]) -> Indices:
    """The same number for the same text, and -1 for an empty one."""
    codes = {"": -1}
    return np.array([codes.setdefault(text, len(codes) - 1) for text in texts], dtype=np.intp)


def coded_names(table: RawTable, column: int, role: str) -> tuple[list[str], NDArray[np.intp]]:
    """Each queue's commonest spelling, and each row's queue or -1."""
    texts = table.columns[column]
    names: dict[str, tuple[int, str]] = {"": (-1, "")}
    codes = {}
    for spelling, _ in Counter(texts).most_common():
        name = unguard_text(tidy(spelling))
        codes[spelling] = names.setdefault(name.casefold(), (len(names) - 1, name))[0]
    if len(names) - 1 > limits.QUEUES:
        text = f"{quoted(table.headers[column])} has {grouped(len(names) - 1)} different names"
        raise Unsettled(f"{text}; the limit is {grouped(limits.QUEUES)}.", any_column(role))
    queue = np.fromiter(map(codes.__getitem__, texts), dtype=np.intp, count=len(texts))
    return [name for _, name in names.values()][1:], queue
