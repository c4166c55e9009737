"""Find the set-up with the lowest waiting cost that keeps to the targets."""

import argparse

from pollgui.cli import options
from pollgui.cli.printing import aligned, progress_line
from pollgui.files.project_json import load, save
from pollgui.model.display import Display
from pollgui.studies.optimisation.optimise import CONFIRMATION, optimise
from pollgui.studies.optimisation.space import CHOICES, LARGEST_BATCH, Space
from pollgui.studies.optimisation.wording import before_and_after, in_words


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    parser.add_argument(
        "--over",
        default="order,discipline",
        metavar="LIST",
        help=f"what may change, from {','.join(CHOICES)} (default: %(default)s)",
    )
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
    over = [word.strip().lower() for word in arguments.over.split(",") if word.strip()]
    space = Space(system, over, arguments.max_visits, arguments.max_batch)
    with progress_line("Optimising") as progress:
        found = optimise(space, options.simulation_settings(arguments), progress)
    print(
        *in_words(found),
        "",
        aligned(*before_and_after(found, Display.of(project))),
        sep="\n",
        end="",
    )
    if arguments.output:
        if found.system:
            project = project.with_added(found.system)
        save(project, arguments.output)
        added = f'with the scenario "{project.names[-1]}" added' if found.system else "unchanged"
        print(f"\nWrote the project to {arguments.output}, {added}.")
    return 0
