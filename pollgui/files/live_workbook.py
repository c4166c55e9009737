"""A workbook in which the paper's formula is live over the input cells, with no macros."""

import io
import re
from typing import Any

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.files.table_export import new_workbook
from pollgui.files.workbook_formulas import (
    BREAKDOWNS,
    CALCULATION,
    CHANCE,
    INPUTS,
    SCALARS,
    cached_values,
)
from pollgui.methods.registry import METHODS, PAPER
from pollgui.methods.requirements import BINOMIAL, uncovered
from pollgui.model.distribution import Distribution
from pollgui.model.stability import overload
from pollgui.model.system import System
from pollgui.model.units import TimeScale
from pollgui.presentation.colors import queue_colors

FIRST_ROW = 9
"""Of the queues, counted from 1, on both the Model and the Calculation sheet."""

_RESULTS = {
    "wait": ("Mean wait", 'IF({status}="OK",({k0}+{k1}*{rho}+{k2}*{rho}^2)/(1-{rho}),"")'),
    "sojourn": ("Time in system", 'IF({status}="OK",{wait}+{eb},"")'),
    "present": ("Number present", 'IF({status}="OK",{sojourn}/{gap},"")'),
}
_CHART_LOADS = np.arange(19) / 20
_MOST_CHARTED = 12
_DISCIPLINES = ["exhaustive", "gated", "binomial-exhaustive", "binomial-gated"]


_COVERS = frozenset(
    {
        *("discipline=exhaustive", "discipline=gated", "visit_order", "changeovers"),
        *("switchover_on=entering", "breakdowns", "calendar", *BINOMIAL),
    }
)


def live_workbook(system: System, time_unit: str | None) -> bytes:
    if obstacle := METHODS[PAPER].obstacle(system) or uncovered(system, _COVERS):
        raise InputError(f"The spreadsheet holds the paper's formula, which {obstacle}")
    content = io.BytesIO()
    with new_workbook(content) as book:
        _Writer(book, _as_visited(system), TimeScale(time_unit, system.calendar).name()).write()
    return content.getvalue()


def _as_visited(system: System) -> System:
    """With the rows in visit order, each with the switch-over that follows it in this order."""
    colors = queue_colors(system)
    queues = (
        system.queues[row].replace(switchover=time, color=colors[row])
        for row, time in zip(system.route, system.switchovers, strict=True)
    )
    return System(system.name, tuple(queues), breakdowns=system.breakdowns)


def _letter(index: int) -> str:
    return chr(ord("A") + index)


