"""The flags that settle how a table is read."""

import argparse
from dataclasses import fields

from pollgui.basics.errors import Ambiguous
from pollgui.files.tables.options import ReadOptions


def add_arguments(parser: argparse.ArgumentParser, sheets: str = "the largest") -> None:
    parser.add_argument(
        "--leave-out-gaps", action="store_true", help="drop long gaps, such as nights and weekends"
    )
    add_layout_arguments(parser, sheets)


def add_layout_arguments(parser: argparse.ArgumentParser, sheets: str) -> None:
    group = parser.add_argument_group("how to read the file, where it does not show")
    group.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark")
    group.add_argument("--date-order", choices=["dmy", "mdy"], help="for 03/04/2025")
    group.add_argument("--clock", choices=["h:m", "m:s"], help="for a duration such as 1:30")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1250")
    group.add_argument(
        "--separator", type=lambda text: "\t" if text == "tab" else text, help="a character, or tab"
    )
    group.add_argument("--sheet", metavar="NAME", help=f"default: {sheets}")


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    return ReadOptions(**{f.name: getattr(arguments, f.name) for f in fields(ReadOptions)})


def how_to_settle(error: Ambiguous) -> str:
    flag = "--" + error.option.replace("_", "-")
    choices = "".join(
        f"\n  {flag} {value}  for {meaning}" for value, meaning in error.choices.items()
    )
    return f"{error}. Settle it with one of{choices}"
