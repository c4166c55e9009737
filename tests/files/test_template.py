"""The workbook to fill in reads back as the scenario that it was made from."""

import io

import msgspec
import openpyxl
import pytest
from pytest import approx

from pollgui import Breakdowns, Distribution, LeadTime, Project, Wheel, import_files, load
from pollgui.cli.main import main
from pollgui.files.examples import EXAMPLES
from pollgui.files.template import left_out, template
from pollgui.presentation.display import Display
from tests.files.test_matrices_and_orders import orders
from tests.sheets import imported
from tests.systems import costed_bomberger, costed_plant, queue, random_plant, system


def flat(value, path=""):
    value = msgspec.structs.asdict(value) if isinstance(value, msgspec.Struct) else value
    if isinstance(value, dict | list | tuple):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return {k: v for key, own in items for k, v in flat(own, f"{path}/{key}").items()}
    return {path: value}


def differences(one, other):
    ours, theirs = flat(one), flat(other)
    pairs = {key: (ours.get(key), theirs.get(key)) for key in ours | theirs}
    return {
        k: (a, b)
        for k, (a, b) in pairs.items()
        if a != (approx(b, 1e-9) if isinstance(b, float) else b)
    }


def filled(project):
    return template(project, project.scenarios[0], Display.of(project))


def everything():
    first = queue(
        "=1+1", 0.1, "limited", 2.5, limit=9, order_size=Distribution(50, 0.3), cost=3,
        target_lead_time=LeadTime(90, 0.9, on_the_clock=True), minimum_run=200, longest_hold=40,
    )  # fmt: skip
    second = queue("Total, blue", 0.2, "gated", batch_size=3, batch_handling=0.5, color="#123456")
    plant = system(
        first, second, queue("007", 0.05, target_wait=40, visit_time_limit=30), routing="skip-empty"
    )
    return plant.replace(
        breakdowns=Breakdowns(600, Distribution(0.75, 1.5)),
        calendar=costed_plant(1).calendar.replace(closed=("2026-12-25",), arrivals="always"),
        wheel=Wheel(40, [plant.names, plant.names[:2]]),
        machine="Line 2",
        switching_cost=60,
    )


PROJECTS = {
    **{title: load(path) for title, path in EXAMPLES.items()},
    "families": Project([costed_plant(3, 9)], "h", fill_rate=0.985, currency="€"),
    "Bomberger": Project([costed_bomberger(0.25)], "h", fill_rate_of="units"),
    "matrix": Project([random_plant(4, 1).replace(visit_order=("Q0", "Q1", "Q0", "Q2", "Q3"))]),
    "everything": Project([everything()], "h"),
}


@pytest.mark.parametrize("title", PROJECTS)
def test_it_reads_back_as_the_same_scenario(title):
    project = PROJECTS[title]
    back = imported(filled(project))
    if missing := left_out(project.scenarios[0]):
        assert any(missing in warning for warning in back.warnings)
        assert back.project.scenarios[0].load == approx(project.scenarios[0].load)
    else:
        assert differences(back.project.scenarios[0], project.scenarios[0]) == {}
    for key in ("time_unit", "fill_rate", "fill_rate_of", "currency"):
        assert getattr(back.project, key) == approx(getattr(project, key))


def test_its_orders_are_the_history_and_give_the_demand_only_where_that_is_empty():
    project = imported(
        orders(1, False, 8), values={"run rate": "50/h"}, calendar="Mon-Fri 6-22"
    ).project
    first = project.scenarios[0]
    busier = project.replace(scenarios=[first.replace(queues=[
        q.replace(interarrival=q.interarrival.scaled(0.8)) for q in first.queues
    ])])  # fmt: skip
    back = imported(content := filled(busier)).project
    assert differences(back.scenarios[0], busier.scenarios[0]) == {}
    assert back.history == project.history
    book, emptied = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    for heading, *cells in book["Products"].iter_cols(min_row=2):
        for cell in cells if heading.value.startswith(("Demand", "Order size", "Variab")) else ():
            cell.value = None
    book.save(emptied)
    assert imported(emptied.getvalue()).project.scenarios[0].load == approx(first.load)


def test_the_command_writes_one_that_a_strict_import_takes(tmp_path):
    path = tmp_path / "plant.xlsx"
    assert main(["import", "--template", "-o", str(path)]) == 0
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["Products", "Changeovers", "Machine", "Orders"]
    book["Changeovers"].append([book["Products"]["A3"].value, book["Products"]["A4"].value, 7])
    book.save(path)
    (plant,) = import_files(path, strict=True).project.scenarios
    assert plant.switchover(0, 1).mean == approx(7 / 60)
    assert main(["import", "--template", "-o", str(tmp_path / "plant.json")]) == 2
