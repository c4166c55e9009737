"""A workbook to fill in, which the import reads without guessing."""

import io
from collections.abc import Sequence
from typing import Any

from pollgui.basics.dates import DAY_SECONDS
from pollgui.basics.numbers import Cell
from pollgui.files.queue_table_export import LEFT_OUT
from pollgui.files.table_export import new_workbook
from pollgui.model.declaration import Dimension, fields_in_use
from pollgui.model.distribution import Distribution
from pollgui.model.history import History
from pollgui.model.inputs import QUEUE_INPUTS, SCENARIO_INPUTS, Input
from pollgui.model.project import Project
from pollgui.model.system import System
from pollgui.model.units import known_unit
from pollgui.model.wheel import rounds_as_text
from pollgui.presentation.display import MATRIX, ORDER_SPREAD, Display, group_of, shown_inputs

MARK = "Pollgui template"
SETTINGS_HEADINGS = ["Setting", "Value"]
ARRIVAL_HEADINGS = ("Demand", "Time between arrivals", "Arrival rate")

_TITLES = {
    "name": "Product",
    "interarrival mean": "Time between arrivals",
    "switchover mean": "Changeover",
    "switchover scv": "Variability of the changeover",
    "service scv": "Variability of the run time",
    "interarrival scv": "Variability of the orders",
    "cost": "Waiting cost",
    "calendar": "Shifts",
}
TITLED_ROLES = {title.casefold(): key for key, title in _TITLES.items()}
_FOR_A_PLANT = ("changeover cost", "holding cost", "made to", "group", "target lead time")
_FIRST_SETTINGS = ("calendar", "holidays", "availability", "repair mean", "repair scv")
_LINE_HEIGHT = 15
_DAY_NUMBER_OF_1970 = 25_569


def template(project: Project, system: System, display: Display) -> bytes:
    content = io.BytesIO()
    with new_workbook(content) as book:
        _products(book, system, display)
        _changeovers(book, system, display)
        _machine(book, project, system, display)
        _orders(book, project.history)
    return content.getvalue()


def left_out(system: System) -> str:
    """What a template does not hold, in words."""
    shaped = (
        f"the shape of the {field.declared.label}"
        for field, content in fields_in_use(system)
        if isinstance(content, Distribution) and content.family
    )
    of_pairs = (
        ["the shapes of the changeovers"] if any(c.family for c in system.changeovers) else []
    )
    return ", ".join(dict.fromkeys([*shaped, *of_pairs]))


def _heading(each: Input[Any], unit: str | None) -> str:
    title = _TITLES.get(each.key) or each.label.capitalize()
    if each.dimension is Dimension.SHARE:
        return f"{title} (%)"
    if not (each.dimension.has_unit and known_unit(unit)):
        return title
    return f"{title} ({'per ' if each.dimension is Dimension.RATE else ''}{unit})"


def _products(book: Any, system: System, display: Display) -> None:
    is_plant, scale = display.view == "plant", display.scale(system)
    wanted = [ORDER_SPREAD, *(group_of(QUEUE_INPUTS[key]) for key in _FOR_A_PLANT)]
    inputs = [each for _, each in shown_inputs(system, display, wanted if is_plant else ())]
    others = (QUEUE_INPUTS[key] for key in ("order size", "order size scv", "color"))
    keys = {each.key for each in inputs}
    inputs += [e for e in others if e.key not in keys and any(map(e.read, system.queues))]
    rows = [
        [each.shown(q, scale, display.unit_of(each.key)) for each in inputs] for q in system.queues
    ]
    if "made to" in keys and system.has_costs:  # The import would take an empty cell for stock.
        at = [each.key for each in inputs].index("made to")
        for row in rows:
            row[at] = row[at] or "both"
    headings = [_heading(each, display.unit_of(each.key)) for each in inputs]
    about = "a row for each product. Cells that you do not know may stay empty."
    sheet = _sheet(book, "Products", about, headings, rows)
    for at, each in enumerate(inputs):
        sheet.write_comment(1, at, each.help, {"x_scale": 2, "y_scale": 1.5})


