"""Where the parts of a date and time stand in a text."""

import re
from dataclasses import dataclass

from pollgui.basics.names import folded

Span = tuple[int, int]

LONGEST = 64

_MONTH_NAMES = (
    "january januari janvier enero janner janeiro gennaio styczen ocak",
    "february februari fevrier febrero fevereiro febbraio luty subat",
    "march marz mrz mars maart mrt marzo marco marzec mart maret",
    "april avril abril aprile kwiecien nisan",
    "may mei mayo maio maggio maj mayıs",
    "june juin junio junho giugno czerwiec haziran",
    "july juillet julio julho luglio lipiec temmuz",
    "august aout augustus agosto sierpien agustos agustus",
    "september septembre septiembre setembro settembre wrzesien eylul",
    "october oktober octobre octubre outubro ottobre pazdziernik ekim",
    "november novembre noviembre novembro listopad kasım",
    "december dezember decembre diciembre dezembro dicembre grudzien aralık desember",
)
# In hours east of Greenwich. Names with two meanings, such as IST, are left out.
_ZONES = {
    **dict.fromkeys(("z", "utc", "gmt", "wet"), 0),
    **{"bst": 1, "west": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3},
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"jst": 9, "kst": 9, "aest": 10, "aedt": 11},
}
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_TIME = (
    r"(?P<hour>\d\d?)[:.h](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?"
    r"(?: ?(?P<half>[ap])\.?m\.?| uhr)?"
)
_ZONE = (
    r" ?(?P<zone>[a-z]{1,4})?"
    r" ?(?:(?P<sign>[+-])(?P<east_hour>\d\d?)(?::?(?P<east_minute>\d\d))?)?(?: [a-z]{3,4}|\[.*\])?"
)
_WEEKDAY = r"(?:[^\W\d_]{2,10}\.?,? )??"
_DATES = (
    r"(?P<year>\d{4})[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?)日?",
    rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",  # with points, the day always comes first
    rf"(?P<one>\d\d?)[-/](?P<other>\d\d?)[-/]{_YEAR}",
    rf"{_DAY}[-/ ]?{_NAME}[-/, ]*{_YEAR}",
    rf"{_NAME}[-/ ]{_DAY}[-/, ]+{_YEAR}",
    rf"(?P<year>\d{{4}})[-/ ]{_NAME}[-/ ]{_DAY}",
)
_PATTERNS = (
    *(rf"{_WEEKDAY}{date}(?:(?:t|_|,? (?:at |um |- )?){_TIME}{_ZONE})?" for date in _DATES),
    *(rf"{date} ?\(?(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\)?" for date in _DATES),
    rf"{_WEEKDAY}{_NAME} {_DAY} {_TIME}{_ZONE} (?P<year>\d{{4}})",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)[t _](?P<hour>\d\d):?(?P<minute>\d\d)"
    rf":?(?P<second>\d\d)?{_ZONE}",
    _TIME.replace("[:.h]", ":"),
)
_DIGIT_PARTS = (
    *("year", "month", "day", "one", "other", "hour", "minute", "second", "fraction"),
    *("east_hour", "east_minute"),
)


@dataclass(frozen=True)
class Layout:
    """It holds for every text that differs from the example in its digits only."""

    digits: dict[str, Span]
    """`one` and `other` are the day and the month, in an order still to be found."""
    month: int
    """From its name, or 0."""
    half: str | None
    zone_hours: int | None
    east_sign: int


def layout_of(text: str) -> Layout | None:
    if len(text) > LONGEST:
        return None
    for pattern in _PATTERNS:
        match = re.fullmatch(pattern, text, re.IGNORECASE)
        if not match:
            continue
        words = {key: value.casefold() for key, value in match.groupdict().items() if value}
        month = month_named(words["name"]) if "name" in words else 0
        zone = words.get("zone", "utc" if "sign" in words else None)
        if ("name" in words and not month) or (zone and zone not in _ZONES):
            continue
        return Layout(
            {part: match.span(part) for part in _DIGIT_PARTS if part in words},
            month,
            words.get("half"),
            _ZONES[zone] if zone else None,
            -1 if words.get("sign") == "-" else 1,
        )
    return None


def month_named(word: str) -> int:
    """By its name or the first three letters or more; 0 if it is none."""
    start = folded(word)
    for number, names in enumerate(_MONTH_NAMES if len(start) > 2 else (), start=1):
        if any(name.startswith(start) for name in names.split()):
            return number
    return 0
