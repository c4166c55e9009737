"""Compiling the simulator in a process of its own.

Numba's compiler holds Python's global lock for seconds and cannot be interrupted, so a window lets
another process fill the cache, and then only loads the result.
"""

import atexit
import subprocess
import sys
import threading
import time
from pathlib import Path

from pollgui.basics.progress import Progress

FLAG = "--compile-simulator"

_lock = threading.Lock()
_wanted = False
_compiler: "subprocess.Popen[bytes] | None" = None


def compile_elsewhere() -> None:
    global _wanted
    _wanted = True


def is_pending() -> bool:
    return _wanted and (_compiler is None or _compiler.poll() is None)


def wait_until_compiled(progress: Progress) -> None:
    """If the other process fails, the first simulation compiles here as usual."""
    global _compiler, _wanted
    with _lock:
        if _wanted and _compiler is None:
            try:
                _compiler = _start()
            except OSError:
                _wanted = False
    while is_pending():
        progress(0)
        time.sleep(0.02)


def _start() -> "subprocess.Popen[bytes]":
    module = [] if getattr(sys, "frozen", False) else ["-m", "pollgui"]
    process = subprocess.Popen(
        [sys.executable, *module, FLAG],
        cwd=Path(__file__).parents[3],  # where this very package is found
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    atexit.register(process.kill)
    return process
