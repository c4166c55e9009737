"""Numbers as people type and read them."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import SupportsFloat

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.errors import InputError, quoted

Floats = NDArray[np.float64]
Cell = str | float | None
"""Of a table: a text, a number, or nothing."""

_PLAIN = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}((,[0-9]{2,3})*,[0-9]{3})(\.[0-9]*)?"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?"),
}
_SPACE_GROUP = re.compile(r"(?<=[0-9])[ \u00a0\u202f\u2009'’](?=[0-9]{3}(?![0-9]))")
_LONGEST_NUMBER = 400

_decimal_mark = "."


def use_decimal_mark(mark: str) -> None:
    """Set the mark for numbers shown to people. Files always use a point."""
    global _decimal_mark
    _decimal_mark = mark


def read_with_mark(text: str, mark: str) -> float | None:
    """The finite number that text spells when `mark` is the decimal mark, if any."""
    if len(text) > _LONGEST_NUMBER:
        return None
    text = _SPACE_GROUP.sub("", text.strip().replace("−", "-"))
    thousands = "," if mark == "." else "."
    if thousands in text:
        if not _GROUPED[mark].fullmatch(text):
            return None
        text = text.replace(thousands, "")
    text = text.replace(",", ".")
    value = float(text) if _PLAIN.fullmatch(text) else math.nan
    return value if math.isfinite(value) else None


def parse_number(text: str) -> float:
    """Read 0.5, 0,5, 5e-4 or 1/3."""
    numerator, slash, denominator = text.partition("/")
    value = _parse_decimal(numerator, text)
    if slash:
        divisor = _parse_decimal(denominator, text)
        value = value / divisor if divisor else math.inf
    if not math.isfinite(value):
        raise InputError(f"{quoted(text.strip())} is not a finite number")
    return value


def _parse_decimal(part: str, whole: str) -> float:
    with_point, with_comma = read_with_mark(part, "."), read_with_mark(part, ",")
    if with_point is None:
        if with_comma is None:
            raise InputError(f"{quoted(whole.strip())} is not a number")
        return with_comma
    if with_comma is None or with_comma == with_point:
        return with_point
    if is_foreign(part):
        small, large = (localized(f"{x:g}") for x in sorted((with_point, with_comma), key=abs))
        raise InputError(f"{quoted(part.strip())} could mean {small} or {large}; type one of those")
    return with_comma if _decimal_mark == "," else with_point


def is_foreign(number: str) -> bool:
    """Whether it lacks the user's own decimal mark, which makes 1,234 or 1.234 doubtful."""
    return _decimal_mark not in number


def parse_whole_number(text: str) -> int:
    value = parse_number(text)
    if not value.is_integer():
        raise InputError(f"{quoted(text.strip())} is not a whole number")
    return int(value)


def localized(number: str) -> str:
    return number.replace(".", _decimal_mark)


def significant(value: float, digits: int = 4) -> str:
    """A result for the screen: 11.36, 2.000, 12350, 1.200e-07."""
    return localized(_rounded(value, digits))


@lru_cache(maxsize=1024)  # a table asks for each figure several times as it is sized and painted
def _rounded(value: float, digits: int) -> str:
    if not math.isfinite(value):
        return "–"
    if value == 0:
        return "0"
    scientific = f"{value:.{digits - 1}e}"
    exponent = int(scientific.partition("e")[2])
    if not -4 <= exponent < 7:
        return scientific
    return f"{float(scientific):.{max(digits - 1 - exponent, 0)}f}"


def brief(value: float, digits: int = 4) -> str:
    """As `significant`, without trailing zeros: for inputs and for sentences."""
    number, e, exponent = significant(value, digits).partition("e")
    if _decimal_mark in number:
        number = number.rstrip("0").rstrip(_decimal_mark)
    return number + e + exponent


def grouped(value: SupportsFloat) -> str:
    """A whole number with its thousands marked: 8,015, or 8.015 where the comma is the decimal."""
    return f"{float(value):,.0f}".replace(",", "," if _decimal_mark == "." else ".")


def whole_units(units: float) -> str:
    """As `amount`, for a sentence or a report: with its thousands marked."""
    return grouped(units) if 100 <= units < 1e15 else brief(units, 3)


def amount(units: float) -> str:
    """Whole units, or three digits of fewer than 100."""
    return f"{units:.0f}" if 100 <= units < 1e15 else brief(units, 3)


def as_money(value: float, currency: str | None = None) -> str:
    """To four digits, such as €157,000 or 32.07 USD."""
    if not math.isfinite(value):
        return "–"
    size = float(f"{abs(value):.4g}")
    if size >= 100:
        number = grouped(size)
    else:
        number = localized(f"{size:.2f}") if size >= 1 else brief(size, 3)
    sign = "-" if value < 0 and size else ""
    if currency and len(currency) == 1 and not currency.isalpha():
        return f"{sign}{currency}{number}"
    return f"{sign}{number} {currency or ''}".strip()


def span_in_words(values: Sequence[float]) -> str:
    """Such as "30", or "30 to 90" if they differ."""
    low, high = brief(min(values), 6), brief(max(values), 6)
    return low if low == high else f"{low} to {high}"


def rounded_up(value: float, digits: int = 4) -> float:
    """The next number with so many digits above a positive value: for a bound that must hold."""
    step: float = 10.0 ** (math.floor(math.log10(value) + 1e-9) + 1 - digits)
    return float(f"{(math.floor(value / step + 1e-9) + 1) * step:.{digits}g}")


def percent(fraction: float, decimals: int = 1, signed: bool = False) -> str:
    rounded = round(100 * fraction, decimals) + 0.0  # adding 0.0 turns -0.0 into 0.0
    return localized(f"{rounded:{'+' if signed and rounded else ''}.{decimals}f}%")


def checked_digits(digits: int | None) -> int | None:
    if digits is not None and (isinstance(digits, bool) or digits not in range(1, 16)):
        raise InputError("digits must be a whole number from 1 to 15")
    return digits and int(digits)


def with_margin(value: float, margin: float, digits: int | None = None) -> str:
    """As 9.86 ± 0.05: the margin, rounded up to one or two digits, sets the decimals.

    If the value's `digits` are given, they do.
    """
    if not (1e-5 < margin < 1e6):
        return f"{significant(value, digits or 4)} ± {significant(margin, 1)}"
    decimals = max(-math.floor(math.log10(margin / 3)), 0)
    if digits and 0 < abs(value) < math.inf:
        value = float(f"{value:.{digits}g}")
        decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    rounded = math.ceil(margin * 10**decimals) / 10**decimals
    return localized(f"{value:.{decimals}f} ± {rounded:.{decimals}f}")
