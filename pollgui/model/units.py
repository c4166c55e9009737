"""Units of time, and times and rates typed with one."""

import re
from dataclasses import dataclass, replace

from pollgui.basics.dates import DAY_SECONDS, WEEK_SECONDS
from pollgui.basics.errors import InputError, quoted, suggestion
from pollgui.basics.numbers import brief, parse_number
from pollgui.model.calendar import Calendar

SECONDS = {
    "ms": 1e-3,
    "s": 1.0,
    "min": 60.0,
    "h": 3600.0,
    "shift": 8 * 3600.0,
    "day": DAY_SECONDS,
    "week": WEEK_SECONDS,
    "month": 365 * DAY_SECONDS / 12,
    "year": 365 * DAY_SECONDS,
}
"""The length of each unit where there is no calendar."""
PERIODS = ("shift", "day", "week", "month", "year")
"""The units whose length depends on the calendar."""
WORKING_UNITS = ("s", "min", "h")
"""The units in which a project with a calendar can be stored."""

_SPELLINGS = {
    "ms": "ms msec millisecond",
    "s": "s sec second sek sekunde sekunden seconde seconden seg segundo",
    "min": "min minute minuten minuut minuto mn",
    "h": "h hr hour std stunde stunden uur uren heure hora",
    "shift": "shift schicht schichten ploeg ploegen dienst poste équipe equipe turno",
    "day": "d day tag tage dag dagen jour día dia",
    "week": "wk week woche wochen weken semaine semana",
    "month": "mo mth month monat monate maand maanden mois mes meses",
    "year": "yr year annum jahr jahre jaar an année annee año ano",
}
_BY_SPELLING = {
    word + plural: unit
    for unit, words in _SPELLINGS.items()
    for word in words.split()
    for plural in (("", "s") if len(word) > 1 else ("",))
}
_CLOCK = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,9}):([0-5]?\d):([0-5]?\d(?:[.,]\d{1,12})?)")
_AMOUNT = re.compile(r"(\d[\d.,]{0,30}) ?([^\W\d_]{1,12})\.? ?")
_RATE = re.compile(
    r"(.*?\d)\s*(?:[^\W\d_]+\.?\s*)??(?:/|\b(?:per|an?|pro|par|por)\s)\s*([^\W\d_]+)\.?\s*"
)


def known_unit(text: str | None) -> str | None:
    """The short name of a unit in any usual spelling."""
    return _BY_SPELLING.get((text or "").strip().rstrip(".").casefold())


def seconds_in(unit: str, calendar: Calendar | None = None) -> float:
    """With a calendar, a week is its open time, and the other periods follow from that."""
    known = known_unit(unit)
    if not known:
        raise InputError(
            f"cannot convert to the time unit {quoted(unit)}. {suggestion(unit, SECONDS)}"
        )
    if calendar is None or known not in PERIODS:
        return SECONDS[known]
    if known == "shift":
        return calendar.shift_seconds
    weeks = 1 / calendar.days if known == "day" else SECONDS[known] / WEEK_SECONDS
    return weeks * calendar.week_seconds


def spelled_seconds(text: str, calendar: Calendar | None = None) -> float | None:
    """The seconds in a duration that carries its own unit: 1:30:00, 90 min or 1h 30min."""
    text = text.strip().replace(" working ", " ")
    text = text if calendar else text.replace(" calendar ", " ")
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (
            float((x or "0").replace(",", ".")) for x in clock.groups()
        )
        return ((24 * days + hours) * 60 + minutes) * 60 + seconds
    if hours_and_minutes := re.fullmatch(r"(\d{1,4}) ?h ?([0-5]\d) ?m?", text):
        return 3600.0 * int(hours_and_minutes[1]) + 60 * int(hours_and_minutes[2])
    parts = _AMOUNT.findall(text) if len(text) < 60 and not _AMOUNT.sub("", text) else []
    if not parts or not all(known_unit(unit) for _, unit in parts):
        return None
    return sum(parse_number(amount) * seconds_in(unit, calendar) for amount, unit in parts)


def spelled_rate(text: str) -> tuple[str, str] | None:
    """The number and the unit in a rate that carries its own: 24/day or 300 cases per h."""
    parts = _RATE.fullmatch(text[:100])
    unit = known_unit(parts[2]) if parts else None
    return (parts[1], unit) if parts and unit else None


def parse_time(text: str, unit: str | None) -> float:
    """A number in the given unit, or a duration with its own, converted to that."""
    return TimeScale(unit).parse_time(text)


@dataclass(frozen=True)
class TimeScale:
    """Converts between a scenario's stored times and the units that people type and read."""

    unit: str | None
    """The project's. Without a known one, only plain numbers make sense."""
    calendar: Calendar | None = None
    is_on_the_clock: bool = False
    """Whether a typed time includes closed hours. It is stored as its share of the working time."""

    @property
    def on_the_clock(self) -> "TimeScale":
        return replace(self, is_on_the_clock=True) if self.calendar else self

    def length(self, unit: str | None) -> float:
        """The length of a unit, as a stored time."""
        if self.is_on_the_clock and self.calendar:
            return self._stored(seconds_in(unit or self.unit or ""), unit or "")
        if unit is None or unit == self.unit:
            return 1.0
        return self._stored(seconds_in(unit, self.calendar), unit)

    def parse_time(self, text: str, unit: str | None = None) -> float:
        """`unit` is that of a plain number."""
        seconds = spelled_seconds(text, None if self.is_on_the_clock else self.calendar)
        if seconds is not None:
            return self._stored(seconds, text)
        if re.fullmatch(r"\s*\d+:\d\d\s*", text):
            raise InputError(f"{quoted(text)} could be hours or minutes; write it as 1:30:00")
        own = self.unit and not known_unit(self.unit)
        number = text.strip().removesuffix(self.unit) if own and self.unit else text
        return parse_number(number) * self.length(unit)

    def parse_rate(self, text: str, unit: str | None = None) -> float:
        """A plain number is per `unit`. A time, such as 90 s, is the time for one."""
        if spelled_seconds(text, self.calendar):
            return 1 / self.parse_time(text)
        number, per = spelled_rate(text) or (text, unit)
        return parse_number(number) / self.length(per)

    def name(self, unit: str | None = None) -> str:
        """A unit as it stands after a number: "min", "days" or "working h"."""
        name = unit or self.unit or "time units"
        name += "s" * (name in PERIODS)
        return f"working {name}" if self.calendar and name != "shifts" else name

    def _stored(self, seconds: float, typed: str) -> float:
        if not known_unit(self.unit):
            raise InputError(f"set the project's time unit to use {quoted(typed.strip())}")
        if self.is_on_the_clock:
            seconds *= seconds_in("week", self.calendar) / WEEK_SECONDS
        return seconds / seconds_in(self.unit or "")


def unit_of_calendar(calendar: Calendar | None) -> str | None:
    """The time unit of the project that the calendar came from."""
    seconds = calendar.known_unit_seconds if calendar else None
    return next((unit for unit in WORKING_UNITS if SECONDS[unit] == seconds), None)


def readable_unit(seconds: float, calendar: Calendar | None = None) -> str:
    return next((u for u in ("day", "h", "min") if seconds >= 2 * seconds_in(u, calendar)), "s")


def readable_duration(seconds: float, calendar: Calendar | None = None) -> str:
    unit = readable_unit(seconds, calendar)
    return f"{brief(seconds / seconds_in(unit, calendar), 3)} {TimeScale(unit, calendar).name()}"
