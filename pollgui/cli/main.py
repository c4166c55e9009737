"""The pollgui command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from pollgui import __version__
from pollgui.cli import analyze, fit, import_, optimize, plot, reading, report, study, sweep
from pollgui.cli.printing import warn
from pollgui.methods.analysis import simulate
from pollgui.methods.simulation import compilation
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.edits import starter_system
from pollgui.model.errors import Ambiguous, InputError, quoted, suggestion

# Each has `add_arguments(parser)` and `run(arguments) -> int`; its docstring is its help.
COMMANDS = {
    "analyze": analyze,
    "plot": plot,
    "fit": fit,
    "import": import_,
    "sweep": sweep,
    "optimize": optimize,
    "report": report,
    "study": study,
}

BAD_INPUT = 2
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Piped output is UTF-8 everywhere; a terminal keeps its own encoding.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    try:
        if words == [compilation.FLAG]:
            simulate(starter_system(), None, Settings(precision=0.5))
            return 0
        if not words or not (words[0] in COMMANDS or words[0].startswith("-")):
            return _open_window(words)
        arguments = _parser().parse_args(words)
        status: int = COMMANDS[arguments.command].run(arguments)
        sys.stdout.flush()
    except InputError as error:
        warn(reading.how_to_settle(error) if isinstance(error, Ambiguous) else str(error))
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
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


def _open_window(words: list[str]) -> int:
    from pollgui.gui.startup import require_qt

    if len(words) > 1 or (words and words[0].isalpha() and not os.path.lexists(words[0])):
        raise InputError(f"unknown command {quoted(words[0])}. {suggestion(words[0], COMMANDS)}")
    require_qt(display=True)
    from pollgui.gui.application import run

    return run(words[0] if words else None)
