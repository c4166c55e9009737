"""The pages after the first: every input, result and plot."""

from html import escape

from pollgui.basics.names import wrapped
from pollgui.basics.numbers import percent, significant, span_in_words, with_margin
from pollgui.figures.comparison_figure import comparison_figure
from pollgui.figures.figure import Figure
from pollgui.figures.result_figures import load_figure, queues_figure
from pollgui.methods.registry import METHODS, SIMULATION
from pollgui.methods.results.outputs import LEAD_TIME, WAIT, server_summary, target_verdicts
from pollgui.methods.results.result import Result
from pollgui.model.declaration import Dimension
from pollgui.model.route_edits import matrix_names, times_between
from pollgui.model.system import Changeover, System
from pollgui.presentation.description import changeover_in_words, input_in_words, settings_in_words
from pollgui.presentation.display import MATRIX, Display, shown_inputs
from pollgui.reports.rich_text import html_table, paragraph
from pollgui.reports.terms import TERMS
from pollgui.studies.comparison import Comparison
from pollgui.studies.deviation import agreement_in_words, deviations
from pollgui.studies.overview import Overview
from pollgui.studies.report import Report

Block = str | Figure
"""Rich text, or a figure."""

_SCENARIOS_ACROSS = 3
_MATRIX_COLUMNS = 7
_LARGEST_MATRIX = 28
_CORE_FIELDS = ("discipline", "interarrival", "order_size", "service", "switchover")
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


def details(report: Report) -> list[Block]:
    unit, parts = report.comparison.unit, list[Block]()
    if len(report.scenarios) > 1:
        parts += _comparison(report.comparison, unit)
    for found, system in zip(report.scenarios, report.project.scenarios, strict=False):
        parts += _scenario(found, _inputs(system, report.display), unit, new_page=len(parts) == 0)
    parts.append("<h2>Terms and methods</h2>")
    methods = dict.fromkeys(key for found in report.scenarios for key in found.results)
    explained = {term: TERMS[term] for term in _GLOSSARY}
    explained |= {METHODS[key].label: METHODS[key].summary for key in methods}
    return parts + [f"<p><b>{escape(t)}.</b> {escape(text)}</p>" for t, text in explained.items()]


def _comparison(comparison: Comparison, unit: str) -> list[Block]:
    names = [system.name for system in comparison.systems]
    parts: list[Block] = [f"<h2{_NEW_PAGE}>The scenarios compared</h2>"]
    if stable := [result for result in comparison.results if result]:
        best = min(stable, key=lambda result: result.waiting_cost)
        parts.append(
            paragraph(
                f"“{best.system.name}” has the lowest waiting cost.",
                f"Changes in brackets are from “{names[0]}”.",
            )
        )
    for heading, rows in (
        ("Results", comparison.result_rows),
        ("Inputs that differ", comparison.input_rows()),
    ):
        for first in range(1, len(names), _SCENARIOS_ACROSS) if rows else ():
            kept = [0, *range(first, min(first + _SCENARIOS_ACROSS, len(names)))]
            narrowed = ([row[0], *(row[1 + at] for at in kept)] for row in rows)
            parts.append(html_table([heading, *(wrapped(names[at], 15) for at in kept)], narrowed))
    return [*parts, comparison_figure(comparison, unit)]


def _scenario(found: Overview, inputs: list[str], unit: str, new_page: bool) -> list[Block]:
    parts: list[Block] = [f"<h2{_NEW_PAGE * new_page}>{escape(found.system.name)}</h2>"]
    if result := found.result:
        parts += [_findings(found, result, unit), "<h3>Results</h3>", _results(found, result, unit)]
    else:
        parts.append(paragraph(f"{found.problem}."))
    parts += ["<h3>Inputs</h3>", *inputs]
    return [*parts, load_figure(found, WAIT, unit), queues_figure(found, WAIT, unit)]


def _findings(found: Overview, result: Result, unit: str) -> str:
    longest, check = int(result.mean_wait.argmax()), found.results.get(SIMULATION)
    remarks = [found.remark]
    if check and check is not result:
        remarks += [agreement_in_words(result, check), check.warning or ""]
    return paragraph(
        f"The server spends {percent(result.load, 0)} of its time serving.",
        f"{server_summary(result, unit)}. On average a customer waits",
        f"{significant(result.overall_wait)} {unit}; {result.queues[longest]} waits longest,",
        f"{significant(result.mean_wait[longest])} {unit}.",
        str(found.headroom or ""),
    ) + paragraph(f"Method: {METHODS[result.method].label}.", *remarks)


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
    if spread := check if result.percentile_obstacle else result:
        columns[f"95% lead time\n({unit})"] = [significant(t, 3) for t in LEAD_TIME.of(spread)]
    columns[f"Time in system\n({unit})"] = list(map(significant, result.mean_sojourn))
    columns["Number\npresent"] = list(map(significant, result.mean_queue_length))
    if result.system.has_targets:
        columns["Target"] = [verdict or "" for verdict in target_verdicts(result)]
    if not result.system.has_fixed_round:
        columns["Mean run\n(units)"] = list(map(significant, result.mean_run))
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
    parts.append(paragraph(*(f"{label}: {text}." for label, text in settings.items())))
    if system.groups and system.changeovers:
        parts += _matrix_by_group(system, display)
    else:
        on_round = [time for time in system.switchovers[:100] if isinstance(time, Changeover)]
        parts += _listed("From the changeover matrix, on this round", on_round, system, display)
    return parts


def _listed(heading: str, times: list[Changeover], system: System, display: Display) -> list[str]:
    legs = (f"{t.source} → {t.target}: {changeover_in_words(t, system, display)}" for t in times)
    return [paragraph(f"{heading}: {'; '.join(legs)}.")] if times else []


def _matrix_by_group(system: System, display: Display) -> list[str]:
    """In parts that fit the page, and then the entries for single members of a group."""
    names, scale, unit = matrix_names(system), display.scale(system), display.unit_of(MATRIX)
    parts = []
    for first in range(0, len(names), _MATRIX_COLUMNS) if len(names) <= _LARGEST_MATRIX else ():
        targets = names[first : first + _MATRIX_COLUMNS]
        rows = (
            [f"From {source}", *(_cell(system, source, target, display) for target in targets)]
            for source in names
        )
        headings = (wrapped(f"to {name}", 12) for name in targets)
        parts.append(html_table([f"Changeovers ({scale.name(unit)})", *headings], rows))
    shown = set(names) if parts else set()
    others = [c for c in system.changeovers if not {c.source, c.target} <= shown]
    return parts + _listed("Single changeovers", others[:100], system, display)


def _cell(system: System, source: str, target: str, display: Display) -> str:
    if source == target and len(system.rows_named(source)) == 1:
        return "–"
    length = display.scale(system).length(display.unit_of(MATRIX))
    return span_in_words([time.mean / length for time in times_between(system, source, target)])
