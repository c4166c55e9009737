"""Job logs as plants keep them."""

import datetime

import numpy as np
import pytest
from pytest import approx

from pollgui import Project, analyze, import_files
from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.reader import read_content
from pollgui.fitting.log.verdict import Observed, judge
from pollgui.importing.sample import read_sample
from pollgui.model.edits import scaled_to
from tests.benchmarks.logs import HOURS, ROUTINGS, outcome
from tests.logs import Week, jobs_of, jobs_on_clock, log_text, stamps
from tests.sheets import imported
from tests.systems import queue, system

PLANT = system(
    *(
        queue(n, 1 / gap, service=(run, 0.25), switchover=(s, 0))
        for n, gap, run, s in (("A", 20, 5, 6), ("B", 30, 6, 8), ("C", 50, 9, 10))
    )
)
MINUTE = datetime.timedelta(minutes=1)


def rows(count=1000, start="2025-05-05T06:00:00"):
    names, *times = zip(*jobs_of(PLANT, count), strict=True)
    return list(zip(names, *(stamps(own, np.datetime64(start)) for own in times), strict=True))


def text(heading, lines):
    return "\n".join([heading, *(",".join(map(str, line)) for line in lines)])


def figures(found, at=0):
    queues = sorted(found.project.scenarios[at].queues, key=lambda q: q.name)
    return [t.mean for q in queues for t in (q.interarrival, q.service, q.switchover)]


def with_setups(jobs):
    ends = [jobs[0][2], *(job[3] for job in jobs)]
    return [(*job, (job[2] - end) / MINUTE) for job, end in zip(jobs, ends, strict=False)]


LAYOUTS = {
    "Date,Item,Arrival time,Start time,End time": lambda n, a, s, e, _: [
        (s.date(), n, a.time(), s.time(), e.time())
    ],
    "Item,Order date,Order time,Start date,Start time,End date,End time": lambda n, a, s, e, _: [
        (n, *(x for t in (a, s, e) for x in (t.date(), t.strftime("%I:%M:%S %p"))))
    ],
    "Product,Arrived,Started,Duration (min)": lambda n, a, s, e, _: [(n, a, s, (e - s) / MINUTE)],
    "Product,Released,Run time,Finished": lambda n, a, s, e, _: [(n, a, e - s, e)],
    "Order,Material,Due date,Created,Planned start,Planned end,Actual start,Actual end": lambda n, a, s, e, _: [
        (f"PO{a:%d%H%M%S}", n, a + 900 * MINUTE, a, a + MINUTE, a + 2 * MINUTE, s, e)
    ],
    "Artikel,Eingang,Soll-Start,Ist-Start,Ist-Ende": lambda n, a, s, e, _: [
        (n, *(f"{t:%d.%m.%Y %H:%M:%S}" for t in (a, a, s, e)))
    ],
    "Product,Arrived,Start,End,Setup (min)": lambda n, a, s, e, lost: [
        (n, a, s - lost * MINUTE, e, lost)
    ],
    "Product,Arrived,Start,End,Changeover (min)": lambda n, a, s, e, lost: [(n, a, s, e, lost)],
    "Type,Product,Arrived,Start,End": lambda n, a, s, e, lost: (
        [("Set-up", n, "", s - lost * MINUTE, s)] * bool(lost) + [("Production", n, a, s, e)]
    ),
}


@pytest.mark.parametrize("heading", LAYOUTS)
def test_every_layout_gives_the_plain_logs_model(heading):
    plain = imported(text("Product,Arrived,Started,Finished", rows()))
    found = imported(
        text(heading, (line for job in with_setups(rows()) for line in LAYOUTS[heading](*job)))
    )
    assert figures(found) == approx(figures(plain), rel=1e-3)
    assert figures(found) == approx([20, 5, 6, 30, 6, 8, 50, 9, 10], rel=0.15)
    assert found.warnings == []
    assert found.read_back()[0].startswith("The model matches the log")


