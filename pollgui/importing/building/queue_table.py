"""The queues that columns with known roles describe."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pollgui.basics import limits
from pollgui.basics.errors import InputError, listed, located, quoted
from pollgui.basics.numbers import Floats
from pollgui.files.tables.kinds import is_missing, plain
from pollgui.importing.asking.doubts import Account, as_role, for_all, without
from pollgui.importing.cells.columns import Column
from pollgui.importing.meanings.counting import conversion
from pollgui.importing.meanings.figures import Figures
from pollgui.importing.meanings.work import Used, first, work_inputs
from pollgui.importing.words.roles import (
    ARRIVAL_ROLES,
    COST_MATRIX_ROLE,
    MATRIX_ROLE,
    ROLES,
    SERVICE_ROLES,
)
from pollgui.model.declaration import Dimension
from pollgui.model.disciplines import TRAITS, parse_discipline
from pollgui.model.distribution import Distribution
from pollgui.model.inputs import (
    CALENDAR_LEAD_TIME,
    QUEUE_INPUTS,
    with_order_size,
    with_order_size_scv,
)
from pollgui.model.queue import TIME_LABELS, Queue
from pollgui.model.units import SECONDS, TimeScale
from pollgui.model.variability import parse_scv

_IMPLAUSIBLE_SCV = 100
_SPREADS = ("scv", "cv", "sd", "variance", "moment")
_MEAN_ROLES = {
    "interarrival": ARRIVAL_ROLES,
    "service": SERVICE_ROLES,
    "switchover": ("switchover mean", "switchover rate"),
    "order size": ("order size",),
}
_SPECIAL = (
    *("name", "interarrival", "service", "switchover", "order_size", "discipline", "group"),
    *("changeover_cost", "unit_value", "holding_cost", "shelf_life", "made_to"),
)


def blank_queue(name: str) -> Queue:
    """What holds for a queue where no column says otherwise."""
    return Queue(name, "exhaustive", Distribution(1, 1), Distribution(1, 1), Distribution(0, 0))


class QueueTable:
    def __init__(self, used: Used, figures: Figures, account: Account) -> None:
        self._used, self._figures, self._account = used, figures, account

    def queues(self, starts: Sequence[Queue], is_new: bool) -> list[Queue]:
        """Each of the starting queues with its row's figures."""
        used = self._used
        for role, columns in used.items():
            for column in columns:
                kind = ROLES["queues"][role]
                if kind.dimension not in (Dimension.TEXT, Dimension.SCV) and role not in (
                    MATRIX_ROLE,
                    COST_MATRIX_ROLE,
                    "demand history",
                ):
                    column.checked(kind.label)
        with np.errstate(all="ignore"):
            inputs = work_inputs(used, self._figures, self._account)
            inputs |= self._switchovers()
            spreads = {key: scv for key in _MEAN_ROLES if (scv := self._scv(key)) is not None}
            inputs |= self._variability(inputs, spreads, is_new)
        queues = []
        for row, queue in enumerate(starts):
            with located(queue.name):
                queues.append(self._with_others(self._with_work(queue, row, inputs), row))
        if is_new and not used.keys() & {"discipline", "limit"}:
            self._account.note("No column gives the discipline: exhaustive assumed.")
        return queues

    def _with_work(self, queue: Queue, row: int, inputs: Mapping[str, Floats]) -> Queue:
        writes = {"order size": with_order_size, "order size scv": with_order_size_scv}
        for key, values in inputs.items():
            if not np.isnan(value := float(values[row])):
                if QUEUE_INPUTS[key].dimension is Dimension.RATE and not 0 < value < np.inf:
                    raise InputError(f"the {key} must be above 0")
                queue = writes.get(key, QUEUE_INPUTS[key].write)(queue, value)
        return queue

    def _switchovers(self) -> dict[str, Floats]:
        parts = [*self._used.get("switchover mean", ()), *self._used.get("extra switchover", ())]
        if len(parts) > 1:
            text = f"A changeover was taken to last {listed([c.header for c in parts])} together."
            self._account.ask(
                "changeover steps", text, without("extra switchover", "only the first")
            )
        if parts:
            times = np.array([self._figures.times(column) for column in parts])
            given = ~np.isnan(times).all(axis=0)
            return {"switchover mean": np.where(given, np.nansum(times, axis=0), np.nan)}
        rates = first(self._used, "switchover rate")
        return {"switchover mean": 1 / self._figures.rates(rates)} if rates else {}

    def _scv(self, subject: str) -> Floats | None:
        """From whichever measure of its spread a column gives."""
        used, figures = self._used, self._figures
        spread = next((s for s in _SPREADS if used.get(f"{subject} {s}")), None)
        if spread is None:
            return None
        column = used[f"{subject} {spread}"][0]
        if spread == "scv":
            return _numbers_or_words(column)
        if spread == "cv":
            return _cv(column) ** 2
        role = next((role for role in _MEAN_ROLES[subject] if used.get(role)), None)
        if role is None:
            raise InputError(f"{quoted(column.header)} needs a column with the mean beside it")
        mean, is_rate = used[role][0], ROLES["queues"][role].dimension is Dimension.RATE
        if spread == "moment":
            return np.round(column.values / mean.values ** (-2 if is_rate else 2) - 1, 12)
        deviation = replace(column, values=column.values ** (0.5 if spread == "variance" else 1))
        if not (column.heading.time or any(column.cell_units) or column.id in figures.given):
            in_same_unit = subject == "order size" or not (is_rate or any(mean.cell_units))
            if in_same_unit or (is_rate and role == "run rate" and not column.heading.period):
                return (deviation.values / mean.values) ** 2
        if is_rate and column.heading.shape == "rate":
            return (figures.rates(deviation) / figures.rates(mean)) ** 2
        time = 1 / figures.rates(mean) if is_rate else figures.times(mean)
        return (figures.times(deviation) / time) ** 2

    def _variability(
        self, inputs: Mapping[str, Floats], spreads: Mapping[str, Floats], is_new: bool
    ) -> dict[str, Floats]:
        found: dict[str, Floats] = {}
        sizes = inputs.get("order size")
        size_scv = np.nan_to_num(spreads.get("order size", 0.0))
        if sizes is not None and "order size" in spreads:
            found["order size scv"] = np.where(np.isnan(sizes), np.nan, size_scv)
        found |= {f"{key} scv": spreads[key] for key in TIME_LABELS if key in spreads}
        is_of_orders = (own := first(self._used, "service scv")) and own.is_exact
        needs_sizes = "run rate" in inputs and (is_new or "service" in spreads) and not is_of_orders
        if sizes is not None and needs_sizes:
            # An order's time is the sum of its units' times, which evens those out.
            of_units = size_scv + np.nan_to_num(spreads.get("service", 0.0)) / sizes
            found["service scv"] = np.where(
                np.isnan(sizes), found.get("service scv", np.nan), of_units
            )
            if "service" not in spreads:
                how = "varies with its size only" if "order size" in spreads else "is constant"
                self._account.note(f"An order's run time {how}, since no column says otherwise.")
        if (
            "interarrival" not in spreads
            and (scv := self._from_demand(inputs, size_scv)) is not None
        ):
            found["interarrival scv"] = scv
        for key, label in TIME_LABELS.items():
            if (scv := found.get(f"{key} scv")) is not None:
                # A week's spread over thousands of single units is rightly a very high SCV.
                if (scv > _IMPLAUSIBLE_SCV).any() and key in spreads:
                    text = f"The variability (SCV) of the {label} is above {_IMPLAUSIBLE_SCV}."
                    self._account.ask("variability", f"{text} Check its columns and units.")
            elif is_new and (key != "switchover" or "switchover mean" in inputs):
                assumed = "constant (SCV 0)" if key == "switchover" else "random (SCV 1)"
                self._account.note(
                    f"No column gives the variability of the {label}: {assumed} assumed."
                )
        return found

    def _from_demand(self, inputs: Mapping[str, Floats], size_scv: Floats) -> Floats | None:
        """A period's demand has the variance orders × size² × (the gaps' SCV + the sizes')."""
        used, figures = self._used, self._figures
        column, counted = (
            first(used, "demand sd", "demand cv"),
            first(used, "demand", "arrival rate"),
        )
        if column is None or counted is None:
            return None
        period = figures.stated_unit(counted, is_rate=True)
        own = figures.given.get(column.id) or column.heading.period or period
        stretch = figures.lengths[own] / figures.lengths[period] if own and period else 1.0
        mean = counted.values * counted.heading.multiplier * stretch
        sizes = np.nan_to_num(inputs.get("order size", 1.0), nan=1)
        counts_orders = not used.get("demand")
        of_units = column.heading.noun != "order" and (
            not counts_orders or "demand" in column.heading.concepts
        )
        orders = mean if counts_orders else mean / sizes
        if used.get("demand cv") and not used.get("demand sd"):
            cv = _cv(column)
        else:
            multiplier = (
                column.heading.multiplier if column.heading.period else counted.heading.multiplier
            )
            cv = column.values * multiplier / (orders * sizes if of_units else orders)
        scv: Floats = orders * cv**2 - size_scv * of_units
        if (scv < 0).any():
            text = f"{quoted(column.header)} is less than the order sizes alone would cause"
            self._account.ask("spread", f"{text}, so those orders were taken to come regularly.")
        if (scv > limits.LARGEST_SCV).any():
            text = "The demand varies more than orders of one unit can; the stock will be too low."
            self._account.ask("order size", text, for_all("order size", "500"))
        if column.id[1] >= 0:
            span = own or "period"
            self._account.note(
                f"{quoted(column.header)} is the spread of the demand in one {span}."
            )
        return scv.clip(0, limits.LARGEST_SCV)

    def _with_others(self, queue: Queue, row: int) -> Queue:
        """Every other input that the model declares."""
        if column := first(self._used, "discipline"):
            queue = self._with_discipline(queue, column, row)
        for key, each in QUEUE_INPUTS.items():
            column = first(self._used, key)
            if column is None or each.field.key in _SPECIAL or is_missing(column.texts[row]):
                continue
            with located(column.places[row]):
                if each.dimension is Dimension.TEXT:
                    queue = each.write(queue, each.parse(column.texts[row], TimeScale(None)))
                elif column.values[row] or each.field.default is not None:  # Else 0 means none.
                    says_calendar = re.search("(?i)[ck]al[ae]nd", column.header + column.texts[row])
                    is_promise = key == "target lead time" and says_calendar
                    role = CALENDAR_LEAD_TIME if is_promise else key
                    queue = self._with_amount(queue, role, column, row)
        return queue

    def _with_amount(self, queue: Queue, key: str, column: Column, row: int) -> Queue:
        each = QUEUE_INPUTS[key]
        figures = self._figures
        figures = replace(figures, lengths=SECONDS) if key == CALENDAR_LEAD_TIME else figures
        value = float(figures.amount(column, each.dimension)[row])
        if each.dimension is Dimension.COUNT and not value.is_integer():
            raise InputError(f"the {each.label} must be a whole number")
        if (
            key == "cost"
            and column.header.casefold() != key
            and not column.is_exact
            and "order" not in column.heading.per_nouns
        ):
            value *= queue.units  # A cost of waiting is for one unit.
        if key == "minimum run":
            value *= column.heading.multiplier * self._units_in(column, queue, row)
        is_ours = column.is_exact or self._figures.row_units
        if key == "batch size" and value > 1 and queue.units > 1 and not is_ours:
            text = f"{quoted(column.header)} was taken to count whole orders, and not units."
            self._account.ask("batch size", text, as_role("minimum run", column.header))
        return each.write(queue, int(value) if each.dimension is Dimension.COUNT else value)

    def _units_in(self, column: Column, queue: Queue, row: int) -> float:
        """How many of the demand's units are in one of whatever the column counts."""
        counted, noun = first(self._used, "demand", "order size"), column.heading.noun
        if column.heading.time or column.cell_units[row]:  # It is how long the run lasts.
            length = float(self._figures.times(column)[row] / column.values[row])
            return length * queue.units / queue.service.mean
        if noun == "order" and re.search(r"(?i)orders|jobs", column.header):
            return queue.units
        wanted = counted.heading.noun if counted else None
        if noun in (None, "order") or wanted in (None, "order"):
            return 1.0
        factors = conversion(noun, wanted, self._used.get("pack", ()), self._account)
        return float(np.broadcast_to(factors, len(column.values))[row])

    def _with_discipline(self, queue: Queue, column: Column, row: int) -> Queue:
        text, most = plain(column.texts[row]), first(self._used, "limit")
        if is_missing(text):
            return queue
        count = re.search(r"\d{1,9}", text)  # As in "4-limited".
        with located(column.places[row]):
            words = re.findall(r"[^\d\W_]+", re.sub(r"^k\b|\bk$", "", text.casefold()))
            discipline = parse_discipline("-".join(words) or text)
            chances = first(self._used, "chance")
            if TRAITS[discipline].if_certain and not (chances and chances.values[row] >= 0):
                raise InputError(f'the discipline "{discipline}" needs a column "chance"')
            if discipline != "limited":
                return QUEUE_INPUTS["discipline"].write(queue, discipline)
            if not (count or (most and most.values[row] > 0)):
                raise InputError("a limited queue needs a limit")
            return QUEUE_INPUTS["limit"].write(queue, int(count[0]) if count else 1)


def _cv(column: Column) -> Floats:
    in_percent = "percent" in column.heading.concepts and (column.values > 1).any()
    marked = np.array(["%" in text for text in column.texts])
    return np.where(marked | in_percent, column.values / 100, column.values)


def _numbers_or_words(column: Column) -> Floats:
    values = column.values.copy()
    for row, text in enumerate(column.texts):
        if np.isnan(values[row]) and not is_missing(text):
            with located(column.places[row]):
                values[row] = parse_scv(text)
    return values
