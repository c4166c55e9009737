"""Families, minimum runs and wheels, from tables and back."""

import pytest
from pytest import approx

from pollgui import Wheel, import_files
from pollgui.files.queue_table_export import left_out, queues_table
from pollgui.files.table_export import to_csv
from tests.model.test_wheel import entry, families, matrix_of
from tests.sheets import doubts, imported
from tests.systems import with_every

PRODUCTS = """Product,Family,Demand (cases/week),Speed (cases/h){}
Plain,White,900,100{}
Greek,white,600,100{}
Cherry,Fruit,300,50{}
"""
MATRIX = "From \\ To (min),White,Fruit\nWhite,15,45\nFruit,150,20\n"


def products(heading="", *cells):
    return PRODUCTS.format(*(f",{text}" for text in (heading, *cells)) if heading else [""] * 4)


def test_a_family_matrix_stays_one():
    found = imported(products().replace("white", "White"), MATRIX)
    (model,) = found.project.scenarios
    assert [queue.group for queue in model.queues] == ["White", "White", "Fruit"]
    in_minutes = found.project.in_unit("min").scenarios[0]
    times = {(c.source, c.target): c.mean for c in in_minutes.changeovers}
    assert times == approx(
        {
            ("White", "White"): 15,
            ("White", "Fruit"): 45,
            ("Fruit", "White"): 150,
            ("Fruit", "Fruit"): 20,
        }
    )
    assert not any("Family" in note for note in found.notes if "not used" in note)


def test_a_family_that_is_spelled_in_two_ways_is_one():
    found = imported(products(), MATRIX)
    assert ([q.group for q in found.project.scenarios[0].queues], doubts(found)) == (
        ["White", "White", "Fruit"],
        [],
    )


def test_a_group_that_is_named_after_a_product_gets_a_name_of_its_own():
    table = products().replace("Family", "Group").replace("Fruit", "Cherry")
    assert imported(table).project.scenarios[0].queues[2].group == "Cherry group"


def test_a_new_matrix_updates_the_groups_of_an_open_project():
    base = imported(products(), MATRIX).project
    (model,) = imported(MATRIX.replace("150", "105"), base=base).project.in_unit("min").scenarios
    assert (len(model.changeovers), model.switchover(2, 0).mean) == (4, approx(105))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Min batch (cases)", (400, 200, "")),
        ("Minimum run", (400, 200, 0)),
        ("Min. lot size", (400, 200, "-")),
        ("Mindestlosgröße", (400, 200, "")),
        ("Minimum run (h)", (4, 2, "")),
    ],
)
def test_minimum_runs_choose_skip_empty_and_say_so(heading, cells):
    found = imported(products(heading, *cells), MATRIX)
    (model,) = found.project.scenarios
    assert [queue.minimum_run for queue in model.queues] == [approx(400), approx(200), None]
    assert (model.routing, model.has_batches, model.queues[0].order_size) == (
        "skip-empty",
        False,
        None,
    )
    assert any('so the routing is "skip-empty"' in note for note in found.notes)


def test_an_efficiency_that_excludes_changeovers_slows_only_the_runs():
    found = imported(
        products(), MATRIX, "Setting,Value\nHours per week,120\nOEE (excl. changeovers),0.7"
    )
    assert (found.project.scenarios[0].load, doubts(found)) == (approx(21 / 120 / 0.7), [])


def test_a_wheel_can_be_typed_for_an_import():
    values = {"wheel period": "1 week", "wheel rounds": "Plain, Greek; Plain, Cherry"}
    found = imported(products(), MATRIX, calendar="Mon-Fri 6-22", values=values)
    wheel = found.project.in_unit("h").scenarios[0].wheel
    assert (wheel.period, wheel.rounds) == (approx(80), (("Plain", "Greek"), ("Plain", "Cherry")))


@pytest.mark.parametrize("exceptions", [[], [entry(7, "a", "Red")]])
def test_the_saved_table_reads_back(exceptions):
    entries = (
        entry(2, "White", "Red"),
        entry(1, "Red", "Red"),
        entry(3, "Red", "White"),
        *exceptions,
    )
    model = families(*entries, routing="skip-empty", wheel=Wheel(900, [list("abcde"), [], ["c"]]))
    model = with_every(model, discipline="globally-gated", minimum_run=3, longest_hold=50)
    again = imported(to_csv(queues_table(model, "min"))).project.scenarios[0]
    assert (left_out(model), again.queues, again.wheel) == ("", model.queues, model.wheel)
    off_diagonal = [
        [row[:at] + row[at + 1 :] for at, row in enumerate(matrix_of(m))] for m in (model, again)
    ]
    assert off_diagonal[0] == off_diagonal[1]
    assert exceptions or set(again.changeovers) == set(model.changeovers)


def test_the_yoghurt_line(reference_data):
    project = import_files(reference_data / "cases/plants/yoghurt-line.xlsx").project
    (model,) = project.scenarios
    assert (model.load, len(model.groups), len(model.changeovers)) == (
        approx(0.609, abs=5e-4),
        5,
        25,
    )


def test_a_minimum_run_in_orders_becomes_units():
    sheet = (
        "Product,Demand (cases/week),Order size (cases),Speed (cases/h),Setup (h),Min run (orders)"
    )
    found = imported(f"{sheet}\nPlain,900,50,100,1,4\nGreek,600,20,100,1,3\n")
    assert [queue.minimum_run for queue in found.project.scenarios[0].queues] == approx([200, 60])
