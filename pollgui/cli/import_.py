"""Make a project from tables of products, orders, changeovers or jobs."""

import argparse
from dataclasses import asdict
from functools import partial
from pathlib import Path

from pollgui.basics.errors import InputError, listed
from pollgui.cli import options, reading
from pollgui.cli.printing import aligned, check_not_input, progress_line, warn
from pollgui.files import template
from pollgui.files.disk import write_bytes
from pollgui.files.examples import EXAMPLES, FIRST_EXAMPLE
from pollgui.files.project_json import load, save
from pollgui.importing.files import import_files
from pollgui.importing.importer import NothingToUpdate
from pollgui.importing.words.roles import KINDS
from pollgui.model.calendar_text import EXAMPLE
from pollgui.presentation.display import Display


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="CSV, TSV, XLSX, XLS or ODS, joined by name; also a project that they are to update",
    )
    reading.add_arguments(parser, sheets="all")
    parser.add_argument("-o", "--output", required=True, metavar="PROJECT")
    parser.add_argument("--calendar", metavar="SHIFTS", help=f'the working hours, as "{EXAMPLE}"')
    parser.add_argument(
        "--time-unit", metavar="UNIT", help="the project's (default: by the tables)"
    )
    parser.add_argument(
        "--kind",
        action="append",
        default=[],
        metavar="[TABLE=]KIND",
        help=f"what a row is: {', '.join(KINDS)} (default: guessed for each table)",
    )
    parser.add_argument(
        "--accept", action="append", default=[], metavar="TOPIC", help="let a warning stand as read"
    )
    for flag, meaning in (
        ("--strict", "exit with 2 in place of any warning"),
        ("--update", "update the project even if the tables make a whole plant"),
        ("--template", "write a workbook to fill in, from a project or else from an example"),
    ):
        parser.add_argument(flag, action="store_true", help=meaning)
    for flag, form, meaning in (
        ("--set", "ROLE=VALUE", 'a value for all products, as in "run rate=766/h"'),
        ("--where", "COLUMN=VALUE", 'read only these rows, as in "Machine=M2"'),
        ("--map", "ROLE=COLUMN", 'what a column is, as in "demand=Sales"; "ROLE=" unmaps a role'),
        ("--unit", "COLUMN=UNIT", "a column's unit of time, from ms to year"),
    ):
        options.add_pairs(parser, flag, form, meaning)


def run(arguments: argparse.Namespace) -> int:
    tables = [file for file in arguments.files if not file.lower().endswith(".json")]
    if arguments.template:
        return _write_template(arguments, tables)
    check_not_input(arguments.output, *tables)
    with progress_line("Importing") as progress:
        read = partial(
            import_files,
            *arguments.files,
            calendar=arguments.calendar,
            set=[pair.split("=", 1) for pair in arguments.set],
            where=[pair.split("=", 1) for pair in arguments.where],
            map=[pair.split("=", 1) for pair in arguments.map],
            unit=[pair.rsplit("=", 1) for pair in arguments.unit],
            time_unit=arguments.time_unit,
            kind=[text.rpartition("=")[::2] for text in arguments.kind],
            update=arguments.update,
            accept=arguments.accept,
            strict=arguments.strict,
            leave_out_gaps=arguments.leave_out_gaps,
            progress=progress,
            **asdict(reading.read_options(arguments)),
        )
        try:
            imported = read()
        except NothingToUpdate:  # A matrix alone updates the project that it would replace.
            if not Path(arguments.output).is_file():
                raise
            imported = read(base=load(arguments.output))
    project = imported.project
    save(project, arguments.output)
    if imported.is_update:
        names = [system.name for system in imported.systems]
        print(f"Updated the scenario{'s' if names[1:] else ''} {listed(names)}.")
    print(*imported.read_back(), "", *imported.notes, sep="\n")
    summary, unit = imported.summary(), project.scale(imported.systems[0]).name()
    print(f"\nTimes in {unit}:\n{aligned(summary.columns, summary.rows)}", end="", flush=True)
    for warning in imported.warnings:
        warn(warning)
    return 0


def _write_template(arguments: argparse.Namespace, tables: list[str]) -> int:
    if tables or arguments.files[1:] or not arguments.output.lower().endswith(".xlsx"):
        raise InputError(
            "--template takes at most one project, and writes a file that ends in .xlsx"
        )
    project = load(arguments.files[0] if arguments.files else EXAMPLES[FIRST_EXAMPLE])
    system = project.scenarios[0]
    write_bytes(arguments.output, template.template(project, system, Display.of(project)))
    if missing := template.left_out(system):
        warn(f"The template does not hold {missing}.")
    return 0
