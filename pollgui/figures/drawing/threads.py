"""Qt draws on the main thread only, so any other thread has a child process draw for it."""

import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from pollgui.basics.errors import InputError
from pollgui.figures.drawing.startup import require_qt

Drawn = TypeVar("Drawn")

_CHILD = f"import sys; sys.path.insert(0, sys.argv[1]); import {__name__} as own; own.serve()"


def drawn_safely(step: Callable[[], Drawn]) -> Drawn:
    """The step and what it returns must be fit to pickle."""
    if threading.current_thread() is threading.main_thread():
        require_qt(display=False)
        return step()
    command = [sys.executable, "-c", _CHILD, str(Path(__file__).parents[3])]
    child = subprocess.run(command, input=pickle.dumps(step), capture_output=True)
    if not child.stdout:
        raise RuntimeError(
            f"The process that draws failed: {child.stderr.decode(errors='replace')}"
        )
    outcome: Drawn | InputError = pickle.loads(child.stdout)
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def serve() -> None:
    try:
        require_qt(display=False)
        outcome = pickle.load(sys.stdin.buffer)()
    except InputError as error:
        outcome = InputError(str(error))
    sys.stdout.buffer.write(pickle.dumps(outcome))
