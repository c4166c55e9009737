"""Keeps NumPy's linear algebra to one thread while Pollgui computes.

The matrices are small, and on a busy machine its threads mostly wait for each other.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

_lock = threading.Lock()
_holders = 0
_limit = ExitStack()


@cache
def _libraries() -> Any:
    import numpy  # noqa: F401  (Only libraries that are loaded can be found.)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_thread() -> Iterator[None]:
    """The limit is for the whole process, so the last holder to leave gives the old one back."""
    global _holders
    with _lock:
        if not _holders:
            _limit.enter_context(_libraries().limit(limits=1))
        _holders += 1
    try:
        yield
    finally:
        with _lock:
            _holders -= 1
            if not _holders:
                _limit.close()
