"""Lanes that the tuned kernel runs."""

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.simulation.kernel.records import Plan, Table, table_of
from pollgui.methods.simulation.kernel.streams import (
    AHEAD,
    Stream,
    TunedServer,
    TunedState,
    TunedSums,
    TunedTotals,
)
from pollgui.methods.simulation.kernel.tuned import advance
from pollgui.methods.simulation.lanes import LANES, Lanes, as_fractions, lane_seeds
from pollgui.methods.simulation.plan import is_on_lattice, with_repairs
from pollgui.model.system import System

_SHARE_WITH_PHANTOMS = 0.25
_MOST_PHANTOMS = 1.5
_MOST_PHANTOMS_EACH = 30


class TunedLanes(Lanes):
    def __init__(self, system: System, plan: Plan, seed: int, threads: int | None) -> None:
        super().__init__(plan, threads, TunedTotals, TunedSums)
        queues = len(plan.rules)
        seeds = lane_seeds(seed, queues, 4)
        self._streams = streams = table_of(Stream, LANES, queues)
        for purpose, name in enumerate(("gap_seed", "service_seed", "filling_seed")):
            streams[name] = seeds[:, :-1, purpose]
        streams["used"] = AHEAD
        _set_first_arrivals(streams, plan, as_fractions(seeds[:, :-1, -1]))
        _set_moments(streams, system, plan)
        _set_phantoms(streams, system, plan)
        self._servers = servers = table_of(TunedServer, LANES)
        servers["round_seed"], servers["seed"] = seeds[:, -1, 0], seeds[:, -1, 1]
        servers["queue"], servers["gate"] = plan.route[0], -np.inf
        servers["load"], servers["open_share"] = plan.rules["load"].sum(), _open_share(plan)
        servers["has_phantoms"] = streams["phantom_step"].any()
        switches = len(plan.route) if plan.never_rests else 0
        self._ahead = np.empty((LANES, 2 * queues + switches, AHEAD))
        self._switches_used = np.full((LANES, switches), AHEAD, dtype=np.uint32)
        self._cells = np.empty((LANES, AHEAD), dtype=np.int64)

    def run(self, steps: int, first_batch: int, batches: int) -> None:
        state = TunedState(
            self._servers,
            self._streams,
            self._ahead,
            self._switches_used,
            self._cells,
            self.histograms,
            self._totals,
            self._sums,
        )
        span = first_batch, first_batch + batches
        self._share_out(lambda lanes: advance(self._plan, state, lanes, span, steps))

    @property
    def backlogs(self) -> Floats:
        waiting: Floats = self._servers["now"][:, None] - self._streams["arrival"]
        return waiting.clip(0)


def _open_share(plan: Plan) -> float:
    return plan.open_week / plan.week if plan.week else 1.0


def _set_first_arrivals(streams: Table, plan: Plan, phases: Floats) -> None:
    on_clock = arrival = (
        phases * plan.laws[plan.rules["gap_law"]]["mean"] * plan.rules["batch_size"]
    )
    if plan.week:
        weeks, rest = np.divmod(on_clock, plan.week)
        opens, closes = plan.open_spans.T
        within = (np.minimum(rest[..., None], closes) - opens).clip(0).sum(axis=-1)
        arrival = weeks * plan.open_week + within
    streams["on_clock"], streams["arrival"], streams["ready"] = on_clock, arrival, arrival
    streams["previous"] = np.nan


def _set_moments(streams: Table, system: System, plan: Plan) -> None:
    """Of a customer, which may be a batch."""
    rules, open_share = plan.rules, _open_share(plan)
    gap, item, size = (
        plan.laws[rules["gap_law"]],
        plan.laws[rules["service_law"]],
        rules["batch_size"],
    )
    handling = np.array([with_repairs(system, queue.batch_handling, 0) for queue in system.queues])
    work, scatter = size * item["mean"] + handling[:, 0], size * item["variance"] + handling[:, 1]
    of_gaps = (rules["load"] * open_share) ** 2 * size * gap["variance"]
    streams["mean_gap"] = size * gap["mean"] * open_share
    streams["mean_service"], streams["mean_service_square"] = work, work**2 + scatter
    streams["surprise_variance"] = rules["load"].sum() ** 2 * scatter + of_gaps


def _set_phantoms(streams: Table, system: System, plan: Plan) -> None:
    """The rarer a queue is, the more phantoms it gets for each customer."""
    shares = system.arrival_rates / system.arrival_rates.sum()
    counts = min(_SHARE_WITH_PHANTOMS, _MOST_PHANTOMS / len(shares)) / shares
    streams["phantom"] = np.inf
    for row, queue in enumerate(system.queues):
        count, gaps = min(float(counts[row]), _MOST_PHANTOMS_EACH), queue.interarrival
        if count >= 2 and not (plan.week or queue.is_batched or gaps.zeros or is_on_lattice(gaps)):
            streams["phantom_weight"][:, row] = 1 / count
            streams["phantom_step"][:, row] = np.exp(-1 / count)
