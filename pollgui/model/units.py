"""Units of time, and times typed with one."""

import re

from pollgui.model.errors import InputError, quoted, suggestion
from pollgui.model.numbers import brief, parse_number

SECONDS = {"ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "day": 86400.0, "week": 604800.0}

_SPELLINGS = {
    "ms": "ms msec millisecond",
    "s": "s sec second sek sekunden",
    "min": "min minute minuten",
    "h": "h hr hour std stunde stunden",
    "day": "d day tag tage",
    "week": "wk week",
}
_BY_SPELLING = {
    word + plural: unit
    for unit, words in _SPELLINGS.items()
    for word in words.split()
    for plural in (("", "s") if len(word) > 1 else ("",))
}
_CLOCK = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,9}):([0-5]?\d):([0-5]?\d(?:[.,]\d{1,12})?)")
_AMOUNT = re.compile(r"(\d[\d.,]{0,30}) ?([^\W\d_]{1,12})\.? ?")


def known_unit(text: str | None) -> str | None:
    """The short name of a unit in any usual spelling."""
    return _BY_SPELLING.get((text or "").strip().rstrip(".").casefold())


def seconds_in(unit: str) -> float:
    if known := known_unit(unit):
        return SECONDS[known]
    raise InputError(f"cannot convert to the time unit {quoted(unit)}. {suggestion(unit, SECONDS)}")


def spelled_seconds(text: str) -> float | None:
    """The seconds in a duration that carries its own unit: 1:30:00, 90 min or 1h 30min."""
    text = text.strip()
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (
            float((x or "0").replace(",", ".")) for x in clock.groups()
        )
        return ((24 * days + hours) * 60 + minutes) * 60 + seconds
    parts = _AMOUNT.findall(text) if len(text) < 60 and not _AMOUNT.sub("", text) else []
    if not parts or not all(known_unit(unit) for _, unit in parts):
        return None
    return sum(parse_number(amount) * seconds_in(unit) for amount, unit in parts)


def parse_time(text: str, unit: str | None) -> float:
    """A number in the given unit, or a duration with its own, converted to that."""
    seconds = spelled_seconds(text)
    if seconds is None:
        if re.fullmatch(r"\s*\d+:\d\d\s*", text):
            raise InputError(f"{quoted(text)} could be hours or minutes; write it as 1:30:00")
        return parse_number(text)
    if not known_unit(unit):
        raise InputError(f"set the project's time unit to use {quoted(text.strip())}")
    return seconds / seconds_in(unit or "")


def parse_rate(text: str, unit: str | None) -> float:
    """A number per the given unit, or one with its own, such as 24/day or 4 per h."""
    parts = re.fullmatch(r"(.*?)(?:/|\bper )\s*([^\W\d_]+)\s*", text[:100])
    if parts and known_unit(parts[2]):
        return parse_number(parts[1]) / parse_time(f"1 {parts[2]}", unit)
    return parse_number(text)


def readable_duration(seconds: float) -> str:
    unit = next((u for u in ("day", "h", "min") if seconds >= 2 * SECONDS[u]), "s")
    return f"{brief(seconds / SECONDS[unit], 3)} {'days' if unit == 'day' else unit}"
