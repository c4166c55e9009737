"""Bytes to text, however an editor or a spreadsheet saved them."""

import codecs
from itertools import pairwise

from pollgui.model.errors import InputError, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030", "big5", "cp949"]


def unicode_encoding(content: bytes) -> str | None:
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


def guess_code_page(content: bytes) -> str:
    """Western European, unless the bytes above 127 do not sit in words as its accents do."""
    lines = [line for line in content[:2_000_000].splitlines() if not line.isascii()][:500]
    sample = b"\n".join(lines)
    high = [at for at, byte in enumerate(sample) if byte > 127]
    in_runs = sum(b - a == 1 for a, b in pairwise(high))
    undefined = any(byte in b"\x81\x8d\x8f\x90\x9d" for byte in sample)
    if in_runs <= len(high) / 3 and not undefined:
        return "cp1252"
    from charset_normalizer import from_bytes  # slow to import and seldom needed

    match = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return match.encoding if match else "cp1252"


def decode(content: bytes, encoding: str | None = None) -> str:
    encoding = encoding or unicode_encoding(content) or guess_code_page(content)
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except LookupError:
        raise InputError(f"unknown encoding {quoted(encoding)}") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line}: this is not {encoding} text") from None
