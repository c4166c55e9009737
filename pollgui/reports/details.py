"""The pages after the first: every input, result and plot."""

from collections.abc import Iterator, Sequence
from html import escape

from pollgui.basics.names import wrapped
from pollgui.basics.numbers import Cell, percent, significant, span_in_words, with_margin
from pollgui.figures.comparison_figure import comparison_figure
from pollgui.figures.figure import Figure
from pollgui.figures.result_figures import load_figure, queues_figure
from pollgui.files.product_columns import is_about_stock, product_columns
from pollgui.methods.registry import METHODS, SIMULATION
from pollgui.methods.results.money import cost_summary
from pollgui.methods.results.outputs import LEAD_TIME, WAIT, server_summary, target_verdicts
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.stock import MEANING
from pollgui.model.declaration import Dimension
from pollgui.model.route_edits import matrix_names, times_between
from pollgui.model.system import Changeover, System
from pollgui.presentation.changes import changes_in_words
from pollgui.presentation.description import changeover_in_words
from pollgui.presentation.display import MATRIX, Display, shown_inputs
from pollgui.presentation.report_words import label_of, setting_label, settings_of, value_of, worded
from pollgui.reports.merits import whole_units
from pollgui.reports.rich_text import html_table, paragraph
from pollgui.reports.terms import TERMS
from pollgui.studies.deviation import agreement_in_words, deviations
from pollgui.studies.overview import Overview
from pollgui.studies.report import Report

Block = str | Figure
"""Rich text, or a figure."""

_SCENARIOS_ACROSS = 3
_INPUTS_ACROSS = 6
_ROUNDS_ACROSS = 16
_MOST_PAIRS_LISTED = 20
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
    leading = dict.fromkeys(key for scenario in report.scenarios for key in scenario.results)
    explained |= {METHODS[key].label: METHODS[key].summary for key in leading}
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
    parts += ["<h3>Results</h3>", paragraph(f"Changes in brackets are from “{names[0]}”.")]
    for start in range(1, len(names), _SCENARIOS_ACROSS):
        kept = [0, *range(start, min(start + _SCENARIOS_ACROSS, len(names)))]
        rows = ([row[0], *(row[1 + at] for at in kept)] for row in comparison.result_rows)
        parts.append(html_table(["", *(wrapped(names[at], 15) for at in kept)], rows, padding=2))
    if any(queue.has_lead_time for queue in first.queues):
        parts.append(comparison_figure(comparison, comparison.unit))
    return parts


def _scenario(report: Report, scenario: Overview, on_new_page: bool) -> list[Block]:
    unit, display = report.comparison.unit, report.display
    has_lead_times = any(queue.has_lead_time for queue in scenario.system.queues)
    parts: list[Block] = [
        f"<h2{_NEW_PAGE if on_new_page else ''}>{escape(scenario.system.name)}</h2>"
    ]
    if result := scenario.result:
        parts += [_findings(scenario, result, unit, display), "<h3>Results</h3>"]
        if is_about_stock(result.system, display) or result.system.has_costs:
            parts.append(_stock_and_cost(result, display))
        if has_lead_times or result.system.has_targets:
            parts.append(_waits(scenario, result, unit, display))
    else:
        parts.append(paragraph(f"{scenario.problem}."))
    parts += ["<h3>Inputs</h3>", *_inputs(report.as_entered(scenario), display)]
    if has_lead_times:
        parts += [load_figure(scenario, WAIT, unit), queues_figure(scenario, WAIT, unit)]
    return parts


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


def _inputs(system: System, display: Display) -> list[str]:
    """The table as the window shows it, in parts that fit the page, and then the server."""
    columns = []
    for group, each in shown_inputs(system, display):
        is_main = group and each.dimension is not Dimension.SCV and not each.field.default
        title = (
            group
            if is_main and each.field.is_random
            else label_of(each.key, each.label, display).capitalize()
        )
        heading = "Variability" if each.dimension is Dimension.SCV else title
        texts = [value_of(each, queue, system, display) for queue in system.queues]
        columns.append((each.field.key, heading, texts))
    if len(system.overridden) == len(system.queues):
        columns = [column for column in columns if column[0] != "switchover"]
    name, parts = columns[0], []
    core = [column for column in columns[1:] if column[0] in _CORE_FIELDS]
    further = [column for column in columns[1:] if column[0] not in _CORE_FIELDS]
    chunks = (further[at : at + _INPUTS_ACROSS] for at in range(0, len(further), _INPUTS_ACROSS))
    for chunk in (core, *chunks):
        _, headings, cells = zip(name, *chunk, strict=True)
        parts.append(html_table(headings, zip(*cells, strict=True), padding=2))
    settings = settings_of(system, display).items()
    sentences = (f"{setting_label(key, display).capitalize()}: {text}." for key, text in settings)
    parts.append(paragraph(*sentences))
    if len(system.rounds) > 1:
        parts += _rounds_grid(system)
    if system.groups and system.changeovers:
        parts += _matrix_by_group(system, display)
    elif system.changeovers:
        parts += _listed("The changeover matrix", list(system.changeovers), system, display)
    return parts


def _rounds_grid(system: System) -> Iterator[str]:
    yield paragraph("Each product's place in the rounds of the wheel:")
    for first in range(0, len(system.rounds), _ROUNDS_ACROSS):
        rounds = system.rounds[first : first + _ROUNDS_ACROSS]
        rows = (
            [name, *(_places(row, visits) for visits in rounds)]
            for row, name in enumerate(system.names)
        )
        headings = ["Round", *(str(first + at + 1) for at in range(len(rounds)))]
        yield html_table(headings, rows, padding=1)


def _places(row: int, visits: Sequence[int]) -> str:
    return ", ".join(str(place) for place, visit in enumerate(visits, start=1) if visit == row)


def _listed(heading: str, times: list[Changeover], system: System, display: Display) -> list[str]:
    """A few entries one by one, and many by their range."""
    if len(times) > _MOST_PAIRS_LISTED:
        length, unit = (
            display.scale(system).length(display.unit_of(MATRIX)),
            display.unit_of(MATRIX),
        )
        span = span_in_words([time.mean / length for time in times])
        text = f"{heading}: {len(times):,} pairs, of {span} {display.scale(system).name(unit)}."
        return [paragraph(text, _cost_range(times, display))]
    legs = (f"{t.source} → {t.target}: {changeover_in_words(t, system, display)}" for t in times)
    return (
        [paragraph(f"{heading}: {'; '.join(legs)}.", _cost_range(times, display))] if times else []
    )


def _cost_range(times: Sequence[Changeover], display: Display) -> str:
    costs = [time.cost for time in times if time.cost is not None]
    if not costs:
        return ""
    ends = dict.fromkeys(display.money(end(costs)) for end in (min, max))
    return f"Those with a cost of their own take {' to '.join(ends)} each."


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
    in_tables = [c for c in system.changeovers if {c.source, c.target} <= shown]
    parts.append(paragraph(_cost_range(in_tables, display)))
    return parts + _listed("Single changeovers", others, system, display)


def _cell(system: System, source: str, target: str, display: Display) -> str:
    if source == target and len(system.rows_named(source)) == 1:
        return "–"
    length = display.scale(system).length(display.unit_of(MATRIX))
    return span_in_words([time.mean / length for time in times_between(system, source, target)])
