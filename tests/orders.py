"""Small plants and lists of orders for the tests of replays."""

import numpy as np

from pollgui import Calendar, Distribution, Project, Queue, Shift, System
from pollgui.basics.dates import WEEK_SECONDS, seconds_of
from pollgui.model.clock import Clock
from pollgui.model.history import History

WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
DAY_SHIFT = Calendar([Shift(WEEKDAYS, "08:00", "16:00")])


def product(name, demand=1.0, changeover=1.0, size=10, **more):
    """Made at 10 units an hour. The demand is in units an hour."""
    times = (
        Distribution(size / demand, 1),
        Distribution(size / 10, 0),
        Distribution(changeover, 0.5),
    )
    return Queue(name, "exhaustive", *times, order_size=Distribution(size, 0), **more)


def shop(*queues, **more):
    """Open from 8 to 16 on weekdays, and set up for its last product."""
    settings = {"switchover_on": "entering", "routing": "skip-empty", "calendar": DAY_SHIFT}
    return System("Shop", queues or [product("A"), product("B")], **settings | more)


def history_of(*orders, **more):
    """Each order is a product, a moment, a quantity and perhaps a due moment."""
    names = tuple(dict.fromkeys(order[0] for order in orders))
    return History(
        names,
        np.array([names.index(order[0]) for order in orders], np.int32),
        np.array([seconds_of(order[1]) for order in orders]),
        np.array([float(order[2]) for order in orders]),
        np.array([seconds_of(order[3]) if order[3:] else np.nan for order in orders]),
        **more,
    )


def plant(system, *orders, **more):
    return Project([system], "h", history=history_of(*orders, **more))


def random_history(system, seed, weeks=52, busier=lambda weeks: 1 + 0 * weeks):
    """Poisson orders in the working hours of a system in hours, from 5 January 2026.

    `busier` gives the demand at each moment, as a multiple of at most 3 of the system's own.
    """
    random, clock = np.random.default_rng(seed), Clock(system.calendar, seconds_of("2026-01-05"))
    hours, rates = weeks * system.calendar.hours, system.arrival_rates
    count = random.poisson(3 * rates.sum() * hours)
    ordered = clock.starts(np.sort(random.uniform(0, 3600 * hours, count))).round()
    ordered = ordered[random.uniform(0, 3, count) < busier((ordered - clock.origin) / WEEK_SECONDS)]
    rows = random.choice(len(rates), len(ordered), p=rates / rates.sum())
    return History(system.names, rows.astype(np.int32), ordered)
