"""Draw a scenario's plot to a PNG, SVG or PDF file; needs no display."""

import argparse

from pollgui.cli import options
from pollgui.cli.printing import progress_line, warn
from pollgui.files.project_json import load
from pollgui.methods.outputs import MEASURES, WAIT
from pollgui.methods.registry import METHODS, PAPER, SIMULATION, choose
from pollgui.model import limits
from pollgui.model.display import Display
from pollgui.model.distribution import checked_amount
from pollgui.model.errors import InputError
from pollgui.studies.overview import overview, simulated_overview


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    options.add_method_and_load(parser)
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help=".png, .svg or .pdf")
    parser.add_argument("--measure", choices=list(MEASURES), default=WAIT.key)
    parser.add_argument(
        "--kind", choices=["load", "queues"], default="load", help="curves against load, or bars"
    )
    parser.add_argument(
        "--compare",
        action="append",
        choices=list(METHODS),
        metavar="M",
        help="overlay a method; may be repeated (default: the paper's formula)",
    )

    options.add_simulation(parser)


def run(arguments: argparse.Namespace) -> int:
    from pollgui.gui.startup import require_qt

    project = load(arguments.file)
    display = Display.of(project)
    system = display.for_results(options.chosen_scenario(project, arguments.scenario))
    for key in (arguments.method, *(arguments.compare or ())):
        choose(system, key)
    if arguments.load is not None:
        checked_amount(arguments.load, "load", limits.LONGEST_TIME)
    with progress_line("Plot") as progress:
        overlays = arguments.compare or [PAPER]
        found = overview(system, arguments.method, arguments.load, overlays, progress)
        if found.needs_simulation or SIMULATION in overlays:
            settings = options.simulation_settings(arguments)
            found = simulated_overview(found, settings, arguments.kind == "load", progress)
    check = found.results.get(SIMULATION)
    if remark := found.remark or (check and check.warning):
        warn(remark)
    if found.problem:
        if arguments.kind == "queues":
            raise InputError(found.problem)
        warn(found.problem)

    require_qt(display=False)
    from pollgui.gui.plots.export import save_figure
    from pollgui.gui.plots.result_figures import load_figure, queues_figure

    make = load_figure if arguments.kind == "load" else queues_figure
    save_figure(
        make(found, MEASURES[arguments.measure], display.result_unit(system)), arguments.output
    )
    return 0
