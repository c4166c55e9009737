"""The state of the tuned kernel, in which a queue is only the stream of its arrivals."""

from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.simulation.kernel.jit import compiled, inlined
from pollgui.methods.simulation.kernel.records import (
    Head,
    Index,
    Indexes,
    Integers,
    Plan,
    Seed,
    Server,
    Sums,
    Table,
    Totals,
)

AHEAD = 128
"""So many times of one law are drawn together, because that is quicker."""

# These turn a seed into an unrelated one. They are the digits of √7 and √11 after the point.
FOR_SWITCH = np.uint64(0xA54FF53A5F1D36F1)
FOR_PHANTOMS = np.uint64(0x510E527FADE682D1)


class TunedServer(Server):
    origin: float
    """The place of time 0 in the open week."""
    round_seed: Seed
    work: float
    load: float
    open_share: float
    has_phantoms: bool


class Stream(Head):
    """Each has seeds of its own, so that a change elsewhere leaves its draws as they are."""

    previous: float
    """The arrival on the clock before the first customer's."""
    used: Index
    """How many of the times that were drawn ahead have been taken."""
    gap_seed: Seed
    service_seed: Seed
    filling_seed: Seed
    """The gap seed as it was before the first batch filled."""
    mean_gap: float
    mean_service: float
    mean_service_square: float
    surprise_variance: float
    backlog: float
    surprises_seen: float
    phantom: float
    phantom_chance: float
    phantom_weight: float
    phantom_step: float
    """The factor between the tail chances of two phantoms, or 0 for none."""


class TunedTotals(Totals):
    """With the controls that all queues share."""

    surprises: float
    by_work: float
    excess: float
    work_change: float
    work_square_change: float
    delays: float
    delay_squares: float
    delays_by_wait: float


class TunedSums(Sums):
    """With the queue's own controls."""

    by_surprise: float
    by_lull: float
    lulls: float
    work_by_lull: float
    unseen_time: float
    unseen_count: float
    backlog_change: float
    square_change: float
    product_change: float


class TunedState(NamedTuple):
    """Each array has a row for each lane."""

    servers: Table
    streams: Table
    ahead: Floats
    """By law: each queue's gaps, each queue's services, and the switch-overs of a fixed round."""
    switches_used: Indexes
    cells: Integers
    histograms: Integers
    totals: Table
    sums: Table


class Lane(NamedTuple):
    """One lane's row of the state, with the totals and sums of one batch."""

    server: TunedServer
    streams: Table
    ahead: Floats
    switches_used: Indexes
    cells: Integers
    histogram: Integers
    totals: TunedTotals
    sums: Table


@inlined
def seed_of_customer(stream: Stream, purpose: Seed) -> Seed:
    """A seed that belongs to a queue's next customer.

    What is drawn from it is the same in two similar runs, however they came to that customer.
    """
    return stream.gap_seed + np.uint64(stream.used + 1) * purpose


@compiled
def move_origin(plan: Plan, lane: Lane, by: float) -> None:
    """Times near 0 keep their precision. The batch's duration takes up the difference."""
    server, on_clock = lane.server, by
    if plan.week > 0:
        weeks = np.floor((server.origin + by) / plan.open_week)
        server.origin += by - weeks * plan.open_week
        on_clock = weeks * plan.week
    server.now -= by
    server.began -= by
    server.gate -= by
    lane.totals.duration += by
    for stream in lane.streams:
        stream.arrival -= by
        stream.ready -= by
        stream.phantom -= by
        stream.on_clock -= on_clock
        stream.previous -= on_clock
