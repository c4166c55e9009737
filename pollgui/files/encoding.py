"""Bytes to text, however an editor or a spreadsheet saved them."""

import codecs
import re
from contextlib import suppress

from pollgui.basics.errors import Ambiguous, InputError, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "mac_roman": "Mac",
    "cp850": "DOS",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp949": "Korean",
}
_SAMPLE_BYTES = 2_000_000
# What other encodings turn into when read as Western European.
_GARBLED = re.compile(
    r"[\ufffd¤¦¨¬¯¸ƒ†‡ˆ‰‹›˜Þþ]|[À-ÿ]{3}|[^\x00-\x7f]{4}|[Â-Å][^\x00-\x7fÀ-ÿ]"
    r"|[a-z][¡£¥¹³¼¾¿‚„•][a-z]|[a-z][À-ÖŠŒŽŸ]"
)


def decode(content: bytes, encoding: str | None = None) -> str:
    """Raises Ambiguous if the bytes are neither Unicode nor plainly Western European."""
    encoding = encoding or _unicode_encoding(content) or _code_page(content)
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except LookupError:
        raise InputError(f"unknown encoding {quoted(encoding)}") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line}: this is not {encoding} text") from None


def _unicode_encoding(content: bytes) -> str | None:
    """The Unicode encoding that the bytes are in, or None for a legacy code page."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if not content.isascii():
        try:
            content.decode("utf-8")
        except UnicodeDecodeError:
            return None
    return "utf-8"


def _code_page(content: bytes) -> str:
    foreign = re.search(rb"[\x80-\xff]", content)
    start = content.rfind(b"\n", 0, foreign.start() if foreign else 0) + 1
    lines = content[start : start + _SAMPLE_BYTES].splitlines()
    sample = b"\n".join([line for line in lines if not line.isascii()][:200])
    if not _GARBLED.search(sample.decode("cp1252", "replace")):
        return "cp1252"
    from charset_normalizer import from_bytes  # slow to import and seldom needed

    likely = [match.encoding for match in from_bytes(sample, cp_isolation=list(CODE_PAGES))]
    choices = {}
    for page in dict.fromkeys([*likely, *CODE_PAGES]):
        with suppress(UnicodeError, KeyError, StopIteration):
            text = sample.decode(page).partition("\n")[0].strip()
            first_line = text[max(next(at for at, c in enumerate(text) if c > "~") - 10, 0) :]
            choices[page] = f"{CODE_PAGES[page]}: {quoted(first_line)}"
    line = content.count(b"\n", 0, start) + 1
    message = f"line {line}: the file is not UTF-8, and its letters can be read in several ways"
    raise Ambiguous(message, "encoding", choices)
