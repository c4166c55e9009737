"""Runs and changeovers by day and hour: of a replay, or of typical rounds with steady demand."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pollgui.basics import limits
from pollgui.basics.dates import WEEK_SECONDS, iso_moments, monday_of, weekday_in_words
from pollgui.basics.numbers import Cell, Floats, grouped
from pollgui.basics.progress import Progress
from pollgui.methods.simulation.kernel.records import SpellKind, Table
from pollgui.model.clock import Clock
from pollgui.model.pace import demand_at, times_between_runs
from pollgui.model.project import Project
from pollgui.model.stability import overload
from pollgui.model.system import System
from pollgui.studies.replay.orders import Orders
from pollgui.studies.replay.playing import Played, in_seconds, play

ACTIVITIES = {
    SpellKind.RUN: "run",
    SpellKind.CHANGEOVER: "changeover",
    SpellKind.CIRCLING: "changeovers without runs",
}

_TURNS_TO_SETTLE = 4
_ROUNDS_TO_SETTLE = 20
_WEEKS_WITHOUT_A_WHEEL = 2
_MOST_WEEKS = 26
_MOST_RUNS_A_WEEK = 1500
_ORDERS_IN_ALL = 300_000
_LOAD_FOR_AN_OVERLOAD = 0.9
_GOLDEN = 0.618034
_DIGITS = 3


@dataclass(frozen=True, eq=False)
class Schedule:
    """What a machine does between two moments. `rows()` gives it for pandas."""

    system: System
    clock: Clock
    spells: Table
    """In order, and in working seconds of the clock."""
    units: Floats
    """What each spell makes."""
    start: float
    end: float
    is_typical: bool
    warning: str | None = None

    @property
    def mondays(self) -> list[float]:
        mondays: list[float] = np.arange(monday_of(self.start), self.end, WEEK_SECONDS).tolist()
        return mondays

    def between(self, start: float, end: float) -> "Schedule":
        """A run that reaches into this time is kept whole."""
        first, last = self.clock.working_time(np.array([start, end]))
        kept = (self.spells["end"] > first + 1e-3) & (self.spells["start"] < last - 1e-3)
        return replace(self, spells=self.spells[kept], units=self.units[kept], start=start, end=end)

    def rows(self) -> list[dict[str, Cell]]:
        """A dict for each run and changeover, with ISO moments and its working hours."""
        spells, names = self.spells, self.system.names
        starts, ends = self.clock.starts(spells["start"]), self.clock.ends(spells["end"])
        columns = (
            spells.tolist(),
            self.units.tolist(),
            starts,
            iso_moments(starts),
            iso_moments(ends),
        )
        return [
            {
                "scenario": self.system.name,
                "day": weekday_in_words(moment),
                "start": start,
                "end": end,
                "activity": ACTIVITIES[kind],
                "queue": None if kind == SpellKind.CIRCLING else names[row],
                "quantity": units if kind == SpellKind.RUN else None,
                "from": names[source] if kind == SpellKind.CHANGEOVER else None,
                "hours": round((last - first) / 3600, 6),
            }
            for (kind, row, source, first, last), units, moment, start, end in zip(
                *columns, strict=True
            )
        ]

    def __repr__(self) -> str:
        runs = int((self.spells["kind"] == SpellKind.RUN).sum())
        return (
            f"Schedule of {self.system.name!r}: {grouped(runs)} runs in {len(self.mondays)} weeks."
        )


def schedule_of(played: Played, warning: str = "") -> Schedule:
    spells = played.spells
    spells = spells[np.isin(spells["kind"], list(ACTIVITIES)) & (spells["end"] > spells["start"])]
    runs = np.flatnonzero(spells["kind"] == SpellKind.RUN)
    is_run = np.isfinite(played.end)
    middles = (played.start[is_run] + played.end[is_run]) / 2
    run = (spells["start"][runs].searchsorted(middles, "right") - 1).clip(0)
    units = np.zeros(len(spells))
    units[runs] = np.bincount(run, played.orders.units[is_run], len(runs))[: len(runs)].round(6)
    start = played.clock.starts(np.array([played.began]))[0]
    end = max(played.clock.ends(np.array([played.ended]))[0], start + 1)
    return Schedule(played.system, played.clock, spells, units, start, end, False, warning or None)


def typical_schedule(
    project: Project, system: System, monday: float, progress: Progress, weeks: int | None = None
) -> Schedule:
    """With steady demand and no holidays, once it has settled. A wheel shows a whole turn."""
    system = in_seconds(project, system)
    # The clock begins a week early, since a run may reach into the first Monday.
    monday = monday_of(monday)
    clock = Clock(system.calendar, monday - WEEK_SECONDS, holidays=False)
    week, problem = clock.calendar.week_seconds, overload(system, system.load)
    cycles = times_between_runs(system, min(system.load, _LOAD_FOR_AN_OVERLOAD))
    turn = system.wheel.period * len(system.rounds) if system.wheel else float(cycles.max())
    usual = math.ceil(turn / week - 1e-9) if system.wheel else _WEEKS_WITHOUT_A_WHEEL
    length = week * (weeks or min(usual, _MOST_WEEKS))
    visits_all = system.routing == "fixed" and cycles.min() > 0
    gaps = cycles if visits_all else np.maximum(cycles, 1 / system.arrival_rates)
    # A machine that changes over every few seconds is shown for less than a week.
    length = min(length, math.ceil(length / week) * _MOST_RUNS_A_WEEK / float((1 / gaps).sum()))
    turns = math.ceil(_ROUNDS_TO_SETTLE / len(system.rounds)) if system.wheel else 0
    settling = max(turns, _TURNS_TO_SETTLE) * turn
    orders = _steady_orders(system, clock, settling + length + turn)
    whole = schedule_of(play(system, orders, clock, 0.0, progress))
    spells = whole.spells.copy()
    spells["start"] += week - settling
    spells["end"] += week - settling
    digits = _DIGITS - 1 - np.floor(np.log10(whole.units.clip(1e-9)))
    units = (whole.units * 10**digits).round() / 10**digits
    weeks_shown = math.ceil(length / week - 1e-9)
    end = monday + WEEK_SECONDS * weeks_shown
    if length < 0.999 * week * weeks_shown:
        end = float(clock.ends(np.array([week + length]))[0])
    warning = problem and f"{problem}. Its runs grow ever longer, so none is typical."
    settled = Schedule(system, clock, spells, units.round(9), monday, end, True, warning)
    return settled.between(monday, end)


def _steady_orders(system: System, clock: Clock, duration: float) -> Orders:
    """At even intervals. A wheel that skips nothing makes each period's mean demand."""
    is_fluid = system.wheel is not None and system.routing == "fixed"
    each, rows, times, sizes = max(_ORDERS_IN_ALL // len(system.queues), 2000), [], [], []
    for row, demand in enumerate(demand_at(system, system.load).tolist()):
        queue, size = system.queues[row], demand * duration / each
        if queue.counts_customers or queue.is_batched or (queue.units > size and not is_fluid):
            size = queue.units
        count = math.ceil(demand * duration / size)
        limits.check_count(count, limits.HISTORY_ORDERS, f"orders of {queue.name} to schedule")
        times.append((np.arange(count) + (row + 1) * _GOLDEN % 1) * size / demand)
        rows.append(np.full(count, row))
        sizes.append(np.full(count, size))
    working = np.concatenate(times)
    nothing = np.full(len(working), np.nan)
    entries = np.arange(len(working))
    orders = Orders(
        np.concatenate(rows), clock.starts(working), np.concatenate(sizes), nothing, entries
    )
    return orders.only(working <= max(duration, working.min()))
