"""Each product's arrival rate and variability, from the dates or the moments of its orders.

Over long periods the counts of a renewal process have a variance of the mean times the SCV of the
gaps. So dates alone give the SCV as the counts' variance over their mean.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.dates import DAY_SECONDS
from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats, brief, grouped
from pollgui.fitting.log.jobs import rows_by_key

Codes = NDArray[np.intp]

_FEWEST_PERIODS = 5
_MOST_PERIODS = 40_000
_NOTICEABLE_SHARE = 0.1
# A weekday is closed if chance alone would have given it this many orders, and it has next to none.
_EXPECTED_ON_CLOSED_DAY = 5
_SHORTEST_NIGHT = 3 * 3600


class Arrivals(NamedTuple):
    rate: Floats
    period: str
    """The unit that the rate is per."""
    scv: Floats
    span: str
    method: str
    doubt: str | None = None
    is_by_day: bool = False
    """Whether the dates are the orders' own, and not those of their weeks or months."""
    may_be_totals: bool = False


def arrivals_by_period(numbers: Floats, product: Codes, period: str) -> Arrivals:
    """From the number of the day, the week or the month in which each order came."""
    slots = (numbers - numbers.min()).astype(np.intp)
    periods = int(slots.max()) + 1
    if periods > _MOST_PERIODS:
        raise InputError(
            f"the orders span {grouped(periods)} {period}s; is one of their dates mistyped?"
        )
    # With a few dates far apart, the last one may stand for a stretch that the list does not show.
    unseen = int(np.median(np.diff(np.unique(slots)))) - 1 if periods > 1 else 0
    orders = np.bincount(product)
    squares = np.array(
        [np.square(np.bincount(slots[own])).sum() for own in rows_by_key(product, len(orders))]
    )
    mean = orders / periods
    scv = ((squares - periods * mean**2) / max(periods - 1, 1) / mean).clip(0).round(12)
    method = f"Their variability comes from the number of orders in each {period}."
    doubt = None
    may_be_totals = not scv.any() or ((squares == orders).all() and orders.mean() > 0.9 * periods)
    if periods < _FEWEST_PERIODS:
        scv, method = (
            np.ones(len(orders)),
            "That is too short to show how they vary: random assumed.",
        )
        doubt = f"The orders cover fewer than {_FEWEST_PERIODS} {period}s, so the demand is rough."
    elif unseen > _NOTICEABLE_SHARE * periods:
        doubt = (
            f"The orders came in only {len(np.unique(slots))} {period}s, so the demand is rough."
        )
    elif may_be_totals:
        rows = "one row" if mean.max() <= 1 else "the same number of rows"
        doubt = (
            f"Each product has {rows} a {period}, which was taken as one order. If a row sums "
            "several orders, the waits will be off."
        )
    elif (empty := np.diff(np.unique(slots)).max()) > max(
        10 * periods / len(slots), 0.2 * periods, 3
    ):
        doubt = f"No order came for {empty} {period}s, which lowers the demand. Is a date mistyped?"
    span = f"{grouped(periods)} {period}s"
    return Arrivals(mean, period, scv, span, method, doubt, may_be_totals=bool(may_be_totals))


def arrivals_in_a_stretch(seconds: Floats, product: Codes) -> Arrivals:
    """From moments in one stretch of working time."""
    if not np.ptp(seconds):
        raise InputError("all orders came at the same moment, so they give no rate")
    hours = np.ptp(seconds) / 3600 * len(seconds) / (len(seconds) - 1)
    counts, method = np.bincount(product), "Their variability comes from the times between them."
    return Arrivals(
        counts / hours, "h", _scv_of_gaps(seconds, product), f"{brief(hours, 3)} h", method
    )


def _scv_of_gaps(times: Floats, product: Codes) -> Floats:
    gaps = (np.diff(np.sort(times[own])) for own in rows_by_key(product, int(product.max()) + 1))
    scv = [own.var(ddof=1) / own.mean() ** 2 if len(own) > 2 and own.any() else 1 for own in gaps]
    return np.array(scv, dtype=float)


def arrivals_from_moments(seconds: Floats, product: Codes) -> Arrivals:
    """From seconds since 1970. Weekdays on which no orders come do not count as quiet days."""
    if 0 < np.ptp(seconds) < DAY_SECONDS:
        doubt = "The orders cover less than a day, so the demand is rough."
        return arrivals_in_a_stretch(seconds, product)._replace(doubt=doubt)
    days = (seconds // DAY_SECONDS).astype(np.int64)
    dates = days.astype("M8[D]")
    months = dates.astype("M8[M]")
    if len(np.unique(days)) == len(np.unique(months)) > 2:
        return arrivals_by_period(months.astype(float), product, "month")
    is_open = open_weekdays(seconds)
    weekday = (days + 3) % 7  # 1 January 1970 was a Thursday.
    # An order on a closed day counts for the next open one.
    slots = (days + 3) // 7 * is_open.sum() + (np.cumsum(is_open) - is_open)[weekday]
    found = arrivals_by_period(
        slots.astype(float), product, "week" if is_open.sum() == 1 else "day"
    )
    found = found._replace(
        rate=found.rate * is_open.sum(), period="week", is_by_day=bool(is_open.sum() > 1)
    )
    if 1 < is_open.sum() < len(is_open):
        found = found._replace(span=f"{found.span}, with {is_open.sum()} such days a week")
    clock = seconds % DAY_SECONDS
    if len(np.unique(clock)) < max(len(clock) ** 0.5, 4) or len(clock) < 20:
        return found
    opens, length = _open_hours(clock)
    working = slots * length + np.where(is_open[weekday], clock - opens, 0)
    method = "Their variability comes from the times between them, while orders come in."
    return found._replace(scv=_scv_of_gaps(working, product), method=method)


def open_weekdays(seconds: Floats) -> NDArray[np.bool_]:
    """From Monday on, whether orders come on it."""
    days = (seconds // DAY_SECONDS).astype(np.int64)
    counts = np.bincount((days + 3) % 7, minlength=7)
    span = min(int(days.max() - days.min()) + 1, _MOST_PERIODS)
    occurs = np.bincount((days.min() + np.arange(span) + 3) % 7, minlength=7)
    expected = occurs * counts.sum() / occurs[counts > 0].sum()
    is_closed: NDArray[np.bool_] = (expected >= _EXPECTED_ON_CLOSED_DAY) & (
        counts <= 0.05 * expected
    )
    if not counts[5:].any():  # A short list may not even reach a weekend.
        is_closed[5:] = True
    return ~is_closed


def _open_hours(clock: Floats) -> tuple[float, float]:
    """The time of day at which orders start to come, and for how long they do."""
    first, last = float(clock.min()), float(clock.max())
    night = DAY_SECONDS - (last - first)
    if night < _SHORTEST_NIGHT or len(clock) * night / DAY_SECONDS < 2 * _EXPECTED_ON_CLOSED_DAY:
        return 0.0, DAY_SECONDS
    return first, last - first
