"""A scenario's inputs in the report's details."""

from collections.abc import Iterator, Sequence

from pollgui.basics.names import wrapped
from pollgui.basics.numbers import grouped, span_in_words
from pollgui.model.declaration import Dimension
from pollgui.model.route_edits import matrix_names, times_between
from pollgui.model.system import Changeover, System
from pollgui.presentation.description import changeover_in_words
from pollgui.presentation.display import MATRIX, Display, shown_inputs
from pollgui.presentation.report_words import label_of, setting_label, settings_of, value_of
from pollgui.reports.rich_text import html_table, paragraph

_INPUTS_ACROSS = 7
_ROUNDS_ACROSS = 12
_MOST_PAIRS_LISTED = 20
_MATRIX_COLUMNS = 7
_LARGEST_MATRIX = 28
_CORE_FIELDS = ("discipline", "interarrival", "order_size", "service", "switchover")


def input_tables(system: System, display: Display) -> list[str]:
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
        if any(texts):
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
    for first in range(0, len(system.rounds), _ROUNDS_ACROSS):
        rounds = system.rounds[first : first + _ROUNDS_ACROSS]
        rows = (
            [name, *(_places(row, visits) for visits in rounds)]
            for row, name in enumerate(system.names)
        )
        headings = [
            "Place in the round",
            *(f"Round\n{first + at + 1}" for at in range(len(rounds))),
        ]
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
        text = (
            f"{heading}: {grouped(len(times))} pairs, of {span} {display.scale(system).name(unit)}."
        )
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
    return f"The costs in the matrix are {' to '.join(ends)} a changeover."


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
