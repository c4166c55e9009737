"""A log with a row for each event, such as a start, becomes one with a row for each job."""

from dataclasses import replace

import numpy as np

from pollgui.basics.errors import quoted
from pollgui.basics.numbers import grouped
from pollgui.files.tables.text_column import TextColumn
from pollgui.importing.cells.profile import Profile, profiles_of
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.rows.log_columns import is_setup
from pollgui.importing.words.heading import read_heading

_MOMENTS = {"start": "Start", "end": "End", "arrived": "Arrival"}
_MOST_EVENTS = 12
_SHARE_OF_EACH = 0.15


def as_jobs(sheet: Sheet) -> Sheet:
    """The sheet as it is, unless it is such a log. Its rows must be in the order of time."""
    table, columns = sheet.table, profiles_of(sheet.table)
    times = [c for c in columns if c.form in ("stamp", "clock")]
    times = times or [c for c in columns if c.form == "amount" and "time" in c.concepts][:1]
    event = next(filter(_holds_events, columns), None) if len(times) == 1 else None
    if event is None:
        return sheet
    when, others = times[0], [c for c in columns if c is not event and c is not times[0]]
    keys = [c.at for c in others if _names_the_job(c)]
    jobs: list[dict[str | int, str]] = []
    open_jobs: dict[tuple[str | bool, ...], list[dict[str | int, str]]] = {}
    for line, row in zip(table.lines.tolist(), zip(*table.columns, strict=True), strict=True):
        if (moment := _moment_of(row[event.at])) is None:
            continue
        waiting = open_jobs.setdefault((is_setup(row[event.at]), *(row[at] for at in keys)), [])
        job = next((job for job in waiting if moment not in job), None)
        if job is None:
            job = {"line": str(line), "Activity": "Set-up" if is_setup(row[event.at]) else "Run"}
            jobs.append(job)
            waiting.append(job)
        job |= {c.at: row[c.at] for c in others if not job.get(c.at)} | {moment: row[when.at]}
        if moment == "End":
            waiting.remove(job)
    moments = [name for name in ("Arrival", "Start", "End") if any(name in job for job in jobs)]
    unit = f" ({when.heading.time})" if when.heading.time else ""
    fields: list[str | int] = [*(column.at for column in others), *moments, "Activity"]
    table = replace(
        table,
        headers=[*(column.header for column in others), *(m + unit for m in moments), "Activity"],
        columns=[TextColumn.of(job.get(field, "") for job in jobs) for field in fields],
        kinds=[*(column.kind for column in others), *[when.kind] * len(moments), "text"],
        lines=np.array([int(job["line"]) for job in jobs]),
        has_sources=False,
    )
    note = f"The events under {quoted(event.header)} were joined into {grouped(len(jobs))} jobs."
    return replace(sheet, table=table, notes=[*sheet.notes, note])


def _moment_of(event: str) -> str | None:
    concepts = read_heading(event).concepts
    concepts = frozenset({"start"}) if event.casefold() in ("service", "in service") else concepts
    return next((name for concept, name in _MOMENTS.items() if concept in concepts), None)


def _holds_events(column: Profile) -> bool:
    if column.kind != "text" or not 2 <= len(column.distinct) <= _MOST_EVENTS:
        return False
    moments = list(map(_moment_of, column.cells))
    starts, ends = moments.count("Start"), moments.count("End")
    return ends > _SHARE_OF_EACH * len(moments) and 0.8 * ends <= starts <= 2.2 * ends


def _names_the_job(column: Profile) -> bool:
    is_identifier = "identifier" in column.concepts or "order" in column.heading.nouns
    is_product = column.names_a_product and any(column.as_a_name())
    is_named = is_identifier or is_product or column.names_a_machine
    return is_named and column.variety <= 0.6 and len(column.cells) == len(column.row_cells)
