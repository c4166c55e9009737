"""Find the plan with the lowest waiting cost or stock that keeps to the targets."""

import argparse

from pollgui.api.decisions import optimize
from pollgui.cli import options
from pollgui.cli.printing import aligned, progress_line
from pollgui.files.project_json import load, save
from pollgui.presentation.display import Display
from pollgui.studies.optimisation.objective import GOALS
from pollgui.studies.optimisation.optimise import CONFIRMATION
from pollgui.studies.optimisation.space import CHOICES, LARGEST_BATCH
from pollgui.studies.optimisation.wording import before_and_after, in_words


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    parser.add_argument(
        "--over",
        metavar="LIST",
        help=f"what may change, from {', '.join(CHOICES)} (default: order,discipline "
        "and any kind of limit that the scenario has)",
    )
    parser.add_argument("--goal", choices=list(GOALS), default="cost", help="what to minimise")
    options.add_fill_rate(parser, "for --goal stock (default: the project's)")
    parser.add_argument(
        "-o", "--output", metavar="PROJECT", help="the project, with any recommendation added last"
    )
    parser.add_argument(
        "--max-visits", type=int, metavar="N", help="in a table (default: 2 a queue)"
    )
    parser.add_argument("--max-batch", type=int, default=LARGEST_BATCH, metavar="K")
    options.add_simulation(parser, CONFIRMATION)


def run(arguments: argparse.Namespace) -> int:
    project = load(arguments.file)
    system = options.chosen_scenario(project, arguments.scenario)
    with progress_line("Optimising") as progress:
        found = optimize(
            system,
            arguments.over,
            progress=progress,
            fill_rate=arguments.fill_rate or project.fill_rate,
            fill_rate_of=arguments.fill_rate_of or project.fill_rate_of,
            **options.given(arguments, "goal max_visits max_batch"),
        )
    print(
        *in_words(found, project.time_unit),
        "",
        aligned(*before_and_after(found, Display.of(project))),
        sep="\n",
        end="",
    )
    if arguments.output:
        if found.is_better:
            project = project.with_added(found.system)
        save(project, arguments.output)
        added = f'with the scenario "{project.names[-1]}" added' if found.is_better else "unchanged"
        print(f"\nWrote the project to {arguments.output}, {added}.")
    return 0
