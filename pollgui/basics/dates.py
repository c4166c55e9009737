"""Moments on the clock, as seconds since 1970 without a time zone."""

import datetime
import re

import numpy as np

from pollgui.basics.errors import InputError, quoted
from pollgui.basics.numbers import Floats

DAY_SECONDS = 86400.0
WEEK_SECONDS = 7 * DAY_SECONDS
FIRST_MONDAY = 4 * DAY_SECONDS  # 5 January 1970
YEAR_SECONDS = 365 * DAY_SECONDS

Moment = datetime.datetime | datetime.date | str

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_EPOCH = datetime.datetime(1970, 1, 1)
_TYPED = re.compile(
    r"(?:(?P<year>\d{4})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)|(?P<dotted>\d\d?\.\d\d?\.\d{4}))"
    r"(?:[T ]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d))?)?"
)


def seconds_of(moment: Moment) -> float:
    """Text is a date such as 2026-12-25 or 25.12.2026, with or without a time of day."""
    if isinstance(moment, str):
        moment = _parsed(moment.strip())
    if not isinstance(moment, datetime.date):
        raise InputError(f'a moment must be a date or text such as "2026-12-25", not {moment!r}')
    if not isinstance(moment, datetime.datetime):
        moment = datetime.datetime.combine(moment, datetime.time())
    return (moment.replace(tzinfo=None) - _EPOCH).total_seconds()


def _parsed(text: str) -> datetime.datetime:
    parts = _TYPED.fullmatch(text)
    if parts is None:
        raise InputError(f"{quoted(text)} is not a date such as 2026-12-25 or 2026-12-25 14:30")
    if parts["dotted"]:
        day, month, year = map(int, parts["dotted"].split("."))
    else:
        day, month, year = int(parts["day"]), int(parts["month"]), int(parts["year"])
    hour, minute, second = (int(parts[key] or 0) for key in ("hour", "minute", "second"))
    try:
        return datetime.datetime(year, month, day, hour, minute, second)
    except ValueError as error:
        raise InputError(f"{quoted(text)} is not a date: {error}") from None


def as_datetime(seconds: float) -> datetime.datetime:
    return _EPOCH + datetime.timedelta(seconds=round(seconds))


def iso_moments(seconds: Floats) -> list[str | None]:
    """To the second; None where a moment is unknown or never comes."""
    is_known = np.isfinite(seconds)
    texts = np.where(is_known, seconds, 0).round().astype("M8[s]").astype("U19").astype(object)
    texts[~is_known] = None
    return list(texts)


def monday_of(seconds: float) -> float:
    return seconds - (seconds - FIRST_MONDAY) % WEEK_SECONDS


def next_monday() -> float:
    return monday_of(seconds_of(datetime.date.today())) + WEEK_SECONDS


def months_of(seconds: Floats) -> Floats:
    """The moments at which their months begin."""
    return seconds.astype("M8[s]").astype("M8[M]").astype("M8[s]").astype(np.float64)


def month_after(month_starts: Floats) -> Floats:
    return months_of(month_starts + 32 * DAY_SECONDS)


def weekday_in_words(seconds: float) -> str:
    return WEEKDAYS[as_datetime(seconds).weekday()][:3]


def month_in_words(seconds: float) -> str:
    moment = as_datetime(seconds)
    return f"{_MONTHS[moment.month - 1]} {moment.year}"


def day_in_words(seconds: float, with_year: bool = True) -> str:
    """Such as "7 Jan 2027"."""
    words = f"{as_datetime(seconds).day} {month_in_words(seconds)}"
    return words if with_year else words.rpartition(" ")[0]


def time_of_day(seconds: float) -> str:
    return f"{as_datetime(60 * round(seconds / 60)):%H:%M}"


def moment_in_words(seconds: float) -> str:
    """Such as "Thu 7 Jan 2027 14:20"."""
    seconds = 60 * round(seconds / 60)
    return f"{weekday_in_words(seconds)} {day_in_words(seconds)} {time_of_day(seconds)}"


def span_of_days(start: float, end: float) -> str:
    """Such as "15 Jun to 9 Aug 2026". `end` is the first moment after it."""
    is_one_year = as_datetime(start).year == as_datetime(end - 1).year
    return f"{day_in_words(start, not is_one_year)} to {day_in_words(end - 1)}"
