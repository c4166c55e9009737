"""Each product's demand and its spread, from the totals of successive periods."""

from typing import NamedTuple

import numpy as np

from pollgui.basics.dates import DAY_SECONDS, WEEK_SECONDS
from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats, grouped
from pollgui.fitting.orders import Codes

_MONTH_SECONDS = 365 / 12 * DAY_SECONDS
_SHARE_OF_A_FULL_RECORD = 0.3


class Demand(NamedTuple):
    mean: Floats
    sd: Floats
    period: str
    """The one that both are for."""
    span: str


def demand_by_period(when: Floats, product: Codes, amounts: Floats, period: str | None) -> Demand:
    """`when` numbers the periods, or without a `period` holds seconds. Periods are independent."""
    starts, slot = np.unique(when, return_inverse=True)
    span, slots_in_a_period = f"{grouped(len(starts))} {period or 'period'}s", 1.0
    if period is None:
        period, slots_in_a_period = _rhythm(starts)
    cells, cell = np.unique(product * len(starts) + slot, return_inverse=True)
    totals, owner = np.bincount(cell, amounts), cells // len(starts)
    mean = np.bincount(owner, totals) / len(starts)
    squares = (np.bincount(owner, totals**2) - len(starts) * mean**2).clip(0)
    variance = squares / (len(starts) - 1) if len(starts) > 1 else np.nan * mean
    return Demand(mean * slots_in_a_period, np.sqrt(variance * slots_in_a_period), period, span)


def _rhythm(starts: Floats) -> tuple[str, float]:
    """A unit for the demand, and how many of the rows' periods there are in it."""
    if len(starts) < 2:
        raise InputError("all rows have one date, which does not say how long their period is")
    step = float(np.median(np.diff(starts)))
    span = np.ptp(starts) + step
    if step > 27 * DAY_SECONDS:
        return "month", 1 / round(step / _MONTH_SECONDS)
    # Counts in a few hours give a rate for those hours, and not for the week.
    is_sampled = len(starts) * step < _SHARE_OF_A_FULL_RECORD * span or span < WEEK_SECONDS
    if step < DAY_SECONDS and is_sampled:
        return "h", 3600 / step
    if step == DAY_SECONDS and span < 4 * WEEK_SECONDS:
        weekdays = len(np.unique(starts // DAY_SECONDS % 7))
        return ("week", weekdays) if span > WEEK_SECONDS else ("day", 1)
    return "week", len(starts) * WEEK_SECONDS / span
