"""Tables for the terminal or a file."""

import argparse
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Cell
from pollgui.basics.progress import Progress
from pollgui.basics.typeset_tables import ENDINGS, FORMATS, Texts
from pollgui.files.disk import write_bytes
from pollgui.files.table_export import Table, csv_bytes, save_table, to_csv, to_json


def aligned(
    columns: Sequence[str], rows: Sequence[Sequence[Cell]], digits: int | None = None
) -> str:
    """Text in columns: the first and any words to the left, numbers to the right."""

    lines = Table("", columns, rows).as_texts(digits)
    for at in range(len(columns)):
        width = max(len(line[at]) for line in lines)
        words = at == 0 or any(line[at][:1].isalpha() for line in lines[1:])
        for line in lines:
            line[at] = line[at].ljust(width) if words else line[at].rjust(width)
    return "".join("  ".join(line).rstrip() + "\n" for line in lines)


def emit(
    table: Table,
    arguments: argparse.Namespace,
    for_people: Callable[[], str] | None = None,
    for_documents: Callable[[], Texts] | None = None,
) -> None:
    """Print or write the table as --format and --output ask."""
    output = arguments.output
    check_not_input(output, arguments.file)
    ending = Path(output).suffix.lower() if output and not arguments.format else ""
    if ending in (".csv", ".json", ".xlsx"):
        save_table(table, output)
        return
    if arguments.format == "csv":
        text = to_csv(table)
    elif arguments.format == "json":
        text = to_json(table)
    elif typeset := FORMATS.get(ENDINGS.get(ending, arguments.format)):
        text = typeset(for_documents() if for_documents else table.as_texts(arguments.digits))
    else:
        text = for_people() if for_people else aligned(table.columns, table.rows, arguments.digits)
    if output:
        write_bytes(output, csv_bytes(text) if arguments.format == "csv" else text.encode())
    else:
        sys.stdout.write(text)


def check_not_input(output: str | None, *sources: str) -> None:
    for source in sources:
        with suppress(OSError):  # A file that is missing is reported where it is read.
            if output and Path(output).samefile(source):
                raise InputError(f"{output} is the input file; choose another name for the output")


@contextmanager
def progress_line(label: str) -> Iterator[Progress]:
    """Progress on standard error: live on a terminal, else every five seconds."""
    live = sys.stderr.isatty()
    last = time.monotonic()

    def show(fraction: float) -> None:
        nonlocal last
        if time.monotonic() - last > (0.2 if live else 5):
            last = time.monotonic()
            print(f"{label}: {fraction:.0%}", end="\r" if live else "\n", file=sys.stderr)

    try:
        yield show
    finally:
        if live:
            print(" " * (len(label) + 6), end="\r", file=sys.stderr)


def warn(message: str) -> None:
    print(f"Warning: {message}", file=sys.stderr)
