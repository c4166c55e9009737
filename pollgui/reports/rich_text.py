"""Pieces of Qt rich text. Whatever is passed in stays text."""

from collections.abc import Iterable, Sequence
from html import escape

_CELL = 'valign="bottom" style="border-bottom: 1px solid #c0c0c0"'


def html_table(columns: Sequence[str], rows: Iterable[Sequence[str]], words: int = 1) -> str:
    """The first `words` columns are set to the left, the others to the right."""

    def line(cells: Sequence[str], tag: str) -> str:
        texts = (escape(cell).replace("\n", "<br>") for cell in cells)
        return "<tr>{}</tr>".format(
            "".join(
                f'<{tag} align="{"left" if at < words else "right"}" {_CELL}>{text}</{tag}>'
                for at, text in enumerate(texts)
            )
        )

    return (
        '<table width="100%" cellpadding="4" style="border-collapse: collapse; margin: 6px 0 12px">'
        f"<thead>{line(columns, 'th')}</thead>{''.join(line(row, 'td') for row in rows)}</table>"
    )


def paragraph(*sentences: str) -> str:
    text = " ".join(filter(None, sentences))
    return f"<p>{escape(text)}</p>" if text else ""
