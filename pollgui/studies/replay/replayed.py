"""One scenario played on a history."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pollgui.basics import limits
from pollgui.basics.dates import DAY_SECONDS, YEAR_SECONDS, iso_moments, span_of_days
from pollgui.basics.errors import InputError
from pollgui.basics.names import shortened
from pollgui.basics.numbers import Cell
from pollgui.basics.progress import Progress, ignore_progress
from pollgui.methods.results.result import Result
from pollgui.model.clock import Clock
from pollgui.model.distribution import checked_amount
from pollgui.model.history import History
from pollgui.model.project import Project
from pollgui.model.system import System
from pollgui.studies.replay.ledger import deadlines, lateness
from pollgui.studies.replay.orders import orders_for
from pollgui.studies.replay.playing import Played, in_seconds, play
from pollgui.studies.replay.review import Review, review
from pollgui.studies.replay.wording import left_out

ADDED = "new order"
MOMENT_COLUMNS = ("ordered", "start", "end", "due")


class NewOrder(NamedTuple):
    product: str
    quantity: float


@dataclass(frozen=True, eq=False)
class Replayed:
    project: Project
    system: System
    """As it is in the project."""
    history: History
    played: Played
    lost: dict[str, int]
    """For each product without a queue, its number of orders."""
    start: float | None
    """The moment from which it works off a backlog."""

    @property
    def left_out(self) -> list[str]:
        return left_out(self.played, self.lost, self.history.period is not None)

    def review(self, result: Result | None, progress: Progress = ignore_progress) -> Review:
        """`result` is the model's for this scenario, in any unit."""
        wanted, is_whole = self.project.wanted_fill_rate, self.start is None
        return review(
            self.played, self.history.period, result, wanted, progress, self.lost, is_whole
        )

    def columns(self) -> dict[str, Sequence[Cell]]:
        """One element an order, as they came. Moments are ISO texts."""
        played, orders = self.played, self.played.orders
        order = np.lexsort((orders.entry % (len(self.history) + 1), orders.ordered))
        due = deadlines(played)
        late = np.array([False, True, None])[
            np.nan_to_num(lateness(played, due), nan=2).astype(int)
        ]
        # The end of a day is written as its last second, so that the date is the promised one.
        due -= orders.due % DAY_SECONDS == 0
        numbers = self.history.numbers
        called = np.full(len(orders), None) if numbers is None else numbers[orders.entry]
        return {
            "scenario": [self.system.name] * len(orders),
            "queue": np.array(self.system.names, dtype=object)[orders.queue[order]].tolist(),
            "ordered": iso_moments(orders.ordered[order]),
            "quantity": orders.units[order].tolist(),
            "start": iso_moments(played.clock.starts(played.start[order])),
            "end": iso_moments(played.ready[order]),
            "due": iso_moments(due[order]),
            "late": late[order].tolist(),
            "order": np.where(orders.entry < 0, np.array(ADDED, object), called)[order].tolist(),
        }

    def scenario_for(self, start: float, end: float) -> System:
        """With each product's demand between two moments. All else stays as it is."""
        orders, queues = self.played.orders, self.system.queues
        regular = Clock(self.system.calendar, start, holidays=False)
        duration = float(np.ptp(regular.working_time(np.array([start, end]))))
        is_within = (orders.ordered >= start) & (orders.ordered < end)
        if not (duration > 0 and is_within.any()):
            raise InputError(f"The history has no demand from {span_of_days(start, end)}")
        units = np.bincount(orders.queue[is_within], orders.units[is_within], len(queues))
        usual = duration * self.played.system.arrival_rates * [queue.units for queue in queues]
        # A queue needs some demand, so a product without any keeps a hundredth of its own.
        stretches = (usual / np.where(units > 0, units, usual / 100)).tolist()
        return self.system.replace(
            name=f"{shortened(self.system.name, 150)}, {span_of_days(start, end)}",
            queues=tuple(
                queue.replace(interarrival=queue.interarrival.scaled(stretch))
                for queue, stretch in zip(queues, stretches, strict=True)
            ),
        )


def replay_scenario(
    project: Project,
    system: System,
    history: History,
    start: float | None = None,
    added: Sequence[NewOrder] = (),
    progress: Progress = ignore_progress,
) -> Replayed:
    """With a `start`, earlier orders are the backlog, except those that are marked as done."""
    in_its_seconds = in_seconds(project, system)
    orders, lost = orders_for(history, system, project.machines)
    first = float(orders.ordered.min())
    if start is not None and history.is_open is not None:
        orders = orders.only(history.is_open[orders.entry] | (orders.ordered >= start))
    for product, quantity in added:
        if start is None:
            raise InputError("A new order needs the moment from which the machine works")
        if not checked_amount(quantity, "the new order's quantity", limits.LONGEST_TIME):
            raise InputError("the new order's quantity must be above 0")
        orders = orders.with_one_more(system.row_of(product), start, quantity)
    if not len(orders):
        raise InputError(f"{system.name} has no open orders. Add one, or give a list of them")
    if start is not None and abs(start - first) > limits.HISTORY_YEARS * YEAR_SECONDS:
        raise InputError(f"The start is over {limits.HISTORY_YEARS} years from the first order")
    clock = Clock(system.calendar, first if start is None else min(first, start))
    began = None if start is None else clock.working_time_at(start)
    played = play(in_its_seconds, orders, clock, began, progress)
    return Replayed(project, system, history, played, lost, start)


def review_if_any(
    project: Project, system: System, result: Result | None, progress: Progress = ignore_progress
) -> Review | None:
    """None if the project has no history, or none that this scenario can play."""
    if project.history is None:
        return None
    try:
        replayed = replay_scenario(project, system, project.history, progress=progress)
        return replayed.review(result, progress)
    except InputError:
        return None
