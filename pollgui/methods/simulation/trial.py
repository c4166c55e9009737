"""One run of a fixed length, which gives a plan's waits, changeovers and stock together.

Trials with the same seed, length and parcels play the same orders, so they differ by their plans.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pollgui.basics.progress import Progress
from pollgui.methods.simulation.lanes import LANES
from pollgui.methods.simulation.outcome import Settings, Simulated
from pollgui.methods.simulation.plan import make_plan
from pollgui.methods.simulation.played_lanes import PlayedLanes
from pollgui.methods.simulation.shelf import bin_width
from pollgui.methods.simulation.stock import Shelves
from pollgui.methods.simulation.stock_run import shelves_of
from pollgui.methods.simulation.tails import Histograms
from pollgui.model.pace import longest_planned_wait, times_between_runs
from pollgui.model.parcels import in_parcels
from pollgui.model.stability import Unstable
from pollgui.model.system import System

_BATCHES = 4
_FEWEST_PLANNED_WAITS = 8
_WARM_UP_SHARE = 0.25
_MOST_OF_THE_WANTED_LENGTH = 6
_BACKLOG_OF_A_GROWING_QUEUE = 0.3


class Trial(NamedTuple):
    simulated: Simulated
    shelves: Shelves


def trial(system: System, parcels: Sequence[int], settings: Settings, progress: Progress) -> Trial:
    """It plays about `settings.most_customers`. Raises Unstable if the server falls behind."""
    played, load = in_parcels(system, parcels), system.load
    wanted = settings.most_customers / (LANES * float(played.arrival_rates.sum()))
    planned = _FEWEST_PLANNED_WAITS * longest_planned_wait(system, load)
    length = min(max(wanted, planned), _MOST_OF_THE_WANTED_LENGTH * wanted)
    batch = length / _BATCHES
    if system.wheel:  # A part of a turn would favour the products that run in it.
        turn = system.wheel.period * len(system.rounds)
        batch = turn * math.ceil(batch / turn) if turn < length else batch
    wait_unit = float(times_between_runs(system, load).mean() + system.service_means.mean())
    widths = np.array([bin_width(queue.order_size) for queue in played.queues])
    plan = make_plan(played, load, wait_unit)
    lanes = PlayedLanes(played, plan, settings.seed, settings.threads, widths)
    with lanes.pool:
        lanes.warm_up(lanes.steps_in(batch * _BATCHES * _WARM_UP_SHARE))
        for done in range(_BATCHES):
            progress(done / _BATCHES)
            lanes.run(lanes.steps_in(batch), done, 1)
    lanes.batches = _BATCHES
    is_growing = np.median(lanes.backlogs, axis=0) > _BACKLOG_OF_A_GROWING_QUEUE * lanes.duration
    if lanes.saturated_period or is_growing.any():
        raise Unstable("The server falls behind")
    waits = lanes.plain_mean_waits
    histograms = Histograms(lanes.histograms, wait_unit, waits, 0 * waits, system)
    simulated = Simulated(
        waits, 0 * waits, histograms, lanes.customers, 0, None, lanes.activity, True
    )
    return Trial(simulated, shelves_of(system, played, load, lanes, has_settled=True))
