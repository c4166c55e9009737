"""Write a PDF report, or a spreadsheet in which the paper's formula is live."""

import argparse
from pathlib import Path

from pollgui.cli import options
from pollgui.cli.printing import progress_line
from pollgui.files.disk import write_bytes
from pollgui.files.live_workbook import live_workbook
from pollgui.files.project_json import load, title_of
from pollgui.model.display import Display
from pollgui.model.errors import InputError
from pollgui.studies.report import make_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser, default="all in a report, the first in a spreadsheet")
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help=".pdf or .xlsx")
    options.add_simulation(parser)


def run(arguments: argparse.Namespace) -> int:
    from pollgui.gui.startup import require_qt

    project, suffix = load(arguments.file), Path(arguments.output).suffix.lower()
    system = options.chosen_scenario(project, arguments.scenario)
    if suffix == ".xlsx":
        write_bytes(arguments.output, live_workbook(system, project.time_unit))
        return 0
    if suffix != ".pdf":
        raise InputError(f"{arguments.output}: the name of a report must end in .pdf or .xlsx")
    require_qt(display=False)
    from pollgui.gui.report.pdf import save_report

    if arguments.scenario is not None:
        project = project.replace(scenarios=(system,))
    with progress_line("Report") as progress:
        report = make_report(
            project, options.simulation_settings(arguments), Display.of(project), progress
        )
    save_report(report, title_of(Path(arguments.file).name), arguments.output)
    return 0
