"""Scenarios side by side: how their inputs differ, and what that does."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from pollgui.basics.numbers import Cell, amount, as_money, brief, percent, significant
from pollgui.basics.progress import Progress, ignore_progress, in_steps, part_of
from pollgui.methods.registry import METHODS
from pollgui.methods.results.money import money_outputs
from pollgui.methods.results.outputs import (
    LEAD_TIME,
    LONGEST_LEAD_TIME,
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
from pollgui.model.system import System
from pollgui.model.units import PERIODS, known_unit, seconds_in
from pollgui.presentation.description import inputs_in_words
from pollgui.presentation.display import RESULTS, Display, groups_in_use
from pollgui.studies.what_if import result_unless_overloaded

_ABSENT = "–"


@dataclass(frozen=True, eq=False)
class Comparison:
    """Rows hold a label and a text for each scenario. Changes are from the first scenario."""

    systems: Sequence[System]
    results: Sequence[Result | None]
    """In the results' unit; None for an overloaded scenario."""
    display: Display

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
        methods = (METHODS[r.method].label if r else "overloaded" for r in self.results)
        rows = [["Method", *methods], ["Load", *(brief(system.load) for system in self.systems)]]
        stock = stock_outputs(self.display.fill_rate)
        changeovers = all_changeovers(self.display, self.systems[0])
        totals = LONGEST_LEAD_TIME, stock.total, stock.total_on_hand, changeovers
        money = money_outputs(self.display)
        for output in (*money[:3], money.stock_value, *totals, *OUTPUTS.values()):
            # Beside real money, a planner would take the weighted wait for money too.
            is_misleading = output.key == "waiting_cost" and self.display.view == "plant"
            is_misleading = is_misleading and any(system.has_costs for system in self.systems)
            if output.is_outcome and not output.per_queue and not is_misleading:
                rows.append(self._row(output.title(self.unit), output.read, output in money))
        for output in (money.by_product, LEAD_TIME, stock.level, WAIT):
            title = output.title(self.unit)
            for name in self.queue_names:
                rows.append(
                    self._row(
                        f"{name}: {title[0].lower()}{title[1:]}",
                        _of_queue(output, name),
                        output in money,
                    )
                )
        rows = [row for row in rows if set(row[1:]) != {_ABSENT}]
        if any(system.has_targets or system.has_shelf_lives for system in self.systems):
            missed = (
                ", ".join(r.missed_targets[:5]) or "none" if r else _ABSENT for r in self.results
            )
            rows.append(["Targets missed", *missed])
        return rows

    def _row(self, label: str, read: Callable[[Result], Any], is_money: bool) -> list[str]:
        values = [read(result) if result else None for result in self.results]
        values = [value if value == value else None for value in values]
        write = as_money if is_money else amount if "(units)" in label else significant
        texts = [_ABSENT if value is None else write(value) for value in values]
        for at, value in enumerate(values):
            if at and value is not None and values[0]:
                texts[at] += f" ({percent(value / values[0] - 1, signed=True)})"
        return [label, *texts]

    @cached_property
    def money_in_words(self) -> list[str]:
        """Such as "“Quick” saves €12,000 a year", for each scenario after the first."""
        total, per = money_outputs(self.display).total, self.display.costing_period.per
        first, *others = (total.read(result) if result else None for result in self.results)
        sentences = []
        for system, cost in zip(self.systems[1:], others, strict=True):
            if isinstance(cost, float) and isinstance(first, float):
                size = self.display.money(abs(cost - first))
                change = f"saves {size}" if cost < first else f"costs {size} more"
                sentences.append(
                    f"“{system.name}” {'costs the same' if cost == first else f'{change} {per}'}."
                )
        return sentences

    @cached_property
    def stock_in_words(self) -> list[str]:
        """Such as "“Quick” frees 1,900 units of stock", for each scenario after the first."""
        total = stock_outputs(self.display.fill_rate).total
        first, *others = (total.read(result) if result else None for result in self.results)
        return [
            f"“{system.name}” {'frees' if own < first else 'needs'} {abs(own - first):,.0f}"
            f"{'' if own < first else ' more'} units of stock."
            for system, own in zip(self.systems[1:], others, strict=True)
            if isinstance(own, float) and isinstance(first, float) and abs(own - first) >= 1
        ]

    @property
    def stocks(self) -> list[Stock | None]:
        return [r.stock_for(self.display.fill_rate) if r else None for r in self.results]

    @property
    def warning(self) -> str | None:
        doubts = [r.warning for r in self.results if r] + [s.warning for s in self.stocks if s]
        return next(filter(None, doubts), None)

    def input_rows(self) -> list[list[str]]:
        """Only the inputs that differ."""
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
) -> Comparison:
    results, settings = [], replace(settings, fill_rate=display.fill_rate)
    for system, step in in_steps(systems, progress):
        shown = display.for_results(system)
        result = result_unless_overloaded(shown, settings.with_tails, part_of(step, 0, 0.5), True)
        if result:
            result.stock_for(display.fill_rate, part_of(step, 0.5, 1))
        results.append(result)
    comparison = Comparison(systems, results, display)
    _ = comparison.result_rows  # Percentiles take a while, so they are worked out on this thread.
    return comparison


def _of_queue(output: Output, name: str) -> Callable[[Result], Cell]:
    def read(result: Result) -> Cell:
        is_there = name in result.queues
        return cell_at(output.read(result), result.system.row_of(name)) if is_there else None

    return read
