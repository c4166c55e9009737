"""Pieces of Qt rich text. Whatever is passed in stays text."""

from collections.abc import Iterable, Sequence
from html import escape


def html_table(columns: Sequence[str], rows: Iterable[Sequence[str]], words: int = 1) -> str:
    """The first `words` columns are set to the left, the others to the right."""

    def line(cells: Sequence[str], tag: str) -> str:
        texts = (escape(cell).replace("\n", "<br>") for cell in cells)
        return "<tr>{}</tr>".format(
            "".join(
                f'<{tag} align="{"left" if at < words else "right"}" valign="bottom">{text}</{tag}>'
                for at, text in enumerate(texts)
            )
        )

    return (
        '<table width="100%" border="1" cellpadding="4" '
        'style="border-collapse: collapse; border-color: #b0b0b0">'
        f"<thead>{line(columns, 'th')}</thead>{''.join(line(row, 'td') for row in rows)}</table>"
    )
