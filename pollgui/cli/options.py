"""Arguments that several commands share."""

import argparse
from typing import Any

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import parse_number
from pollgui.basics.typeset_tables import FORMATS
from pollgui.methods.registry import BEST, METHODS
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.fill_rate import COUNTED, FillRate
from pollgui.model.lead_time import checked_share
from pollgui.model.project import Project
from pollgui.model.system import System


def number(text: str) -> float:
    try:
        return parse_number(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_project(
    parser: argparse.ArgumentParser, default: str = "the first", action: str = "store"
) -> None:
    parser.add_argument("file", metavar="FILE", help="a project")
    parser.add_argument("--scenario", action=action, metavar="NAME", help=f"default: {default}")


def add_method(parser: argparse.ArgumentParser) -> None:
    choices = [BEST, *METHODS]
    parser.add_argument(
        "--method", default=BEST, choices=choices, metavar="M", help=", ".join(choices)
    )


def add_method_and_load(parser: argparse.ArgumentParser) -> None:
    add_method(parser)
    parser.add_argument("--load", type=number, metavar="R", help="scale all arrivals to this load")


def add_simulation(
    parser: argparse.ArgumentParser, usual: Settings | None = None, tails: bool = False
) -> None:
    usual = usual or Settings()
    group = parser.add_argument_group("simulation")
    group.add_argument(
        "--precision",
        type=number,
        default=usual.precision,
        metavar="P",
        help="95%% half-width of each mean wait, as a fraction of it (default: %(default)s)",
    )
    if tails:
        meaning = "go on until each 95th percentile is this precise, such as 0.03"
        group.add_argument("--tail-precision", type=number, metavar="P", help=meaning)
    group.add_argument("--seed", type=int, default=usual.seed, metavar="N")
    group.add_argument(
        "--time-limit",
        type=number,
        default=usual.time_limit,
        metavar="SECONDS",
        help="for each system (default: %(default)g)",
    )


def simulation_settings(arguments: argparse.Namespace) -> Settings:
    tails = getattr(arguments, "tail_precision", None)
    return Settings(arguments.precision, arguments.seed, arguments.time_limit, None, tails)


def add_fill_rate(parser: argparse.ArgumentParser, meaning: str) -> None:
    def share(text: str) -> float:
        try:
            return checked_share(number(text.rstrip("%")) / (100 if "%" in text else 1), "it")
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    parser.add_argument("--fill-rate", type=share, metavar="SHARE", help=f"{meaning}, such as 0.95")
    parser.add_argument(
        "--fill-rate-of", choices=COUNTED, help="what the fill rate counts (default: the project's)"
    )


def wanted_fill_rate(arguments: argparse.Namespace, project: Project) -> FillRate | None:
    """None if no flag asks for stock."""
    if arguments.fill_rate is None and arguments.fill_rate_of is None:
        return None
    return FillRate(
        arguments.fill_rate or project.fill_rate, arguments.fill_rate_of or project.fill_rate_of
    )


def add_pairs(parser: argparse.ArgumentParser, flag: str, form: str, meaning: str) -> None:
    def pair(text: str) -> str:
        if "=" not in text:
            raise argparse.ArgumentTypeError(f'"{text}" needs an equals sign')
        return text

    explained = f"{meaning}; may be repeated"
    parser.add_argument(flag, action="append", default=[], type=pair, metavar=form, help=explained)


def add_output(
    parser: argparse.ArgumentParser, kinds: str = ".csv, .json, .xlsx, .html, .tex or .md"
) -> None:
    parser.add_argument(
        "--format",
        choices=["table", "csv", "json", *FORMATS],
        help="default: by OUT's ending, or table",
    )
    parser.add_argument(
        "--digits",
        type=int,
        choices=range(1, 16),
        metavar="N",
        help="significant ones in a table or a document; CSV, JSON and XLSX keep them all",
    )
    parser.add_argument("-o", "--output", metavar="OUT", help=f"a file: {kinds}")


def chosen_scenario(project: Project, name: str | None) -> System:
    return project.scenarios[0] if name is None else project.scenario(name)


def given(arguments: argparse.Namespace, names: str = "") -> dict[str, Any]:
    """These arguments and the simulation's, for the function that has the same names for them."""
    return {
        name: getattr(arguments, name)
        for name in (*names.split(), "precision", "seed", "time_limit")
    }
