"""Every doubt is a question, and every answer that is offered settles it."""

import re
import shlex

import pytest
from pytest import approx

from pollgui import (
    Calendar,
    Distribution,
    InputError,
    LeadTime,
    Project,
    Wheel,
    analyze,
    import_files,
    load,
    save,
)
from pollgui.cli.main import main
from pollgui.importing.asking.doubts import Answer
from tests.corpus.scoring import CASES, Case
from tests.files.test_row_kinds import at, table
from tests.systems import queue, system

FOLDERS = sorted(path.parent for path in CASES.glob("*/expected.json"))
BEYOND_IT = {"18-foreman-units-in-cells"}
_FLAG = re.compile(
    r"""(?:with| or) (--[a-z-]+(?: "[^"]*"| '(?:[^']|'"'"')*'| [\w:-]+(?<!\bor))?)"""
)


def run(capsys, *words):
    status = main(["import", *map(str, words)])
    lines = capsys.readouterr().err.splitlines()
    return status, [line for line in lines if line.startswith(("Warning:", "pollgui:"))]


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_the_corpus_is_never_wrong_in_silence(folder):
    case = Case(folder)
    assert not case.is_wrong_in_silence()
    assert (case.answers_needed() is not None) == (case.is_usable and folder.name not in BEYOND_IT)


@pytest.mark.thorough
@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_every_flag_that_a_message_suggests_settles_its_doubt(folder, tmp_path, capsys):
    case = Case(folder)
    for given in ([], shlex.split(" ".join(answer.as_flag for answer in case.given))):
        command = [*case.paths, *given, "-o", tmp_path / "p.json"]
        status, messages = run(capsys, *command)
        for message in messages:
            text, _, advice = message.partition(" Settle it ")
            assert status or _FLAG.findall(advice), message
            for flag in _FLAG.findall(advice):
                after, later = run(capsys, *command, *shlex.split(flag))
                assert after <= status and not any(own.startswith(text) for own in later), flag


def test_a_strict_import_writes_nothing_until_each_doubt_is_settled(tmp_path, capsys):
    (path := tmp_path / "t.csv").write_text("Product,Demand,Units per hour\nA,840,10\nB,420,10")
    command = [path, "--strict", "-o", tmp_path / "p.json"]
    status, messages = run(capsys, *command)
    assert (status, len(messages), (tmp_path / "p.json").exists()) == (2, 4, False)
    assert '--unit "Demand=month" (load 0.173)' in messages[1]
    flags = [word for own in messages[1:] for word in shlex.split(_FLAG.search(own)[1])]
    assert run(capsys, *command, *flags) == (0, [])
    assert load(tmp_path / "p.json").scenarios[0].load == approx(0.75)
    assert import_files(path, unit={"Demand": "4 weeks"}).project.scenarios[0].load == approx(
        0.1875
    )


@pytest.mark.parametrize("heading", ['Size 5"', "Cost $USD", "a`b`", "Plain heading"])
def test_a_flag_survives_the_shell(heading):
    assert shlex.split(Answer("", "map", f"x={heading}").as_flag) == ["--map", f"x={heading}"]
    assert ("'" in Answer("", "map", f"x={heading}").as_flag) == (heading != "Plain heading")


def test_single_units_are_a_question_wherever_stock_or_a_promise_is_asked_for(tmp_path):
    path, heading = tmp_path / "t.csv", "Product,Demand per week,Units per hour,Setup (min)"
    path.write_text(f"{heading}\nA,8400,200,30\nB,4200,200,30")
    plain = import_files(path, calendar="24/7")
    asked = import_files(path, calendar="24/7", set={"fill rate": "98%"})
    assert plain.warnings == [] and "single units" in asked.warnings[0]
    (plant,) = plain.project.scenarios
    with pytest.warns(UserWarning, match="single units"):
        analyze(plant, precision=0.05).stock()
    promised = plant.replace(queues=[q.replace(target_wait=1e4) for q in plant.queues])
    assert "single units" in analyze(promised).note and analyze(plant).note is None
    for answer in ({"order size": "1"}, {"demand cv": "30%"}):
        assert import_files(path, calendar="24/7", set={"fill rate": "98%"} | answer).warnings == []


def two_machines_with_plans(tmp_path):
    def machine(name, *products):
        costs = {
            "changeover_cost": 90,
            "target_lead_time": LeadTime(50),
            "order_size": Distribution(10, 0),
        }
        queues = (queue(product, 0.1, service=(1, 0), **costs) for product in products)
        return system(*queues, calendar=Calendar.of_hours(168)).replace(name=name, machine=name)

    left = machine("L", "A", "B")
    peak = left.replace(
        name="Peak", queues=[q.replace(interarrival=Distribution(5, 1)) for q in left.queues]
    )
    plans = left, left.replace(name="Wheel", wheel=Wheel(40)), peak, machine("R", "C")
    save(Project(plans, "h", currency="€"), tmp_path / "plant.json")
    return tmp_path / "plant.json"


@pytest.mark.parametrize("is_a_log", [False, True])
def test_a_newer_export_updates_every_plan_that_had_the_old_demand(tmp_path, is_a_log):
    path, made = two_machines_with_plans(tmp_path), (("A", "L", 48), ("B", "L", 24), ("C", "R", 72))
    rows = [(at(9, day), at(10, day), at(11, day), *own) for day in range(28) for own in made]
    heading = "Order date,Start,End" if is_a_log else "Order date,Due date,Promised"
    (tmp_path / "new.csv").write_text(table(f"{heading},Product,Machine,Quantity", rows))
    before, after = load(path), import_files(path, tmp_path / "new.csv", update=is_a_log).project
    assert [plan.load for plan in after.scenarios] == approx([0.3, 0.3, 0.4, 0.3])
    assert (len(after.history), after.currency, after.names) == (84, "€", before.names)
    for old, new in zip(before.scenarios, after.scenarios, strict=True):
        kept = [(q.changeover_cost, q.target_lead_time, q.switchover) for q in old.queues]
        assert [(q.changeover_cost, q.target_lead_time, q.switchover) for q in new.queues] == kept
        assert new.wheel == old.wheel


def test_an_update_by_other_products_is_refused(tmp_path):
    (tmp_path / "t.csv").write_text("Product,Demand per week,Units per hour\nX,840,10\nY,420,10")
    with pytest.raises(InputError, match="none of the project's products"):
        import_files(two_machines_with_plans(tmp_path), tmp_path / "t.csv", update=True)
