"""Rows from delimited text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from pollgui.basics.errors import InputError
from pollgui.basics.progress import Progress, ignore_progress
from pollgui.files.tables.kinds import kind_of

Chunk = tuple[list[list[str]], range | list[int]]
"""Some rows, and the line on which each starts."""

# Small enough for the rows to die young, before the garbage collector has to walk them.
_CHUNK_ROWS = 500
_SAMPLE_LINES = 200
ONE_COLUMN = "\x1f"
_ALIGNED = "  "


def without_hint(text: str) -> tuple[str, str | None]:
    """Blank out Excel's first line, sep=;, and return what it says."""
    hint = re.match(r'"?sep=(.)"?[ \t;,]*(?=[\r\n])', text)
    return (text[hint.end() :], hint[1]) if hint else (text, None)


def guess_separator(text: str) -> str:
    lines = [line for line in text[:200_000].splitlines()[:_SAMPLE_LINES] if line.strip()]
    values = [kind_of(line) != "text" for line in lines]
    # A column of decimal commas or of dates such as "May 3, 2025", perhaps under a heading.
    heading = lines[values.index(True) - 1] if any(values) and not values[0] else ""
    if sum(values) >= max(len(lines) / 2, 1) and not re.search(r"[\t;|]|,\S", heading):
        splits = "," in heading and all("," in line for line in lines[-2:])
        if not splits:
            return ONE_COLUMN
    scores = {separator: _consistency(lines, separator) for separator in "\t;|,"}
    # Commas also turn up in numbers and names, so another separator wins a near tie.
    best = max(scores, key=lambda separator: scores[separator] * (0.6 if separator == "," else 1))
    if scores[","] == 1 and lines[0].count(",") > 1 and best not in lines[0]:
        return ","  # The other one is only inside some cells.
    if scores[best] >= 0.4:
        return best
    if sum(_ALIGNED in line.strip() for line in lines) > 0.8 * len(lines):
        return _ALIGNED
    has_numbers = any(kind_of(word) == "number" for line in lines[-1:] for word in line.split())
    return " " if has_numbers and _consistency(lines, " ") > 0.9 else ONE_COLUMN


def _consistency(lines: list[str], separator: str) -> float:
    """The share of lines that split into the commonest number of cells, if that is above 1."""
    try:
        widths = [len(row) for row in csv.reader(lines, delimiter=separator, skipinitialspace=True)]
    except csv.Error:
        return 0
    several = Counter(width for width in widths if width > 1)
    if not several:
        return 0
    return (max(several.values()) + several.total()) / (2 * len(widths))


def chunks(text: str, separator: str, progress: Progress = ignore_progress) -> Iterator[Chunk]:
    if separator == _ALIGNED:
        text, separator = re.sub(r"(?<=\S) {2,}(?=\S)", "\t", text), "\t"
    if len(separator) != 1 or separator in '"\r\n':
        raise InputError("the separator must be one character, and not a quote")
    # Through bytes, because a StringIO would take four for every character.
    content = io.BytesIO(text.rstrip("\x1a\x00").encode(errors="replace"))
    size = max(content.getbuffer().nbytes, 1)
    stream = io.TextIOWrapper(content, "utf-8", newline="")
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    unpaired = None
    while True:
        first = reader.line_num + 1
        try:
            rows = list(islice(reader, _CHUNK_ROWS))
        except csv.Error:
            raise InputError(
                f"line {reader.line_num}: a cell is too long; is a closing quote missing above?"
            ) from None
        if not rows:
            return
        progress(content.tell() / size)
        if reader.line_num - first + 1 == len(rows):
            yield rows, range(first, first + len(rows))
            continue
        unpaired = text.count('"') % 2 if unpaired is None else unpaired
        lines = []
        for row in rows:
            lines.append(first)
            breaks = len(re.findall(r"\r\n?|\n", "".join(row)))
            if breaks and unpaired:
                raise InputError(f"line {first}: a quote opens here and is never closed")
            first += 1 + breaks
        yield rows, lines
