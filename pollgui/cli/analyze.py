"""Print the waiting times of a project's scenarios."""

import argparse
import sys

from pollgui.cli import options
from pollgui.cli.printing import aligned, emit, progress_line, warn
from pollgui.files.project_json import load
from pollgui.files.result_tables import results_table
from pollgui.methods.analysis import solve
from pollgui.methods.outputs import server_summary
from pollgui.methods.registry import SIMULATION
from pollgui.methods.result import Result
from pollgui.model.errors import InputError, quoted
from pollgui.model.numbers import brief, significant
from pollgui.model.progress import in_steps
from pollgui.model.project import Project
from pollgui.studies.overview import overview, simulated_points


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser, default="all")
    options.add_method_and_load(parser)
    options.add_output(parser)
    parser.add_argument(
        "--details", action="store_true", help="add cycle, visit and intervisit times, K0, K1, K2"
    )
    parser.add_argument(
        "--longer-than",
        type=options.number,
        metavar="TIME",
        help="with simulation, add the chance of waiting longer than this",
    )
    options.add_simulation(parser)


def run(arguments: argparse.Namespace) -> int:
    project = load(arguments.file)
    settings = options.simulation_settings(arguments)
    named = arguments.scenario is not None
    results, problems = [], []
    systems = [project.scenario(arguments.scenario)] if named else project.scenarios
    with progress_line("Analysing") as progress:
        for system, step in in_steps(systems, progress):
            try:
                results.append(solve(system, arguments.method, arguments.load, settings, step))
            except InputError as error:
                problems.append(f"scenario {quoted(system.name)}: {error}")
    for result in results:
        if result.note:
            print(f"Note: scenario {quoted(result.system.name)}: {result.note}", file=sys.stderr)
        if result.warning:
            warn(f"scenario {quoted(result.system.name)}: {result.warning}")
        if arguments.longer_than is not None and not result.simulated:
            raise InputError("--longer-than needs --method simulation")
    if results:
        emit(
            results_table(results, project.time_unit, arguments.details, arguments.longer_than),
            arguments,
            lambda: "\n".join(_describe(r, project, arguments) for r in results),
        )
    if problems:
        raise InputError("\n".join(problems))
    return 0


def _describe(result: Result, project: Project, arguments: argparse.Namespace) -> str:
    table = results_table([result], project.time_unit, arguments.details, arguments.longer_than)
    in_heading = (
        "scenario",
        "method",
        "load",
        "mean_cycle",
        "overall_wait",
        "time_unit",
        "waiting_cost",
        "switching_share",
    )
    kept = [at for at, column in enumerate(table.columns) if column not in in_heading]
    return (
        (
            f"{result.system.name}: load {brief(result.load)}, method {result.method}, "
            f"times in {project.scale(result.system).name()}\n"
            f"{server_summary(result, '')}, "
            f"mean wait of all customers {significant(result.overall_wait)}\n"
        )
        + aligned(
            [table.columns[at].replace("_", " ") for at in kept],
            [[row[at] for at in kept] for row in table.rows],
        )
        + _targets(result, arguments)
    )


def _targets(result: Result, arguments: argparse.Namespace) -> str:
    if not result.system.has_targets:
        return ""
    found = overview(result.system, result.method, result.load)
    if result.method == SIMULATION:
        with progress_line("Headroom") as progress:
            settings = options.simulation_settings(arguments)
            points = simulated_points(result.system, settings, progress, result.load)
        found = found.with_simulations(result, points)
    missed = ", ".join(result.missed_targets)
    verdict = f"Targets missed: {missed}." if missed else "All targets are met."
    return f"{verdict} {found.headroom or ''}\n"
