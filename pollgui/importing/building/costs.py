"""Each product's costs and shelf life, and whether it is made to stock or to order."""

import math
import re
from dataclasses import replace

import numpy as np

from pollgui.basics.errors import InputError, listed, located, quoted
from pollgui.basics.numbers import Floats, brief
from pollgui.files.tables.kinds import is_missing
from pollgui.importing.asking.doubts import Account, Answer, for_all, without
from pollgui.importing.cells.columns import Column
from pollgui.importing.cutting.sheets import TYPED
from pollgui.importing.meanings.counting import conversion
from pollgui.importing.meanings.figures import Figures
from pollgui.importing.meanings.work import Used, first
from pollgui.importing.words.cost_words import counted_per, made_to_in
from pollgui.importing.words.roles import HOLDING_PERCENTAGE
from pollgui.model.system import System
from pollgui.model.units import PERIODS, TimeScale, known_unit, seconds_in

_OTHER_UNITS = {
    "holding cost": ("day", "week", "month", "year"),
    "shelf life": ("week", "month"),
    "switching cost": ("min",),
}
TIMED_COST_ROLES = tuple(_OTHER_UNITS)

_USUAL_HOLDING_SHARE = 0.25
_LOWEST_HOLDING_SHARE = 0.02
_HIGHEST_HOLDING_SHARE = 2


def cost_unit(
    role: str, column: Column, used: Used, figures: Figures, account: Account
) -> str | None:
    """The unit of time of such a column. A title's unit is about other columns."""
    if unit := replace(figures, surroundings={}).stated_unit(column, role != "shelf life"):
        return unit
    if not known_unit(figures.unit):
        return None
    unit = {"shelf life": "day", "switching cost": "h"}.get(role)
    unit = unit or _likely_period(column, used, figures)
    how = f"in {unit}s" if role == "shelf life" else f"per {unit}"
    text = f"{quoted(column.header)} has no unit of time; it was taken to be {how}."
    if column.id[0] == TYPED:
        example = f"{column.texts[0]}{' ' if role == 'shelf life' else '/'}{unit}"
        account.ask(f"unit of {role}", text, for_all(role, example))
    else:
        account.ask_unit(text, column.header, unit, _OTHER_UNITS[role], role != "shelf life")
    return unit


def _likely_period(holding: Column, used: Used, figures: Figures) -> str:
    """The demand's period, unless the unit values make a year more likely."""
    demand, values = first(used, "demand", "arrival rate"), first(used, "unit value")
    period = figures.stated_unit(demand, is_rate=True) if demand else None
    if period is None or period not in PERIODS[1:]:
        return "year"
    if values is None or min(np.nansum(values.values), np.nansum(holding.values)) <= 0:
        return period
    share = float(np.nansum(holding.values) / np.nansum(values.values))

    def oddness(unit: str) -> float:
        yearly = share * figures.lengths["year"] / figures.lengths[unit]
        return abs(math.log(yearly / _USUAL_HOLDING_SHARE))

    return min((period, "year"), key=oddness)


