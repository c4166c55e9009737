"""The pages after the first: every input, result and plot."""

from dataclasses import replace
from html import escape

from pollgui.basics.names import wrapped
from pollgui.basics.numbers import Cell, percent, significant, whole_units, with_margin
from pollgui.figures.comparison_figure import comparison_figure
from pollgui.figures.figure import Figure
from pollgui.figures.result_figures import load_figure, queues_figure
from pollgui.files.product_columns import is_about_stock, product_columns
from pollgui.methods.registry import METHODS, SIMULATION
from pollgui.methods.results.deviation import agreement_in_words, deviations
from pollgui.methods.results.money import cost_summary
from pollgui.methods.results.outputs import LEAD_TIME, WAIT, server_summary, target_verdicts
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.stock import MEANING
from pollgui.presentation.changes import changes_in_words
from pollgui.presentation.display import Display
from pollgui.presentation.report_words import worded
from pollgui.reports.decision import problem_in_words
from pollgui.reports.first_tables import totals_table
from pollgui.reports.input_tables import input_tables
from pollgui.reports.rich_text import html_table, paragraph
from pollgui.reports.terms import TERMS
from pollgui.studies.overview import Overview
from pollgui.studies.report import Report

Block = str | Figure
"""Rich text, or a figure."""

_SCENARIOS_ACROSS = 3
_NEW_PAGE = ' style="page-break-before: always"'
_GLOSSARY = (
    "Mean wait",
    "95% lead time",
    "Load",
    "SCV",
    "Discipline",
    "Switch-over time",
    "Simulated wait",
    "Waiting cost",
)
_PLANT_GLOSSARY = ("Mean wait", "95% lead time", "Load", "Mean run", "Working time")


def details(report: Report) -> list[Block]:
    parts = _comparison(report) if len(report.scenarios) > 1 else []
    for scenario in report.scenarios:
        parts += _scenario(report, scenario, on_new_page=not parts)
    parts.append("<h2>Terms and methods</h2>")
    display = report.display
    terms = _PLANT_GLOSSARY if display.view == "plant" else _GLOSSARY
    explained = {term: TERMS[term] for term in terms}
    explained["Stock"] = MEANING
    methods = dict.fromkeys(key for scenario in report.scenarios for key in scenario.results)
    explained |= {METHODS[key].label: METHODS[key].summary for key in methods}
    return parts + [
        f"<p><b>{escape(worded(term, display))}.</b> {escape(worded(text, display))}</p>"
        for term, text in explained.items()
    ]


def _comparison(report: Report) -> list[Block]:
    comparison, (first, *others) = report.comparison, report.comparison.systems
    names = [system.name for system in comparison.systems]
    parts: list[Block] = [f"<h2{_NEW_PAGE}>The scenarios compared</h2><h3>Inputs that differ</h3>"]
    for system in others:
        phrases = changes_in_words(first, system, report.display) or ["nothing"]
        parts.append(paragraph(f"“{system.name}” changes {'; '.join(phrases)}."))
    parts += ["<h3>Results</h3>", paragraph(f"Changes are from “{first.name}”.")]
    for start in range(1, len(names), _SCENARIOS_ACROSS):
        kept = [0, *range(start, min(start + _SCENARIOS_ACROSS, len(names)))]
        if report.display.view == "plant":
            parts.append(totals_table(report, [report.scenarios[at] for at in kept]))
        else:
            rows = ([row[0], *(row[1 + at] for at in kept)] for row in comparison.result_rows)
            parts.append(html_table(["", *(wrapped(names[at], 15) for at in kept)], rows))
    if any(queue.has_lead_time for queue in first.queues):
        parts.append(_relabelled(comparison_figure(comparison, comparison.unit), report.display))
    return parts


