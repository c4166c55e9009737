"""Breakdowns, from an availability, a downtime, or the times between and of repairs."""

import numpy as np

from pollgui.basics.errors import located, quoted
from pollgui.basics.numbers import Floats, percent
from pollgui.importing.asking.doubts import Account, for_all
from pollgui.importing.cells.columns import Column
from pollgui.importing.meanings.figures import Figures
from pollgui.importing.meanings.work import Used, first
from pollgui.model.breakdowns import Breakdowns
from pollgui.model.distribution import Distribution
from pollgui.model.system import System
from pollgui.model.units import TimeScale

_USUAL_REPAIR = "30 min"


def with_breakdowns(system: System, used: Used, figures: Figures, account: Account) -> System:
    loads = system.load_shares

    def common(column: Column | None, values: Floats | None = None) -> float | None:
        """One server has one value, so the products count by their loads."""
        if column is None or np.isnan(column.checked(column.header)).all():
            return None
        values = figures.times(column) if values is None else values
        known = ~np.isnan(values)
        if np.ptp(values[known]) == 0:
            return float(values[known][0])
        account.note(f"{quoted(column.header)} differs by product; its mean by load was used.")
        return float(np.average(values[known], weights=loads[known]))

    uptime, repair = common(first(used, "mean uptime")), common(first(used, "repair mean"))
    spread, stated = first(used, "repair scv"), first(used, "availability")
    scv = common(spread, spread.values if spread else None)
    availability = common(stated, stated.shares() if stated else None)
    if availability is None and (down := first(used, "downtime")):
        share = common(down, _downtime_shares(down, figures))
        availability = None if share is None else 1 - share
    if (failures := first(used, "failure rate")) and not uptime:
        rate = common(failures, figures.rates(failures))
        uptime = (
            rate and max(1 / rate - (repair or 0), 0)
            if availability is None
            else rate and availability / rate
        )
    if availability == 1:
        return system.replace(breakdowns=None)
    if availability is None and not (uptime and repair):
        if uptime or repair:
            text = "The breakdowns were not used, since nothing gives the availability."
            account.ask("breakdowns", text, for_all("availability", "92%"))
        return system
    if availability and not repair:
        repair = uptime and uptime * (1 - availability) / availability
    if not repair:
        repair = _usual_repair(system, availability or 0, figures, account)
    with located("the breakdowns"):
        time = Distribution(repair, 1 if scv is None else scv)
        if availability is None:
            return system.replace(breakdowns=Breakdowns(uptime or 0, time))
        return system.replace(breakdowns=Breakdowns.of(availability, time))


def _downtime_shares(column: Column, figures: Figures) -> Floats:
    heading = column.heading
    if heading.time and heading.period:
        return column.values * figures.lengths[heading.time] / figures.lengths[heading.period]
    return column.shares()


def _usual_repair(system: System, availability: float, figures: Figures, account: Account) -> float:
    if system.breakdowns:
        return system.breakdowns.repair.mean
    text = (
        f"The server is {percent(availability, 0)} available, but nothing says how long a "
        f"breakdown lasts; {_USUAL_REPAIR} was assumed. Longer ones cause more waiting."
    )
    account.ask("repair time", text, for_all("repair time", "45 min"))
    with located("the repair time"):
        return TimeScale(figures.unit).parse_time(_USUAL_REPAIR)
