"""Keeps the compiled simulator on disk, and never fails for it."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

# Numba's import fails if one thread starts at the package while another starts at a part of it.
import numba  # noqa: F401
from numba.core.caching import FunctionCache, IndexDataCacheFile

from pollgui.methods.shapes import quantiles
from pollgui.model.disciplines import GATES, TAKES
from pollgui.model.system import ROUTINGS


def keep_on_disk(compiled: Any) -> None:
    with suppress(RuntimeError, OSError):  # No folder for it can be written.
        compiled._cache = _Cache(compiled.py_func)


class _SealedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Machine code that is damaged or for another processor would crash, so each copy is checked.

    Numba writes its index first, so after a failed write that can name a file with other code.
    """

    def save(self, key: Any, data: Any) -> None:
        content = self._dump(data)
        super().save(key, (self._seal(key, content), content))

    def load(self, key: Any) -> Any:
        seal, content = super().load(key) or (None, b"")
        return pickle.loads(content) if seal == self._seal(key, content) else None

    def _seal(self, key: Any, content: bytes) -> bytes:
        """The key names the signature and the processor."""
        purpose = repr((key, self._source_stamp, self._version))
        return hashlib.sha256(purpose.encode() + content).digest()


class _Cache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # Numba's own stamp misses the constants and the other files. In a bundle it is that of the
        # program, so two programs would throw out each other's work.
        constants = GATES, TAKES, ROUTINGS, quantiles.CELL_BITS, quantiles.OCTAVES, quantiles.SIDE
        folder = Path(function.__globals__["__file__"]).parent
        source = b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))
        stamp = hashlib.sha256(source + repr(constants).encode()).hexdigest()
        self._cache_file = _SealedFiles(self._cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # A damaged file can fail in any way, and is then written afresh.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, data: Any) -> None:
        with suppress(Exception):  # The next start compiles again.
            super().save_overload(signature, data)
