"""Text and tables for LaTeX. They need no package, and fit one column of a two-column page."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from pollgui.basics.names import wrapped

_GREEK = {
    letter: unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
}
_MATHS = {
    **{x: "\\" + (name.title() if x.isupper() else name.lower()) for x, name in _GREEK.items()},
    **{
        "ς": r"\varsigma",
        "<": "<",
        ">": ">",
        "|": "|",
        "−": "-",
        "±": r"\pm",
        "≈": r"\approx",
        "×": r"\times",
    },
    **{"→": r"\to", "≤": r"\le", "≥": r"\ge", "∞": r"\infty", "·": r"\cdot", "°": r"^\circ"},
}
_SIGNS = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{sign: f"${maths}$" for sign, maths in _MATHS.items()},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"[": "{[}", "*": "{*}", '"': "''", "–": "--", "—": "---", "…": r"\ldots{}", "⁄": "/"},
    **{"‘": "`", "’": "'", "“": "``", "”": "''", "⚠": "(!)", "✓": "", "✗": ""},
    **{sign: sign for sign in "€£¥ßæÆœŒøØłŁı©®§"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327\u0328",
        "`'^~=u.\"rHvdccc",
        strict=True,
    )
)
_SCRIPTS = {"<sub>": "_", "<super>": "^"}

_COLUMN_POINTS = 229
_USUAL_POINTS, _USUAL_PADDING = 12, 6
_SMALL_POINTS, _SMALL_PADDING = (10, 9, 8), 3
_HEADING_WIDTH, _NAME_WIDTH = 10, 24
_MOST_REPEATED = 3


def latex_text(text: str) -> str:
    return "".join(map(_letter, unicodedata.normalize("NFC", text)))


def _letter(letter: str) -> str:
    if letter in _SIGNS or letter.isascii():
        return _SIGNS.get(letter, letter)
    parts = unicodedata.normalize("NFKD", letter)
    if script := _SCRIPTS.get(unicodedata.decomposition(letter).partition(" ")[0]):
        return rf"${{}}{script}{{\mbox{{\scriptsize {latex_text(parts)}}}}}$"
    if parts == letter:  # Only the engines that know Unicode can set this one.
        return rf"\ifdefined\Umathchar {letter}\else{{[U+{ord(letter):04X}]}}\fi{{}}"
    typeset = ""
    for part in parts:
        is_accent = part in _ACCENTS
        typeset = f"\\{_ACCENTS[part]}{{{typeset}}}" if is_accent else typeset + _letter(part)
    return typeset


def _ems(text: str) -> float:
    """A bound for the width of the widest line in Computer Modern."""

    def width(letter: str) -> float:
        if letter in "ijlft.,:;'()! -":
            return 0.4
        if letter in "mwMW%…" or not (letter.isascii() or letter in _SIGNS):
            return 1.05
        return 0.55 if letter.isascii() and (letter.islower() or letter.isdigit()) else 0.85

    return max((sum(map(width, line)) for line in text.splitlines()), default=0)


def latex_table(table: Sequence[Sequence[str]], are_figures: Sequence[bool]) -> str:
    """A wide table gets smaller print, and then goes on below with its names repeated."""
    heading = [wrapped(text, _HEADING_WIDTH) for text in table[0]]
    rows = [heading, *([wrapped(text, _NAME_WIDTH) for text in row] for row in table[1:])]
    widths = [max(map(_ems, column)) for column in zip(*rows, strict=True)]
    everything = range(len(widths))

    def fits(columns: Sequence[int], points: int, padding: int = _SMALL_PADDING) -> bool:
        return sum(widths[at] * points + 2 * padding for at in columns) <= _COLUMN_POINTS

    if fits(everything, _USUAL_POINTS, _USUAL_PADDING):
        return _tabular(rows, are_figures, everything)
    points = next((size for size in _SMALL_POINTS if fits(everything, size)), _SMALL_POINTS[-1])
    last_name = max(at for at in everything[:_MOST_REPEATED] if not are_figures[at])
    names = list(range(last_name + 1))
    if not fits([*names, widths.index(max(widths[last_name:]))], points):
        names = [0]
    parts = [list(names)]
    for at in everything[len(names) :]:
        if len(parts[-1]) > len(names) and not fits([*parts[-1], at], points):
            parts.append(list(names))
        parts[-1].append(at)
    size = rf"\fontsize{{{points}}}{{{points + 2}}}\selectfont"
    tabulars = "\\par\\medskip\\noindent\n".join(_tabular(rows, are_figures, p) for p in parts)
    return f"{{{size}\\setlength{{\\tabcolsep}}{{{_SMALL_PADDING}pt}}\\noindent\n{tabulars}}}\n"


def _tabular(
    rows: Sequence[Sequence[str]], are_figures: Sequence[bool], columns: Sequence[int]
) -> str:
    sides = ["r" if are_figures[at] else "l" for at in columns]

    def lines() -> Iterator[str]:
        yield rf"\begin{{tabular}}{{{''.join(sides)}}}"
        for number, row in enumerate(rows):
            yield from [r"\hline"] * (number < 2)
            cells = (
                _cell(row[at], side, number == 0) for at, side in zip(columns, sides, strict=True)
            )
            yield " & ".join(cells) + r" \\"
        yield from (r"\hline", "\\end{tabular}\n")

    return "\n".join(lines())


def _cell(text: str, side: str, is_heading: bool) -> str:
    lines = [latex_text(line).strip() for line in text.splitlines()]
    stacked = r"\\".join(lines)
    if side == "r" and not is_heading:
        stacked = re.sub(r"-(?=\d)", "$-$", stacked)
    if len(lines) < 2:
        return stacked
    aligned = "b" if is_heading else "t"
    return rf"\begin{{tabular}}[{aligned}]{{@{{}}{side}@{{}}}}{stacked}\end{{tabular}}"
