import csv

from PySide6.QtWidgets import QApplication
from pytest import approx

from pollgui import Project, analyze, load
from pollgui.gui.dialogs.import_dialog import ImportDialog
from pollgui.gui.dialogs.server_dialog import ServerDialog
from tests.files.test_matrices_and_orders import orders
from tests.gui.driver import (
    CTRL,
    Key,
    activate,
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
    type_text,
    wait_until,
)
from tests.systems import three_queues


def test_the_first_start_shows_a_plant_and_the_paper_stays_in_times(planner):
    pane = planner.window.queues
    assert pane.server.line == "Fixed order · Mon–Fri 06:00–22:00 · 92% available"
    assert column(planner.table, "per week")[0] == "9600"
    assert column(planner.table, "Variability")[2:4] == ["random", "bursty"]
    pick(pane.view, "Times")
    assert column(planner.table, "Mean gap (h)")[0] == "2"
    assert not planner.window.isWindowModified()
    planner.menu("File", "Examples", "Paper: three")
    assert pane.view.currentText() == "Times"


def test_cells_take_their_columns_unit_their_own_or_a_word(planner):
    for key, text in (
        ("demand", "1600/day"),
        ("run rate", "9 s"),
        ("switchover mean", "0.25 h"),
        ("interarrival scv", "reg"),
        ("order size", "100"),
    ):
        planner.enter(0, key, text)
    still = planner.system.queues[0]
    assert (still.interarrival.mean, still.service.mean, still.switchover.mean) == approx(
        (1, 0.25, 0.25)
    )
    assert still.interarrival.scv == 0.25
    shown = [column(planner.table, title)[0] for title in ("per week", "per h", "Mean (min)")]
    assert shown == ["8000", "400", "15"]


def test_units_are_chosen_in_the_headers_undone_saved_and_exported(planner, tmp_path):
    hours = analyze(planner.system).mean_wait
    planner.choose_unit("demand", "Per day")
    assert column(planner.table, "per day")[0] == "1920"
    planner.choose_unit(4, "In days", planner.window.results.grid)
    assert planner.result("95% lead time (work days)")
    pick(planner.window.queues.view, "Times")
    assert float(planner.result()[0]) == approx(hours[0] / 16, rel=1e-3)
    assert planner.window.figure().y_label == "Mean wait (working days)"
    activate(planner.window)
    planner.menu("Export", "Copy results")
    first = next(csv.DictReader(QApplication.clipboard().text().splitlines(), delimiter="\t"))
    assert (float(first["mean_wait"]), first["time_unit"]) == (approx(hours[0] / 16), "day")
    with answering(tmp_path / "p.pollgui.json"):
        planner.menu("File", "Save as")
    assert dict(load(tmp_path / "p.pollgui.json").units)["demand"] == "day"
    planner.menu("Edit", "Undo")
    assert float(planner.result()[0]) == approx(hours[0], rel=1e-3)


def test_the_servers_line_opens_shifts_breakdowns_and_the_matrix(planner):
    busy_hours = planner.system.load * 0.92 * 80
    click(planner.window.queues.server)
    server = dialog(ServerDialog)
    fill_in(server.shifts.fields["calendar"], "Mon-Fry 6-22")
    assert "cannot be read as shifts" in server.banner.text()
    fill_in(server.shifts.fields["calendar"], "Mon-Sat 6-22")
    fill_in(server.breakdowns.fields["availability"], "80")
    fill_in(server.breakdowns.fields["repair mean"], "2 h")
    assert planner.system.load == approx(busy_hours / 96 / 0.8)
    assert planner.system.breakdowns.mean_uptime == approx(8)
    click_cell(server.matrix, 0, 1)
    type_text("12")
    press(Key.Key_Return)
    assert planner.system.switchovers[0].mean == approx(0.2)
    pick(server.settings.choices["switchover on"], "the product before")
    assert planner.system.switchovers[1].mean == 0.75
    click_button(server, "Close")
    assert column(planner.table, "per week")[0] == "9600"


def test_orders_and_a_pasted_matrix_become_a_plant_with_no_arithmetic(planner, tmp_path):
    (tmp_path / "orders.csv").write_text(orders(1, False, 20))
    with answering(tmp_path / "orders.csv"):
        planner.menu("File", "Import")
    preview = dialog(ImportDialog)
    wait_until(lambda: preview.question.fields)
    assert "No column gives the run rate" in preview.question.text.text()
    preview.question.fields[0].setFocus()
    type_text("40/h")
    press(Key.Key_Return)
    answer(preview, "Two shifts on weekdays (load 0.6")
    answer(preview, "✓ That is right")
    wait_until(lambda: preview.imported)
    assert not preview.question.isVisible()
    click_button(preview, "Open as project")
    assert planner.system.load == approx(50 / 80, rel=0.1)
    planner.select(0, "name")
    planner.paste("Minutes\tAnvil\tBolt\nAnvil\t\t45\nBolt\t10\t\n")
    preview = dialog(ImportDialog)
    wait_until(lambda: preview.imported)
    click_button(preview, "Update the project")
    in_minutes = planner.window.document.project.in_unit("min").scenarios[0]
    assert [time.mean for time in in_minutes.switchovers] == approx([45, 10])
    planner.select(0, "name")
    press(Key.Key_Z, CTRL)
    assert planner.system.total_switchover == 0


def test_an_added_scenario_is_converted_to_the_projects_unit(planner):
    planner.select(0, "name")
    planner.paste(
        "Product\tMean gap (min)\tRun time (min)\tSetup (min)\nA\t120\t30\t6\nB\t60\t15\t6"
    )
    preview = dialog(ImportDialog)
    wait_until(lambda: preview.imported)
    click_button(preview, "Add as scenario")
    assert [q.interarrival.mean for q in planner.system.queues] == approx([2, 1])


def test_tab_goes_from_a_first_availability_to_the_repair_time(user):
    user.window.document.open(Project((three_queues(),), "min"), "No breakdowns")
    user.menu("Edit", "Server")
    server = dialog(ServerDialog)
    server.breakdowns.fields["availability"].setFocus()
    for text in ("96", "1.5 h"):
        type_text(text)
        press(Key.Key_Tab)
    server.close()
    assert (user.system.availability, user.system.breakdowns.repair.mean) == approx((0.96, 90))


def test_a_project_that_follows_an_unsaved_import_is_not_modified(user):
    user.window.document.open(Project((three_queues(),)), "Imported", unsaved=True)
    with answering("Don't save"):
        user.menu("File", "New")
    assert not user.window.isWindowModified()


def test_a_time_for_one_customer_can_be_typed_as_a_rate(user):
    user.window.document.open(Project((three_queues(),), "min"), "Junction")
    user.enter(0, "service mean", "1800/h")
    user.enter(0, "interarrival mean", "500 veh/h")
    assert (user.system.queues[0].service.mean, user.system.queues[0].interarrival.mean) == approx(
        (2 / 60, 0.12)
    )


def test_an_update_brings_its_currency_and_fill_rate(planner, tmp_path):
    names = planner.system.names
    rows = "".join(f"{name},€200,98%\n" for name in names)
    (tmp_path / "costs.csv").write_text(f"Product,Changeover cost,Fill rate\n{rows}", "utf-8")
    with answering(tmp_path / "costs.csv"):
        planner.menu("File", "Import")
    preview = dialog(ImportDialog)
    wait_until(lambda: preview.imported)
    click_button(preview, "Update the project")
    project = planner.window.document.project
    assert (project.currency, project.fill_rate) == ("€", 0.98)
