"""Scenarios side by side: how their inputs differ, and what that does."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from pollgui.basics.numbers import Cell, amount, as_money, brief, grouped, percent, significant
from pollgui.basics.progress import Progress, ignore_progress, in_steps, part_of
from pollgui.methods.analysis import solve_with_percentiles
from pollgui.methods.registry import METHODS
from pollgui.methods.results.money import money_outputs
from pollgui.methods.results.outputs import (
    LEAD_TIME,
    LONGEST_LEAD_TIME,
    LONGEST_ON_THE_CALENDAR,
    OUTPUTS,
    WAIT,
    Output,
    all_changeovers,
    cell_at,
    stock_outputs,
)
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.methods.simulation.stock import Stock
from pollgui.model.project import Project
from pollgui.model.system import System
from pollgui.model.units import PERIODS, known_unit, seconds_in
from pollgui.presentation.description import inputs_in_words
from pollgui.presentation.display import RESULTS, Display, groups_in_use
from pollgui.studies.replay.replayed import review_if_any
from pollgui.studies.replay.review import Review
from pollgui.studies.replay.tables import leading_measures
from pollgui.studies.what_if import result_unless_overloaded

_ABSENT = "–"


@dataclass(frozen=True, eq=False)
class Comparison:
    """Rows hold a label and a text for each column. Changes are from the first scenario.

    Scenarios of different machines are no alternatives. A change is then from the first scenario of
    the same machine, and further columns give the plant's totals.
    """

    systems: Sequence[System]
    results: Sequence[Result | None]
    """In the results' unit; None for an overloaded scenario."""
    display: Display
    reviews: Sequence[Review | None] = ()
    """Each scenario on the project's history, if it has one."""

    @cached_property
    def machines(self) -> dict[str | None, list[int]]:
        """The places of each machine's scenarios. With one machine or none, all are under None."""
        is_plant = len({system.machine for system in self.systems} - {None}) > 1
        places: dict[str | None, list[int]] = {}
        for at, system in enumerate(self.systems):
            places.setdefault(system.machine if is_plant else None, []).append(at)
        return places

    @cached_property
    def totals(self) -> dict[str, list[int]]:
        """For each column of totals, the scenarios that it sums: one for each machine."""
        parts = [places for machine, places in self.machines.items() if machine]
        firsts, lasts = ([places[end] for places in parts] for end in (0, -1))
        totals = {"Total": firsts} if parts else {}
        return totals if lasts == firsts else totals | {"Total with the changes": lasts}

    @property
    def headings(self) -> list[str]:
        return [*(system.name for system in self.systems), *self.totals]

    @cached_property
    def _bases(self) -> list[int]:
        """For each column, the one that its change is from."""
        firsts = {at: places[0] for places in self.machines.values() for at in places}
        count = len(self.systems)
        return [*map(firsts.__getitem__, range(count)), *[count] * len(self.totals)]

    def only(self, places: Sequence[int]) -> "Comparison":
        return Comparison(
            [self.systems[at] for at in places],
            [self.results[at] for at in places],
            self.display,
            [self.reviews[at] for at in places if self.reviews],
        )

    @property
    def unit(self) -> str:
        return self.display.result_unit(*self.systems)

    @property
    def unit_remark(self) -> str:
        """A day or a week of working time is longer in a scenario with longer hours."""
        unit = known_unit(self.display.unit_of(RESULTS))
        if unit not in PERIODS:
            return ""
        names = {seconds_in(unit, s.calendar): s.name for s in reversed(self.systems)}
        lengths = (f"{brief(s / 3600, 3)} h in “{name}”" for s, name in reversed(names.items()))
        return f"A {unit} has {', '.join(lengths)}." * (len(names) > 1)

    @property
    def queue_names(self) -> list[str]:
        return list(dict.fromkeys(name for system in self.systems for name in system.names))

    @cached_property
    def result_rows(self) -> list[list[str]]:
        return self.overall_rows + self._product_rows()

    @cached_property
    def overall_rows(self) -> list[list[str]]:
        methods = (METHODS[r.method].label if r else "overloaded" for r in self.results)
        rows = [["Method", *methods], ["Load", *(brief(system.load) for system in self.systems)]]
        if self.totals:
            hours = (seconds_in("week", system.calendar) / 3600 for system in self.systems)
            rows.append(["Open hours a week", *map(brief, hours)])
        stock, money = stock_outputs(self.display.fill_rate), money_outputs(self.display)
        changeovers = all_changeovers(self.display, self.systems[0])
        sums = *money[:3], money.stock_value, stock.total, stock.total_on_hand, changeovers
        # Beside real money, a planner would take the weighted wait for money too.
        is_priced = any(system.has_costs for system in self.systems)
        hidden = {OUTPUTS["waiting_cost"]} if self.display.view == "plant" and is_priced else set()
        if not any(queue.has_stock for system in self.systems for queue in system.queues):
            hidden |= {money.of_stock, stock.total, stock.total_on_hand}
        for output in (
            *sums[:4],
            LONGEST_LEAD_TIME,
            LONGEST_ON_THE_CALENDAR,
            *sums[4:],
            *OUTPUTS.values(),
        ):
            if output.is_outcome and not output.per_queue and output not in hidden:
                values = self._read(output.read, is_summed=output in sums)
                rows.append(self._row(output.title(self.unit), values, output in money))
        rows += self._history_rows()
        if any(system.has_targets or system.has_shelf_lives for system in self.systems):
            missed = (
                ", ".join(r.missed_targets[:5]) or "none" if r else _ABSENT for r in self.results
            )
            rows.append(["Targets missed", *missed])
        return self._filled(rows)

    def _product_rows(self) -> list[list[str]]:
        money, rows = money_outputs(self.display), []
        for output in (
            money.by_product,
            LEAD_TIME,
            stock_outputs(self.display.fill_rate).level,
            WAIT,
        ):
            title = output.title(self.unit)
            for name in self.queue_names:
                label = f"{name}: {title[0].lower()}{title[1:]}"
                rows.append(self._row(label, self._read(_of_queue(output, name)), output in money))
        return self._filled(rows)

    def _history_rows(self) -> list[list[str]]:
        texts: dict[str, list[str]] = {}
        for at, review in enumerate(self.reviews):
            for measure in leading_measures(review, self.display) if review else ():
                label = f"On your history: {measure.label[0].lower()}{measure.label[1:]}"
                row = texts.setdefault(label, [_ABSENT] * len(self.systems))
                row[at] = measure.text(review.in_all if review else None)
        return [[label, *row] for label, row in texts.items()]

    def _filled(self, rows: list[list[str]]) -> list[list[str]]:
        width = 1 + len(self.headings)
        return [row + [""] * (width - len(row)) for row in rows if set(row[1:]) != {_ABSENT}]

    def _read(self, read: Callable[[Result], Any], is_summed: bool = False) -> list[Any]:
        values = [read(result) if result else None for result in self.results]
        values = [value if value == value else None for value in values]
        for places in self.totals.values() if is_summed else ():
            parts = [value for at in places if (value := values[at]) is not None]
            is_known = parts and all(self.results[at] for at in places)
            values.append(sum(parts) if is_known else None)
        return values

    def _row(self, label: str, values: Sequence[float | None], is_money: bool) -> list[str]:
        if label.startswith("Share of") and self.display.view == "plant":
            return [label, *(_ABSENT if value is None else percent(value) for value in values)]
        write = as_money if is_money else amount if "(units)" in label else significant
        texts = [_ABSENT if value is None else write(value) for value in values]
        for at, (value, base) in enumerate(zip(values, self._bases, strict=False)):
            if at != base and value is not None and (first := values[base]):
                texts[at] += f" ({percent(value / first - 1, signed=True)})"
        return [label, *texts]

    def _changes(self, output: Output) -> Iterator[tuple[str, float]]:
        """Each column's name, and by how much its figure exceeds the one that it is set against."""
        values = self._read(output.read, is_summed=True)
        for at, (name, base) in enumerate(zip(self.headings, self._bases, strict=True)):
            if at != base and values[at] is not None and values[base] is not None:
                is_total = at >= len(self.systems)
                yield "The plant" if is_total else f"“{name}”", values[at] - values[base]

    @cached_property
    def money_in_words(self) -> list[str]:
        """Such as "“Quick” saves €12,000 a year", for each alternative."""
        sentences, per = [], self.display.costing_period.per
        for name, more in self._changes(money_outputs(self.display).total):
            size = self.display.money(abs(more))
            change = f"saves {size} {per}" if more < 0 else f"costs {size} more {per}"
            sentences.append(f"{name} {change if more else 'costs the same'}.")
        return sentences

    @cached_property
    def stock_in_words(self) -> list[str]:
        """Such as "“Quick” frees 1,900 units of stock", for each alternative."""
        return [
            f"{name} {'frees' if more < 0 else 'needs'} {grouped(abs(more))}"
            f"{'' if more < 0 else ' more'} units of stock."
            for name, more in self._changes(stock_outputs(self.display.fill_rate).total)
            if abs(more) >= 1
        ]

    @property
    def stocks(self) -> list[Stock | None]:
        return [r.stock_for(self.display.fill_rate) if r else None for r in self.results]

    @property
    def warning(self) -> str | None:
        doubts = [r.warning for r in self.results if r] + [s.warning for s in self.stocks if s]
        return next(filter(None, doubts), None)

    def input_rows(self) -> list[list[str]]:
        """Only the inputs that differ. Those of different machines are not compared."""
        if self.totals:
            return []
        groups = set().union(*map(groups_in_use, self.systems))
        described = [inputs_in_words(system, self.display, groups) for system in self.systems]
        labels = dict.fromkeys(label for inputs in described for label in inputs)
        rows = (
            [label, *(inputs.get(label) or _ABSENT for inputs in described)] for label in labels
        )
        return [row for row in rows if len(set(row[1:])) > 1]


def compare(
    systems: Sequence[System],
    settings: Settings,
    display: Display,
    progress: Progress = ignore_progress,
    projects: Sequence[Project] = (),
) -> Comparison:
    """`projects` has the one that each scenario belongs to, whose history is then replayed."""
    results, settings = [], replace(settings, fill_rate=display.fill_rate)
    for system, step in in_steps(systems, part_of(progress, 0, 0.9)):
        shown = display.for_results(system)
        result = result_unless_overloaded(
            shown, settings, part_of(step, 0, 0.5), solve_with_percentiles
        )
        if result:
            result.stock_for(display.fill_rate, part_of(step, 0.5, 1))
        results.append(result)
    reviews = [
        review_if_any(project, system, result, part_of(progress, 1, 1))
        for project, system, result in zip(projects, systems, results, strict=False)
    ]
    comparison = Comparison(systems, results, display, reviews)
    _ = comparison.result_rows  # Percentiles take a while, so they are worked out on this thread.
    return comparison


def _of_queue(output: Output, name: str) -> Callable[[Result], Cell]:
    def read(result: Result) -> Cell:
        is_there = name in result.queues
        return cell_at(output.read(result), result.system.row_of(name)) if is_there else None

    return read
