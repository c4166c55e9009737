"""Columns of dates and times, in any usual spelling, as seconds since 1970.

Texts that differ only in their digits share a layout. So one of each is matched, and the digits of
all are read at once, which makes every spelling as fast as the ISO one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.errors import Ambiguous, InputError
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress, ignore_progress
from pollgui.files.tables.date_layout import LONGEST, Layout, layout_of
from pollgui.files.tables.kinds import plain
from pollgui.files.tables.table import RawTable
from pollgui.files.tables.text_column import END, unpack

Integers = NDArray[np.int64]

_ZERO = ord("0")
_HASH_WEIGHTS = np.random.default_rng(0).integers(2**64, size=LONGEST + 1, dtype=np.uint64)
_CENTURY_PIVOT = 70


@dataclass
class _Readings:
    """A column read both ways, until the order of day and month is known."""

    day_first: Floats
    month_first: Floats
    east: NDArray[np.int16]
    """The minutes by which each time's zone is ahead of UTC."""
    first_row_with: dict[str, int] = field(default_factory=dict)
    """For each way of placing a time: with a zone, without one, or without a date."""


def read_timestamps(
    table: RawTable,
    columns: Sequence[int],
    progress: Progress = ignore_progress,
    local: bool = False,
) -> list[Floats]:
    """NaN where a cell is no date. The columns settle the order of day and month together.

    Times with a zone are in UTC, or with `local` on the clock of their own row.
    """
    readings = []
    for done, column in enumerate(columns):
        texts = table.columns[column]
        unread = np.full(len(texts), np.nan)
        found = _Readings(unread, unread.copy(), np.zeros(len(texts), np.int16))
        for rows, pack in texts.portions():
            progress((done + rows.start / len(texts)) / len(columns))
            _read_pack(pack, np.arange(rows.start, rows.stop), found)
        readings.append(found)
    _check_alike(table, columns, readings)
    day_first = _day_comes_first(table, columns, readings)
    seconds = [found.day_first if day_first else found.month_first for found in readings]
    east = readings[-1].east if local and readings else np.zeros(1)
    if not east.any():
        return seconds
    # Summer time differs by an hour. More is another place, and the usual zone then stands for all.
    usual = np.median(east)
    shift = 60.0 * np.where(np.abs(east - usual) <= 60, east, usual)
    return [own + shift for own in seconds]


def _characters(pack: str, count: int) -> NDArray[Any]:
    """A row of character codes for each cell, filled up with zeros."""
    if pack.isascii() and len(pack) % count == 0 and len(pack) <= count * (LONGEST + 1):
        codes = np.frombuffer(pack.encode(), np.uint8).reshape(count, -1)
        if not codes[:, -1].any():  # all of one length
            return codes
    texts = unpack(pack)
    width = min(max(map(len, texts)), LONGEST) + 1
    return np.array(texts, dtype=f"U{width}").view(np.uint32).reshape(count, width)


def _read_pack(pack: str, rows: Integers, found: _Readings, tidied: bool = False) -> None:
    codes = _characters(pack, len(rows))
    digits = codes - _ZERO  # unsigned, so all else wraps round to 10 or more
    untidy: list[int] = []
    for members in _alike(codes - digits * (digits < 10)):
        example = "".join(map(chr, codes[members[0]].tolist())).rstrip(END)
        if example != plain(example):
            untidy += members.tolist()
            continue
        layout = layout_of(example)
        if layout is None or any(not example[a:b].isascii() for a, b in layout.digits.values()):
            continue
        own = digits if len(members) == len(rows) else digits[members]
        parts = {name: _number(own[:, a:b]) for name, (a, b) in layout.digits.items()}
        at = rows[members]
        if "one" in parts:
            one, other = parts["one"], parts["other"]
            found.day_first[at] = _seconds(parts | {"day": one, "month": other}, layout)
            found.month_first[at] = _seconds(parts | {"day": other, "month": one}, layout)
        else:
            found.day_first[at] = found.month_first[at] = _seconds(parts, layout)
        found.east[at] = _minutes_east(parts, layout)
        placing = "no date" if "year" not in parts else "no time zone"
        placing = placing if layout.zone_hours is None else "a time zone"
        found.first_row_with.setdefault(placing, int(at[0]))
    if untidy and not tidied:
        texts = unpack(pack)
        _read_pack("".join(plain(texts[at]) + END for at in untidy), rows[untidy], found, True)


