"""Print the waiting times of a project's scenarios."""

import argparse
import sys
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pollgui.api.decisions import headroom
from pollgui.basics.errors import InputError, quoted
from pollgui.basics.numbers import brief, significant
from pollgui.basics.progress import in_steps
from pollgui.cli import options
from pollgui.cli.printing import aligned, emit, progress_line, warn
from pollgui.files.project_json import load
from pollgui.files.result_tables import results_table
from pollgui.files.summary_sheet import with_summary
from pollgui.methods.analysis import solve_with_percentiles
from pollgui.methods.results.money import cost_summary, money_outputs
from pollgui.methods.results.outputs import (
    all_changeovers,
    origin_in_words,
    rows_of,
    schedule_summary,
    server_summary,
)
from pollgui.methods.results.readable import Row, chosen_columns, for_a_document, with_margins
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.stock import MEANING, Stock
from pollgui.model.project import Project
from pollgui.presentation.display import Display
from pollgui.studies.replay.replayed import review_if_any
from pollgui.studies.replay.wording import disagreements

_IN_THE_HEADING = (
    *("scenario", "method", "load", "mean_cycle", "overall_wait"),
    *("waiting_cost", "switching_share", "percentiles", "idle_share", "late_share"),
    *("cost_of_changeovers", "cost_of_stock", "total_cost", "seed", "pollgui_version"),
)


class _Answer(NamedTuple):
    result: Result
    stock: Stock | None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser, default="all")
    options.add_method_and_load(parser)
    options.add_output(parser)
    parser.add_argument(
        "--details",
        action="store_true",
        help="add changeovers, runs, spare time, the times of a round, K0, K1 and K2",
    )
    parser.add_argument("--columns", metavar="LIST", help="only these, such as queue,mean_wait,k0")
    parser.add_argument(
        "--longer-than",
        type=options.number,
        metavar="TIME",
        help="add the chance of waiting longer than this",
    )
    options.add_fill_rate(parser, "add the least stock that serves this share at once")
    options.add_simulation(parser, tails=True)


def run(arguments: argparse.Namespace) -> int:
    project = load(arguments.file)
    settings = options.simulation_settings(arguments)
    fill_rate = options.wanted_fill_rate(arguments, project)
    settings = replace(settings, fill_rate=fill_rate or project.wanted_fill_rate)
    named = arguments.scenario is not None
    answers, problems = [], []
    systems = [project.scenario(arguments.scenario)] if named else project.scenarios
    with progress_line("Analysing") as progress:
        for system, step in in_steps(systems, progress):
            try:
                result = solve_with_percentiles(
                    system, arguments.method, arguments.load, settings, step
                )
                is_needed = (system.has_costs or system.has_shelf_lives) and result.load > 0
                stock = (
                    result.stock_for(settings.fill_rate, step) if fill_rate or is_needed else None
                )
                answers.append(_Answer(result, stock))
            except InputError as error:
                problems.append(f"scenario {quoted(system.name)}: {error}")
    judged = project.replace(fill_rate=settings.fill_rate.share, fill_rate_of=settings.fill_rate.of)
    for result, stock in answers:
        if result.note:
            print(f"Note: scenario {quoted(result.system.name)}: {result.note}", file=sys.stderr)
        for warning in filter(None, [result.warning, stock and stock.warning]):
            warn(f"scenario {quoted(result.system.name)}: {warning}")
        review = review_if_any(judged, result.system, result) if arguments.load is None else None
        if review and (sentences := disagreements(review)):
            warn(f"scenario {quoted(result.system.name)}: {' '.join(sentences)}")
        if arguments.longer_than is not None and not result.has_distribution:
            raise InputError(f"--longer-than: {result.percentile_obstacle}")
    if answers:
        _print(answers, project, arguments)
    if problems:
        raise InputError("\n".join(problems))
    return 0