@pytest.mark.parametrize("heading", ["Due date", "Order date"])
def test_without_arrival_times_it_says_what_it_assumes(heading):
    lines = (
        (n, (a + 600 * MINUTE if "Due" in heading else a.date()), s, e, 40 + at % 2 * 20)
        for at, (n, a, s, e) in enumerate(rows())
    )
    found = imported(text(f"Product,{heading},Start,End,Quantity", lines))
    assert figures(found) == approx([20, 5, 6, 30, 6, 8, 50, 9, 10], rel=0.15)
    assert [q.units for q in found.project.scenarios[0].queues] == approx([50] * 3, rel=0.05)
    assert "assumes that orders come at random" in found.warnings[0]
    assert found.observed_waits is None


def test_each_machine_becomes_a_scenario_or_one_is_picked(tmp_path):
    lines = [(m, f"{n}{m}", *times) for m in ("M1", "M2") for n, *times in rows(300)]
    (tmp_path / "log.csv").write_text(text("Machine,Product,Arrived,Started,Finished", lines))
    both, one = (import_files(tmp_path / "log.csv", where=w) for w in ({}, {"Machine": "M2"}))
    assert both.project.names == ("M1", "M2")
    assert figures(both, 1) == figures(one)
    assert "several machines" in " ".join(
        import_files(tmp_path / "log.csv", map={"machine": ""}).warnings
    )


@pytest.mark.parametrize(("day", "hours"), [("2025-03-30", 1), ("2025-10-26", -1)])
def test_a_change_of_the_clocks_is_no_long_job(day, hours):
    change = datetime.datetime.fromisoformat(f"{day}T0{2 if hours > 0 else 3}:00")
    jobs = rows(400, str(np.datetime64(change - 1500 * MINUTE, "s")))
    local = [(n, *(t + 60 * hours * MINUTE * (t >= change) for t in times)) for n, *times in jobs]
    found, plain = (
        imported(text("Product,Arrived,Started,Finished", own)) for own in (local, jobs)
    )
    assert any("clocks changed" in note for note in found.notes)
    assert not any("clocks changed" in note for note in plain.notes)
    assert figures(found) == approx(figures(plain), rel=0.04)


def test_the_hours_show_with_four_jobs_a_day():
    slow = system(*(queue(n, 1 / 360, service=(70, 0.25), switchover=(30, 0)) for n in "ABC"))
    found = imported(log_text(jobs_on_clock(slow, 150, Week(8, 5))))
    assert str(found.project.scenarios[0].calendar) == "Mon–Fri 06:00–14:00"
    assert figures(found)[1::3] == approx([70] * 3, rel=0.2)


@pytest.mark.parametrize("hours", HOURS)
@pytest.mark.parametrize("routing", ROUTINGS)
@pytest.mark.thorough
def test_the_model_of_a_log_has_its_routing_its_hours_and_its_wait(routing, hours):
    error, has_routing, has_hours, _ = outcome(routing, hours, seed=1001)
    assert (has_routing, has_hours) == (True, True)
    assert abs(error) < 0.15


@pytest.mark.parametrize("routing", ["priority", "oldest-first"])
def test_one_main_product_does_not_make_a_log_first_come_first_served(routing):
    rare, main = queue("Rare", 1 / 900, service=(9, 0.5)), queue("Main", 1 / 20, service=(9, 0.5))
    jobs = jobs_of(system(rare, main, routing=routing), 4000)
    assert np.mean(np.diff([job[1] for job in jobs]) > 0) > 0.97
    read = imported(log_text(jobs)).project.scenarios[0]
    assert read.queues[read.row_of("Main")].discipline == "exhaustive"


