"""A method's findings, with the tables in which they are handed over."""

from collections.abc import Iterable
from html import escape

from pollgui.basics.errors import parse_choice
from pollgui.basics.numbers import brief, grouped, significant
from pollgui.basics.typeset_tables import FORMATS
from pollgui.methods.results.findings import Findings
from pollgui.methods.results.outputs import rows_of
from pollgui.methods.results.readable import for_a_document
from pollgui.model.fill_rate import Counted, FillRate

_MOST_ROWS_SHOWN = 60


class Result(Findings):
    """What `analyze` finds. Arrays have one element a queue, in the system's row order.

    Attributes:
        mean_wait, mean_sojourn, mean_queue_length: The means.
        half_width: The 95% margin of a simulated mean wait.
        method, load: Those that were used.
        warning: Why the figures may be less precise than usual, or None.

    >>> result = analyze(line)
    >>> result.sojourn_percentile(95).round(), result.stock(0.95)
    (array([ 8., 10.]), array([5., 4.]))
    >>> list(result.rows()[0])[:5]
    ['scenario', 'queue', 'method', 'load', 'mean_wait']
    """

    def rows(
        self,
        details: bool = False,
        longer_than: float | None = None,
        fill_rate: float | None = None,
        fill_rate_of: Counted = "orders",
    ) -> list[dict[str, str | float | None]]:
        """A dict for each queue, with the columns of `pollgui analyze`; pandas takes the list."""
        stock = None
        if fill_rate is not None:
            stock = self._stock_with_warning(FillRate(fill_rate, fill_rate_of))
        elif self.system.has_shelf_lives and not self.stock_obstacle:
            stock = self._stock_with_warning(self.settings.fill_rate)
        return rows_of(self, details, longer_than, stock)

    def table(
        self,
        format: str = "markdown",
        columns: Iterable[str] | str | None = None,
        fill_rate: float | None = None,
        fill_rate_of: Counted = "orders",
    ) -> str:
        """As "markdown", "latex" or "html", with any of the columns of `rows(details=True)`."""
        rows = self.rows(columns is not None, None, fill_rate, fill_rate_of)
        return FORMATS[parse_choice(str(format), list(FORMATS), "format")](
            for_a_document(rows, columns, None)
        )

    def _summary(self) -> tuple[str, list[list[str]]]:
        keys = "queue", "mean_wait", "half_width", "mean_sojourn", "sojourn_p95", "target"
        rows = self.rows()
        cells = [[row[key] for key in keys if key in row] for row in rows[:_MOST_ROWS_SHOWN]]
        texts = [
            [significant(c) if isinstance(c, float) else c or "" for c in row] for row in cells
        ]
        heading = f"{self.system.name}: load {brief(self.load)}, method {self.method}"
        more = f"; the first {len(cells)} of {grouped(len(rows))} queues" * (len(rows) > len(cells))
        remark = " ".join(filter(None, [self.note, self.warning]))
        return f"{heading}{more}. {remark}".strip(), [
            [key for key in keys if key in rows[0]],
            *texts,
        ]

    def __repr__(self) -> str:
        caption, table = self._summary()
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        return "\n".join([caption, *("  ".join(map(str.rjust, row, widths)) for row in table)])

    def _repr_html_(self) -> str:
        """For a notebook."""
        caption, table = self._summary()
        tags = ["th", *["td"] * (len(table) - 1)]
        rows = (
            "".join(f"<{tag}>{escape(c)}</{tag}>" for c in row)
            for tag, row in zip(tags, table, strict=True)
        )
        return (
            f"<table><caption>{escape(caption)}</caption><tr>{'</tr><tr>'.join(rows)}</tr></table>"
        )
