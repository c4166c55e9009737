"""A method's findings, with the tables in which they are handed over."""

import warnings
from collections.abc import Iterable, Mapping, Sequence, Sized
from html import escape
from typing import cast

import numpy as np

from pollgui.basics.errors import InputError, parse_choice, quoted
from pollgui.basics.numbers import Floats, brief, checked_digits, grouped, significant
from pollgui.basics.typeset_tables import FORMATS
from pollgui.methods.percentiles.spread import PerQueue
from pollgui.methods.results.findings import Findings
from pollgui.methods.results.outputs import origin_in_words, rows_of
from pollgui.methods.results.readable import for_a_document
from pollgui.model.fill_rate import Counted, FillRate

OneOrEach = float | Mapping[str, float] | Sequence[float] | Floats

_MOST_ROWS_SHOWN = 60


def _several(numbers: Iterable[float]) -> Iterable[float]:
    if isinstance(numbers, str) or not isinstance(numbers, Iterable):
        raise InputError("give a list of numbers, such as [50, 95]")
    return numbers


class Result(Findings):
    """What `analyze` finds. Arrays have one element a queue, in the system's row order.

    Attributes:
        mean_wait, mean_sojourn, mean_queue_length: The means.
        half_width: The 95% margin of a simulated mean wait.
        method, load: Those that were used.
        seed, version: Those of the simulation and of Pollgui, with which the digits come again.
        warning: Why the figures may be less precise than usual, or None.

    >>> result = analyze(line)
    >>> result.sojourn_percentile(95).round(), result.stock(0.95)
    (array([ 8., 10.]), array([5., 4.]))
    >>> list(result.rows()[0])[:5]
    ['scenario', 'queue', 'method', 'load', 'mean_wait']
    """

    def wait_percentile(self, percent: OneOrEach) -> Floats:
        """The wait that this percentage of customers stay within.

        A dict gives each queue's name a percentage of its own. So does a list in row order, with a
        warning, because several percentiles of every queue come from `wait_percentiles`.
        """
        return self.distribution.percentile(self._each(percent, "wait_percentiles", True))

    def sojourn_percentile(self, percent: OneOrEach, *, on_the_clock: bool = False) -> Floats:
        """The lead time: the time in system that this percentage of customers stay within.

        On the clock it counts closed hours too, and is simulated. See also `wait_percentile`.
        """
        each = self._each(percent, "sojourn_percentiles", True)
        return self.lead_times(each, on_the_clock=on_the_clock)

    def chance_of_waiting_longer(self, time: OneOrEach) -> Floats:
        """A chance too small to resolve is given as its bound; see `distribution.is_bound`."""
        return self.distribution.chance_longer_than(self._each(time, "chances_of_waiting_longer"))

    def wait_percentiles(self, percents: Iterable[float]) -> Floats:
        """A row for each percentage, and a column for each queue.

        >>> analyze(line).wait_percentiles([50, 90, 99]).shape
        (3, 2)
        """
        return np.array([self.wait_percentile(each) for each in _several(percents)])

    def sojourn_percentiles(
        self, percents: Iterable[float], *, on_the_clock: bool = False
    ) -> Floats:
        """A row for each percentage, and a column for each queue."""
        return np.array(
            [self.sojourn_percentile(p, on_the_clock=on_the_clock) for p in _several(percents)]
        )

    def chances_of_waiting_longer(self, times: Iterable[float]) -> Floats:
        """A row for each time, and a column for each queue."""
        return np.array([self.chance_of_waiting_longer(each) for each in _several(times)])

    def _each(self, given: OneOrEach, several: str, is_percent: bool = False) -> PerQueue:
        if isinstance(given, Mapping):
            if missing := [name for name in self.queues if name not in given]:
                raise InputError(f"there is no number for the queue {quoted(missing[0])}")
            return np.array([given[name] for name in self.queues])
        doubt = None
        if is_percent and isinstance(given, float) and 0.5 <= given < 1:
            doubt = f"percentiles are in per cent; did you mean {100 * given:g}, and not {given:g}?"
        elif isinstance(given, Sized) and np.size(given) == len(self.queues) > 1:
            doubt = (
                "a list gives each queue its own number, in row order. For several numbers for "
                f"every queue, use {several}; else give a dict from queue names to numbers"
            )
        if doubt:
            warnings.warn(doubt, stacklevel=3)
        return cast(PerQueue, given)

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
        digits: int | None = None,
    ) -> str:
        """As "markdown", "latex" or "html", with any of the columns of `rows(details=True)`.

        `digits` are significant ones. By default there are four, or as many as a margin allows.
        """
        rows = self.rows(columns is not None, None, fill_rate, fill_rate_of)
        return FORMATS[parse_choice(str(format), list(FORMATS), "format")](
            for_a_document(rows, columns, None, checked_digits(digits))
        )

    def _summary(self) -> tuple[str, list[list[str]]]:
        keys = "queue", "mean_wait", "half_width", "mean_sojourn", "sojourn_p95", "target"
        rows = self.rows()
        cells = [[row[key] for key in keys if key in row] for row in rows[:_MOST_ROWS_SHOWN]]
        texts = [
            [significant(c) if isinstance(c, float) else c or "" for c in row] for row in cells
        ]
        heading = f"{self.system.name}: load {brief(self.load)}, method {self.method}"
        heading += f" ({origin_in_words(self)})" * bool(self.simulated)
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
