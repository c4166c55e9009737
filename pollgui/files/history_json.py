"""A project's history in its file: each column packed into one text."""

import base64
import binascii
import zlib
from functools import lru_cache
from typing import Any

import msgspec
import numpy as np
from numpy.typing import NDArray

from pollgui.basics import limits
from pollgui.basics.errors import InputError, located
from pollgui.basics.names import check_name
from pollgui.model.history import History, Period

_TYPES = {
    **dict.fromkeys(("product", "machine"), "<i4"),
    **dict.fromkeys(("ordered", "quantity", "due"), "<f8"),
    "is_open": "?",
}
LONGEST_NUMBER = 40


class HistoryFile(
    msgspec.Struct, kw_only=True, forbid_unknown_fields=True, omit_defaults=True, frozen=True
):
    """Past orders, or demand by period. docs/file-format.md says how the columns are packed."""

    count: int
    names: tuple[str, ...]
    machines: tuple[str, ...] = ()
    period: Period | None = None
    aliases: dict[str, str] = {}
    product: str
    ordered: str
    quantity: str | None = None
    due: str | None = None
    machine: str | None = None
    is_open: str | None = None
    numbers: str | None = None


@lru_cache(maxsize=1)  # Autosave writes the same history after every edit.
def to_file(history: History) -> HistoryFile:
    return HistoryFile(
        count=len(history),
        names=history.names,
        machines=history.machines,
        period=history.period,
        aliases=dict(history.aliases),
        **{key: _packed(key, column) for key, column in history.columns.items()},
    )


def from_file(file: HistoryFile) -> History:
    with located("history"):
        limits.check_count(file.count, limits.HISTORY_ORDERS, "orders")
        for name in (*file.names, *file.machines):
            check_name(name)
        texts = {key: getattr(file, key) for key in (*_TYPES, "numbers")}
        return History(
            file.names,
            machines=file.machines,
            period=file.period,
            aliases=tuple(file.aliases.items()),
            **{
                key: _unpacked(key, text, file.count)
                for key, text in texts.items()
                if text is not None
            },
        )


def _packed(key: str, column: NDArray[Any]) -> str:
    if key == "numbers":
        content = "\n".join(column).encode()
    else:  # All first bytes, then all second bytes and so on, are far more alike.
        content = column.astype(_TYPES[key]).view(np.uint8).reshape(len(column), -1).T.tobytes()
    return base64.b64encode(zlib.compress(content, 1)).decode()


def _unpacked(key: str, text: str, count: int) -> NDArray[Any]:
    size = 4 * LONGEST_NUMBER + 1 if key == "numbers" else np.dtype(_TYPES[key]).itemsize
    try:
        packed, reader = base64.b64decode(text, validate=True), zlib.decompressobj()
        content = reader.decompress(packed, max(count, 0) * size + 1)
        if not reader.eof:
            raise ValueError
        if key == "numbers":
            return np.array(content.decode().split("\n"), dtype=object)
        planes = np.frombuffer(content, np.uint8).reshape(size, count)
        return planes.T.copy().view(_TYPES[key]).ravel()
    except (ValueError, binascii.Error, zlib.error):
        raise InputError(
            f'"{key}" is damaged. Delete the key "history" in a text editor to open the rest'
        ) from None
