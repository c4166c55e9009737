"""Make a project from a queue table or a job log."""

import argparse
from dataclasses import replace

from pollgui.cli import reading
from pollgui.cli.printing import aligned, check_not_input, progress_line
from pollgui.files.importing.importer import import_table
from pollgui.files.importing.roles import ROLES, Roles, guess_roles
from pollgui.files.project_json import save
from pollgui.files.tables.reader import read_file
from pollgui.files.tables.table import RawTable
from pollgui.model.errors import InputError, located, quoted, suggestion
from pollgui.model.progress import part_of
from pollgui.model.units import seconds_in


def add_arguments(parser: argparse.ArgumentParser) -> None:
    reading.add_arguments(parser)
    parser.add_argument("-o", "--output", required=True, metavar="PROJECT")
    parser.add_argument(
        "--time-unit", metavar="UNIT", help="the project's (default: the table's, or min for a log)"
    )
    parser.add_argument("--kind", choices=list(ROLES), help="default: guessed from the headings")
    parser.add_argument(
        "--map",
        action="append",
        default=[],
        metavar="ROLE=COLUMN",
        help='say what a column is, as in "service mean=Run time"; may be repeated',
    )
    parser.add_argument(
        "--unit", action="append", default=[], metavar="COLUMN=UNIT", help="a column's time unit"
    )


def run(arguments: argparse.Namespace) -> int:
    check_not_input(arguments)
    with located(arguments.file), progress_line("Importing") as progress:
        table = read_file(
            arguments.file, reading.read_options(arguments), part_of(progress, 0, 0.6)
        )
        roles = _roles(table, arguments)
        imported = import_table(
            table, roles, arguments.time_unit, arguments.leave_out_gaps, part_of(progress, 0.6, 1)
        )
    save(imported.project, arguments.output)
    summary = imported.summary()
    used = (f"{role} = {quoted(table.headers[at])}" for role, at in roles.columns.items())
    print(f"Columns: {', '.join(used)}.", *imported.notes, sep="\n")
    print(f"\nTimes in {imported.project.unit}:\n{aligned(summary.columns, summary.rows)}", end="")
    return 0


def _roles(table: RawTable, arguments: argparse.Namespace) -> Roles:
    roles = guess_roles(table, arguments.kind)
    columns, units = dict(roles.columns), dict(roles.units)
    for pair in arguments.map:
        role, _, header = pair.partition("=")
        if role not in ROLES[roles.kind]:
            raise InputError(
                f"--map: no role {quoted(role)}. {suggestion(role, ROLES[roles.kind])}"
            )
        column = table.column_named(header)
        columns = {other: at for other, at in columns.items() if at != column} | {role: column}
    for pair in arguments.unit:
        header, _, unit = pair.rpartition("=")
        seconds_in(unit)
        units[table.column_named(header)] = unit
    return replace(roles, columns=columns, units=units)
