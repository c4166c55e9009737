"""Several machines: their own orders, their totals, and moving a product."""

from collections import Counter

import numpy as np
import pytest
from pytest import approx

from pollgui import Calendar, Changeover, InputError, Project, move_product, replay, report
from pollgui.basics.progress import ignore_progress
from pollgui.methods.simulation.outcome import Settings
from pollgui.presentation.display import Display
from pollgui.studies.comparison import compare
from tests.documents import pdf_text
from tests.orders import history_of, product, shop


def two_machines():
    cost = {"changeover_cost": 100}
    left = shop(product("A", **cost), product("B", **cost), product("C", **cost), machine="L")
    right = shop(product("C", 0.5, **cost), product("D", **cost), machine="R")
    history = history_of(
        *((name, "2026-03-02", 10) for name in "ABCCCDZZ"),
        machines=("L", "R"),
        machine=np.array([0, 0, 0, 1, -1, 1, 1, 1], np.int32),
    )
    right = right.replace(name="Right", calendar=Calendar.of_hours(80))
    return Project([left.replace(name="Left"), right], "h", currency="€", history=history)


def played(project, **options):
    return Counter(f"{r['scenario'][0]}{r['queue']}" for r in replay(project, **options).rows())


def test_each_machine_plays_only_its_own_orders_and_each_order_is_played_once():
    project = two_machines()
    assert played(project) == {"LA": 1, "LB": 1, "LC": 2, "RC": 1, "RD": 1}
    assert [warning[:16] for warning in replay(project).warnings] == ['scenario "Right"']
    assert played(project.replace(scenarios=project.scenarios[1:])) == {"RC": 2, "RD": 1}


def test_a_moved_product_takes_its_orders_and_its_demand_per_week_along():
    project = two_machines()
    project = project.with_added(project.scenario("Left").replace(name="Later", routing="fixed"))
    after = move_product(project, "A", "L", "R").project
    assert [system.names for system in after.scenarios] == [("B", "C"), ("C", "D", "A"), ("B", "C")]
    assert after.scenario("Right").queues[2].arrival_rate * 80 == approx(0.1 * 40)
    assert played(after, scenarios="Right") == {"RA": 1, "RC": 1, "RD": 1}
    merged = move_product(two_machines(), "C", "L", "R").project
    assert merged.scenario("Right").queues[0].arrival_rate * 80 == approx(0.05 * 80 + 0.1 * 40)
    assert played(merged)["RC"] == 3


def test_a_moved_product_never_changes_over_for_free():
    def with_matrix(system, hours):
        pairs = [(a, b) for a in system.names for b in system.names if a != b]
        entries = [Changeover(hours, 0, source=a, target=b) for a, b in pairs]
        return system.replace(changeovers=entries)

    left = with_matrix(shop(*(product(n, 1, 0) for n in "ABC"), machine="L"), 2)
    right = with_matrix(shop(*(product(n, 1, 0) for n in "CD"), machine="R"), 3)
    move = move_product(Project([left, right.replace(name="Right")], "h"), "A", "L", "R")
    after = move.project.scenario("Right")
    assert [after.switchover(*leg).mean for leg in ((0, 2), (1, 2), (2, 0), (2, 1))] == [2, 2, 2, 3]
    assert "Neither matrix has 2 of its changeovers" in move.notes[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [("ALX", 'no machine "X"'), ("DLR", 'L: there is no queue "D"'), ("ALL", "already")],
)
def test_a_move_that_makes_no_sense_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        move_product(two_machines(), *arguments)


def test_machines_stand_side_by_side_with_a_total_and_changes_stay_within_a_machine():
    project = two_machines()
    dearer = [queue.replace(changeover_cost=200) for queue in project.scenario("Right").queues]
    project = project.with_added(project.scenario("Right").replace(name="Dear", queues=dearer))
    comparison = compare(project.scenarios, Settings(0.03), Display.of(project), ignore_progress)
    assert comparison.headings == ["Left", "Right", "Dear", "Total", "Total with the changes"]
    row = next(row for row in comparison.result_rows if row[0].startswith("Total cost"))
    left, right, dear, total, changed = (float(t.split()[0].replace(",", "")) for t in row[1:])
    assert (total, changed) == approx((left + right, left + dear), rel=1e-3)
    assert ["(" in text for text in row[1:]] == [False, False, True, False, True]
    assert row[3].endswith("(+100.0%)")


def test_the_report_never_chooses_between_machines(tmp_path):
    project = move_product(two_machines(), "A", "L", "R").project

    def text(**options):
        path = report(project, tmp_path / "plant.pdf", precision=0.05, **options)
        return [" ".join(page.split()) for page in pdf_text(path, "-layout").split("\f")[:-1]]

    plant, left, right = text()
    assert "The plant costs €" in plant and "Left Right Total" in plant
    assert not any(word in plant + left + right for word in ("Choose", "Keep"))
    (alone,) = text(scenarios="Right")
    assert alone.split("would have had")[1][:200] == right.split("would have had")[1][:200]
    assert "“Right” would have had" in right and '"Z" (2)' in right and '"Z"' not in left


def test_the_history_follows_a_renamed_product_and_a_renamed_machine():
    project = two_machines()
    right = project.scenario("Right")
    renamed = right.replace(
        queues=[right.queues[0], right.queues[1].replace(name="E")], machine="S"
    )
    assert played(project.with_edited(1, renamed), scenarios="Right") == {"RC": 1, "RE": 1}
