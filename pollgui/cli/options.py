"""Arguments that several commands share."""

import argparse

from pollgui.methods.registry import BEST, METHODS
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.errors import InputError
from pollgui.model.numbers import parse_number
from pollgui.model.project import Project
from pollgui.model.system import System


def number(text: str) -> float:
    try:
        return parse_number(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_project(parser: argparse.ArgumentParser, default: str = "the first") -> None:
    parser.add_argument("file", metavar="FILE", help="a project")
    parser.add_argument("--scenario", metavar="NAME", help=f"default: {default}")


def add_method_and_load(parser: argparse.ArgumentParser) -> None:
    choices = [BEST, *METHODS]
    parser.add_argument(
        "--method", default=BEST, choices=choices, metavar="M", help=", ".join(choices)
    )
    parser.add_argument("--load", type=number, metavar="R", help="scale all arrivals to this load")


def add_simulation(parser: argparse.ArgumentParser, usual: Settings | None = None) -> None:
    usual = usual or Settings()
    group = parser.add_argument_group("simulation")
    group.add_argument(
        "--precision",
        type=number,
        default=usual.precision,
        metavar="P",
        help="95%% half-width of each mean wait, as a fraction of it (default: %(default)s)",
    )
    group.add_argument("--seed", type=int, default=usual.seed, metavar="N")
    group.add_argument(
        "--time-limit",
        type=number,
        default=usual.time_limit,
        metavar="SECONDS",
        help="for each system (default: %(default)g)",
    )


def simulation_settings(arguments: argparse.Namespace) -> Settings:
    return Settings(arguments.precision, arguments.seed, arguments.time_limit)


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format", choices=["table", "csv", "json"], help="default: by OUT's ending, or table"
    )
    parser.add_argument("-o", "--output", metavar="OUT", help="a file; .csv, .json and .xlsx work")


def chosen_scenario(project: Project, name: str | None) -> System:
    return project.scenarios[0] if name is None else project.scenario(name)
