"""The paper's formula, with its constants for the current system."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from pollgui.basics.numbers import brief
from pollgui.gui.item_models.grid_model import GridColumn
from pollgui.gui.views.grid import Grid
from pollgui.gui.views.result_columns import name_column
from pollgui.gui.views.tab import Tab
from pollgui.gui.widgets.builders import plain_label
from pollgui.methods.formulas.moments import Moments
from pollgui.methods.registry import METHODS, PAPER
from pollgui.reports.terms import TERMS

_FORMULA = """<span style="font-size: x-large">E[<i>W</i>] ≈
(<i>K</i><sub>0</sub> + <i>K</i><sub>1</sub> <i>ρ</i> + <i>K</i><sub>2</sub> <i>ρ</i><sup>2</sup>)
/ (1 − <i>ρ</i>)</span>"""
_ABOUT_BINOMIAL = (
    " For a binomial queue with chance p, K0 gains (1/p − 1) E[S], and K1 and K2 follow from its "
    "limits in light and heavy traffic. That extension can be a fifth off."
)


class FormulaTab(Tab):
    def build(self) -> None:
        formula = QLabel(_FORMULA, alignment=Qt.AlignmentFlag.AlignCenter, margin=6)
        self.note = plain_label()
        self.grid = Grid("Constants of the formula", widest_text=110)
        self.column.addWidget(formula)
        self.column.addWidget(self.note)
        self.column.addWidget(self.grid, 1)

    def refresh(self) -> None:
        controller = self.controller
        system, found = controller.system, controller.overview
        paper = found.results.get(PAPER) if found else None
        obstacle = METHODS[PAPER].obstacle(system)
        self.note.setText(
            f"The paper's formula {obstacle}."
            if obstacle
            else "The mean wait by the formula of Boon, Winands, Adan and van Wijk (2011), at load "
            f"ρ = {brief(controller.load)}. K0, K1 and K2 do not depend on the load. "
            f"Times are in {controller.unit}."
            + (" The constants are for whole batches." if system.has_batches else "")
            + (_ABOUT_BINOMIAL if "chance" in system.features else "")
            + (" Repairs count as part of each time." if system.breakdowns else "")
        )
        columns = [name_column(system)]
        if found and found.constants:
            columns += [
                GridColumn(name, values.tolist(), TERMS[name])
                for name, values in zip(("K0", "K1", "K2"), found.constants, strict=True)
            ]
            densities = Moments.of(system).density_at_zero.tolist()
            columns.append(GridColumn("E[A]g(0)", densities, TERMS["E[A]g(0)"]))
        if paper:
            columns.append(GridColumn("E[W]", paper.mean_wait.tolist(), TERMS["Mean wait"]))
        if result := controller.result or paper:
            columns += [
                GridColumn("Visit", result.mean_visit.tolist(), TERMS["Visit time"]),
                GridColumn("Intervisit", result.mean_intervisit.tolist(), TERMS["Intervisit time"]),
            ]
        self.grid.show_columns(columns)
