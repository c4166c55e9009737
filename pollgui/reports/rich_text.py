"""Pieces of Qt rich text. Whatever is passed in stays text."""

from collections.abc import Collection, Iterable, Sequence
from html import escape


def html_table(
    columns: Sequence[str],
    rows: Iterable[Sequence[str]],
    words: int = 1,
    *,
    padding: int = 4,
    bold_rows: Collection[int] = (),
    fold: int | None = None,
) -> str:
    """The first `words` columns are set to the left, the others to the right.

    A table that is folded starts over after every `fold` columns.
    """

    def cell(at: int, text: str, tag: str, is_bold: bool) -> str:
        place = at % fold if fold else at
        style = "border-bottom: 1px solid #c0c0c0"
        if is_bold:
            style += "; font-weight: bold"
        if at and not place:
            style += "; padding-left: 22px"
        align, lines = "left" if place < words else "right", escape(text).replace("\n", "<br>")
        return f'<{tag} align="{align}" valign="bottom" style="{style}">{lines}</{tag}>'

    def line(texts: Sequence[str], tag: str, is_bold: bool = False) -> str:
        return f"<tr>{''.join(cell(at, text, tag, is_bold) for at, text in enumerate(texts))}</tr>"

    body = "".join(line(row, "td", at in bold_rows) for at, row in enumerate(rows))
    return (
        f'<table width="100%" cellpadding="{padding}" '
        'style="border-collapse: collapse; margin: 6px 0 12px">'
        f"<thead>{line(columns, 'th')}</thead>{body}</table>"
    )


def paragraph(*sentences: str) -> str:
    text = " ".join(filter(None, sentences))
    return f"<p>{escape(text)}</p>" if text else ""
