"""The page on a plant of several machines: side by side, with a total."""

import datetime
from html import escape

from pollgui.basics.names import shortened, wrapped
from pollgui.basics.numbers import percent
from pollgui.methods.results.money import money_outputs
from pollgui.presentation.plant_words import words_for
from pollgui.reports.rich_text import html_table, paragraph
from pollgui.studies.comparison import Comparison
from pollgui.studies.report import Report


def plant_page(report: Report) -> list[str]:
    """Of each machine's first scenario. Its alternatives are weighed on its own page."""
    plant = report.comparison.only(report.comparison.totals["Total"])
    words = words_for(report.display.view, plant.systems)
    rows = [[words(label), *texts] for label, *texts in plant.overall_rows]
    width = 70 // len(plant.headings)
    headings = ["", *(wrapped(shortened(name, 60), width) for name in plant.headings)]
    return [
        f"<h1>{escape(report.title)}</h1>",
        paragraph(
            f"{datetime.date.today().isoformat()}. Times are in {plant.unit}.", plant.unit_remark
        ),
        f'<p class="decision">{escape(_headline(plant))}</p>',
        html_table(headings, rows, padding=3),
        paragraph(
            "Each machine has its own hours and its own orders, and a page of its own below.",
            words(plant.warning or ""),
        ),
    ]


def _headline(plant: Comparison) -> str:
    pairs = list(zip(plant.systems, plant.results, strict=True))
    if behind := [system.machine or "" for system, result in pairs if result is None]:
        return f"{' and '.join(behind)} cannot keep up with the demand."
    busiest = max(plant.systems, key=lambda system: system.load)
    sentence = (
        f"{busiest.machine} is the busiest, and works for {percent(busiest.load, 0)} of its time."
    )
    total, display = money_outputs(plant.display).total, plant.display
    costs = [
        cost for _, result in pairs if result and isinstance(cost := total.read(result), float)
    ]
    if not costs:
        return sentence
    return f"The plant costs {display.money(sum(costs))} {display.costing_period.per}. {sentence}"
