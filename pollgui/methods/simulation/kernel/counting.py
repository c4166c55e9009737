"""Counts changeovers, and finds the bins of waits and stock levels that records.py describes."""

from typing import Any

import numpy as np

from pollgui.methods.simulation.kernel.jit import inlined
from pollgui.methods.simulation.kernel.records import (
    BIN_BITS,
    BINS,
    LEVEL_BINS,
    LEVEL_BITS,
    LOWEST_OCTAVE,
    Integers,
    Plan,
    Table,
)

_FIRST_BIN = (1023 + LOWEST_OCTAVE) << BIN_BITS
_FIRST_LEVEL = ((1023 + LEVEL_BITS) << LEVEL_BITS) - 1
# Just under the offset, so that rounding does not lift a level off its bin's upper edge.
_LEVEL_OFFSET = (1 << LEVEL_BITS) - 1e-6


@inlined
def count_changeover(plan: Plan, sums: Table, source: int, target: int, times: int) -> None:
    sums[np.uint64(target)].changeovers += times
    if len(plan.switch_costs):  # Without costs it is empty, which spares the tuned kernel this.
        owner = target if plan.switch_is_on_entering else source
        sums[owner].spent += times * plan.switch_costs[source, target]


@inlined
def count_wait(histogram: Integers, queue: int, wait_in_units: float) -> None:
    index: Any = (np.float64(wait_in_units).view(np.int64) >> (52 - BIN_BITS)) - _FIRST_BIN
    histogram[queue, np.uint64(min(max(index, 0), BINS - 1))] += 1


@inlined
def level_bin(level_in_first_bins: float) -> np.uint64:
    bits: Any = np.float64(level_in_first_bins + _LEVEL_OFFSET).view(np.int64)
    return np.uint64(min(max((bits >> (52 - LEVEL_BITS)) - _FIRST_LEVEL, 0), LEVEL_BINS - 1))
