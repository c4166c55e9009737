"""Working hours in a line of text, such as "The line runs 2 shifts of 8 h, Mon-Fri"."""

import re
from contextlib import suppress
from typing import NamedTuple

from pollgui.basics.errors import InputError
from pollgui.basics.names import folded
from pollgui.importing.words.heading import read_heading
from pollgui.importing.words.vocabulary import split_words, words_of
from pollgui.model.calendar import Calendar, Shift
from pollgui.model.calendar_text import parse_calendar, parse_days

_DAYS = r"[a-z]{2,10}\.?\s*(?:-|to|bis|t/m|au?)\s*[a-z]{2,10}\b\.?"
_HOURS = r"\d\d?(?:[:.h]\d\d|h| ?[ap]m)?\s*(?:-|to|bis|tot|a)\s*\d\d?(?:[:.h]\d\d|h| ?[ap]m)?"


class Fact(NamedTuple):
    """So many of one unit make a longer one: Fact(8, "h", "shift")."""

    amount: float
    unit: str
    per: str


def usual_period(count: float, unit: str) -> str | None:
    """What so many hours, shifts, days or weeks are most likely per."""
    bounds = {
        "min": (("shift", 720), ("day", 1440)),
        "h": (("day", 24), ("week", 168), ("month", 744), ("year", 8784)),
        "shift": (("day", 4), ("week", 21)),
        "day": (("week", 7), ("month", 31), ("year", 366)),
        "week": (("month", 5), ("year", 53)),
    }
    return next((period for period, most in bounds.get(unit, ()) if count <= most), None)


def facts_in(text: str) -> list[Fact | Calendar]:
    plain = re.sub("[–—−]", "-", folded(text[:400]))
    if calendar := _calendar_in(plain):
        return [calendar]
    facts: list[Fact | Calendar] = []
    for span in re.findall(rf"(?=\b({_DAYS}))", plain):
        if len(days := parse_days(span)) > 1:
            facts.append(Fact(len(days), "day", "week"))
    if crews := re.search(r"\b([1-3]) ?[x×] ?(7[.,]5|8|10|12)(?![\d.,]\d)", plain):
        facts.append(Fact(int(crews[1]), "shift", "day"))
        facts.append(Fact(float(crews[2].replace(",", ".")), "h", "shift"))
        plain = plain.replace(crews[0], " ")
    if hours := re.search(r"\d\d?[:h]\d\d ?- ?\d\d?[:h]\d\d", plain):
        with suppress(InputError):
            facts.append(Fact(parse_calendar(f"mon {hours[0]}").hours, "h", "day"))
        plain = plain.replace(hours[0], " ")
    counted = [fact for part in re.split(r"[;,] |[()]", plain) for fact in _counts_in(part)]
    speaks_of_shifts = crews or any(unit == "shift" for _, unit, _ in counted)
    is_about_hours = speaks_of_shifts or facts or any(per for _, _, per in counted)
    for count, unit, per in counted:
        if not per and is_about_hours and unit in ("h", "shift", "day"):
            in_shift = unit == "h" and speaks_of_shifts and count <= 12
            per = "shift" if in_shift else usual_period(count, unit)
        if per and count:
            facts.append(Fact(count, unit, per))
    return facts


def _calendar_in(plain: str) -> Calendar | None:
    if round_the_clock := re.search(r"\b24 ?[/x] ?[5-7]\b", plain):
        return parse_calendar(round_the_clock[0])
    one = rf"(?:{_DAYS}|[a-z]{{2,10}})[ ,:]+{_HOURS}(?:\s*(?:,|&|\+|and)\s*{_HOURS})*"
    parts: list[Shift] = []
    for part in [plain, *re.findall(rf"\b{one}", plain)]:
        with suppress(InputError):
            parts += parse_calendar(part).shifts if ":" in part or "-" in part else ()
            if parts and part is plain:
                break
    return Calendar(tuple(parts)) if parts else None


def _counts_in(part: str) -> list[tuple[float, str, str | None]]:
    """Each number with the unit after it, and the period that it is per."""
    words, found = split_words(part), []
    if words_of("concepts").in_words(words) & {"downtime", "breaks", "setup", "repair", "other"}:
        return []
    numbers = [at for at, word in enumerate(words) if re.fullmatch(r"\d{1,4}([.,]\d+)?", word)]
    for at, end in zip(numbers, [*numbers[1:], len(words)], strict=False):
        after = ["per" if word == "a" else word for word in words[at + 1 : min(end, at + 6)]]
        first = read_heading(" ".join(after[:2] if after[:1] == ["working"] else after[:1]))
        whole = read_heading(" ".join(after))
        if first.time:
            per = whole.period if whole.time == first.time else None
            found.append((float(words[at].replace(",", ".")), first.time, per))
    return found
