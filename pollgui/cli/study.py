"""Repeat the paper's accuracy study, and print its tables beside the published ones."""

import argparse

from pollgui.cli import options
from pollgui.cli.printing import aligned, progress_line
from pollgui.files.study_tables import measurements_table
from pollgui.files.table_export import save_table
from pollgui.methods.simulation.outcome import Settings
from pollgui.studies.paper.study import PRECISION, run_study


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--poisson-only", action="store_true", help="only the exact part, which takes seconds"
    )
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="also write every wait to a .csv, .json or .xlsx file"
    )
    options.add_simulation(parser, Settings(PRECISION))


def run(arguments: argparse.Namespace) -> int:
    with progress_line("Study") as progress:
        study = run_study(options.simulation_settings(arguments), arguments.poisson_only, progress)
    print(*study.remarks, sep="\n")
    for table in study.tables:
        print(f"\n{table.title}\n{aligned(['', *table.columns], table.texts())}", end="")
    if arguments.output:
        save_table(measurements_table(study.measurements), arguments.output)
    return 0
