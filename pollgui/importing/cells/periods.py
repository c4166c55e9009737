"""The dates on which periods such as "2026-W07", "Wk 12" or "Mar 25" begin."""

import datetime
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from pollgui.basics.dates import seconds_of
from pollgui.basics.errors import InputError, quoted
from pollgui.basics.names import folded
from pollgui.basics.numbers import Floats
from pollgui.files.tables.date_layout import month_named
from pollgui.files.tables.kinds import kind_of
from pollgui.importing.asking.doubts import Account
from pollgui.importing.words.heading import read_heading

FEWEST_PERIODS = 3
_NEARLY_ALL = 0.9

_NAMED_MONTH = re.compile(r"(\d{4}\W)?[^\W\d]+\.?(\W*\d{2,4})?")
_SPELLINGS = {
    "month": re.compile(r"(19|20)\d\d[-/.m ]?(0[1-9]|1[0-2])|(0?[1-9]|1[0-2])[-/.]20\d\d"),
    "week": re.compile(
        r"20\d\d[-/. ]?([0-4]\d|5[0-3])|(\d{2,4}\W?)?([ck]?w|wk|week)\W?\d\d?(\W+\d{4})?"
    ),
    "quarter": re.compile(r"((fy)?\d{2,4}\W?)?q[1-4](\W*(fy)?\d{2,4})?"),
}
_IN_A_YEAR = {"week": 52, "month": 12, "quarter": 4, "day": 365}


def nearly_all(tests: Iterable[object]) -> bool:
    """One mistyped cell must not change what its column is."""
    passed = list(map(bool, tests))
    return sum(passed) > _NEARLY_ALL * len(passed)


def _without_decimals(label: str) -> str:
    return re.sub(r"^(\d{6})[.,]0+$", r"\1", label)


def month_in(label: str) -> int:
    """0 if no word in it names one."""
    return next(filter(None, map(month_named, re.findall(r"[^\W\d_]+", label))), 0)


def _is_a_named_month(label: str) -> bool:
    return bool(_NAMED_MONTH.fullmatch(label) and month_in(label))


def is_numbered_date(year: Sequence[str], *parts: Sequence[str]) -> bool:
    """Whether neighbouring columns hold a year, a month and perhaps a day, in any language."""

    def lie_within(cells: Sequence[str], low: int, high: int) -> bool:
        numbers = {cell.removesuffix(".0") for cell in cells}
        return all(n.isdecimal() and len(n) < 5 and low <= int(n) <= high for n in numbers)

    are_varied = all(len(set(part)) >= FEWEST_PERIODS for part in parts)
    is_a_date = all(map(lie_within, (year, *parts), (1990, 1, 1), (2099, 12, 31)))
    return are_varied and is_a_date


def period_of_labels(labels: Sequence[str], stated: str | None) -> str | None:
    """By their spelling, such as "Mar 25", "2025-W07" or 202503."""
    texts = [_without_decimals(folded(label)) for label in labels]
    if len(set(texts)) > 1 and nearly_all(map(_is_a_named_month, texts)):
        return "month"
    fitting = [key for key, own in _SPELLINGS.items() if nearly_all(map(own.fullmatch, texts))]
    if fitting == ["quarter"] and len(set(texts)) == len(labels) and not stated:
        return None  # Q1, Q2 and Q3 are queues.
    return stated if stated in fitting else next(iter(fitting), None)


def period_numbers(labels: Sequence[str], period: str) -> Floats:
    """They count on through the turn of the year. NaN is a label that cannot be read."""
    numbers, parts = dict.fromkeys(labels, np.nan), {}
    for label in numbers:
        with suppress(InputError):
            parts[label] = _year_and_number(label, period)
    needs_year = 2 * sum(year > 0 for year, _ in parts.values()) > len(parts)
    for label, (year, number) in parts.items():
        if year or not needs_year:
            numbers[label] = number + year * _IN_A_YEAR.get(period, 0)
    return np.fromiter(map(numbers.__getitem__, labels), np.float64, len(labels))


