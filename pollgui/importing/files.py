"""Importing files, with every choice named as text: the road of the command line and of Python."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import fields, replace
from pathlib import Path

from pollgui.basics.errors import InputError, located, quoted
from pollgui.basics.progress import Progress, ignore_progress, part_of
from pollgui.files.disk import PathLike, checked_path
from pollgui.files.project_json import load
from pollgui.files.tables.options import ReadOptions
from pollgui.importing.answers import tried, with_flag
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Doubt, Flag, Unsettled
from pollgui.importing.cutting.sheets import Sheet, read_sheets
from pollgui.importing.imported import Imported
from pollgui.importing.importer import import_sheets
from pollgui.importing.rows.interpretation import Interpretation
from pollgui.importing.rows.stacking import stacked
from pollgui.importing.words.roles import KINDS
from pollgui.model.calendar import Calendar
from pollgui.model.calendar_text import parse_calendar
from pollgui.model.project import Project

Pairs = Mapping[str, str] | Sequence[tuple[str, str]]

_MOST_CELLS_TRIED = 500_000
_MOST_TRIALS = 24


def import_files(
    *paths: PathLike,
    calendar: Calendar | str | None = None,
    set: Pairs = (),
    where: Pairs = (),
    map: Pairs = (),
    unit: Pairs = (),
    time_unit: str | None = None,
    kind: str | Pairs | None = None,
    leave_out_gaps: bool = False,
    base: Project | None = None,
    progress: Progress = ignore_progress,
    update: bool = False,
    accept: Sequence[str] = (),
    strict: bool = False,
    **reading: str | None,
) -> Imported:
    """Make a project from tables of products, orders, changeovers or jobs, joined by name.

    Args:
        paths: CSV, TSV, XLSX, XLS or ODS files, and at most one project that they are to update.
        calendar: The working hours, such as "Mon-Fri 06:00-22:00".
        set: Values for all products, such as {"run rate": "766/h"}.
        where: Read only the rows with these cells, such as {"Machine": "M2"}.
        map, unit: What a column is, as {role: heading}, and its unit, as {heading: unit}.
        time_unit: The project's; by the tables if None.
        kind: What a row of the largest table is, such as "log"; or by table, as {name: kind}.
        leave_out_gaps: Take long stops, such as holidays, out of a job log, and empty periods
            off the end of a demand history.
        base: A Project to update.
        progress: Called with the fraction done; it may raise to cancel.
        update: Update the project even if the tables make a whole plant, or are a job log.
        accept: The topics of warnings that are to stand as read.
        strict: Raise an InputError in place of any warning.
        reading: decimal, date_order, clock, encoding, separator or sheet, as the flags say.

    Returns:
        An object with the `project`, `warnings` that may make it wrong, `notes`, and for a job log
        the `verdicts` of the model against the log.

    Raises:
        InputError: If the import cannot go on.

    >>> with open("products.csv", "w") as file:
    ...     print("Product,Demand per week,Run rate per hour\\nAnvil,1200,40\\nB,800,32", file=file)
    >>> found = import_files("products.csv", calendar="Mon-Fri 06:00-22:00")
    >>> round(found.project.scenarios[0].load, 4)
    0.6875
    """
    paths = tuple(checked_path(path) for path in paths)
    if unknown := reading.keys() - {field.name for field in fields(ReadOptions)}:
        raise InputError(f"there is no option {quoted(min(unknown))}")
    projects = [path for path in paths if str(path).lower().endswith(".json")]
    tables = [Path(path) for path in paths if path not in projects]
    if not tables or len(projects) > 1:
        raise InputError("give one or more tables, and at most one project to update")
    sheets = stacked(read_sheets(tables, ReadOptions(**reading), part_of(progress, 0, 0.6)))
    found, last = Interpretation(), part_of(progress, 1, 1)
    choices = Choices(
        time_unit,
        parse_calendar(calendar) if isinstance(calendar, str) else calendar,
        leave_out_gaps=leave_out_gaps,
        base=load(projects[0]) if projects else base,
        is_update=update,
        accepted=frozenset([accept] if isinstance(accept, str) else accept),
    )
    if update and choices.base is None:
        raise InputError("an update needs the project that it is for, as a further file")
    kinds = [("", kind)] if isinstance(kind, str) else kind or ()
    flags: dict[Flag, Pairs] = {"set": set, "kind": kinds, "where": where, "map": map, "unit": unit}
    with located(str(tables[0])) if len(tables) == 1 else nullcontext():
        for flag, pairs in flags.items():
            for name, value in _pairs(pairs):
                choices = with_flag(choices, flag, name, str(value), sheets)
        try:
            imported = import_sheets(sheets, choices, part_of(progress, 0.6, 1), found)
        except Unsettled as error:
            error.answers = _with_loads([error.doubt], sheets, choices, last)[0].answers
            raise
    imported = replace(imported, doubts=_with_loads(imported.doubts, sheets, choices, last))
    if strict and imported.doubts:
        opening = "Nothing was imported, since the import is strict and in doubt."
        raise InputError("\n".join([opening, *(f"Warning: {text}" for text in imported.warnings)]))
    used = [
        f"{role} = {quoted(sheets[sheet].table.headers[at])}"
        for (sheet, at), role in sorted(found.meanings.items())
        if sheet >= 0
        and at >= 0
        and role not in ("changeover to", "changeover cost to", "demand history", "product demand")
        and sheet not in imported.unused_sheets
    ]
    rows = (
        f"{sheet.prefix}a row is {KINDS[found.kinds[sheet.id]]}"
        for sheet in sheets
        if sheet.id not in imported.unused_sheets and not sheet.is_settings
    )
    imported.notes.insert(0, f"Rows: {'; '.join(rows)}.")
    if used:
        imported.notes.insert(1, f"Columns: {', '.join(used)}.")
    return imported


def _pairs(pairs: Pairs) -> Sequence[tuple[str, str]]:
    return list(pairs.items()) if isinstance(pairs, Mapping) else pairs


def _with_loads(
    doubts: Sequence[Doubt], sheets: Sequence[Sheet], choices: Choices, progress: Progress
) -> list[Doubt]:
    """Each answer that is tried is another import, so of a large file only the first ones are."""
    cells = sum(len(sheet.table) * len(sheet.table.headers) for sheet in sheets)
    trials, doubts = min(_MOST_CELLS_TRIED // cells, _MOST_TRIALS), list(doubts)
    for at, doubt in enumerate(doubts):
        if (len(doubt.answers) > 1 or not doubt.topic) and len(doubt.answers) <= trials:
            doubts[at] = tried(doubt, sheets, choices, progress)
            trials -= len(doubt.answers)
    return doubts