class _Writer:
    def __init__(self, book: Any, system: System, unit: str) -> None:
        self._book, self._system, self._unit = book, system, unit
        self._model, self._calculation, self._curves = map(
            book.add_worksheet, ("Model", "Calculation", "Curves")
        )
        self._values = cached_values(system)
        self._last = FIRST_ROW + len(system.queues) - 1
        self._columns = {
            key: f"{sheet}!${_letter(at)}"
            for sheet, keys in (
                ("Model", [*INPUTS, *_RESULTS, *CHANCE]),
                ("Calculation", CALCULATION),
            )
            for at, key in enumerate(keys)
        }
        self._cells = {key: f"Calculation!${_letter(at)}$4" for at, key in enumerate(SCALARS)}
        self._cells["status"] = "Model!$B$4"
        self._cells |= {key: f"Model!$G${row}" for row, key in enumerate(BREAKDOWNS, start=4)}
        style = book.add_format
        self._heading = style({"bold": True, "text_wrap": True, "bottom": 1, "align": "center"})
        self._bold, self._title = style({"bold": True}), style({"bold": True, "font_size": 14})
        self._input = style({"bg_color": "#fff6d5", "border": 1, "border_color": "#d0d0d0"})
        self._figure = style({"num_format": "0.000", "align": "right"})

    def write(self) -> None:
        self._write_summary()
        self._write_breakdowns()
        self._write_queues()
        self._write_calculation()
        self._write_curves()
        for sheet in (self._model, self._calculation, self._curves):
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)

    def _formula(self, template: str, row: int = 0) -> str:
        """{key} is a scalar or this row's cell, {key:all} the column, {key:above} the row above."""

        def reference(match: re.Match[str]) -> str:
            key, _, which = match[1].partition(":")
            if key in self._cells:
                return self._cells[key]
            column = self._columns[key]
            if which == "all":
                return f"{column}${FIRST_ROW}:{column.partition('!')[2]}${self._last}"
            return f"{column}{row - 1 if which == 'above' else row}"

        return "=" + re.sub(r"\{([\w:]+)\}", reference, template)

    def _write_summary(self) -> None:
        sheet, stable = self._model, overload(self._system, self._system.load) is None
        sheet.write_string("A1", self._system.name, self._title)
        sheet.write_string(
            "A2",
            "Change the yellow cells. The server visits the queues from top to bottom. "
            f"Times are in {self._unit}. Formula: Boon, Winands, Adan and van Wijk (2011).",
        )
        lines = {
            "Status": (
                'IF({bad_repairs},"Check the breakdowns",'
                'IF({faults}>0,"Check the inputs in row "&(MATCH(1,{fault:all},0)+'
                + f"{FIRST_ROW - 1})"
                ',IF({rho}>=1-1E-12,"The server is overloaded","OK")))',
                "OK" if stable else "The server is overloaded",
            ),
            "Load": ('IF({faults}+{bad_repairs}>0,"",{rho})', self._system.load),
            "Mean cycle": ('IF({status}="OK",{total}/(1-{rho}),"")', self._values["cycle"]),
        }
        for row, (label, (template, value)) in enumerate(lines.items(), start=3):
            sheet.write_string(row, 0, label, self._bold)
            style = self._bold if label == "Status" else self._figure
            sheet.write_formula(row, 1, self._formula(template), style, value)

    def _write_breakdowns(self) -> None:
        repair = self._system.breakdowns.repair if self._system.breakdowns else Distribution(0, 0)
        values = 100 * self._system.availability, repair.mean, repair.scv
        for row, (label, value) in enumerate(zip(BREAKDOWNS.values(), values, strict=True), 3):
            self._model.write_string(row, 4, label, self._bold)
            self._model.write_number(row, 6, value, self._input)

    def _write_queues(self) -> None:
        sheet = self._model
        titles = [*INPUTS.values(), *(title for title, _ in _RESULTS.values()), *CHANCE.values()]
        sheet.write_row(FIRST_ROW - 2, 0, titles, self._heading)
        sheet.set_row(FIRST_ROW - 2, 48)
        sheet.set_column(0, 0, min(max(14, *map(len, self._system.names)) + 2, 40))
        sheet.set_column(1, 1, 20)
        sheet.set_column(2, len(titles) - 1, 12)
        for at, queue in enumerate(self._system.queues):
            row = FIRST_ROW - 1 + at
            times = queue.interarrival, queue.service, queue.switchover
            own_shape = queue.interarrival.density_at_zero if queue.interarrival.family else None
            sheet.write_string(row, 0, queue.name, self._input)
            is_binomial = queue.traits.takes == "each by chance"
            discipline = queue.plain_discipline
            figures = [x for time in times for x in (time.mean, time.scv)]
            sheet.write_row(row, 1, [discipline, *figures, own_shape], self._input)
            sheet.write(row, len(titles) - 1, queue.chance if is_binomial else None, self._input)
            for column, (key, (_, template)) in enumerate(_RESULTS.items(), start=len(INPUTS)):
                formula = self._formula(template, row + 1)
                sheet.write_formula(row, column, formula, self._figure, self._values[key][at])
        rows = FIRST_ROW - 1, self._last - 1
        sheet.data_validation(rows[0], 1, rows[1], 1, {"validate": "list", "source": _DISCIPLINES})
        at_least_0 = {
            "validate": "decimal",
            "criteria": ">=",
            "value": 0,
            "error_message": "Type a number, 0 or more.",
        }
        sheet.data_validation(rows[0], 2, rows[1], len(INPUTS) - 1, at_least_0)

    def _write_calculation(self) -> None:
        sheet = self._calculation
        sheet.write_string("A1", "The steps from the inputs to K0, K1 and K2", self._title)
        sheet.set_column(0, len(CALCULATION) - 1, 15)
        for heading_row in (2, FIRST_ROW - 2):
            sheet.set_row(heading_row, 48)
        for column, (key, (title, template)) in enumerate(SCALARS.items()):
            sheet.write_string(2, column, title, self._heading)
            sheet.write_formula(3, column, self._formula(template), None, self._values[key])
        for column, (key, (title, template)) in enumerate(CALCULATION.items()):
            sheet.write_string(FIRST_ROW - 2, column, title, self._heading)
            for row, value in enumerate(self._values[key], start=FIRST_ROW):
                sheet.write_formula(row - 1, column, self._formula(template, row), None, value)

    def _write_curves(self) -> None:
        sheet, queues = self._curves, self._system.queues[:_MOST_CHARTED]
        chart = self._book.add_chart({"type": "scatter", "subtype": "straight"})
        sheet.write_string(0, 0, "Load", self._heading)
        sheet.write_column(1, 0, _CHART_LOADS.tolist())
        for at, queue in enumerate(queues):
            name = self._formula("{name}", FIRST_ROW + at)
            sheet.write_formula(0, at + 1, name, self._heading, queue.name)
            k0, k1, k2 = (self._values[key][at] for key in ("k0", "k1", "k2"))
            for row, load in enumerate(_CHART_LOADS.tolist(), start=1):
                template = "({k0}+{k1}*LOAD+{k2}*LOAD^2)/(1-LOAD)".replace("LOAD", f"$A{row + 1}")
                wait = (k0 + k1 * load + k2 * load**2) / (1 - load)
                sheet.write_formula(
                    row, at + 1, self._formula(template, FIRST_ROW + at), self._figure, wait
                )
            chart.add_series(
                {
                    "name": ["Curves", 0, at + 1],
                    "categories": ["Curves", 1, 0, len(_CHART_LOADS), 0],
                    "values": ["Curves", 1, at + 1, len(_CHART_LOADS), at + 1],
                    "line": {"color": queue.color, "width": 2},
                }
            )
        grid = {
            "major_gridlines": {"visible": True, "line": {"color": "#e0e0e0"}},
            "num_format": "General",
        }
        chart.set_title({"name": "Mean wait against load", "name_font": {"size": 12}})
        chart.set_x_axis({"name": "Load", "min": 0, "max": 1, **grid})
        chart.set_y_axis({"name": f"Mean wait ({self._unit})", **grid})
        chart.set_size({"width": 760, "height": 360})
        self._model.insert_chart(self._last + 1, 0, chart)
