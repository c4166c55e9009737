"""Lay the plan out by day and hour: its typical rounds, or weeks of the history."""

import argparse

from pollgui.api.dated import schedule, schedule_table
from pollgui.cli import options
from pollgui.cli.printing import emit, progress_line, warn
from pollgui.files.project_json import load


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    parser.add_argument("--history", action="store_true", help="show the replay of the history")
    parser.add_argument(
        "--from",
        dest="start",
        metavar="DATE",
        help="a day in the first week (default: next Monday, or the history's first week)",
    )
    parser.add_argument(
        "--weeks", type=int, metavar="N", help="default: a turn of the wheel, or all the history"
    )
    options.add_output(parser, ".pdf with one week a page, .xlsx, .csv or .json")


def run(arguments: argparse.Namespace) -> int:
    is_pdf = (arguments.output or "").lower().endswith(".pdf")
    with progress_line("Scheduling") as progress:
        laid_out = schedule(
            load(arguments.file),
            arguments.output if is_pdf else None,
            scenario=arguments.scenario,
            history=arguments.history,
            start=arguments.start,
            weeks=arguments.weeks,
            progress=progress,
        )
    if laid_out.warning:
        warn(laid_out.warning)
    if not is_pdf:
        emit(schedule_table(laid_out), arguments)
    return 0
