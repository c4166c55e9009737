"""The table of commands."""

import argparse
import sys

from pollgui import __version__
from pollgui.basics.errors import Ambiguous, InputError, quoted, suggestion
from pollgui.cli import (
    analyze,
    fit,
    import_,
    move,
    optimize,
    plot,
    reading,
    replay,
    report,
    schedule,
    study,
    sweep,
)
from pollgui.importing.asking.doubts import Unsettled

# Each has `add_arguments(parser)` and `run(arguments) -> int`; its docstring is its help.
COMMANDS = {
    "analyze": analyze,
    "plot": plot,
    "fit": fit,
    "import": import_,
    "sweep": sweep,
    "optimize": optimize,
    "replay": replay,
    "schedule": schedule,
    "move": move,
    "report": report,
    "study": study,
}


def run(words: list[str]) -> int:
    if words[0] not in COMMANDS and not words[0].startswith("-"):
        raise InputError(f"unknown command {quoted(words[0])}. {suggestion(words[0], COMMANDS)}")
    arguments, more = _parser().parse_known_args(words)
    if more and arguments.command == "replay" and not any(word[:1] == "-" for word in more):
        arguments.files += more  # argparse takes optional files only before the first flag.
    elif more:
        _parser().parse_args(words)
    try:
        status: int = COMMANDS[arguments.command].run(arguments)
    except Ambiguous as error:
        raise InputError(reading.how_to_settle(error)) from None
    except Unsettled as error:
        raise InputError(error.doubt.with_flags) from None
    sys.stdout.flush()
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pollgui",
        usage="pollgui [FILE]\n       pollgui COMMAND ...",
        description="Waiting times in polling systems. Without a command, opens the window.",
    )
    parser.add_argument("--version", action="version", version=f"Pollgui {__version__}")
    commands = parser.add_subparsers(
        dest="command", required=True, metavar="COMMAND", prog="pollgui"
    )
    for name, module in COMMANDS.items():
        summary = (module.__doc__ or "").partition("\n")[0]
        module.add_arguments(commands.add_parser(name, help=summary, description=summary))
    return parser
