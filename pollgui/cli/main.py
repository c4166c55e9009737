"""The pollgui command."""

import errno
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from pollgui.basics.errors import InputError
from pollgui.basics.progress import ignore_progress
from pollgui.basics.threads import one_thread
from pollgui.methods.analysis import analyze
from pollgui.methods.registry import SIMULATION
from pollgui.methods.simulation import compilation
from pollgui.model.edits import starter_system
from pollgui.model.fill_rate import FillRate
from pollgui.model.project import Project

BAD_INPUT = 2
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:  # A Windows program without a console has neither.
            setattr(sys, stream, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Piped output is UTF-8 everywhere; a terminal keeps its own encoding.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    try:
        with one_thread():
            return _run(words)
    except InputError as error:
        print(f"pollgui: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        # The reader, such as head, has seen enough. Windows reports that as EINVAL.
        if error.errno not in (errno.EPIPE, errno.EINVAL) or error.filename:
            raise
        with suppress(OSError, AttributeError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _run(words: list[str]) -> int:
    """The window and the commands are each imported only when wanted, to start sooner."""
    if words == [compilation.FLAG]:
        _compile_simulator()
        return 0
    if len(words) > 1 or (words and (words[0].isalpha() or words[0].startswith("-"))):
        from pollgui.cli import commands

        if words[0] in commands.COMMANDS or len(words) > 1 or not os.path.lexists(words[0]):
            return commands.run(words)
    load_the_window()
    from pollgui.gui.application import run

    return run(words[0] if words else None)


def _compile_simulator() -> None:
    """The tuned kernel comes first, since a window's first check waits for it."""
    from pollgui.methods.simulation.trace import trace
    from pollgui.studies.optimisation.sketching.sketcher import compile_designer
    from pollgui.studies.replay.schedule import typical_schedule

    result = analyze(starter_system(), SIMULATION, precision=0.5)
    compilation.say_compiled("tuned")
    result.stock_for(FillRate())
    trace(result.system, result.load, 0, ignore_progress)
    typical_schedule(Project((result.system,), "h"), result.system, 0, ignore_progress)
    compilation.say_compiled("player")
    compile_designer()
    compilation.say_compiled("designer")


def load_the_window() -> None:
    """Modules live for ever, so searching them for garbage would only slow the start."""
    from pollgui.figures.drawing.startup import require_qt

    gc.disable()
    try:
        require_qt(display=True)
        import pollgui.gui.application  # noqa: F401

        gc.freeze()
    finally:
        gc.enable()
