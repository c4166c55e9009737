"""Vary one or two inputs and print the results, or rank the inputs by their effect."""

import argparse
import re

from pollgui.cli import options
from pollgui.cli.printing import emit, progress_line, warn
from pollgui.files.project_json import load
from pollgui.files.study_tables import sensitivity_table, sweep_table
from pollgui.model.errors import InputError, located, quoted, suggestion
from pollgui.model.numbers import parse_number, parse_whole_number
from pollgui.studies.inputs import INPUTS, Parameter
from pollgui.studies.what_if import Axis, sensitivity, sweep

_FORM = "INPUT[@QUEUE]=FROM:TO[:STEPS]"
_STEPS = 11


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    relative, absolute = (
        ", ".join(key for key, each in INPUTS.items() if each.relative == flag)
        for flag in (True, False)
    )
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument(
        "--vary",
        action="append",
        metavar=_FORM,
        help=f"once or twice. As changes in per cent: {relative}. As values: {absolute}",
    )
    what.add_argument(
        "--sensitivity",
        nargs="?",
        const="",
        metavar="QUEUE",
        help="rank the inputs by their effect on this queue's wait, or on that of all customers",
    )
    options.add_output(parser)
    options.add_simulation(parser)


def run(arguments: argparse.Namespace) -> int:
    system = options.chosen_scenario(load(arguments.file), arguments.scenario)
    settings = options.simulation_settings(arguments)
    with progress_line("Sweep") as progress:
        if arguments.vary is None:
            effects, warning = sensitivity(
                system, arguments.sensitivity or None, settings, progress
            )
            table = sensitivity_table(effects)
        elif len(arguments.vary) > 2:
            raise InputError("--vary can be given at most twice")
        else:
            found = sweep(system, [_axis(text) for text in arguments.vary], settings, progress)
            table, warning = sweep_table(found), found.warning
    if warning:
        warn(warning)
    emit(table, arguments)
    return 0


def _axis(text: str) -> Axis:
    with located(f"--vary {quoted(text)}"):
        parts = re.fullmatch(r"([^@=]+)(?:@(.+))?=([^:=]+):([^:=]+)(?::([^:=]+))?", text)
        if not parts:
            raise InputError(f"write it as {_FORM}, for example switchover=-100:0")
        key, queue, start, stop, steps = parts.groups()
        if key not in INPUTS:
            raise InputError(f"unknown input {quoted(key)}. {suggestion(key, INPUTS)}")
        low, high = (parse_number(end.rstrip("%")) for end in (start, stop))
        usual = min(int(abs(high - low)) + 1, 100) if INPUTS[key].whole else _STEPS
        return Axis(
            Parameter(INPUTS[key], queue), low, high, parse_whole_number(steps) if steps else usual
        )
