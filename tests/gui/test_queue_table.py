import pytest
from PySide6.QtWidgets import QApplication
from pytest import approx

from pollgui import Project
from tests.gui.driver import (
    ALT,
    CTRL,
    SHIFT,
    Key,
    answering,
    choosing,
    click,
    column,
    fill_in,
    press,
    type_text,
)
from tests.systems import many_queues


@pytest.mark.parametrize(("text", "value"), [("0,5", 0.5), ("4e-4", 0.0004), ("1/3", 1 / 3)])
def test_typing_edits_and_reopening_a_cell_changes_nothing(user, text, value):
    user.enter(0, "service mean", text)
    assert user.table.currentIndex().row() == 1
    user.select(0, "service mean")
    press(Key.Key_F2)
    press(Key.Key_Return)
    assert user.system.queues[0].service.mean == value
    assert user.window.document.undo_stack.count() == 1


def test_tab_moves_on_and_undo_goes_back(user):
    start = user.system
    user.select(0, "service mean")
    for text in ("2", "0.25"):
        type_text(text)
        press(Key.Key_Tab)
    edited = user.system
    assert (edited.queues[0].service.mean, edited.queues[0].service.scv) == (2, 0.25)
    press(Key.Key_Z, CTRL)
    press(Key.Key_Z, CTRL)
    assert user.system == start
    press(Key.Key_Y, CTRL)
    press(Key.Key_Y, CTRL)
    assert user.system == edited


def test_a_bad_value_is_explained_in_place_and_stays_to_be_corrected(user):
    user.enter(1, "service mean", "0")
    assert user.banner == "Q2: service time must be above 0"
    assert user.table.editor.text() == "0"
    type_text(".5")
    press(Key.Key_Return)
    assert (user.banner, user.system.queues[1].service.mean) == ("", 0.5)


def test_an_overloaded_system_says_so_and_keeps_its_curve(user):
    user.enter(2, "interarrival mean", "1.25")
    assert (
        user.banner == "The server is overloaded (load 1.08); arrivals must fall by more than 7.4%"
    )
    assert user.result() == ["–"] * 3
    assert user.window.figure().marks


def test_arrivals_as_a_rate(user):
    user.choose_unit("interarrival mean", "Rate")
    assert column(user.table, "Rate") == ["0.07", "0.21", "0.42"]
    user.enter(0, "arrival rate", "0.125")
    assert user.system.queues[0].interarrival.mean == 8


def test_discipline_from_the_selector_and_for_all_selected_rows(formula_user):
    user = formula_user
    user.select(0, "discipline")
    press(Key.Key_Down)
    press(Key.Key_Return)
    assert column(user.table, "Discipline") == ["gated", "exhaustive", "exhaustive"]
    user.select(1, "name")
    user.select(2, "name", SHIFT)
    user.menu("Edit", "Discipline", "Gated")
    assert user.result() == ["9.081", "10.21", "12.11"]


def test_a_binomial_discipline_brings_its_chance_and_is_not_offered_to_a_planner(formula_user):
    user = formula_user
    user.select(0, "name")
    user.menu("Edit", "Discipline", "Binomial-gated")
    user.enter(0, "chance", "0.25")
    assert user.system.queues[0].rule == "binomial-gated at 0.25"
    assert user.window.controller.overview.result.k0[0] == pytest.approx(2 + 3 * 3)
    press(Key.Key_Z, CTRL)
    press(Key.Key_Z, CTRL)
    assert (user.system.queues[0].discipline, user.system.queues[0].chance) == ("exhaustive", None)
    user.menu("View", "Plant view")
    menu = user.window.queues.discipline_menu
    menu.aboutToShow.emit()
    assert sum(entry.isVisible() for entry in menu.actions()) == 4


def test_copy_and_paste_of_ranges(user):
    user.enter(0, "name", "=1+1")
    user.select(0, "name")
    user.select(1, "interarrival scv", SHIFT)
    press(Key.Key_C, CTRL)
    assert QApplication.clipboard().text().startswith("'=1+1\texhaustive\t14.285714285714285\t3\n")
    user.select(2, "name")
    user.paste("'=2\tGated\t50\t0,5\r\nNew\te\t60\t2\r\n")
    assert user.system.names == ("=1+1", "Q2", "=2", "New")
    assert user.system.queues[2].interarrival.scv == 0.5
    press(Key.Key_Z, CTRL)
    assert user.system.names == ("=1+1", "Q2", "Q3")


def test_a_paste_with_one_bad_cell_changes_nothing(user):
    start = user.system
    user.select(0, "service mean")
    user.paste("2\n3\nfour")
    assert (user.system, user.banner) == (start, 'Q3: service time: "four" is not a number')


def test_add_duplicate_move_and_delete(user):
    user.select(0, "name")
    press(Key.Key_D, CTRL)
    press(Key.Key_Down, ALT)
    assert user.system.names == ("Q1", "Q2", "Q1 2", "Q3")
    press(Key.Key_Delete, CTRL)
    pane = user.window.queues
    click(pane.tools.widgetForAction(pane.row_actions[0]))
    type_text("Last")
    press(Key.Key_Return)
    assert user.system.names == ("Q1", "Q2", "Q3", "Last")


def test_the_slider_changes_the_project_only_on_apply(formula_user):
    user, load = formula_user, formula_user.window.results.load
    load.slider.setFocus()
    press(Key.Key_PageDown)
    press(Key.Key_PageDown)
    assert user.result()[0] == "5.567"  # (2 + 0.45 / 2 + 2.2333 / 4) / 0.5
    assert not user.window.isWindowModified()
    fill_in(load.number, "0,35")
    click(load.apply)
    assert user.system.arrival_rates == approx([0.035, 0.105, 0.21])


def test_a_thousand_queues_stay_editable_with_a_readable_plot(user):
    user.window.document.open(Project((many_queues(1000),)), "Many")
    user.enter(998, "service mean", "2")
    assert user.system.queues[998].service.mean == 2
    legend = [key.text for key in user.window.figure().legend]
    assert len(legend) < 10
    assert {"Q1000", "Range of all 1,000 queues"} <= set(legend)
    press(Key.Key_D, CTRL)
    assert "the limit is 1,000" in user.banner


def test_a_new_time_unit_converts_or_relabels_as_the_user_says(user):
    user.menu("File", "New")
    with answering(choosing("s"), "Convert"):
        user.menu("Edit", "Project's time unit")
    assert user.system.queues[0].interarrival.mean == 240
    with answering(choosing("ms"), "Keep the numbers"):
        user.menu("Edit", "Project's time unit")
    assert (user.system.queues[0].interarrival.mean, user.window.controller.unit) == (240, "ms")
    user.choose_unit("interarrival mean", "Rate per min")
    user.enter(0, "arrival rate", "2/s")
    assert user.system.queues[0].interarrival.mean == approx(500)


def test_long_names_that_start_alike_can_be_told_apart(user):
    user.select(0, "name")
    user.paste("\n".join(f"Stainless steel housing 316L variant {n}" for n in "ABC"))
    assert len(set(user.result("Queue"))) == 3
    assert [key.text[:2] for key in user.window.figure().legend[:3]] == ["…A", "…B", "…C"]


def test_an_edit_repaints_the_cells_that_it_changes_and_no_others(user):
    model, painted = user.table.model(), []
    model.dataChanged.connect(lambda a, b: painted.append((a.row(), a.column(), b.column())))
    user.enter(1, "service mean", "0.5")
    assert painted == [(1, *[model.column_of(key)] * 2) for key in ("service mean", "load")]
