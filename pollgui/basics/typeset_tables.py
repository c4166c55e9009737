"""Tables as they read on screen, for a document: HTML for Word, LaTeX and Markdown."""

import re
from collections.abc import Callable, Sequence
from html import escape

from pollgui.basics.latex import latex_table

Texts = Sequence[Sequence[str]]
"""The headings, and then the rows."""

_FIGURE = re.compile(r"[≈⚠ +-]*\d|below|–?$")


def _are_figures(table: Texts) -> list[bool]:
    return [
        at > 0 and all(_FIGURE.match(row[at]) for row in table[1:]) for at in range(len(table[0]))
    ]


def to_html(table: Texts) -> str:
    """Word keeps only the styles that stand on each cell."""
    sides = ["right" if flag else "left" for flag in _are_figures(table)]

    def line(cells: Sequence[str], tag: str, rule: str) -> str:
        style = f"padding: 2pt 6pt; border-bottom: {rule}"
        parts = zip(sides, cells, strict=True)
        return (
            "<tr>"
            + "".join(f'<{tag} align="{s}" style="{style}">{escape(c)}</{tag}>' for s, c in parts)
            + "</tr>"
        )

    rows = [
        line(table[0], "th", "1pt solid black"),
        *(line(row, "td", "0.5pt solid #c0c0c0") for row in table[1:]),
    ]
    opening = '<!DOCTYPE html>\n<meta charset="utf-8">\n<table style="border-collapse: collapse">'
    return "\n".join([opening, *rows, "</table>\n"])


def to_latex(table: Texts) -> str:
    return latex_table(table, _are_figures(table))


def to_markdown(table: Texts) -> str:
    heading, *rows = (
        [re.sub(r"([\\|*_`<>\[\]~$&])", r"\\\1", cell) for cell in row] for row in table
    )
    rule = ["---:" if flag else "---" for flag in _are_figures(table)]
    return "".join(f"| {' | '.join(row)} |\n" for row in (heading, rule, *rows))


FORMATS: dict[str, Callable[[Texts], str]] = {
    "html": to_html,
    "latex": to_latex,
    "markdown": to_markdown,
}
ENDINGS = {".html": "html", ".tex": "latex", ".md": "markdown"}
