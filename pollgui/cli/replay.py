"""Play real orders by the clock: when each is ready, and what that comes to."""

import argparse
from dataclasses import asdict
from functools import partial

from pollgui.api.dated import Replay, replay
from pollgui.basics.errors import located
from pollgui.basics.numbers import parse_number
from pollgui.cli import options, reading
from pollgui.cli.printing import aligned, check_not_input, emit, progress_line, warn
from pollgui.files.project_json import load, save
from pollgui.files.table_export import Table
from pollgui.presentation.display import Display
from pollgui.studies.replay import tables, wording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser, "all", action="append")
    parser.add_argument(
        "files",
        nargs="*",
        metavar="ORDERS",
        help="lists of orders, job logs or demand by period (default: the project's history)",
    )
    rows = parser.add_mutually_exclusive_group()
    rows.add_argument("--summary", action="store_true", help="one row a queue, beside the model")
    rows.add_argument("--by-month", action="store_true", help="one row a month")
    rows.add_argument(
        "--add-peak",
        metavar="PROJECT",
        help="write the project with one more scenario, which has the busiest weeks' demand",
    )
    parser.add_argument(
        "--from",
        dest="start",
        metavar="MOMENT",
        help='start the machine then, such as "2026-12-21 06:00"; earlier orders are its backlog',
    )
    for flag, form, meaning in (
        ("--add", "PRODUCT=QUANTITY", "a new order at --from, to read its date"),
        ("--map", "ROLE=COLUMN", 'what a column of the orders is, as in "due=Promised"'),
    ):
        options.add_pairs(parser, flag, form, meaning)
    options.add_fill_rate(parser, "for the stock (default: the project's)")
    options.add_output(parser)
    reading.add_layout_arguments(parser, sheets="all")
    options.add_simulation(parser)


def run(arguments: argparse.Namespace) -> int:
    project = load(arguments.file)
    for output in (arguments.output, arguments.add_peak):
        check_not_input(output, *arguments.files)
    with located("--add"):
        pairs = (pair.rsplit("=", 1) for pair in arguments.add)
        added = [(product, parse_number(quantity)) for product, quantity in pairs]
    with progress_line("Replaying") as progress:
        played = replay(
            project,
            *arguments.files,
            scenarios=arguments.scenario or (),
            add=added,
            map=[pair.split("=", 1) for pair in arguments.map],
            progress=progress,
            **options.given(arguments, "start fill_rate fill_rate_of"),
            **asdict(reading.read_options(arguments)),
        )
        is_summed = arguments.summary or arguments.by_month
        reviews = played.reviews(progress) if is_summed else []
    doubts = [review.stock.warning for review in reviews if review.stock and review.stock.warning]
    for warning in (*played.warnings, *doubts, *(played.disagreements() if is_summed else ())):
        warn(warning)
    if arguments.add_peak:
        save(project := project.with_added(played.peak_scenario()), arguments.add_peak)
        print(f'Wrote {arguments.add_peak}, with the scenario "{project.names[-1]}" added.')
    elif is_summed:
        records = played.summary() if arguments.summary else played.by_month()
        table = Table.of_records("Replay", records)
        in_words = partial(_for_people, played, arguments.summary)
        emit(table, arguments, None if arguments.digits else in_words)
    else:
        emit(played.table(), arguments)
    return 0


def _for_people(played: Replay, by_product: bool) -> str:
    display, parts = Display.of(played.scenarios[0].project), []
    for review in played.reviews():
        headings, *rows = (tables.by_product if by_product else tables.by_month)(review, display)
        sentence = wording.would_have(review, display, f'"{review.played.system.name}"')
        sentence = " ".join([sentence, *wording.remarks(review)])
        remark = "The model's figures are in brackets.\n" if by_product and review.result else ""
        parts.append(f"{sentence}\n{aligned(headings, rows)}{remark}")
    return "\n".join(parts)
