"""Vary one or two inputs and print the results, or rank the inputs by their effect."""

import argparse
from dataclasses import replace

from pollgui.api.decisions import AXIS_FORM, sweep
from pollgui.basics.errors import InputError
from pollgui.cli import options
from pollgui.cli.printing import emit, progress_line, warn
from pollgui.files.project_json import load
from pollgui.files.study_tables import sensitivity_table, sweep_table
from pollgui.methods.registry import BEST
from pollgui.methods.results.outputs import MEASURES, Output, stock_outputs
from pollgui.studies.inputs import INPUTS
from pollgui.studies.what_if import sensitivity

_MONEY = "total_cost"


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
        metavar=AXIS_FORM,
        help=f"once or twice. As changes in per cent: {relative}. As values: {absolute}",
    )
    what.add_argument(
        "--sensitivity",
        nargs="?",
        const="",
        metavar="QUEUE",
        help="rank the inputs by their effect on this queue's wait, or on that of all customers",
    )
    parser.add_argument(
        "--measure",
        action="append",
        default=[],
        choices=[*MEASURES, _MONEY],
        metavar="M",
        help="add this column, such as wait_p99; may be repeated. With --sensitivity, "
        f"{_MONEY} ranks the inputs by money",
    )
    options.add_method(parser)
    options.add_fill_rate(parser, "add the stock for this fill rate")
    options.add_output(parser)
    options.add_simulation(parser)


def run(arguments: argparse.Namespace) -> int:
    project = load(arguments.file)
    system = options.chosen_scenario(project, arguments.scenario)
    fill_rate = options.wanted_fill_rate(arguments, project)
    counted = fill_rate or project.wanted_fill_rate
    settings = replace(options.simulation_settings(arguments), fill_rate=counted)
    if _MONEY in arguments.measure and not system.has_costs:
        raise InputError(f"--measure {_MONEY}: this scenario has no costs")
    if arguments.vary is None and arguments.method != BEST:
        raise InputError("--method goes with --vary; --sensitivity takes the best one")
    with progress_line("Sweep") as progress:
        if arguments.vary is None:
            effects, warning = sensitivity(
                system,
                arguments.sensitivity or None,
                settings,
                progress,
                _MONEY in arguments.measure,
            )
            table = sensitivity_table(effects)
        else:
            found = sweep(
                system,
                *arguments.vary,
                progress=progress,
                fill_rate=counted.share,
                fill_rate_of=counted.of,
                **options.given(arguments, "method"),
            )
            more: list[Output] = [MEASURES[key] for key in arguments.measure if key != _MONEY]
            more += stock_outputs(fill_rate) if fill_rate else ()
            needs_stock = fill_rate or system.has_holding_costs
            if needs_stock and (doubt := found.work_out_stock(counted, progress)):
                warn(doubt)
            table, warning = sweep_table(found, more), found.warning
    if warning:
        warn(warning)
    emit(table, arguments)
    return 0
