"""The work that a table describes: how often each product comes, and how long it takes."""

from collections.abc import Mapping, Sequence

import numpy as np

from pollgui.basics.errors import quoted
from pollgui.basics.numbers import Floats
from pollgui.importing.asking.doubts import Account, for_all, without
from pollgui.importing.cells.columns import Column
from pollgui.importing.meanings.counting import conversion
from pollgui.importing.meanings.figures import Figures
from pollgui.model.units import known_unit

Used = Mapping[str, Sequence[Column]]
"""The columns that have each role."""

_MOST_VEHICLES_A_LANE_AND_SECOND = 2400 / 3600


def is_of_a_plant(used: Used) -> bool:
    """Whether the table counts units, as a planner does, and not customers."""
    return bool(used.keys() & {"demand", "run rate", "unit time", "order size"})


def first(used: Used, *roles: str) -> Column | None:
    return next((used[role][0] for role in roles if used.get(role)), None)


def work_inputs(used: Used, figures: Figures, account: Account) -> dict[str, Floats]:
    """Values by the key of the model's input, in the order in which they are to be written."""
    demand, orders, size = (first(used, role) for role in ("demand", "arrival rate", "order size"))
    packs, inputs = used.get("pack", ()), {}
    counted = demand or size
    noun = counted.heading.noun if counted and counted.heading.noun != "order" else None
    if size:
        own = None if size.heading.noun == "order" else size.heading.noun
        in_noun = conversion(own, noun, packs, account) if own and noun else 1.0
        inputs["order size"] = size.values * size.heading.multiplier * in_noun
        noun = noun or own
    elif demand and orders:
        inputs["order size"] = figures.rates(demand) / figures.rates(orders)
    if demand:
        inputs["demand"] = figures.rates(demand)
    elif orders:
        inputs["arrival rate"] = figures.rates(orders)
    elif gaps := first(used, "interarrival mean"):
        inputs["interarrival mean"] = figures.times(gaps)

    speed = _effective_share(used)
    if column := first(used, "run rate", "unit time"):
        is_rate = bool(used.get("run rate"))
        rate = figures.rates(column) if is_rate else 1 / figures.times(column)
        theirs = column.heading.noun if is_rate else next(iter(column.heading.per_nouns), None)
        theirs = None if theirs in ("lane", "order") else theirs
        at_once = _at_once(used, column, rate, figures, account)
        if theirs == "cycle" and (used.get("parallel") or not packs):
            theirs = None
        if orders and not counted:
            _doubt_orders_of_units(orders, column, theirs, account)
        inputs["run rate"] = rate * at_once * speed / conversion(noun, theirs, packs, account)
    elif column := first(used, "service mean", "service rate"):
        is_time = bool(used.get("service mean"))
        time = figures.times(column) if is_time else 1 / figures.rates(column)
        if demand and "order size" not in inputs and "order" in column.heading.per_nouns:
            _doubt_orders_of_units(column, demand, noun, account)
        inputs["service mean"] = time / speed / _at_once(used, column, 1 / time, figures, account)
    return inputs


def load_of(inputs: Mapping[str, Floats]) -> float:
    """Over the rows that have all their figures."""
    size = np.nan_to_num(inputs.get("order size", 1.0), nan=1.0)
    if "demand" in inputs:
        rate = inputs["demand"] / size
    else:
        rate = (
            inputs["arrival rate"] if "arrival rate" in inputs else 1 / inputs["interarrival mean"]
        )
    loads = rate * (size / inputs["run rate"] if "run rate" in inputs else inputs["service mean"])
    return float(loads[np.isfinite(loads)].sum())


def _effective_share(used: Used) -> Floats | float:
    share: Floats | float = 1.0
    for column in used.get("efficiency", ()):
        share = share * np.nan_to_num(column.shares(), nan=1)
    if scrap := first(used, "scrap"):
        share = share * (1 - np.nan_to_num(scrap.shares()))
    return share


def _at_once(
    used: Used, service: Column, rate: Floats, figures: Figures, account: Account
) -> Floats | float:
    """The cavities or lanes that multiply a rate, unless the rate counts them already."""
    column = first(used, "parallel")
    if column is None:
        return 1.0
    count, heading = np.nan_to_num(column.values, nan=1), service.heading
    arrival = first(used, "demand", "arrival rate")
    if "lanes" not in column.heading.concepts:
        applies = "cycle" in (heading.noun, *heading.per_nouns) or not (
            heading.noun or heading.per_nouns
        )
        applies = applies and (heading.shape != "rate" or heading.noun == "cycle")
    elif arrival and "lane" in arrival.heading.per_nouns:
        applies = False
    else:
        applies = "lane" in heading.per_nouns or heading.shape == "time"
        per_second = rate / figures.lengths[known_unit(figures.unit) or "s"]
        if (
            not applies
            and (count > 1).any()
            and (per_second < _MOST_VEHICLES_A_LANE_AND_SECOND).all()
        ):
            text = (
                f"Took {quoted(service.header)} to be for one lane, as it is too low for several."
            )
            account.ask("lanes", text, without("parallel", "it is for all lanes"))
            applies = True
    done = "multiplies" if applies else "is taken to be included in"
    account.note(f"{quoted(column.header)} {done} the rate from {quoted(service.header)}.")
    return count if applies else 1.0


def _doubt_orders_of_units(
    of_orders: Column, of_units: Column, noun: str | None, account: Account
) -> None:
    says_orders = "order" in (of_orders.heading.noun, *of_orders.heading.per_nouns)
    if says_orders and noun not in (None, "vehicle"):
        text = (
            f"{quoted(of_orders.header)} is about orders and {quoted(of_units.header)} about "
            "units, but nothing gives the order size; it was taken to be 1."
        )
        account.ask("order size", text, for_all("order size", "50"))
