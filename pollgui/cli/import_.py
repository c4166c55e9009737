"""Make a project from tables of products, orders, changeovers or jobs."""

import argparse
from dataclasses import asdict
from functools import partial
from pathlib import Path

from pollgui.cli import options, reading
from pollgui.cli.printing import aligned, check_not_input, progress_line, warn
from pollgui.files.project_json import load, save
from pollgui.importing.files import import_files
from pollgui.importing.importer import NothingToUpdate
from pollgui.importing.words.roles import KINDS
from pollgui.model.calendar_text import EXAMPLE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="CSV, TSV, XLSX, XLS or ODS, joined by name; also a project that they are to update",
    )
    reading.add_arguments(parser, sheets="all")
    parser.add_argument("-o", "--output", required=True, metavar="PROJECT")
    parser.add_argument("--calendar", metavar="SHIFTS", help=f'the working hours, as "{EXAMPLE}"')
    parser.add_argument(
        "--time-unit", metavar="UNIT", help="the project's (default: by the tables)"
    )
    parser.add_argument("--kind", choices=list(KINDS), help="default: guessed for each table")
    for flag, form, meaning in (
        ("--set", "ROLE=VALUE", 'a value for all products, as in "run rate=766/h"'),
        ("--where", "COLUMN=VALUE", 'read only these rows, as in "Machine=M2"'),
        ("--map", "ROLE=COLUMN", 'what a column is, as in "demand=Sales"; "ROLE=" unmaps a role'),
        ("--unit", "COLUMN=UNIT", "a column's unit of time, from ms to year"),
    ):
        options.add_pairs(parser, flag, form, meaning)


def run(arguments: argparse.Namespace) -> int:
    tables = [file for file in arguments.files if not file.lower().endswith(".json")]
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
            kind=arguments.kind,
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
        print(f'Updated the scenario "{project.names[0]}".')
    print(*imported.read_back(), "", *imported.notes, sep="\n")
    summary, unit = imported.summary(), project.scale(project.scenarios[0]).name()
    print(f"\nTimes in {unit}:\n{aligned(summary.columns, summary.rows)}", end="", flush=True)
    for warning in imported.warnings:
        warn(warning)
    return 0
