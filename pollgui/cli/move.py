"""Move a product to another machine, and show what that does to both."""

import argparse

from pollgui.cli import options
from pollgui.cli.printing import aligned, progress_line, warn
from pollgui.files.project_json import load, save
from pollgui.presentation.display import Display
from pollgui.studies.machines import effect_of, moved


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a project with several machines")
    parser.add_argument("product", metavar="PRODUCT")
    parser.add_argument("--from", dest="source", required=True, metavar="MACHINE")
    parser.add_argument("--to", dest="target", required=True, metavar="MACHINE")
    parser.add_argument("-o", "--output", metavar="PROJECT", help="the project after the move")
    options.add_simulation(parser)


def run(arguments: argparse.Namespace) -> int:
    project, settings = load(arguments.file), options.simulation_settings(arguments)
    move = moved(project, arguments.product, arguments.source, arguments.target)
    names = [project.machines[machine].name for machine in (arguments.source, arguments.target)]
    with progress_line("Comparing") as progress:
        effect = effect_of(project, move, names, settings, Display.of(project), progress)
    print(*move.notes, *effect.money_in_words, sep="\n")
    print(aligned(["", *effect.headings], effect.overall_rows), end="")
    if effect.warning:
        warn(effect.warning)
    if arguments.output:
        save(move.project, arguments.output)
    return 0
