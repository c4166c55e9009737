"""Whether a list's orders come evenly over the working hours, as the model takes them to."""

from itertools import compress

import numpy as np

from pollgui.basics.dates import DAY_SECONDS
from pollgui.basics.numbers import Floats, percent
from pollgui.fitting.orders import open_weekdays
from pollgui.importing.asking.doubts import Account, Answer
from pollgui.model.calendar import DAYS, Calendar, Shift
from pollgui.model.history import History

_WORRYING_SHARE = 0.05
_FEWEST_ORDERS = 5
_NARROW_HOURS = 0.75


def account_for_order_hours(moments: Floats, calendar: Calendar, account: Account) -> None:
    """`moments` are in seconds since 1970, and at midnight if the list has dates only."""
    clock = moments % DAY_SECONDS
    has_times = len(np.unique(clock)) > len(clock) ** 0.5
    if has_times:
        is_closed = calendar.working_time(moments + 1) - calendar.working_time(moments - 1) < 0.5
    else:
        working = [DAYS.index(day) for shift in calendar.shifts for day in shift.days]
        is_closed = ~np.isin((moments // DAY_SECONDS + 3) % 7, working)
    if is_closed.sum() >= max(_WORRYING_SHARE * len(moments), _FEWEST_ORDERS):
        if calendar.arrivals != "always":
            text = (
                f"{percent(is_closed.mean(), 0)} of the orders come while the server is closed. "
                "The model spreads them over the working hours, so its waits are too short. "
                'Arrivals "always" spreads them round the clock instead.'
            )
            always = Answer("round the clock", "set", "arrivals come=always")
            account.ask("closed hours", text, always)
    elif has_times and np.ptp(clock) < _NARROW_HOURS * calendar.week_seconds / calendar.days:
        account.note(
            "The orders come in only a part of the working day. The model spreads them over all "
            "of it, so the true waits can be longer."
        )


def hours_seen(history: History | None) -> list[Answer]:
    """The whole hours in which a list has its rows, if that is only a part of the day."""
    if history is None or history.period:
        return []
    hours = history.ordered % DAY_SECONDS // 3600
    if not 0 < np.ptp(hours) < _NARROW_HOURS * 24:
        return []
    days = tuple(compress(DAYS, open_weekdays(history.ordered)))
    seen = Calendar((Shift.of(days, 60 * int(hours.min()), 60 * int(np.ptp(hours) + 1)),))
    return [Answer("the hours that the rows cover", "calendar", str(seen))]
