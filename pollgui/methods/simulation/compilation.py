"""Compiling the simulator in a process of its own.

Numba's compiler holds Python's global lock for seconds and cannot be interrupted, so a window lets
another process fill the cache, and then only loads the result.
"""

import atexit
import subprocess
import sys
import threading
from pathlib import Path
from typing import Literal, get_args

from pollgui.basics.progress import Progress
from pollgui.methods.requirements import TUNED, uncovered
from pollgui.model.system import System

FLAG = "--compile-simulator"

Part = Literal["tuned", "player", "designer"]

_lock = threading.Lock()
_is_wanted = _has_started = False
_is_ready = {part: threading.Event() for part in get_args(Part)}


def compile_elsewhere() -> None:
    global _is_wanted
    _is_wanted = True


def part_for(system: System) -> Part:
    """The one that finds this system's waits."""
    return "player" if uncovered(system, TUNED) else "tuned"


def is_pending(part: Part) -> bool:
    return _is_wanted and not _is_ready[part].is_set()


def say_compiled(part: Part) -> None:
    """The other process calls this, so that the window need not wait for all of it."""
    print(part, flush=True)


def wait_until_compiled(part: Part, progress: Progress) -> None:
    """If the other process fails, the first simulation compiles here as usual."""
    global _has_started
    with _lock:
        if _is_wanted and not _has_started:
            _has_started = True
            threading.Thread(target=_follow_compiler, daemon=True).start()
    while is_pending(part):
        progress(0)
        _is_ready[part].wait(0.02)


def _follow_compiler() -> None:
    try:
        for line in _start().stdout or ():
            if ready := _is_ready.get(line.decode(errors="replace").strip()):
                ready.set()
    except OSError:
        pass
    finally:
        for ready in _is_ready.values():
            ready.set()


def _start() -> "subprocess.Popen[bytes]":
    module = [] if getattr(sys, "frozen", False) else ["-m", "pollgui"]
    process = subprocess.Popen(
        [sys.executable, *module, FLAG],
        cwd=Path(__file__).parents[3],  # where this very package is found
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    atexit.register(process.kill)
    return process
