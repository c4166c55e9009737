"""The report's text, tables and figures."""

import datetime
from html import escape

from pollgui.gui.plots.comparison_figure import comparison_figure
from pollgui.gui.plots.figure import Figure
from pollgui.gui.plots.result_figures import load_figure, queues_figure
from pollgui.gui.rich_text import html_table
from pollgui.gui.terms import TERMS
from pollgui.methods.outputs import WAIT, server_summary
from pollgui.methods.registry import METHODS, SIMULATION
from pollgui.methods.result import Result
from pollgui.model.declaration import Dimension
from pollgui.model.description import changeover_in_words, input_in_words, settings_in_words
from pollgui.model.display import Display, shown_inputs
from pollgui.model.numbers import brief, percent, significant, with_margin
from pollgui.model.system import Changeover, System
from pollgui.studies.comparison import Comparison
from pollgui.studies.deviation import agreement_in_words, deviations
from pollgui.studies.overview import Overview
from pollgui.studies.report import Report

Block = str | Figure
"""Rich text, or a figure."""

_SCENARIOS_ACROSS = 3
_CORE_FIELDS = ("discipline", "interarrival", "order_size", "service", "switchover")
_NEW_PAGE = ' style="page-break-before: always"'
_GLOSSARY = (
    "Mean wait",
    "Load",
    "SCV",
    "Discipline",
    "Switch-over time",
    "Simulated wait",
    "Waiting cost",
)


def blocks(report: Report, title: str) -> list[Block]:
    unit, shown, total = (
        report.comparison.unit,
        len(report.scenarios),
        len(report.project.scenarios),
    )
    parts: list[Block] = [
        f"<h1>Waiting times: {escape(title)}</h1>",
        _paragraph(f"{datetime.date.today().isoformat()}. Results are in {unit}."),
    ]
    if shown < total:
        parts.append(_paragraph(f"This report covers the first {shown} of {total:,} scenarios."))
    if shown > 1:
        parts += _comparison(report.comparison, unit)
    for found, system in zip(report.scenarios, report.project.scenarios, strict=False):
        parts += _scenario(found, _inputs(system, report.display), unit, new_page=shown > 1)
    parts.append(f"<h2{_NEW_PAGE}>Terms and methods</h2>")
    methods = dict.fromkeys(key for found in report.scenarios for key in found.results)
    explained = {term: TERMS[term] for term in _GLOSSARY}
    explained |= {METHODS[key].label: METHODS[key].summary for key in methods}
    return parts + [f"<p><b>{escape(t)}.</b> {escape(text)}</p>" for t, text in explained.items()]


def _paragraph(*sentences: str) -> str:
    return f"<p>{escape(' '.join(filter(None, sentences)))}</p>"


def _comparison(comparison: Comparison, unit: str) -> list[Block]:
    names = [system.name for system in comparison.systems]
    parts: list[Block] = ["<h2>The scenarios compared</h2>"]
    if stable := [result for result in comparison.results if result]:
        best = min(stable, key=lambda result: result.waiting_cost)
        parts.append(
            _paragraph(
                f"“{best.system.name}” has the lowest waiting cost.",
                f"Changes in brackets are from “{names[0]}”.",
            )
        )
    for heading, rows in (
        ("Results", comparison.result_rows()),
        ("Inputs that differ", comparison.input_rows()),
    ):
        for first in range(1, len(names), _SCENARIOS_ACROSS) if rows else ():
            kept = [0, *range(first, min(first + _SCENARIOS_ACROSS, len(names)))]
            narrowed = ([row[0], *(row[1 + at] for at in kept)] for row in rows)
            parts.append(html_table([heading, *(names[at] for at in kept)], narrowed))
    return [*parts, comparison_figure(comparison, unit)]


def _scenario(found: Overview, inputs: list[str], unit: str, new_page: bool) -> list[Block]:
    parts: list[Block] = [f"<h2{_NEW_PAGE * new_page}>{escape(found.system.name)}</h2>"]
    if result := found.result:
        parts += [_findings(found, result, unit), "<h3>Results</h3>", _results(found, result, unit)]
    else:
        parts.append(_paragraph(f"{found.problem}."))
    parts += ["<h3>Inputs</h3>", *inputs]
    return [*parts, load_figure(found, WAIT, unit), queues_figure(found, WAIT, unit)]


def _findings(found: Overview, result: Result, unit: str) -> str:
    longest, check = int(result.mean_wait.argmax()), found.results.get(SIMULATION)
    remarks = [found.remark]
    if check and check is not result:
        remarks += [agreement_in_words(result, check), check.warning or ""]
    return _paragraph(
        f"The server spends {percent(result.load, 0)} of its time serving.",
        f"{server_summary(result, unit)}. On average a customer waits",
        f"{significant(result.overall_wait)} {unit}; {result.queues[longest]} waits longest,",
        f"{significant(result.mean_wait[longest])} {unit}.",
        str(found.headroom or ""),
    ) + _paragraph(f"Method: {METHODS[result.method].label}.", *remarks)


def _results(found: Overview, result: Result, unit: str) -> str:
    columns = {
        "Queue": list(result.queues),
        f"Mean wait\n({unit})": list(map(significant, result.mean_wait)),
    }
    check = found.results.get(SIMULATION)
    if check and check.half_width is not None:
        texts = map(with_margin, check.mean_wait, check.half_width)
        marked = zip(texts, deviations(result, check)[1], strict=True)
        columns[f"Simulated\n({unit})"] = [text + " (!)" * int(flag) for text, flag in marked]
        columns[f"95% within\n({unit})"] = list(map(significant, check.wait_percentile(95)))
    columns[f"Time in system\n({unit})"] = list(map(significant, result.mean_sojourn))
    columns["Number\npresent"] = list(map(significant, result.mean_queue_length))
    if result.system.has_targets:
        missed = set(result.missed_targets)
        columns[f"Target\n({unit})"] = [
            f"{brief(q.target_wait)}, {'missed' if q.name in missed else 'met'}"
            if q.target_wait
            else ""
            for q in result.system.queues
        ]
    return html_table(list(columns), zip(*columns.values(), strict=True))


def _inputs(system: System, display: Display) -> list[str]:
    """The table as the window shows it, in parts that fit the page, and then the server."""
    columns = []
    for group, each in shown_inputs(system, display):
        is_main = group and each.dimension is not Dimension.SCV and not each.field.default
        title = group if is_main and each.field.is_random else each.label.capitalize()
        heading = "Variability" if each.dimension is Dimension.SCV else title
        texts = [input_in_words(each, queue, system, display) for queue in system.queues]
        columns.append((each.field.key, heading, texts))
    if len(system.overridden) == len(system.queues):
        columns = [column for column in columns if column[0] != "switchover"]
    parts = []
    for core in (True, False):
        own = [c for c in columns[1:] if (c[0] in _CORE_FIELDS) == core]
        if own:
            _, headings, cells = zip(columns[0], *own, strict=True)
            parts.append(html_table(headings, zip(*cells, strict=True)))
    settings = settings_in_words(system, display)
    parts.append(_paragraph(*(f"{label}: {text}." for label, text in settings.items())))
    if on_round := [time for time in system.switchovers[:100] if isinstance(time, Changeover)]:
        legs = (
            f"{t.source} → {t.target}: {changeover_in_words(t, system, display)}" for t in on_round
        )
        parts.append(_paragraph(f"From the changeover matrix, on this round: {'; '.join(legs)}."))
    return parts
