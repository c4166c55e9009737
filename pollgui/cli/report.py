"""Write a one-page PDF report, or a spreadsheet in which the paper's formula is live."""

import argparse

from pollgui.api.documents import report
from pollgui.cli import options
from pollgui.cli.printing import progress_line
from pollgui.files.project_json import load


def add_arguments(parser: argparse.ArgumentParser) -> None:
    default = "all in a report, the first in a spreadsheet; repeat it, with the “before” first"
    options.add_project(parser, default, action="append")
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help=".pdf or .xlsx")
    parser.add_argument("--title", default="", help="default: the scenarios' names")
    parser.add_argument("--details", action="store_true", help="add every input, result and plot")
    options.add_fill_rate(parser, "for the stock (default: the project's)")
    options.add_simulation(parser)


def run(arguments: argparse.Namespace) -> int:
    with progress_line("Report") as progress:
        chosen = options.given(arguments, "title details fill_rate fill_rate_of")
        report(
            load(arguments.file),
            arguments.output,
            scenarios=arguments.scenario or (),
            progress=progress,
            **chosen,
        )
    return 0
