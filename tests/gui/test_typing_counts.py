"""What is typed counts, whichever key or button comes next."""

from PySide6.QtWidgets import QLabel
from pytest import approx

from pollgui import Changeover, Project, load, save
from pollgui.gui.dialogs.import_dialog import ImportDialog
from pollgui.gui.dialogs.optimise_dialog import OptimiseDialog
from pollgui.gui.dialogs.server_dialog import ServerDialog
from pollgui.gui.dialogs.what_if_dialog import WhatIfDialog
from pollgui.gui.views.visit_order_editor import VisitOrderEditor
from tests.gui.driver import (
    ALT,
    CTRL,
    Key,
    click,
    click_button,
    dialog,
    fill_in,
    press,
    type_text,
    wait_until,
)
from tests.systems import queue, system, three_queues


def type_into(field, text):
    field.setFocus()
    field.selectAll()
    type_text(text) if text else press(Key.Key_Delete)


def saved(launch, tmp_path):
    save(Project((three_queues(),), "min"), path := tmp_path / "p.json")
    return launch(path), path


def test_shifts_that_are_typed_count_for_a_shortcut_and_for_the_first_click(user, tmp_path):
    (path := tmp_path / "t.csv").write_text(
        "Product,Demand per week,Run rate per hour\nA,900,30\nB,300,30"
    )
    for shifts, load_, finish in (
        ("Mon-Fri 06:00-22:00", 0.5, lambda _: press(Key.Key_O, ALT)),
        ("Mon-Fri 06:00-16:00", 0.8, lambda shown: click_button(shown, "Open as project")),
    ):
        user.window.document.undo_stack.setClean()
        user.window.files.open(path)
        preview = dialog(ImportDialog)
        wait_until(lambda preview=preview: preview.imported)
        click(preview.details_fold)
        type_into(preview.details.shifts, shifts)
        finish(preview)
        wait_until(lambda load_=load_: user.system.load == approx(load_), 10)


def test_what_if_keeps_a_point_of_the_range_that_was_just_typed(user):
    user.menu("Decide", "What if")
    what_if = dialog(WhatIfDialog)
    wait_until(lambda: what_if.sweep)
    type_into(what_if.first.start, "-77")
    click_button(what_if, "Keep as scenario")
    wait_until(lambda: len(user.window.document.project.scenarios) == 2, 10)
    assert what_if.sweep.points[0].values[0] == -77


def test_a_typed_fill_rate_is_saved_and_is_one_undo_step(launch, tmp_path):
    user, path = saved(launch, tmp_path)
    tab = user.tab("Stock")
    type_into(tab.fill_rate, "98.5")
    press(Key.Key_S, CTRL)
    wait_until(lambda: load(path).fill_rate == 0.985, 10)
    assert user.window.document.undo_stack.count() == 1
    user.menu("Edit", "Undo")
    assert tab.fill_rate.text() == "95" and user.window.isWindowModified()


def test_the_server_dialog_saves_drops_on_escape_and_keeps_the_breakdowns(launch, tmp_path):
    user, path = saved(launch, tmp_path)
    press(Key.Key_R, CTRL)
    server = dialog(ServerDialog)
    fields = server.breakdowns.fields
    type_into(fields["availability"], "90")
    press(Key.Key_S, CTRL)
    wait_until(lambda: load(path).scenarios[0].breakdowns, 10)
    before = user.system
    type_into(fields["availability"], "50")
    press(Key.Key_Escape)
    assert server.isVisible() and fields["availability"].text().startswith("90")
    type_into(fields["repair scv"], "")
    press(Key.Key_Tab)
    assert "clear the availability" in server.banner.text()
    server.close()
    assert user.system == before


def test_a_cell_that_the_matrix_overrides_says_so(user):
    pair = Changeover(5, 0, source="Q1", target="Q2")
    user.window.document.open(Project((three_queues().replace(changeovers=[pair]),)), "Matrix")
    user.enter(0, "switchover mean", "3")
    assert "without effect" in user.banner and "matrix" in user.banner
    user.enter(1, "switchover mean", "3")
    assert user.banner == ""


def test_long_names_with_a_common_start_differ_in_the_visit_order(user):
    names = [f"Organic whole milk yoghurt 500 g, {kind}" for kind in ("peach", "plum")]
    user.window.document.open(Project((system(*(queue(n, 0.2) for n in names)),)), "Long")
    press(Key.Key_R, CTRL)
    server = dialog(ServerDialog)
    visits = server.findChild(VisitOrderEditor).visits
    texts = [visits.item(row).text() for row in range(2)]
    assert "peach" in texts[0] and "plum" in texts[1] and max(map(len, texts)) < 30
    server.close()


def test_tools_say_that_they_do_not_use_the_slider(user):
    fill_in(user.window.results.load.number, "0.85")
    for title, kind in (("What if", WhatIfDialog), ("Optimise", OptimiseDialog)):
        user.menu("Decide", title)
        tool = dialog(kind)
        texts = [label.text() for label in tool.findChildren(QLabel) if label.isVisible()]
        assert any("not for the 0.85 on the slider" in text for text in texts)
        tool.close()