def _print(answers: list[_Answer], project: Project, arguments: argparse.Namespace) -> None:
    details = arguments.details or bool(arguments.columns)
    results = [answer.result for answer in answers]
    stocks = [answer.stock for answer in answers]
    table = results_table(results, project.time_unit, details, arguments.longer_than, stocks)
    table = with_summary(table, results, _display(project, results[0]), stocks)
    if arguments.columns:
        table = table.with_columns(chosen_columns(arguments.columns, table.columns))

    def document() -> list[list[str]]:
        unit = project.time_unit and project.scale(results[0].system).name()
        rows = [row for answer in answers for row in _rows(answer, arguments)]
        return for_a_document(rows, arguments.columns, unit, arguments.digits)

    emit(
        table,
        arguments,
        lambda: (
            "\n".join(_describe(each, project, arguments) for each in answers)
            + _plant_total(results, project)
        ),
        document,
    )


def _plant_total(results: list[Result], project: Project) -> str:
    """Of each machine's first scenario."""
    display = _display(project, results[0])
    parts = [result for result in results if result.system in project.machines.values()]
    if len(parts) < max(len(project.machines), 2):
        return ""
    changeovers, money = all_changeovers(display, parts[0].system), money_outputs(display).total
    count, cost = (
        np.nansum(np.array(list(map(o.read, parts)), float)) for o in (changeovers, money)
    )
    text = f"{brief(count, 3)} {changeovers.label.lower()}"
    text += f", and a cost of {display.money(cost)} {display.costing_period.per}" if cost else ""
    return f"\nThe {len(parts)} machines together: {text}.\n"


def _display(project: Project, result: Result) -> Display:
    return replace(Display.of(project).with_stored_results, fill_rate=result.settings.fill_rate)


def _rows(answer: _Answer, arguments: argparse.Namespace) -> list[Row]:
    details = arguments.details or bool(arguments.columns)
    return rows_of(answer.result, details, arguments.longer_than, answer.stock)


def _describe(answer: _Answer, project: Project, arguments: argparse.Namespace) -> str:
    result, stock = answer
    rows = [with_margins(row, arguments.digits) for row in _rows(answer, arguments)]
    kept = [key for key in rows[0] if key not in _IN_THE_HEADING]
    if arguments.columns:
        kept = chosen_columns(arguments.columns, list(rows[0]))
    display = _display(project, result)
    schedule = ", ".join(schedule_summary(result, display))
    if stock and result.system.has_costs:
        schedule += f"\n{cost_summary(result, display)}"
    remarks, headings = "", [key.replace("_", " ") for key in kept]
    if rows[0].get("percentiles") == "approximate":
        remarks += "Percentiles are approximate.\n"
    if stock:
        remarks += f"{MEANING} It serves {stock.fill_rate} at once, and is simulated.\n"
    if "seed" in rows[0]:
        remarks += f"Simulated with {origin_in_words(result)}.\n"
    return (
        f"{result.system.name}: load {brief(result.load)}, method {result.method}, "
        f"times in {project.scale(result.system).name()}\n"
        f"{server_summary(result, '')}, "
        f"mean wait of all customers {significant(result.overall_wait)}\n"
        f"{schedule[0].upper()}{schedule[1:]}\n"
        + aligned(headings, [[row[key] for key in kept] for row in rows], arguments.digits)
        + remarks
        + _targets(result, arguments)
    )


def _targets(result: Result, arguments: argparse.Namespace) -> str:
    if not (result.system.has_targets or result.system.has_shelf_lives):
        return ""
    missed = ", ".join(result.missed_targets)
    verdict = f"Targets missed: {missed}." if missed else "All targets are met."
    if not missed and np.isnan(result.use_of_targets).any():
        verdict = "This method cannot judge every target."
        return f"{verdict}\n"
    if not result.system.has_targets or not result.load:
        return f"{verdict}\n"
    try:
        with progress_line("Headroom") as progress:
            given = options.given(arguments)
            room = headroom(result.system, result.method, result.load, progress=progress, **given)
        verdict += f" {room}"
    except InputError as error:
        verdict += f" {error}."
    return f"{verdict}\n"
