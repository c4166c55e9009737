"""A table with one row a queue, as a system."""

import math
import re

import numpy as np

from pollgui.files.importing.roles import SPREADS, TIME_WORDS, Roles, has_unit
from pollgui.files.table_export import unguard_text
from pollgui.files.tables.amounts import read_amounts
from pollgui.files.tables.kinds import is_missing, plain, tidy
from pollgui.files.tables.reader import TOO_WIDE
from pollgui.files.tables.table import RawTable
from pollgui.model import limits
from pollgui.model.distribution import Distribution
from pollgui.model.errors import InputError, located, quoted
from pollgui.model.numbers import Floats
from pollgui.model.queue import TIME_LABELS, Queue, TimeField, parse_discipline
from pollgui.model.system import System
from pollgui.model.units import known_unit, seconds_in

_IMPLAUSIBLE_SCV = 100
_WORDS = ("name", "discipline", "time unit")


class QueueTableImport:
    """`unit` is the project's; by default the table's own."""

    def __init__(self, table: RawTable, roles: Roles, unit: str | None) -> None:
        limits.check_count(len(table), limits.QUEUES, "rows, one for each queue")
        if TOO_WIDE in table.skipped.reasons:
            raise InputError(f"line {table.skipped.reasons[TOO_WIDE][1]} has {TOO_WIDE}")
        self._table, self._roles = table, roles
        self._skipped = table.skipped.copy()
        self._notes: list[str] = []
        self._own_unit = self._text("time unit", 0) or None
        self.unit = unit or self._own_unit or self._unit_of_columns()
        self._figures = {role: self._read(role) for role in roles.columns if role not in _WORDS}

    @property
    def notes(self) -> list[str]:
        used = self._roles.columns.values()
        unused = [quoted(h) for at, h in enumerate(self._table.headers) if at not in used]
        ignored = [f"Columns not used: {', '.join(unused[:20])}."] if unused else []
        return [
            *self._table.sheet_notes,
            *dict.fromkeys(self._notes),
            *ignored,
            *self._skipped.notes(),
        ]

    def system(self, name: str) -> System:
        for time in ("arrival", "service"):
            if not {f"{time} mean", f"{time} rate"} & self._figures.keys():
                raise InputError(
                    f'no column gives the "{time} mean" or the "{time} rate"; '
                    "choose one in the Meaning row, or with --map"
                )
        queues = []
        for row, line in enumerate(self._table.lines.tolist()):
            if sum(bool(tidy(column[row])) for column in self._table.columns) == 1:
                self._skipped.add("a remark, with no figures", [line])
                continue
            times = [self._time(field, row) for field in TIME_WORDS]
            with located(f"line {line}"):
                queues.append(self._queue(row, times))
        return System(name, tuple(queues))

    def _unit_of_columns(self) -> str | None:
        timed = [at for role, at in self._roles.columns.items() if has_unit(role)]
        service = self._roles.columns.get("service mean", -1)
        named = (self._roles.units.get(at) for at in (service, *timed))
        spelled = any(self._table.kinds[at] == "duration" for at in timed)
        return next(filter(None, named), "min" if spelled else None)

    def _text(self, role: str, row: int) -> str:
        column = self._roles.columns.get(role)
        return "" if column is None else unguard_text(tidy(self._table.columns[column][row]))

    def _read(self, role: str) -> Floats:
        column = self._roles.columns[role]
        values, in_seconds = read_amounts(self._table, column)
        values = values.clip(-1e100, 1e100)
        if not has_unit(role):
            return np.where(in_seconds, np.nan, values)
        unit = self._roles.units.get(column) or known_unit(self._own_unit)
        ratio = seconds_in(unit) / seconds_in(self.unit or unit) if unit else 1.0
        power = {"rate": -1, "variance": 2}.get(role.rpartition(" ")[2], 1)
        converted: Floats = values * ratio**power
        if in_seconds.any():
            self.unit = self.unit or "min"
            spelled = values / seconds_in(self.unit) if power == 1 else np.nan
            return np.where(in_seconds, spelled, converted)
        return converted

    def _figure(self, role: str, row: int, optional: bool = False) -> float | None:
        if role not in self._figures:
            return None
        value, column = float(self._figures[role][row]), self._roles.columns[role]
        if is_missing(self._table.columns[column][row]):
            if optional:
                return None
            raise InputError(f"{self._table.place(row, column)}: the {role} is missing")
        if math.isnan(value) or value < 0:
            raise InputError(f"{self._table.cell(row, column)} is not a number of 0 or more")
        return value

    def _time(self, field: TimeField, row: int) -> Distribution:
        time, label = TIME_WORDS[field], TIME_LABELS[field]
        mean = self._figure(f"{time} mean", row)
        if mean is None and (rate := self._figure(f"{time} rate", row)) is not None:
            if rate == 0:
                raise InputError(f"line {self._table.lines[row]}: the {time} rate must be above 0")
            mean = 1 / rate
        if mean is None:
            self._notes.append("No column gives switch-over times, so they are 0.")
        if not mean:
            return Distribution(0, self._figure(f"{time} scv", row, optional=True) or 0)
        spread = next((spread for spread in SPREADS if f"{time} {spread}" in self._figures), None)
        if spread is None:
            scv = 0.0 if field == "switchover" else 1.0
            self._notes.append(
                f"No column gives the variability of the {label}: SCV {scv:g} assumed."
            )
        else:
            given = self._figure(f"{time} {spread}", row) or 0.0
            root = given if spread == "cv" else given / mean
            scv = {"scv": given, "variance": root / mean}.get(spread, root * root)
        if scv > _IMPLAUSIBLE_SCV:
            self._notes.append(f"An SCV of the {label} is above 100. Check its columns and units.")
        with located(f"line {self._table.lines[row]}, {label}"):
            return Distribution(mean, scv)

    def _queue(self, row: int, times: list[Distribution]) -> Queue:
        if "discipline" not in self._roles.columns:
            self._notes.append("No column gives the discipline: exhaustive assumed.")
        text = plain(self._text("discipline", row)) if "discipline" in self._roles.columns else "e"
        count = re.search(r"\d{1,9}", text)  # as in 4-limited
        discipline = parse_discipline(re.sub(r"^k\b|\bk$|[\d\W_]", "", text.casefold()) or text)
        limit = self._figure("limit", row, optional=True) or (count and float(count[0]))
        cost = self._figure("cost", row, optional=True)
        return Queue(
            self._text("name", row) if "name" in self._roles.columns else f"Queue {row + 1}",
            discipline,
            times[0],
            times[1],
            times[2],
            limit=_whole(limit) if limit and discipline == "limited" else None,
            cost=1.0 if cost is None else cost,
            target_wait=self._figure("target wait", row, optional=True),
            batch_size=_whole(self._figure("batch size", row, optional=True) or 1),
            batch_handling=self._figure("batch handling", row, optional=True) or 0.0,
        )


def _whole(value: float) -> int:
    """A fraction becomes 0, which the queue then refuses by the field's name."""
    return int(value) if value == int(value) else 0
