"""Gives each column of the products its role, weighing the evidence for all of them together."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from pollgui.basics.errors import listed, quoted
from pollgui.basics.numbers import brief
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Account, Answer, any_column, as_role, without
from pollgui.importing.cells.columns import Column
from pollgui.importing.cutting.sheets import TYPED, ColumnId
from pollgui.importing.meanings.evidence import is_beside_the_point, may_be_a_cost, scores
from pollgui.importing.meanings.figures import Figures
from pollgui.importing.meanings.work import load_of, work_inputs
from pollgui.importing.reshaping import periods_across as history
from pollgui.importing.reshaping.matrix import named_in_heading, role_in_matrix
from pollgui.importing.reshaping.products import Products
from pollgui.importing.words.currency import currency_in
from pollgui.importing.words.roles import (
    ARRIVAL_ROLES,
    HOLDING_PERCENTAGE,
    MATRIX_ROLE,
    ROLES,
    SERVICE_ROLES,
)
from pollgui.importing.words.weights import LIMITS
from pollgui.model.declaration import Dimension
from pollgui.model.units import PERIODS

_SAME_LOAD = 0.06
_MOST_CANDIDATES = 6
_WORK_ROLES = (*ARRIVAL_ROLES, *SERVICE_ROLES)
_SWITCHING = frozenset({"setup", "cleaning", "startup"})
UNITS_TO_TRY = {
    Dimension.RATE: ("h", "day", "week", "month", "year", "min", "s"),
    Dimension.TIME: ("min", "h", "s", "day"),
}


class Candidate(NamedTuple):
    score: float
    role: str
    column: Column
    unit: str | None = None
    """A guess, for a column that states none."""


class Reading(NamedTuple):
    score: float
    load: float
    pair: tuple[Candidate, Candidate]


def plausibility(load: float) -> float:
    """0 for a load that a plant may well have, and less the further it is from that."""
    if not 0 < load < math.inf:
        return -LIMITS.derived
    if load >= 1:
        return LIMITS.overload * (1 + math.log10(load))
    return min(-LIMITS.idleness * math.log10(4 * load), 0)


class Assignment:
    """`settle_work` comes second, because a load needs the calendar that the other roles give."""

    def __init__(self, products: Products, choices: Choices, account: Account) -> None:
        self._products, self._choices, self._account = products, choices, account
        self.used: dict[str, list[Column]] = defaultdict(list)
        self.guessed_units: dict[ColumnId, str] = {}
        self._restating: set[ColumnId] = set()
        self._candidates = sorted(self._all_candidates(), key=lambda each: -each.score)
        best = {each.column.id: each for each in reversed(self._candidates)}
        for each in self._candidates:
            is_work = best[each.column.id].role in _WORK_ROLES
            least = LIMITS.for_a_pack if each.role == "pack" else LIMITS.for_other_roles
            if not is_work and each.role not in _WORK_ROLES and each.score >= least:
                self._take(each)
        if periods := self.used.get("demand history"):
            demand, spread = history.summed_up(periods, choices.units.get(periods[0].id), account)
            self._candidates.append(Candidate(LIMITS.derived, "demand", demand))
            self._take(Candidate(LIMITS.derived, "demand sd", spread))

    @property
    def meanings(self) -> dict[ColumnId, str]:
        return {column.id: role for role, columns in self.used.items() for column in columns}

    def _all_candidates(self) -> Iterator[Candidate]:
        columns, choices = self._products.columns, self._choices
        context = {concept for column in columns for concept in column.heading.concepts}
        blocks = self._blocks_of_columns()
        previous = None
        for column in columns:
            found = scores(column, previous, context)
            if choices.meanings.get(column.id, "") in (None, *ROLES["queues"]):
                role = choices.meanings[column.id]
                found = {role: LIMITS.chosen} if role else {}
                if role == "arrival rate" and column.heading.noun != "order":
                    found["demand"] = (
                        LIMITS.chosen - 2
                    )  # It may count units, which the load will show.
            elif column.role or column.id in blocks:
                is_typed = column.id[0] == TYPED
                found = {
                    column.role or blocks[column.id]: LIMITS.chosen + 1
                    if is_typed
                    else LIMITS.derived
                }
            if found and max(found, key=found.__getitem__) in choices.unmapped:
                self._restating.add(column.id)
            else:
                usable = (role for role in found if role not in choices.unmapped)
                yield from (Candidate(found[role], role, column) for role in usable)
            previous = column if column.is_numeric and not column.heading.spread else previous

    def _blocks_of_columns(self) -> dict[ColumnId, str]:
        """The columns that are named after products, and those that are named after periods."""
        columns, indexes = self._products.columns, self._products.indexes
        named = {
            c: role_in_matrix(c, name)
            for c in columns
            if (c.is_numeric or c.is_blank) and (name := named_in_heading(c.header, indexes))
        }
        blocks = {column.id: "demand history" for column in history.among(columns)}
        says_so = any("setup" in column.heading.concepts for column in named)
        return blocks | {c.id: role for c, role in named.items() if len(named) > 1 or says_so}

    def _take(self, each: Candidate) -> None:
        column, role = each.column, each.role
        if column.id in self.meanings:
            return
        if (
            role == "open time"
            and each.score < LIMITS.chosen
            and not self._is_of_the_server(column)
        ):
            return
        if role == "switchover mean" and self.used.get(role) and self._is_further_part(column):
            role = "extra switchover"
        if role == "holding cost" and self._is_a_percentage(each):
            role = HOLDING_PERCENTAGE
        if role == "holding cost" and HOLDING_PERCENTAGE in self._choices.values:
            self._restating.add(column.id)
            return
        if role == "cost" and each.score < LIMITS.chosen and self._may_be_a_value(column):
            text = f"Took {quoted(column.header)} for the cost of waiting, not for a unit's value."
            self._ask(text, column, role, as_role("unit value", column.header))
        if role == "batch size" and self._counts_units(column):
            role = "minimum run"
            text = (
                f"{quoted(column.header)} became the minimum run, since a batch size counts orders"
            )
            self._ask(f"{text} and not units.", column, role)
        if role == "efficiency" and "oee" in column.heading.concepts and each.score < LIMITS.chosen:
            others = (other for other in self._candidates if other.column is not column)
            likely = {other.role for other in others if other.score >= LIMITS.for_other_roles}
            if likely & {"availability", "downtime", "efficiency"}:
                return
            text = f"The run rates were multiplied by {quoted(column.header)}. If that includes the"
            if "excluding" not in column.heading.concepts:
                self._ask(f"{text} changeovers, they count twice.", column, role, without(role))
        if ROLES["queues"][role].repeats or not self.used.get(role):
            self.used[role].append(column)

    def _ask(self, text: str, column: Column, role: str, *others: Answer) -> None:
        header = column.header
        taken = as_role(role, header) if min(column.id) >= 0 else None
        self._account.ask(f"meaning of {header}", text, *others, taken=taken)

    def _is_a_percentage(self, holding: Candidate) -> bool:
        """One bare figure for products of different values is a share of those values."""
        column = holding.column
        if "percent" in column.heading.concepts:
            return True
        values = (c.column for c in self._candidates if c.role == "unit value")
        is_bare = not (
            any(map(currency_in, (column.header, *column.texts)))
            or column.heading.per_nouns
            or column.heading.period not in (None, "year")
            or column.id in self._choices.units
            or column.id in self._choices.meanings
            or any(c.role in ("time unit", HOLDING_PERCENTAGE) for c in self._candidates)
        )
        if not is_bare or len(set(column.texts)) > 1 or not column.values[0] <= 100:
            return False
        if column.id[0] == TYPED or not any(len(set(value.texts)) > 1 for value in values):
            return False
        text = f"Took {quoted(column.header)} for a percentage of the unit value, not for money."
        self._ask(text, column, HOLDING_PERCENTAGE, as_role("holding cost", column.header))
        return True

    @property
    def _has_demand(self) -> bool:
        return any("demand" in column.heading.concepts for column in self._products.columns)

    def _may_be_a_value(self, cost: Column) -> bool:
        return self._has_demand and "backlog" not in cost.heading.concepts

    def _counts_units(self, batch: Column) -> bool:
        """Whether a batch is a minimum or is in cases or kilograms, and so counts no orders."""
        heading = batch.heading
        is_in_units = heading.noun not in (None, "order") and (
            heading.noun != "unit" or self._has_demand
        )
        return is_in_units or "least_run" in heading.concepts

    def _is_of_the_server(self, column: Column) -> bool:
        """Hours that differ from product to product are the hours that each one needs."""
        has_machines = any(each.role == "machine" for each in self._candidates)
        return len(set(filter(None, column.texts))) == 1 or (
            has_machines and "service" not in column.heading.concepts
        )

    def _is_further_part(self, column: Column) -> bool:
        """Whether it is another step of a changeover, such as the cleaning after the set-up."""
        steps = [*self.used["switchover mean"], *self.used.get("extra switchover", ())]
        kinds = [each.heading.concepts & (_SWITCHING | {"total"}) for each in (*steps, column)]
        if "total" in kinds[0]:
            self._restating.add(column.id)
            return False
        return kinds[-1] not in kinds[:-1] and not column.heading.concepts & {"target", "bound"}

    def settle_work(self, figures: Figures, machines: int) -> None:
        """Choose the columns for the arrivals and the service, by their words and by the load."""
        arrivals, services = (
            self._options(roles, figures) for roles in (ARRIVAL_ROLES, SERVICE_ROLES)
        )
        readings = [
            self._reading(pair, figures, machines)
            for pair in product(arrivals, services)
            if pair[0].column is not pair[1].column
        ]
        if not readings:
            for each in max(arrivals[:1], services[:1], key=lambda own: [c.score for c in own]):
                self._use(each)
            return
        best = max(readings, key=lambda reading: reading.score)
        for each in best.pair:
            self._use(each)
        self._ask_what_a_time_is_for(best.pair[1])
        self.used.update(self._with_count_of_orders(best.pair[0]))
        rivals = []
        for other in readings:
            changed = [
                new for new, old in zip(other.pair, best.pair, strict=True) if new is not old
            ]
            if abs(other.load - best.load) <= _SAME_LOAD * best.load:
                self._restating.update(each.column.id for each in changed)
            elif other.score > best.score - LIMITS.close_call and not any(c.unit for c in changed):
                rivals.append((other.score, changed[0], other.load))
        if rivals:
            _, rival, load = max(rivals, key=lambda each: each[0])
            label = ROLES["queues"][rival.role].label
            text = (
                f"{quoted(rival.column.header)} could also be the {label}, which would make the "
                f"load {brief(load, 3)} in place of {brief(best.load, 3)}."
            )
            others = dict.fromkeys(as_role(each.role, each.column.header) for _, each, _ in rivals)
            self._account.ask(f"meaning of {rival.column.header}", text, *others)
            self._restating.add(rival.column.id)

    def _ask_what_a_time_is_for(self, service: Candidate) -> None:
        """Where orders have sizes, a bare processing time may be for one unit or for one order."""
        column, times = service.column, {"unit time", "service mean"}
        is_stated = column.heading.per_nouns or "cycle" in column.heading.concepts
        is_stated = is_stated or service.score >= LIMITS.own_heading + 2 * LIMITS.guessed_unit
        if service.role in times and self.used.get("order size") and not is_stated:
            (other,), what = times - {service.role}, ROLES["queues"][service.role].label
            text = f"{quoted(column.header)} may be for a unit or for an order; it was taken"
            self._ask(
                f"{text} for the {what}.", column, service.role, as_role(other, column.header)
            )

    def fill_gaps_by_dimension(self, has_matrix: bool) -> None:
        """A time that is left over is most likely the changeover, and a count the order size."""
        used, taken = self.used, {*self.meanings, *self._choices.meanings, *self._restating}
        in_units = used.get("demand") and (used.get("run rate") or used.get("unit time"))
        lacks = {
            "switchover mean": not (has_matrix or used.get(MATRIX_ROLE)),
            "order size": bool(in_units) and not used.get("arrival rate"),
        }
        for role in (role for role, wanted in lacks.items() if wanted and not used.get(role)):
            fitting = [c for c in self._candidates if c.role == role and c.column.id not in taken]
            if len(fitting) == 1 and not fitting[0].column.heading.concepts & {"total", "demand"}:
                header, label = fitting[0].column.header, ROLES["queues"][role].label
                used[role].append(fitting[0].column)
                text = f"Took {quoted(header)} for the {label}, since nothing else gives it."
                self._ask(text, fitting[0].column, role, without(role))

    def _options(self, roles: Sequence[str], figures: Figures) -> list[Candidate]:
        taken = self.meanings
        own = [c for c in self._candidates if c.role in roles and c.column.id not in taken]
        own = sorted(own, key=lambda each: -each.score)[:_MOST_CANDIDATES]
        options = []
        for each in own:
            dimension = ROLES["queues"][each.role].dimension
            if (
                figures.unit is None
                or figures.stated_unit(each.column, dimension is Dimension.RATE)
                or (self._choices.time_unit and each.role != "demand")
            ):
                options.append(each)
            else:
                tried = enumerate(UNITS_TO_TRY[dimension])
                options += [
                    each._replace(score=each.score + LIMITS.guessed_unit * (1 + at / 20), unit=u)
                    for at, u in tried
                ]
        return options

    def _reading(
        self, pair: tuple[Candidate, Candidate], figures: Figures, machines: int
    ) -> Reading:
        used = self.used | {each.role: [each.column] for each in pair}
        used |= self._with_count_of_orders(pair[0])
        guessed = {each.column.id: each.unit for each in pair if each.unit}
        with np.errstate(all="ignore"):
            figures = replace(figures, given={**figures.given, **guessed})
            load = load_of(work_inputs(used, figures, Account())) / machines
        # A column with gaps would leave products out, and so seem to give a modest load.
        gaps = sum(np.isnan(each.column.values).mean() for each in pair)
        return Reading(
            pair[0].score + pair[1].score + plausibility(load) + LIMITS.for_gaps * gaps, load, pair
        )

    def _use(self, each: Candidate) -> None:
        header, label = each.column.header, ROLES["queues"][each.role].label
        dimension, heading = ROLES["queues"][each.role].dimension, each.column.heading
        is_rate = dimension is Dimension.RATE
        self.used[each.role].append(each.column)
        if each.unit:
            self.guessed_units[each.column.id] = each.unit
            how = "per" if is_rate else "in"
            text = f"{quoted(header)} has no unit; it was taken to be {how} {each.unit}."
            self._account.ask_unit(text, header, each.unit, UNITS_TO_TRY[dimension], is_rate)
        elif heading.unread and heading.period and each.column.id not in self._choices.units:
            span = f"{brief(heading.per_count)} {heading.period}".removeprefix("1 ")
            text = f"{quoted(heading.unread)} in {quoted(header)} was not understood"
            text = f"{text}; the figures were taken to be per {span}."
            others = [f"{heading.unread} {heading.period}"] * heading.unread.isdecimal()
            self._account.ask_unit(text, header, span, [*others, *PERIODS[2:]], per=True)
        if each.score < LIMITS.sure + (1.5 * LIMITS.guessed_unit if each.unit else 0):
            text = f"Took {quoted(header)} for the {label}, by its unit and the load."
            if heading.shape == "plain":
                self._ask(text, each.column, each.role, any_column(each.role))
            else:
                self._account.note(text)

    def _with_count_of_orders(self, arrival: Candidate) -> dict[str, list[Column]]:
        """Units a week and orders a week together give the order size, if nothing else does."""
        sure = [c for c in self._candidates if c.score >= LIMITS.sure and c.column.heading.period]
        orders = [c for c in sure if c.role == "arrival rate" and c.column.heading.noun == "order"]
        units = [c for c in sure if c.role == "demand" and c.column.heading.noun != "order"]
        if (
            self.used.get("order size")
            or not (orders and units)
            or arrival.role == "interarrival mean"
        ):
            return {}
        return {each.role: [each.column] for each in (orders[0], units[0], arrival)}

    def _is_overruled(self, column: Column) -> bool:
        """Whether the user typed a value for the role that this column would have had."""
        roles = {each.role for each in self._candidates if each.column is column}
        return bool(roles & self._choices.values.keys())

    def account_for_the_rest(self) -> None:
        """Name every column that is not used, and doubt those that may matter."""
        taken = self.meanings
        rest = [
            c
            for c in self._products.columns
            if c.id not in taken and c.id[1] >= 0 and not c.is_blank
        ]
        matter = [
            column.header
            for column in rest
            if column.is_numeric
            and not (column.id in self._restating or column.id in self._choices.meanings)
            and (
                not is_beside_the_point(column)
                or "target" in column.heading.concepts
                or (may_be_a_cost(column) and not self._is_overruled(column))
            )
            and not (column.heading.shape == "duty" and len(set(column.texts)) > 1)
        ]
        if others := [column.header for column in rest if column.header not in matter]:
            self._account.note(f"Columns not used: {listed(others, 20)}.")
        if matter:
            text = f"Not used, although it may matter: {listed(matter)}."
            fitting = (c for c in self._candidates if c.column.header in matter[:3])
            answers = [
                as_role(c.role, c.column.header) for c in fitting if c.score >= LIMITS.for_a_pack
            ]
            self._account.ask("unused columns", text, *answers[:3])