def _scenario(report: Report, scenario: Overview, on_new_page: bool) -> list[Block]:
    unit, display = report.comparison.unit, report.display
    has_lead_times = any(queue.has_lead_time for queue in scenario.system.queues)
    parts: list[Block] = [
        f"<h2{_NEW_PAGE if on_new_page else ''}>{escape(scenario.system.name)}</h2>"
    ]
    if result := scenario.result:
        parts += [_findings(scenario, result, unit, display), "<h3>Results</h3>"]
        if is_about_stock(result.system, display):
            parts.append(_stock_and_cost(result, display))
        if has_lead_times or result.system.has_targets:
            parts.append(_waits(scenario, result, unit, display))
    else:
        parts.append(paragraph(problem_in_words(scenario, display)))
    parts += ["<h3>Inputs</h3>", *_inputs_not_given_before(report, scenario)]
    if has_lead_times:
        figures = load_figure(scenario, WAIT, unit), queues_figure(scenario, WAIT, unit)
        parts += [_relabelled(figure, display) for figure in figures]
    return parts


def _relabelled(figure: Figure, display: Display) -> Figure:
    return replace(figure, x_label=worded(figure.x_label, display))


def _inputs_not_given_before(report: Report, scenario: Overview) -> list[str]:
    """An alternative leaves out the tables that are the same as the first scenario's."""
    first, parts = report.scenarios[0], input_tables(report.as_entered(scenario), report.display)
    if scenario is first:
        return parts
    given = input_tables(report.as_entered(first), report.display)
    kept = [part for part in parts if part not in given or "<table" not in part]
    if len(kept) < len(parts):
        kept.append(paragraph(f"The other tables are as in “{first.system.name}”."))
    return kept


def _findings(scenario: Overview, result: Result, unit: str, display: Display) -> str:
    longest, check = int(result.mean_wait.argmax()), scenario.results.get(SIMULATION)
    sentences = [
        worded(f"The server works for {percent(result.load, 0)} of its time.", display),
        f"{server_summary(result, unit)}.",
    ]
    if result.system.has_costs:
        sentences.insert(0, f"{cost_summary(result, display)}.")
    if all(queue.has_lead_time for queue in result.system.queues):
        sentences += [
            worded(f"On average a customer waits {significant(result.overall_wait)}", display),
            f"{unit}; {result.queues[longest]} waits longest,",
            f"{significant(result.mean_wait[longest])} {unit}.",
        ]
    remarks = [scenario.remark, result.stock_for(display.fill_rate).warning or ""]
    if check and check is not result:
        remarks += [agreement_in_words(result, check), check.warning or ""]
    method = f"Method: {METHODS[result.method].label}."
    return paragraph(*sentences, str(scenario.headroom or "")) + paragraph(method, *remarks)


def _stock_and_cost(result: Result, display: Display) -> str:
    def written(cell: Cell) -> str:
        return whole_units(cell) if isinstance(cell, float) else cell or "–"

    stock = result.stock_for(display.fill_rate)
    columns = [c for c in product_columns(result, stock, display) if not c.is_lead_time]
    cells = ([written(cell) for cell in column.cells] for column in columns)
    headings = [wrapped(column.heading, 12) for column in columns]
    return html_table(headings, zip(*cells, strict=True), padding=2)


def _waits(scenario: Overview, result: Result, unit: str, display: Display) -> str:
    columns = {
        worded("Queue", display): list(result.queues),
        f"Mean wait\n({unit})": list(map(significant, result.mean_wait)),
    }
    check = scenario.results.get(SIMULATION)
    if check and check.half_width is not None:
        texts = map(with_margin, check.mean_wait, check.half_width)
        marked = zip(texts, deviations(result, check)[1], strict=True)
        columns[f"Simulated\n({unit})"] = [f"{text} (!)" if flag else text for text, flag in marked]
    if spread := check if result.percentile_obstacle else result:
        columns[f"95% lead time\n({unit})"] = [significant(t, 3) for t in LEAD_TIME.of(spread)]
    columns[f"Time in system\n({unit})"] = list(map(significant, result.mean_sojourn))
    columns["Number\npresent"] = list(map(significant, result.mean_queue_length))
    if result.system.has_targets:
        verdicts = target_verdicts(result, result.stock_for(display.fill_rate))
        columns["Target"] = [verdict or "" for verdict in verdicts]
    if not result.system.has_fixed_round:
        columns["Mean run\n(units)"] = list(map(significant, result.mean_run))
    return html_table(list(columns), zip(*columns.values(), strict=True), padding=2)