def period_starts(labels: Sequence[str], period: str, account: Account, in_order: bool) -> Floats:
    """Labels without a year lie in the last one. `in_order` lets them run on into the next."""
    parts = {label: _year_and_number(label, period) for label in dict.fromkeys(labels)}
    numbers = [number for _, number in parts.values()]
    turns = np.cumsum(np.diff(numbers, prepend=0) < 0) * in_order
    first_year = datetime.date.today().year - 1 - int(turns[-1])
    if not all(year for year, _ in parts.values()):
        account.note(f"The {period}s have no year, so the history begins in {first_year}.")
    starts = {
        label: _start(year or first_year + int(turn), number, period)
        for (label, (year, number)), turn in zip(parts.items(), turns, strict=True)
    }
    return np.fromiter(map(starts.__getitem__, labels), np.float64, len(labels))


def _year_and_number(label: str, period: str) -> tuple[int, int]:
    digits = re.findall(r"\d{1,9}", _without_decimals(label))
    if len(digits) == 1 and len(digits[0]) == 6:
        digits = [digits[0][:4], digits[0][4:]]
    numbers = list(map(int, digits))
    if period == "month" and (month := month_in(label)):
        return (2000 + numbers[-1] % 100 if numbers else 0), month
    if period == "quarter" and (quarter := re.search(r"q([1-4])", folded(label))):
        digits = re.findall(r"\d{2,4}", folded(label).replace(quarter[0], " "))
        return (2000 + int(digits[0]) % 100 if digits else 0), int(quarter[1])
    years = [number for number in numbers if 1900 < number < 2200 and len(numbers) > 1]
    others = [number for number in numbers if number not in years]
    if not others or others[0] > 50_000:
        raise InputError(f"{quoted(label)} is no {period} of a year")
    return next(iter(years), 0), others[0]


def _start(year: int, number: int, period: str) -> float:
    if period == "month":
        years, month = divmod(number - 1, 12)
        return seconds_of(datetime.date(year + years, month + 1, 1))
    days = (number - 1) * (7 if period == "week" else 1)
    return seconds_of(datetime.date.fromisocalendar(year, 1, 1) + datetime.timedelta(days))


def periods_among(headers: Sequence[str]) -> list[int]:
    """The places of the headings that name periods, if there are enough for a history."""
    places = [at for at, header in enumerate(headers) if period_in(header)]
    # The headings "In (m3)" and "Out (m3)" do not count up, and so are no months.
    marks = {(month_in(headers[at]), *re.findall(r"\d+", headers[at])) for at in places}
    return places if len(marks) >= FEWEST_PERIODS else []


def period_in(header: str) -> str | None:
    """The period, if the heading names one, such as "Wk 12", "KW12" or "Mar 25"."""
    if kind_of(header) == "date":
        return "date"
    if _SPELLINGS["month"].fullmatch(header):
        return "month"
    concepts = read_heading(header).concepts
    if concepts & {"total", "mean", "sd", "other", "per"}:
        return None
    if re.fullmatch(r"(?i)(\d{2,4}\W?)?[qt][1-4](\W*(fy)?\d{2,4})?", header):
        return "quarter"
    if counted := re.fullmatch(r"(?i)\d{1,3} (day|week|month)", header):
        return counted[1].casefold()
    if "month_name" in concepts or _is_a_named_month(header):
        return "month"
    parts = re.fullmatch(r"(.*?[^\W\d_])[ ._-]*\d{1,2}(?:\D.*)?", header)
    if not parts:
        return "month" if re.fullmatch(r"20\d\d[-/]\d\d?", header) else None
    stem = read_heading(parts[1])
    if stem.words[-1:] == ("m",):
        return "month"
    is_week = "period" in stem.concepts and stem.time in (None, "s")
    return "week" if is_week else stem.time if stem.time in ("day", "week", "month") else None
