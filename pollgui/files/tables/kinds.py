"""What one cell looks like."""

import re
import unicodedata
from typing import Literal

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import read_with_mark
from pollgui.files.tables.date_layout import layout_of
from pollgui.model.units import spelled_seconds

Kind = Literal["blank", "number", "duration", "date", "text"]

TWO_PART_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d(?:[.,]\d{1,12})?)")
_MISSING = {"", "-", "--", "–", "—", "?", ".", "na", "n/a", "#n/a", "nan", "null", "none", "nat"}
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\u00ad\x00]")


def tidy(text: str) -> str:
    """Without invisible characters and stray spaces."""
    if text.isalnum() and text.isascii():
        return text
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def plain(text: str) -> str:
    """A value's text, also without full-width digits and a spreadsheet's text markers."""
    if text.isalnum() and text.isascii():
        return text
    text = unicodedata.normalize("NFKC", tidy(text)).removeprefix("'")
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def is_missing(text: str) -> bool:
    return plain(text).casefold() in _MISSING


def kind_of(text: str) -> Kind:
    if "\t" in text.strip():
        return "text"
    if is_missing(text):
        return "blank"
    text = plain(text)
    numerator = text.partition("/")[0] if text.count("/") == 1 else text
    if any(read_with_mark(numerator, mark) is not None for mark in ".,"):
        return "number"
    try:
        if TWO_PART_CLOCK.fullmatch(text) or spelled_seconds(text) is not None:
            return "duration"
    except InputError:  # a duration with a doubtful number in it
        return "duration"
    return "date" if layout_of(text) else "text"
