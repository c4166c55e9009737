"""Find the cheapest plan that keeps to the targets: in money, in waiting or in stock."""

import argparse
import sys

from pollgui.api.decisions import optimize
from pollgui.basics.errors import located
from pollgui.basics.progress import ignore_progress
from pollgui.cli import options
from pollgui.cli.printing import aligned, progress_line
from pollgui.files.project_json import load, save
from pollgui.model.system import System
from pollgui.presentation.display import Display
from pollgui.studies.optimisation.goal import GOALS, Goal, usual_goal
from pollgui.studies.optimisation.on_history import on_history
from pollgui.studies.optimisation.optimise import CONFIRMATION
from pollgui.studies.optimisation.space import CHOICES, LARGEST_BATCH
from pollgui.studies.optimisation.table import before_and_after
from pollgui.studies.optimisation.wording import in_words, so_far


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    parser.add_argument(
        "--over",
        metavar="LIST",
        help=f"what may change, from {', '.join(CHOICES)} (default for money: wheel,order,routing, "
        "and minimum-run unless the scenario has some; else order,discipline and any limits)",
    )
    parser.add_argument(
        "--goal",
        choices=list(GOALS),
        help="what to minimise (default: money if there are changeover and holding costs, "
        "else cost, which is that of waiting)",
    )
    parser.add_argument("--period", metavar="TIME", help='design a wheel with it, such as "1 week"')
    options.add_fill_rate(parser, "for the stock (default: the project's)")
    parser.add_argument(
        "-o", "--output", metavar="PROJECT", help="the project, with any recommendation added last"
    )
    parser.add_argument(
        "--add-cheaper",
        action="store_true",
        help="also add a much cheaper plan that misses targets",
    )
    parser.add_argument(
        "--max-visits", type=int, metavar="N", help="in a table (default: 2 a queue)"
    )
    parser.add_argument("--max-batch", type=int, default=LARGEST_BATCH, metavar="K")
    parser.add_argument(
        "--effort", type=options.number, default=1, metavar="X", help="search so many times as long"
    )
    options.add_simulation(parser, CONFIRMATION)


def run(arguments: argparse.Namespace) -> int:
    project = load(arguments.file)
    system, display = options.chosen_scenario(project, arguments.scenario), Display.of(project)
    goal = Goal(arguments.goal or usual_goal(system))
    with located("--period"):
        period = arguments.period and project.scale(system).parse_time(arguments.period)

    def watch(best: System, figure: float) -> None:
        if goal.key == "money":
            print(so_far(best, figure, goal, display), file=sys.stderr)

    with progress_line("Optimising") as progress:
        found = optimize(
            system,
            arguments.over,
            progress=progress,
            watch=watch,
            period=period,
            fill_rate=arguments.fill_rate or project.fill_rate,
            fill_rate_of=arguments.fill_rate_of or project.fill_rate_of,
            **options.given(arguments, "goal max_visits max_batch effort"),
        )
    paragraphs = in_words(found, display, on_history(found, project, display, ignore_progress))
    print(*paragraphs, "", aligned(*before_and_after(found, display)), sep="\n", end="")
    if arguments.output:
        cheaper = found.cheaper_system if arguments.add_cheaper else None
        count = len(project.scenarios)
        for system in filter(None, [cheaper, found.system if found.is_better else None]):
            project = project.with_added(system)
        save(project, arguments.output)
        names = " and ".join(f'"{name}"' for name in project.names[count:])
        added = f"with the scenario {names} added" if names else "unchanged"
        print(f"\nWrote the project to {arguments.output}, {added}.")
    return 0
