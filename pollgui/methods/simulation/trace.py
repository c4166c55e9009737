"""A few rounds of the player's schedule: for showing, not for measuring."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress
from pollgui.methods.requirements import SIMULATED, uncovered
from pollgui.methods.simulation.compilation import wait_until_compiled
from pollgui.methods.simulation.kernel.records import SpellKind, Table
from pollgui.methods.simulation.plan import make_plan
from pollgui.model.pace import times_between_runs
from pollgui.model.parcels import in_parcels
from pollgui.model.system import System

_ROUNDS = 5
_STRETCHES_BEFORE = 6
_ROUNDS_OF_A_WHEEL = 2
_MOST_ROUNDS_OF_A_WHEEL = 300
_FEWEST_CUSTOMERS = 25
_MOST_CUSTOMERS = 4000
_WEEKS_SHOWN = 1.2
_LOAD_FOR_AN_OVERLOAD = 0.8


class Visit(NamedTuple):
    row: int
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Trace:
    """Time runs from 0 to `duration`. What went before has negative times."""

    system: System
    duration: float
    visits: list[Visit]
    """Those with customers."""
    customers: list[Floats]
    """For each queue, rows of arrival, start of the serving visit and departure (inf if later)."""
    parcel_sizes: list[int]
    """How many customers each of those rows stands for."""
    repairs: Floats
    """Rows of start and end."""
    idle: Floats
    """Rows of start and end of the times in which the server neither serves nor switches."""
    rounds_due: Floats


def trace(system: System, load: float, seed: int, progress: Progress) -> Trace:
    """It works under overload too, where it shows the queues growing."""
    if obstacle := uncovered(system, SIMULATED):
        raise InputError(f"This picture {obstacle}")
    if load <= 0:
        raise InputError("This picture needs a load above 0")
    duration, sizes = _scale(system, load)
    played = in_parcels(system, sizes)
    wait_until_compiled("player", progress)
    from pollgui.methods.simulation.stages import random_schedule  # This loads Numba.

    # What comes before fills the queues, and what comes after lets the visit at the edge end.
    begin = _STRETCHES_BEFORE * duration
    orders, spells = random_schedule(
        played, make_plan(played, load, 1.0), seed, begin + 2 * duration
    )
    for times in (spells["start"], spells["end"]):
        times -= begin
    runs = spells[spells["kind"] == SpellKind.RUN]
    shown = spells[(spells["end"] >= 0) & (spells["start"] < duration)]

    def spans(kind: SpellKind) -> Floats:
        chosen = shown[shown["kind"] == kind]
        return np.column_stack((chosen["start"], chosen["end"]))

    return Trace(
        system,
        duration,
        list(
            map(
                Visit._make,
                shown[shown["kind"] == SpellKind.RUN][["queue", "start", "end"]].tolist(),
            )
        ),
        [_customers(own, runs[runs["queue"] == row], begin) for row, own in enumerate(orders)],
        sizes,
        spans(SpellKind.REPAIR),
        spans(SpellKind.IDLE),
        spans(SpellKind.ROUND)[:, 0],
    )


def _scale(system: System, load: float) -> tuple[float, list[int]]:
    """How long a stretch to show, and the parcels that keep its customers few enough to draw."""
    rates = system.arrival_rates * (load / system.load)
    cycle = system.total_switchover / (1 - (load if load < 1 else _LOAD_FOR_AN_OVERLOAD))
    calendar, week = system.calendar, 0.0
    if calendar and calendar.has_closed_arrivals and calendar.unit_seconds:
        week = _WEEKS_SHOWN * calendar.week_seconds / calendar.unit_seconds
    shown = _ROUNDS * cycle
    if system.wheel:
        shown = system.wheel.period * max(len(system.rounds), _ROUNDS_OF_A_WHEEL)
    elif load < 1:
        shown = max(shown, _ROUNDS * float(np.median(times_between_runs(system, load))))
    duration = max(shown, _FEWEST_CUSTOMERS / float(rates.sum()), week)
    most = max(_MOST_CUSTOMERS // len(rates), _FEWEST_CUSTOMERS)
    sizes = [
        1 if queue.is_batched or queue.counts_customers else max(int(rate * duration / most), 1)
        for queue, rate in zip(system.queues, rates.tolist(), strict=True)
    ]
    duration = min(duration, 2 * most * len(rates) / float((rates / sizes).sum()))
    if system.wheel:  # The picture then begins with the first round.
        turn = system.wheel.period * len(system.rounds)
        most_turns = max(_MOST_ROUNDS_OF_A_WHEEL // len(system.rounds), 1)
        duration = turn * min(round(duration / turn), most_turns) or duration
    return duration, sizes


def _customers(orders: Table, runs: Table, begin: float) -> Floats:
    is_served = np.isfinite(orders["end"])
    visits = np.full(len(orders), np.inf)
    starts = orders["start"][is_served] - begin
    visits[is_served] = runs["start"][runs["start"].searchsorted(starts, "right") - 1]
    return np.column_stack((orders["arrival"] - begin, visits, orders["end"] - begin))
