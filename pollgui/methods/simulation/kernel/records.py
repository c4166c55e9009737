"""The records that the compiled code works on.

Each class lists the fields of one row of a structured array, so no size is written down twice.
Places in arrays are unsigned, which spares the compiled code a test for negative ones.
"""

from enum import IntEnum
from functools import cache
from typing import Annotated, NamedTuple, get_args, get_type_hints

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats

Index = Annotated[int, np.uint32]
Seed = np.uint64
Table = NDArray[np.void]
"""An array of one of the records below."""
Indexes = NDArray[np.uint32]
Integers = NDArray[np.int64]


@cache
def _dtype_of(record: type) -> np.dtype[np.void]:
    hints = get_type_hints(record, include_extras=True).items()
    return np.dtype([(name, (get_args(hint) or [hint])[-1]) for name, hint in hints], align=True)


def table_of(record: type, *shape: int) -> Table:
    """Filled with zeros."""
    return np.zeros(shape, _dtype_of(record))


def columns_of(table: Table, after: type | None = None) -> Floats:
    """Records of floats as one more axis, without the fields that they inherit from `after`."""
    columns: Floats = table[..., None].view(np.float64)
    inherited = len(get_type_hints(after)) if after else 0
    return columns[..., inherited:]


class Law:
    """How to draw one random time: `scale` times an entry of the plan's data, from `start` on."""

    start: Index
    choices: Index
    """The number of values to pick from, or 0 for a table of quantiles."""
    scale: float
    slip: float
    """The chance of a random stretch, which keeps clockwork streams from locking in phase."""
    mean: float
    variance: float
    """For work, both include its repairs."""
    can_fail: bool


class Rule:
    """How one queue is served."""

    gate: int
    takes: int
    """These two are places in `GATES` and `TAKES`."""
    stops_by_chance: bool
    chance: float
    limit: int
    longest_visit: float
    batch_size: int
    handling: float
    minimum_run: float
    longest_hold: float
    gap_law: Index
    service_law: Index
    size_law: Index
    size_follows_service: float
    """The share of the orders whose size has the same rank as their service time."""
    load: float


class Plan(NamedTuple):
    """A system at one load. Nothing in it changes during a run."""

    rules: Table
    routing: int
    route: Indexes
    round_starts: Indexes
    """Where each round begins on the route, and where the last one ends."""
    period: float
    """0 without a wheel."""
    rounds_due: Floats
    """When the first rounds are due, if holidays make that irregular. The others follow evenly."""
    never_rests: bool
    """Whether it is a fixed round whose switch-overs take time."""
    switch_laws: Indexes
    """By source and target. A server that never rests has one row, by the position it leaves."""
    switch_costs: Floats
    """By source and target."""
    switch_is_on_entering: bool
    round_mean: float
    round_variance: float
    settling_time: float
    """How long empty rounds take to forget where the server was."""
    laws: Table
    data: Floats
    mean_uptime: float
    repair_law: int
    week: float
    """On the clock; 0 unless arrivals come while the server is closed."""
    open_week: float
    open_spans: Floats
    per_wait_unit: float
    """One over a typical wait, around which the histogram is laid."""


class Server:
    """Where the server is, and how far its visit and its round have got."""

    now: float
    position: int
    """On the route."""
    queue: Index
    began: float
    gate: float
    """Customers who came later than this are not served in this visit."""
    served: int
    round_gate: float
    """When the round reached its first queue."""
    round_end: int
    """The position after the round's last."""
    rounds: int
    """How many rounds of a wheel have begun."""
    seed: Seed


class Head:
    """What the rules know of a queue: its first customer, who may still be on the way."""

    arrival: float
    """In working time."""
    on_clock: float
    """Its arrival on the clock, which orders those who join at an opening."""
    ready: float
    """From when on the queue is worth a visit."""


class Order:
    arrival: float
    on_clock: float
    units: float
    work: float
    """Its service time, without repairs."""
    start: float
    end: float
    """The player fills in these two."""


class SpellKind(IntEnum):
    RUN = 0
    CHANGEOVER = 1
    REPAIR = 2
    IDLE = 3
    ROUND = 4
    """From when a wheel's round was due until it began."""
    CIRCLING = 5
    """Empty rounds of a server that never rests, which are not played one by one."""


class Spell:
    """A stretch of the server's time. The repairs in one piece of work make one spell."""

    kind: Index
    queue: Index
    source: Index
    """The queue that the latest changeover came from."""
    start: float
    end: float


class Totals:
    """What the server did in one batch of a run."""

    duration: float
    switching: float
    rounds: float
    late_rounds: float


class Sums:
    """What one queue saw in one batch of a run."""

    waits: float
    customers: float
    changeovers: float
    """Into it."""
    spent: float
    """On the changeovers that belong to it."""


# Waits are counted in bins of equal ratio, which are found from the bits of the float.
BIN_BITS = 5
OCTAVES = 48
BINS = OCTAVES << BIN_BITS
LOWEST_OCTAVE = -28

# So are stock levels, after an offset that makes their first 128 bins equally wide. A bin includes
# its upper edge, and the first holds only 0.
LEVEL_BITS = 7
LEVEL_BINS = (20 << LEVEL_BITS) + 1