def _changeovers(book: Any, system: System, display: Display) -> None:
    unit = display.unit_of(MATRIX)
    length = display.scale(system).length(unit)
    time = _heading(QUEUE_INPUTS["switchover mean"], unit)
    headings = ["From", "To", time, "Changeover cost", "Variability of the changeover"]
    rows: list[list[Cell]] = [
        [each.source, each.target, each.mean / length, each.cost, each.scv]
        for each in system.changeovers
    ]
    about = "pairs of products or groups that differ from the product's own changeover."
    _sheet(book, "Changeovers", about, headings, rows)


def _machine(book: Any, project: Project, system: System, display: Display) -> None:
    rows: list[list[Cell]] = [["Name of the scenario", system.name, None]]
    for key in dict.fromkeys([*_FIRST_SETTINGS, *SCENARIO_INPUTS]):
        each = SCENARIO_INPUTS[key]
        if key != "availability" or system.breakdowns or display.view == "plant":
            unit = display.unit_of_setting(key, system)
            value = each.shown(system, display.scale(system), unit)
            rows += [] if key == "mean uptime" else [[_heading(each, unit), value, each.help]]
    order = system.visit_order and rounds_as_text((system.visit_order,))
    rows += [
        ["Visit order", order or None, "The round, if it is not the order of the products' rows."],
        ["Fill rate (%)", 100 * project.fill_rate, "The share that stock is to serve at once."],
        ["What the fill rate counts", project.fill_rate_of, "Either orders or units."],
        ["Currency", project.currency, None],
        ["Time unit of the project", project.time_unit, "The unit in which times are stored."],
    ]
    if missing := left_out(system):
        rows.append([LEFT_OUT.capitalize(), missing, None])
    sheet = _sheet(
        book, "Machine", "what holds for all products.", [*SETTINGS_HEADINGS, "Meaning"], rows
    )
    wrapped = book.add_format({"text_wrap": True, "align": "left", "valign": "top"})
    for at, width in enumerate((34, 36, 80)):
        sheet.set_column(at, at, width, wrapped)
    for line, (*_, meaning) in enumerate(rows, start=2):
        sheet.set_row(line, _LINE_HEIGHT * (1 + len(str(meaning)) // 75))


def _orders(book: Any, history: History | None) -> None:
    headings = ["Date", "Product", "Quantity", "Promised date", "Machine", "Status", "Order number"]
    rows: list[Sequence[Cell]] = []
    if history:
        later = {own: alias for alias, own in history.aliases}
        names, blank = [later.get(name, name) for name in history.names], [None] * len(history)
        due = history.due
        if due is not None:  # The end of a day is written as its date.
            due = (due - DAY_SECONDS * (due % DAY_SECONDS == 0)) / DAY_SECONDS + _DAY_NUMBER_OF_1970
        columns = [
            (history.ordered / DAY_SECONDS + _DAY_NUMBER_OF_1970).tolist(),
            [names[code] for code in history.product.tolist()],
            blank if history.quantity is None else history.quantity.tolist(),
            blank if due is None else due.tolist(),
            blank
            if history.machine is None
            else [[*history.machines, None][at] for at in history.machine],
            blank
            if history.is_open is None
            else ["open" if x else "done" for x in history.is_open],
            blank if history.numbers is None else history.numbers.tolist(),
        ]
        rows = list(zip(*columns, strict=True))
    about = "past orders, to try plans on. They give the demand if the products have none."
    sheet = _sheet(book, "Orders", about, headings, rows)
    as_date = book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
    for at in (0, 3):
        sheet.set_column(at, at, 18, as_date)


def _sheet(
    book: Any, name: str, about: str, headings: Sequence[str], rows: Sequence[Sequence[Cell]]
) -> Any:
    sheet = book.add_worksheet(name)
    sheet.write_string(0, 0, f"{MARK}: {about}", book.add_format({"italic": True}))
    style = {"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"}
    sheet.write_row(1, 0, headings, book.add_format(style))
    for line, row in enumerate(rows, start=2):
        for at, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(line, at, cell)
            elif cell is not None and cell == cell:
                sheet.write_number(line, at, cell)
    for at in range(len(headings)):
        texts = (cell for row in rows[:1000] if isinstance(cell := row[at], str))
        sheet.set_column(at, at, min(max([13, *map(len, texts)]) + 2, 40))
    sheet.set_row(1, _LINE_HEIGHT * (3 if max(map(len, headings)) > 14 else 1))
    sheet.freeze_panes(2, 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    return sheet