def _alike(shapes: NDArray[Any]) -> Iterator[Integers]:
    """The indices of each set of equal rows."""
    if (shapes == shapes[0]).all():
        yield np.arange(len(shapes))
        return
    hashes = shapes.astype(np.uint64) @ _HASH_WEIGHTS[: shapes.shape[1]]
    order = np.argsort(hashes, kind="stable")
    yield from np.split(order, np.flatnonzero(np.diff(hashes[order])) + 1)


def _number(digits: NDArray[Any]) -> Integers:
    value = digits[:, 0].astype(np.int64)
    for at in range(1, digits.shape[1]):
        value = 10 * value + digits[:, at]
    return value


def _minutes_east(parts: dict[str, Integers], layout: Layout) -> Integers | int:
    written = 60 * parts.get("east_hour", 0) + parts.get("east_minute", 0)
    return 60 * (layout.zone_hours or 0) + layout.east_sign * written


def _seconds(parts: dict[str, Integers], layout: Layout) -> Floats:
    zero = np.zeros_like(next(iter(parts.values())))
    hour, minute, second = (parts.get(name, zero) for name in ("hour", "minute", "second"))
    valid = (hour <= (12 if layout.half else 24)) & (minute < 60) & (second <= 60)
    if layout.half:
        hour = hour % 12 + (12 if layout.half == "p" else 0)
    minutes = 60 * hour + minute - _minutes_east(parts, layout)
    seconds = 60.0 * minutes + second
    if "year" in parts:
        year, month, day = parts["year"], parts.get("month", zero + layout.month), parts["day"]
        year = np.where(year < 100, year + np.where(year < _CENTURY_PIVOT, 2000, 1900), year)
        months = 12 * (year - 1970) + month - 1
        lowest = int(months.min())
        starts = np.arange(lowest, months.max() + 2).astype("M8[M]").astype("M8[D]").view(np.int64)
        days = starts[months - lowest] + day - 1
        valid &= (month >= 1) & (month <= 12) & (day >= 1) & (days < starts[months - lowest + 1])
        seconds += 86400 * days
    if "fraction" in parts:
        start, end = layout.digits["fraction"]
        seconds += parts["fraction"] / 10.0 ** (end - start)
    return np.where(valid, seconds, np.nan)


def _check_alike(table: RawTable, columns: Sequence[int], readings: Sequence[_Readings]) -> None:
    examples: dict[str, str] = {}
    for column, found in zip(columns, readings, strict=True):
        for placing, row in found.first_row_with.items():
            examples.setdefault(placing, f"{table.cell(row, column)} has {placing}")
    if len(examples) > 1:
        raise InputError(f"{', but '.join(examples.values())}; write all times in the same way")


def _day_comes_first(
    table: RawTable, columns: Sequence[int], readings: Sequence[_Readings]
) -> bool:
    if table.options.date_order:
        return table.options.date_order == "dmy"
    only_day_first = only_month_first = 0
    doubtful = None
    for column, found in zip(columns, readings, strict=True):
        as_day, as_month = np.isfinite(found.day_first), np.isfinite(found.month_first)
        only_day_first += int((as_day & ~as_month).sum())
        only_month_first += int((as_month & ~as_day).sum())
        differ = np.flatnonzero(as_day & as_month & (found.day_first != found.month_first))
        if len(differ) and doubtful is None:
            doubtful = int(differ[0]), column, found
    if bool(only_day_first) != bool(only_month_first):
        return bool(only_day_first)
    if doubtful is None:
        return only_day_first >= only_month_first
    row, column, found = doubtful

    def day(seconds: Floats) -> str:
        return str(np.datetime64(int(seconds[row]), "s").astype("M8[D]"))

    raise Ambiguous(
        f"{table.cell(row, column)} could have the day or the month first",
        "date_order",
        {
            "dmy": f"day first, {day(found.day_first)}",
            "mdy": f"month first, {day(found.month_first)}",
        },
    )
