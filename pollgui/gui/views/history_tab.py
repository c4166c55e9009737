"""What the scenario would have done on the user's own orders."""

import numpy as np
from PySide6.QtWidgets import QSizePolicy

from pollgui.basics.dates import DAY_SECONDS, month_after, month_in_words, span_of_days
from pollgui.basics.errors import InputError
from pollgui.basics.names import wrapped
from pollgui.basics.numbers import percent
from pollgui.figures.figure import Figure, notice
from pollgui.figures.history_figure import history_figure
from pollgui.gui.item_models.grid_model import text_columns
from pollgui.gui.views.grid import Grid
from pollgui.gui.views.tab import FigureTab
from pollgui.gui.widgets.builders import button, combo, narrow, plain_label, row
from pollgui.gui.widgets.tooltips import tip
from pollgui.studies.replay import tables, wording
from pollgui.studies.replay.review import Review

_SHOWN = (
    ("Plot by month", None),
    ("In all", tables.in_all),
    ("By product", tables.by_product),
    ("By month", tables.by_month),
)
_IN_BRACKETS = "By product, the model's figure stands in brackets."


class HistoryTab(FigureTab):
    def build(self) -> None:
        self._shown: object = None
        self._periods: list[tuple[str, tuple[float, float]]] = []
        self.what = combo("Figures shown", ((title, at) for at, (title, _) in enumerate(_SHOWN)))
        self.what.setToolTip(tip(_IN_BRACKETS))
        self.what.activated.connect(self.refresh)
        self.period = narrow(combo("Period"), 12)
        self.use = button(
            "Use this period's demand", self._use_period, "Add a scenario with its demand"
        )
        self.words = plain_label()
        self.words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.grid = Grid("History", widest_text=230)
        top = row(self.what, self.period, self.use)
        top.setStretchFactor(self.period, 1)
        self.column.addLayout(top)
        self.column.addWidget(self.canvas, 1)
        self.column.addWidget(self.grid, 1)
        self.column.addWidget(self.words)

    def figure(self) -> Figure:
        history, document = self.controller.history, self.controller.document
        if history.review is None:
            return notice(document.in_words(history.why_none))
        return history_figure(history.review, document.display)

    def refresh(self) -> None:
        history, display = self.controller.history, self.controller.document.display
        review, table = history.review, _SHOWN[self.what.currentData()][1]
        if (wanted := (review, table, display, history.why_none)) == self._shown:
            return
        self._shown = wanted
        self.use.setEnabled(review is not None)
        self.grid.setVisible(bool(review and table))
        self.canvas.setVisible(not (review and table))
        self.words.clear()
        if review:
            sentences = [wording.would_have(review, display, "this scenario"), *history.remarks]
            self.words.setText(" ".join(sentences))
            self._offer(review)
        if review and table:
            headings, *rows = table(review, display)
            self.grid.show_columns(text_columns([wrapped(h, 14) for h in headings], rows))
        super().refresh()

    def _offer(self, review: Review) -> None:
        months, ordered = review.ledger.months, review.played.orders.ordered
        # A month counts only for as long as the history lasts.
        starts = np.maximum(months, ordered.min() // DAY_SECONDS * DAY_SECONDS).tolist()
        last_day = ordered.max() // DAY_SECONDS * DAY_SECONDS
        ends = np.minimum(month_after(months), last_day + DAY_SECONDS).tolist()
        periods = list(
            zip(map(month_in_words, months), zip(starts, ends, strict=True), strict=True)
        )
        if peak := review.inflow.peak:
            days = span_of_days(peak.start, peak.end)
            periods.insert(0, (f"Peak, {percent(peak.rise, 0, True)}: {days}", peak[:2]))
        if periods != self._periods:
            self._periods = periods
            self.period.clear()
            self.period.addItems([name for name, _ in periods])

    def _use_period(self) -> None:
        document, (_, span) = self.controller.document, self._periods[self.period.currentIndex()]
        try:
            if replayed := self.controller.history.replayed:
                document.add_scenario("Use this period's demand", replayed.scenario_for(*span))
        except InputError as error:
            document.rejected.emit(str(error))
