"""Whole-file reads and atomic writes, with errors that a user can act on."""

import errno
import os
import secrets
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from pollgui.basics.errors import InputError

PathLike = str | os.PathLike[str]
Outcome = TypeVar("Outcome")

_PIECE_BYTES = 1 << 20
_PAUSES_FOR_A_LOCK = (0.05, 0.1, 0.2, 0.4)


def _despite_locks(attempt: Callable[[], Outcome]) -> Outcome:
    """Windows refuses a file that another program has open. A virus scanner soon lets go."""
    for pause in _PAUSES_FOR_A_LOCK:
        with suppress(PermissionError):
            return attempt()
        time.sleep(pause)
    try:
        return attempt()
    except PermissionError as error:
        hint = "permission denied. If it is open in another program, such as Excel, close it there"
        raise PermissionError(error.errno, hint) from error


def checked_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be the name of a file, not a {type(path).__name__}")
    return Path(path)


def read_bytes(path: PathLike, most: int) -> bytes:
    try:
        with _despite_locks(lambda: Path(path).open("rb")) as file:
            size = os.fstat(file.fileno()).st_size
            pieces = [] if size > most else [file.read(size)]
            # A pipe has no size. A read reserves all that it asks for, so it is read in pieces.
            while size <= most and (piece := file.read(_PIECE_BYTES)):
                pieces.append(piece)
                size += len(piece)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from error
    if size > most:
        raise InputError(f"the file is larger than the limit of {most // 1_000_000} MB")
    return b"".join(pieces)


def write_bytes(path: PathLike, content: bytes) -> None:
    """Replace the file in one step: after any failure or crash the old one is still whole."""
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(content)  # a device or a pipe, which must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), content)
    except OSError as error:
        raise InputError(f"{path} was not written: {error.strerror}") from error


def _replace(target: Path, content: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only")
    draft = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # a new file, or a file system without permissions
            shutil.copymode(target, draft)
        _despite_locks(lambda: draft.replace(target))
    finally:
        with suppress(OSError):
            draft.unlink()