class Costs:
    """A cell that is empty leaves the product's figure as it was."""

    def __init__(self, system: System, used: Used, figures: Figures, account: Account) -> None:
        self._system, self._used, self._figures, self._account = system, used, figures, account
        self._scale = TimeScale(figures.unit, system.calendar)

    def system(self, assumes_stock: bool) -> System:
        """With `assumes_stock`, what has a holding cost or a shelf life is made to stock."""
        if column := first(self._used, "changeover cost"):
            self._write("changeover_cost", column, column.values * column.heading.multiplier)
        if column := first(self._used, "unit value"):
            self._write("unit_value", column, self._for_one_unit(column))
        if column := first(self._used, HOLDING_PERCENTAGE):
            self._read_holding_percentage(column)
        if column := first(self._used, "holding cost"):
            self._read_holding_cost(column)
        if column := first(self._used, "shelf life"):
            self._read_shelf_life(column)
        if column := first(self._used, "switching cost"):
            self._read_switching_cost(column)
        if column := first(self._used, "made to"):
            self._read_made_to(column)
        elif assumes_stock:
            self._assume_stock()
        self._doubt_gaps()
        return self._system

    def _write(self, field: str, column: Column, values: Floats) -> None:
        queues = list(self._system.queues)
        for row in np.flatnonzero(~np.isnan(values)).tolist():
            with located(column.places[row]):
                queues[row] = queues[row].replace(**{field: float(values[row])})
        self._system = self._system.replace(queues=tuple(queues))

    def _stored(self, field: str) -> Floats:
        return np.array([getattr(queue, field) for queue in self._system.queues], dtype=float)

    def _for_one_unit(self, column: Column) -> Floats:
        """For one of what the demand counts, whether the column is per pallet or per 100."""
        heading, counted = column.heading, first(self._used, "demand", "order size")
        count = re.search(r"\bper (1000|100)\b", " ".join(heading.words))
        usual = 1 if heading.period else heading.per_count
        money: Floats = column.values * heading.multiplier / (int(count[1]) if count else usual)
        noun, wanted = counted_per(heading), counted.heading.noun if counted else None
        if noun == "order":
            sizes: Floats = np.array([queue.units for queue in self._system.queues])
            return money / sizes
        if noun in (None, "unit") or wanted in (None, "order"):
            return money
        return money / conversion(noun, wanted, self._used.get("pack", ()), self._account)

    def _lengths(self, column: Column, scale: TimeScale, is_rate: bool) -> Floats:
        """Of each cell's unit of time. A saved queue table holds the times as they are stored."""
        figures, heading = self._figures, column.heading
        if not known_unit(figures.unit):
            return np.ones(len(column.values))
        if figures.row_units and not (heading.time or heading.period or any(column.cell_units)):
            return figures.times(replace(column, values=np.ones(len(column.values))))
        usual = figures.stated_unit(column, is_rate)
        return np.array([scale.length(unit or usual) for unit in column.cell_units])

    def _read_holding_percentage(self, column: Column) -> None:
        if not known_unit(self._figures.unit):
            text = f"{quoted(column.header)} was not used, since the times have no unit."
            self._account.ask("time unit", text, Answer("the unit", "time-unit", example="h"))
            return
        period = self._figures.given.get(column.id) or column.heading.period or "year"
        calendar = self._system.calendar
        yearly = column.values * seconds_in("year", calendar) / seconds_in(period, calendar)
        # A bare 0.25 is a share, but a bare 0.5 a month can only be a percentage.
        in_percent = np.array(["%" in text for text in column.texts]) | (yearly >= 1)
        shares = np.where(in_percent, yearly / 100, yearly)
        costs = shares * self._stored("unit_value") / self._scale.length("year")
        if np.isnan(costs).all():
            text = f"{quoted(column.header)} was not used, since nothing gives the unit values."
            self._account.ask("unit value", text, for_all("unit value", "10"))
            return
        self._write("holding_cost", column, costs)
        self._account.note(f"Holding costs {_range_of(shares)} of the unit value a year.")
        self._doubt_holding_shares(column)

    def _read_holding_cost(self, column: Column) -> None:
        costs = self._for_one_unit(column) / self._lengths(column, self._scale, is_rate=True)
        self._write("holding_cost", column, costs)
        if (percentage := first(self._used, HOLDING_PERCENTAGE)) and column.id[0] != TYPED:
            text = f"{quoted(column.header)} was used in place of {quoted(percentage.header)}"
            self._account.ask(
                "holding cost", f"{text}, and not added to it.", without("holding cost")
            )
        if known_unit(self._figures.unit) and not self._figures.row_units:
            self._doubt_holding_shares(column)

    def _doubt_holding_shares(self, column: Column) -> None:
        with np.errstate(all="ignore"):
            shares = self._stored("holding_cost") / self._stored("unit_value")
        shares = shares[np.isfinite(shares) & (shares > 0)] * self._scale.length("year")
        if ((shares < _LOWEST_HOLDING_SHARE) | (shares > _HIGHEST_HOLDING_SHARE)).any():
            text = (
                f"By {quoted(column.header)}, holding costs {_range_of(shares)} of the unit value"
            )
            self._account.ask("holding share", f"{text} a year. Check its figures and its unit.")

    def _read_shelf_life(self, column: Column) -> None:
        is_working_time = "open" in column.heading.concepts
        scale = self._scale if is_working_time else self._scale.on_the_clock
        lives = column.values * self._lengths(column, scale, is_rate=False)
        self._write("shelf_life", column, np.where(lives > 0, lives, np.nan))

    def _read_switching_cost(self, column: Column) -> None:
        lengths = self._lengths(column, self._scale, is_rate=True)
        costs = column.values * column.heading.multiplier / lengths
        costs = costs[~np.isnan(costs)]
        if len(costs) == 0:
            return
        is_uniform = bool(np.allclose(costs, costs[0], atol=0))
        if not is_uniform:
            text = f"{quoted(column.header)} differs between products; its mean was used for all."
            self._account.ask("switching cost", text, for_all("switching cost", "60/h"))
        with located(column.places[0]):
            cost = float(costs[0] if is_uniform else costs.mean())
            self._system = self._system.replace(switching_cost=cost)

    def _read_made_to(self, column: Column) -> None:
        queues, unknown = list(self._system.queues), []
        for row, text in enumerate(column.texts):
            if made_to := made_to_in(text, column.header):
                queues[row] = queues[row].replace(made_to=made_to)
            elif not is_missing(text) and text.casefold() != "both":
                unknown.append(row)
        if len(unknown) == len(queues):
            text = quoted(column.texts[0])
            raise InputError(f'{column.places[0]}: {text} is neither "stock" nor "order"')
        if unknown:
            names = listed([queues[row].name for row in unknown])
            text = f"{quoted(column.header)} says neither stock nor order for {names}."
            self._account.ask("made to", text)
        self._system = self._system.replace(queues=tuple(queues))

    def _assume_stock(self) -> None:
        queues = self._system.queues
        stocked = {queue.name for queue in queues if queue.holding_cost or queue.shelf_life}
        if not stocked or any(queue.has_target for queue in queues):
            return
        queues = tuple(q.replace(made_to="stock") if q.name in stocked else q for q in queues)
        self._system = self._system.replace(queues=queues)
        self._account.note(
            "Products with a holding cost or a shelf life were taken to be made to stock, since "
            'nothing promises a lead time. A column "Made to" can say otherwise.'
        )

    def _doubt_gaps(self) -> None:
        """A product without a cost would seem free to hold or to change over to."""
        queues = self._system.queues
        lacking = {
            "changeover cost": [q.name for q in queues if q.changeover_cost is None],
            "holding cost": [q.name for q in queues if q.holding_cost is None and q.has_stock],
        }
        given = {role.replace(HOLDING_PERCENTAGE, "holding cost") for role in self._used}
        for role, names in lacking.items():
            if role in given and 0 < len(names) < len(queues) and not self._figures.row_units:
                text = f"There is no {role} for {listed(names)}; 0 was used."
                self._account.ask(f"missing {role}", text)


def _range_of(shares: Floats) -> str:
    lowest, highest = (brief(100 * float(end(shares)), 3) for end in (np.nanmin, np.nanmax))
    return f"{lowest}%" if lowest == highest else f"{lowest}% to {highest}%"