@pytest.mark.parametrize("routing", ["priority", "skip-empty"])
def test_the_choice_at_an_opening_tells_the_routings_of_two_products_apart(routing):
    machine = system(*PLANT.queues[:2], routing=routing)
    slow = machine.replace(
        queues=tuple(q.replace(interarrival=q.interarrival.scaled(2)) for q in machine.queues)
    )
    found = imported(log_text(jobs_on_clock(slow, 2000, Week(8, 5), always=True)))
    assert found.project.scenarios[0].routing == routing
    assert routing != "priority" or found.project.scenarios[0].names == ("A", "B")


def test_a_closing_time_is_round_although_the_last_minutes_are_quiet():
    _, _, has_hours, _ = outcome("first come", "always", seed=424)
    assert has_hours


def test_a_model_that_misses_the_log_is_the_first_warning_with_a_cause():
    def with_stops(minute):
        return minute + minute // 700 * 170

    jobs = [
        (n, with_stops(a) - 120, with_stops(s), with_stops(s) + e - s)
        for n, a, s, e in jobs_of(PLANT, 2000)
    ]
    warning = imported(log_text(jobs)).warnings[0]
    assert warning.startswith("The model does not match the log")
    assert "likely cause: the server stands still" in warning


def test_the_notes_name_no_column_of_a_table_that_gave_way_to_the_log(tmp_path):
    log, shelves = tmp_path / "jobs.csv", tmp_path / "shelves.csv"
    log.write_text(log_text(jobs_of(PLANT, 300)))
    shelves.write_text("Product,Setup time (min)\nA,6\nB,8\nC,10\n")
    found = import_files(log, shelves)
    assert any('"shelves" was not used' in warning for warning in found.warnings)
    assert "started" in found.notes[1]
    assert not any("Setup time" in note or "shelves" in note for note in found.notes)


def test_a_holiday_can_be_left_out():
    jobs = [(n, *(t + 20_000 * (t > 6000) for t in times)) for n, *times in jobs_of(PLANT, 1500)]
    assert any("--leave-out-gaps" in warning for warning in imported(log_text(jobs)).warnings)
    found = imported(log_text(jobs), leave_out_gaps=True)
    assert figures(found) == approx([20, 5, 6, 30, 6, 8, 50, 9, 10], rel=0.12)


def test_a_fit_joins_dates_and_times_of_day():
    moments = [job[1] for job in rows()]
    table = read_content(text("Date,Time", ((t.date(), t.time()) for t in moments)), ReadOptions())
    mean = (max(moments) - min(moments)).total_seconds() / (len(moments) - 1)
    assert [read_sample(table, column, True).sample.mean for column in (0, 1)] == approx([mean] * 2)


def test_dates_can_be_a_spreadsheets_day_numbers():
    zero = datetime.date(1899, 12, 30)
    lines = (((s.date() - zero).days, n, a.time(), s.time(), e.time()) for n, a, s, e in rows())
    found = imported(text("Date,Item,Arrival time,Start time,End time", lines))
    assert figures(found) == approx(figures(imported(text("Item,Arrived,Start,End", rows()))))


def test_a_gap_that_the_noise_could_explain_is_no_match():
    model = analyze(system(queue("Q", 0.5, switchover=(0, 0))))  # Its mean wait is 1.
    seen = Observed(["Q"], np.array([0.7, 0.7]), np.array([0.5, 0.5]))
    verdict = judge(seen, model, [], "h", "The model")
    assert not verdict.agrees
    assert "cannot be confirmed" in verdict.text
    assert "(+43%)" in verdict.text


def test_the_users_own_scenario_is_checked_against_a_log_of_its_products():
    log = text("Product,Arrived,Started,Finished", rows(4000))
    in_hours = Project((PLANT,), "min").in_unit("h")
    assert 'scenario "Test" matches the log' in imported(log, base=in_hours).verdicts[1]
    skipping = Project((scaled_to(PLANT, 0.3).replace(routing="skip-empty"),), "min")
    assert 'its routing is "skip-empty"' in imported(log, base=skipping).verdicts[1]
    assert len(imported(log, base=Project((system(queue("Other", 0.5)),), "min")).verdicts) == 1
