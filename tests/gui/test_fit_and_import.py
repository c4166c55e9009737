import numpy as np
from PySide6.QtWidgets import QApplication
from pytest import approx

from pollgui import Distribution
from pollgui.gui.dialogs.fit.dialog import FitDialog
from pollgui.gui.dialogs.import_dialog import ImportDialog
from tests.gui.driver import (
    ALT,
    CTRL,
    Key,
    answer,
    answering,
    click,
    click_button,
    click_cell,
    column,
    dialog,
    fill_in,
    pick,
    press,
    wait_until,
)
from tests.logs import jobs_of, log_text
from tests.systems import three_queues


def fit_helper(user, row, key):
    user.select(row, key)
    press(Key.Key_F, CTRL)
    return dialog(FitDialog)


def test_describing_a_time_is_one_undo_step(user):
    helper = fit_helper(user, 1, "interarrival scv")
    assert "E[A]g(0) = 1.5" in helper.outcome.text()
    pick(helper.describe.way, "the mean and standard deviation")
    fill_in(helper.describe.mean, "8")
    fill_in(helper.describe.spreads["sd"], "-1")
    assert not helper.ok.isEnabled()
    fill_in(helper.describe.spreads["sd"], "4")
    assert helper.outcome.text().startswith("Two-moment fit: Erlang mixture (k 4; p 0; rate 0.5)")
    click(helper.ok)
    assert user.system.queues[1].interarrival == Distribution(8, 0.25)
    assert user.window.document.undo_stack.count() == 1


def test_choosing_a_shape(user):
    helper = fit_helper(user, 0, "service mean")
    press(Key.Key_E, ALT)
    pick(helper.shape.family, "Lognormal")
    fill_in(helper.shape.scv, "0,4")
    click(helper.ok)
    assert user.table.model().index(0, 6).data() == "0.4 (lognormal)"


def test_fitting_pasted_timestamps_in_the_projects_unit(user):
    user.menu("File", "New")
    seconds = np.random.default_rng(0).exponential(600, 3000).cumsum().astype(int)
    stamps = np.datetime64("2025-03-03T00:00:00") + seconds[seconds % 86400 < 12 * 3600]
    QApplication.clipboard().setText("\n".join(stamps.astype(str)))
    helper = fit_helper(user, 0, "interarrival mean")
    press(Key.Key_F, ALT)
    click_button(helper, "Paste")
    wait_until(lambda: helper.data.report)
    assert "Long gaps" in helper.warnings.toPlainText()
    click(helper.data.leave_out)
    wait_until(lambda: helper.data.report)
    assert helper.quantiles.isVisible()
    click_cell(helper.data.grid, column(helper.data.grid, "Shape").index("The data itself"), 0)
    click(helper.ok)
    gaps = user.system.queues[0].interarrival
    assert (gaps.family, gaps.mean, gaps.scv) == (
        "empirical",
        approx(10, rel=0.08),
        approx(1, rel=0.15),
    )


def test_import_asks_what_is_ambiguous_and_takes_corrections(user, tmp_path):
    (tmp_path / "t.csv").write_text("Item;Interarrival (min);Zork\nRed;1;1,250\nBlue;2;2,500\n")
    with answering(tmp_path / "t.csv"):
        user.menu("File", "Import")
    preview = dialog(ImportDialog)
    answer(preview, "1.25")
    wait_until(lambda: "service time" in preview.question.text.text())
    assert "--" not in preview.question.text.text()
    click(preview.details_fold)
    pick(preview.details.roles.meanings[2], "service time")
    wait_until(lambda: preview.imported)
    pick(preview.details.roles.units[2], "min")
    pick(preview.details.roles.units[1], "h")
    wait_until(lambda: preview.imported)
    click_button(preview, "Open as project")
    assert [(q.interarrival.mean, q.service.mean) for q in user.system.queues] == [
        (60, 1.25),
        (120, 2.5),
    ]
    assert user.window.isWindowModified()


def test_a_log_shows_observed_waits_and_becomes_a_scenario(user, tmp_path):
    (tmp_path / "log.csv").write_text(log_text(jobs_of(three_queues(), 3000)))
    user.window.files.open(tmp_path / "log.csv")
    preview = dialog(ImportDialog)
    wait_until(lambda: preview.imported)
    assert (
        len(column(preview.grid, "Observed wait")) == len(column(preview.grid, "Model wait")) == 3
    )
    click_button(preview, "Add as scenario")
    assert user.window.document.project.names == ("Three queues", "Imported")


def test_pasting_goes_through_the_same_reader(user):
    user.menu("File", "New")
    user.select(0, "interarrival mean")
    with answering("1250"):
        user.paste("1,250\n0:30:00")
    assert [q.interarrival.mean for q in user.system.queues] == [1250, 30]
    user.select(0, "name")
    user.paste("name\tarrival rate\tservice mean\nRed\t0.1\t2")
    preview = dialog(ImportDialog)
    wait_until(lambda: preview.imported)
    assert column(preview.grid, "Time between arrivals") == ["10"]
    preview.close()


def test_the_preview_leads_with_the_model_and_an_answer_can_be_taken_back(user, tmp_path):
    (tmp_path / "t.csv").write_text("Item,Demand,Run rate per hour,Setup (min)\nRed,840,10,5")
    user.window.files.open(tmp_path / "t.csv")
    preview = dialog(ImportDialog)
    wait_until(lambda: preview.imported)
    assert preview.headline.text().startswith("1 product at load 0.5")
    assert (column(preview.grid, "Demand"), preview.notes.isVisible()) == (["840 per week"], False)
    answer(preview, "Per month (load 0.115)")
    wait_until(lambda: preview.imported)
    assert column(preview.grid, "Load") == ["11.5%"]
    assert "working hours" in preview.question.text.text()
    click_button(preview, "Take back")
    wait_until(lambda: preview.imported)
    assert column(preview.grid, "Load") == ["50.0%"]
    click(preview.notes_fold)
    assert "exhaustive assumed" in preview.notes.toPlainText() and preview.notes.isVisible()
    preview.close()


def test_a_newer_export_updates_the_demand_and_keeps_the_plan_as_one_undo_step(planner, tmp_path):
    planner.menu("Scenario", "Duplicate")
    planner.enter(0, "switchover mean", "7")
    before = planner.window.document.project
    rows = "".join(f"{name},1000,500\n" for name in planner.system.names)
    (tmp_path / "t.csv").write_text(f"Product,Demand per week,Run rate per hour\n{rows}")
    planner.window.files.open(tmp_path / "t.csv")
    preview = dialog(ImportDialog)
    wait_until(lambda: preview.imported)
    click_button(preview, "Update the project")
    wait_until(lambda: planner.window.document.project != before, 20)
    after = planner.window.document.project
    for old, new in zip(before.scenarios, after.scenarios, strict=True):
        assert [80 * q.arrival_rate * q.units for q in new.queues] == approx(
            [1000] * len(rows.split("\n")[1:])
        )
        assert (new.switchovers, new.breakdowns) == (old.switchovers, old.breakdowns)
    planner.select(0, "name")
    press(Key.Key_Z, CTRL)
    assert planner.window.document.project == before


def test_the_template_of_the_open_scenario_comes_back_without_a_question(planner, tmp_path):
    with answering(tmp_path / "plant.xlsx"):
        planner.menu("Export", "Save template")
    planner.window.files.open(tmp_path / "plant.xlsx")
    preview = dialog(ImportDialog)
    wait_until(lambda: preview.imported)
    assert preview.imported.systems[0].load == approx(planner.system.load)
    assert not preview.question.isVisible()
    preview.close()
