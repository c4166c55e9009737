"""The signs and codes of currencies, in headings and in cells."""

import re

_CODES = (
    *("EUR", "USD", "GBP", "CHF", "JPY", "INR", "CAD", "AUD", "NZD", "SEK"),
    *("NOK", "DKK", "PLN", "CZK", "HUF", "CNY", "BRL", "MXN", "ZAR"),
)
_SIGN_OF = {"EUR": "€", "USD": "$", "GBP": "£", "JPY": "¥", "INR": "₹"}
_SIGN_OF |= {"EURO": "€", "EUROS": "€", "DOLLAR": "$", "DOLLARS": "$"}
_CURRENCY = re.compile(
    rf"(?i)[€$£¥₹]|(?<![^\W\d_])k?({'|'.join(_CODES)}|euros?|dollars?)(?![^\W\d_])"
)
_AMOUNT = re.compile(r"(?:[€$£¥₹]|([A-Z]{3})) ?\d")


def currency_in(text: str) -> str | None:
    """Its sign or its code, as the text has it."""
    match = _CURRENCY.search(text)
    if match is None:
        return None
    name = (match[1] or match[0]).upper()
    return name if name in _CODES else sign_of(name)


def sign_of(currency: str) -> str:
    """One spelling for each currency, so that EUR and € compare equal."""
    return _SIGN_OF.get(currency, currency)


def starts_with_figure(text: str) -> bool:
    """Whether it begins with a digit, or with a currency and then a digit."""
    amount = _AMOUNT.match(text)
    return text[:1].isdigit() or bool(amount and amount[1] in (None, *_CODES))


def is_money(text: str) -> bool:
    """Whether a cell holds an amount with its currency."""
    return starts_with_figure(text.strip()) and currency_in(text) is not None
