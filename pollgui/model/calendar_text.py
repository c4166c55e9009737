"""Working hours as people write them: "Mon-Fri 6-22; Sat 6-14", "24/7" or "3 shifts Mon-Fri"."""

import re

from pollgui.basics import limits
from pollgui.basics.dates import DAY_SECONDS, as_datetime, seconds_of
from pollgui.basics.errors import InputError, quoted
from pollgui.basics.names import folded
from pollgui.basics.numbers import parse_number
from pollgui.model.calendar import DAYS, USUAL_SHIFT_HOURS, USUAL_START_MINUTE, Calendar, Day, Shift

EXAMPLE = "Mon-Fri 06:00-22:00"

_DAY_NAMES = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
)
_SETS = {
    "daily|every ?day|all week|taglich|dagelijks|tous les jours|todos los dias": "0-6",
    "weekdays?|werktags|werkdagen": "0-4",
    "weekends?": "5-6",
}
_THROUGH = r"\s*(?:-|\bto\b|\bbis\b|\bt/m\b|\btot\b|\bau?\b)\s*"
_CLOCK = r"(\d\d?)(?:[:.hu]?(\d\d))?(?::00)?\s*(am|pm|uhr|uur|h\b)?"
_HOURS = re.compile(_CLOCK + _THROUGH + _CLOCK)
_WEEKLY = re.compile(r"([\d.,]+) ?(?:h|hours?)(?: ?(?:/|a|per) ?(?:week|wk))?")
_CREWS = re.compile(r"(\D*)\b([123])[ -]?(?:shifts?|schichten|ploegen|equipes|turnos)\b(\D*)")
_SHIFT_MINUTES = 60 * USUAL_SHIFT_HOURS
_LONGEST = 2000


def parse_calendar(text: str) -> Calendar:
    plain = re.sub("[–—−]", "-", folded(text[:_LONGEST]))
    if round_the_clock := re.fullmatch(r"24 ?[/x] ?([1-7])", plain):
        return Calendar.of_hours(24 * int(round_the_clock[1]), int(round_the_clock[1]))
    if weekly := _WEEKLY.fullmatch(plain):
        return Calendar.of_hours(min(parse_number(weekly[1]), 1000))
    if (crews := _CREWS.fullmatch(plain)) and (days := parse_days(crews[1] + crews[3])):
        starts = (USUAL_START_MINUTE + at * _SHIFT_MINUTES for at in range(int(crews[2])))
        return Calendar(tuple(Shift.of(days, start, _SHIFT_MINUTES) for start in starts))
    shifts: list[Shift] = []
    position = 0
    for hours in _HOURS.finditer(plain):
        before = plain[position : hours.start()].strip(" ,;:&+/")
        days = shifts[-1].days if shifts and before in ("", "and") else parse_days(before)
        start, end = _clock(*hours.groups()[:3]), _clock(*hours.groups()[3:])
        if not days:
            break
        shifts.append(Shift(days, start, end))
        position = hours.end()
    if not shifts or plain[position:].strip(" ,;."):
        raise InputError(f'{quoted(text.strip())} cannot be read as shifts; write "{EXAMPLE}"')
    return Calendar(tuple(shifts))


def parse_days(text: str) -> tuple[Day, ...]:
    """Days such as "Mon-Fri" or "Mo, Mi", all in one language; none if they cannot be read."""
    plain = re.sub("[–—−]", "-", folded(text)).replace(".", "")
    if re.search(r"\d", plain):
        return ()
    for pattern, numbers in _SETS.items():
        plain = re.sub(rf"\b(?:{pattern})\b", numbers, plain)
    plain = re.sub(r"\b(and|und|en|et|y|from|von|van|du|de)\b", " ", plain)
    spans = re.findall(r"[^\s,;&+/]+", re.sub(_THROUGH, "-", plain))
    for language in _DAY_NAMES:
        ends = [[_day_number(word, language) for word in span.split("-")] for span in spans]
        if all(len(pair) <= 2 and min(pair) >= 0 for pair in ends):
            chosen = {(p[0] + at) % 7 for p in ends for at in range((p[-1] - p[0]) % 7 + 1)}
            return tuple(DAYS[at] for at in sorted(chosen))
    return ()


def _day_number(word: str, language: str) -> int:
    if word in tuple("0123456"):
        return int(word)
    names = language.split()
    return next((at for at, name in enumerate(names) if word[1:] and name.startswith(word)), -1)


def _clock(hour: str, minute: str | None, half: str | None) -> str:
    hours = int(hour) % 12 + 12 * (half == "pm") if half in ("am", "pm") else int(hour)
    return f"{hours:02}:{minute or '00'}"


def parse_holidays(text: str) -> tuple[str, ...]:
    """Dates and spans, such as "2026-05-01, 2026-12-24 to 2027-01-01"."""
    days: list[int] = []
    for part in filter(str.strip, re.split("[,;\n]", text)):
        ends = [seconds_of(end) // DAY_SECONDS for end in re.split(r" to | - |–|\.\.", part)]
        if len(ends) > 2 or ends[-1] < ends[0]:
            raise InputError(f"{quoted(part.strip())} must go from one date to a later one")
        limits.check_count(len(days) + int(ends[-1] - ends[0]) + 1, limits.HOLIDAYS, "holidays")
        days += range(int(ends[0]), int(ends[-1]) + 1)
    return tuple(as_datetime(day * DAY_SECONDS).date().isoformat() for day in days)


def holidays_as_text(dates: tuple[str, ...]) -> str:
    spans: list[list[str]] = []
    for date in dates:
        if spans and seconds_of(date) - seconds_of(spans[-1][-1]) == DAY_SECONDS:
            spans[-1][1:] = [date]
        else:
            spans.append([date])
    return ", ".join(" to ".join(span) for span in spans)
