"""Importing files, with every choice named as text: the road of the command line and of Python."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import fields
from pathlib import Path

from pollgui.basics.errors import InputError, located, parse_choice, quoted, suggestion
from pollgui.basics.progress import Progress, ignore_progress, part_of
from pollgui.files.disk import PathLike, checked_path
from pollgui.files.project_json import load
from pollgui.files.tables.options import ReadOptions
from pollgui.importing.asking.choices import Choices
from pollgui.importing.cutting.sheets import ColumnId, Sheet, read_sheets
from pollgui.importing.importer import Imported, import_sheets
from pollgui.importing.rows.interpretation import Interpretation
from pollgui.importing.rows.layout import guess_kind
from pollgui.importing.words.roles import KINDS, TableKind, find_role, role_named
from pollgui.model.calendar import Calendar
from pollgui.model.calendar_text import parse_calendar
from pollgui.model.project import Project
from pollgui.model.units import known_unit, seconds_in

Pairs = Mapping[str, str] | Sequence[tuple[str, str]]


def import_files(
    *paths: PathLike,
    calendar: Calendar | str | None = None,
    set: Pairs = (),
    where: Pairs = (),
    map: Pairs = (),
    unit: Pairs = (),
    time_unit: str | None = None,
    kind: str | None = None,
    leave_out_gaps: bool = False,
    base: Project | None = None,
    progress: Progress = ignore_progress,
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
        kind: What the largest table holds, such as "log"; guessed if None.
        leave_out_gaps: Take long stops, such as holidays, out of a job log.
        base: A Project to update.
        progress: Called with the fraction done; it may raise to cancel.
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
    sheets = read_sheets(tables, ReadOptions(**reading), part_of(progress, 0, 0.6))
    found = Interpretation()
    with located(str(tables[0])) if len(tables) == 1 else nullcontext():
        kinds = _kinds(sheets, kind)
        meanings, unmapped = _meanings(sheets, kinds, _pairs(map))
        choices = Choices(
            time_unit,
            parse_calendar(calendar) if isinstance(calendar, str) else calendar,
            kinds,
            meanings,
            unmapped,
            {at: _unit(text) for name, text in _pairs(unit) for at in _columns(sheets, name)},
            {role_named(role, "queues").key: str(text) for role, text in _pairs(set)},
            {at: text for name, text in _pairs(where) for at in _columns(sheets, name)},
            leave_out_gaps,
            load(projects[0]) if projects else base,
        )
        imported = import_sheets(sheets, choices, part_of(progress, 0.6, 1), found)
    used = [
        f"{role} = {quoted(sheets[sheet].table.headers[at])}"
        for (sheet, at), role in sorted(found.meanings.items())
        if sheet >= 0
        and at >= 0
        and role not in ("changeover to", "changeover cost to", "demand history")
        and sheet not in imported.unused_sheets
    ]
    if len(sheets) > 1:
        imported.notes.insert(
            0,
            "Read "
            + "; ".join(
                f"{s.name} as {'settings' if s.is_settings else KINDS[found.kinds[s.id]]}"
                for s in sheets
                if s.id not in imported.unused_sheets
            )
            + ".",
        )
    if used:
        imported.notes.insert(0, f"Columns: {', '.join(used)}.")
    return imported


def _pairs(pairs: Pairs) -> Sequence[tuple[str, str]]:
    return list(pairs.items()) if isinstance(pairs, Mapping) else pairs


def _unit(text: str) -> str:
    seconds_in(text)
    return known_unit(text) or text


def _kinds(sheets: Sequence[Sheet], kind: str | None) -> dict[int, TableKind]:
    """A kind that is given is that of the largest table, unless another is plainly of it."""
    kinds = {sheet.id: guess_kind(sheet) for sheet in sheets}
    if kind and (wanted := parse_choice(kind, list(KINDS), "kind")) not in kinds.values():
        kinds[max(sheets, key=lambda sheet: len(sheet.table)).id] = wanted
    return kinds


def _meanings(
    sheets: Sequence[Sheet], kinds: Mapping[int, TableKind], pairs: Sequence[tuple[str, str]]
) -> tuple[dict[ColumnId, str | None], frozenset[str]]:
    """An empty column unmaps the role, and an empty role leaves the column unused."""
    meanings: dict[ColumnId, str | None] = {}
    unmapped: list[str] = []
    for text, header in pairs:
        roles = {
            sheet: role.key for sheet, kind in kinds.items() if (role := find_role(text, kind))
        }
        if text.strip() and not roles:
            role_named(text, kinds[0])
        if not header.strip():
            unmapped += roles.values()
            continue
        columns = [at for at in _columns(sheets, header) if at[0] in roles or not text.strip()]
        if not columns:
            raise InputError(f"the table with {quoted(header)} has no role {quoted(text)}")
        meanings |= {at: roles.get(at[0]) for at in columns}
    return meanings, frozenset(unmapped)


def _columns(sheets: Sequence[Sheet], name: str) -> list[ColumnId]:
    """The column of this heading or number in each table. "Sheet!Heading" names the table too."""
    own = [sheet for sheet in sheets if name.casefold().startswith(f"{sheet.name}!".casefold())]
    if own or len(sheets) == 1:
        sheet = (own or sheets)[0]
        return [(sheet.id, sheet.table.column_named(name[len(sheet.name) + 1 :] if own else name))]
    found = list(_headed(sheets, name))
    if not found and name.strip().isdecimal():
        return [(0, sheets[0].table.column_named(name))]
    if not found:
        headers = [header for sheet in sheets for header in sheet.table.headers]
        raise InputError(f"there is no column {quoted(name)}. {suggestion(name, headers)}")
    return found


def _headed(sheets: Sequence[Sheet], name: str) -> Iterator[ColumnId]:
    for sheet in sheets:
        if name.strip().casefold() in (header.casefold() for header in sheet.table.headers):
            yield sheet.id, sheet.table.column_named(name)
