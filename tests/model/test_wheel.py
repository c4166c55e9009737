"""Wheels and groups as values: what is refused, and what edits keep whole."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pollgui import Calendar, Changeover, InputError, Project, Wheel
from pollgui.files.project_json import from_bytes, to_bytes
from pollgui.model import wheel_edits
from pollgui.model.edits import replace_queues, with_calendar
from pollgui.model.route_edits import with_group_changeovers
from pollgui.model.wheel import parse_rounds, rounds_as_text
from pollgui.presentation import row_edits
from pollgui.studies.inputs import INPUTS, Parameter
from tests.systems import bomberger, queue, system, three_queues, with_every

PLAIN = three_queues()
ROUNDS = PLAIN.replace(wheel=Wheel(40, [["Q1", "Q2", "Q3"], ["Q2", "Q3"]]))


def entry(mean, source, target):
    return Changeover(mean, 0, source=source, target=target)


def families(*entries, **more):
    groups = {"a": "White", "b": "White", "c": "Red", "d": "Red", "e": None}
    queues = (queue(name, 0.1, switchover=(99, 0), group=group) for name, group in groups.items())
    return system(*queues, changeovers=entries, **more)


def matrix_of(model):
    rows = range(len(model.queues))
    return [[model.switchover(source, target).mean for target in rows] for source in rows]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Wheel(0), "period must be above 0"),
        (lambda: Wheel(5, ["Q1", "Q2"]), "names of a round must be a list"),
        (lambda: PLAIN.replace(wheel=40), "wheel must be a Wheel"),
        (lambda: PLAIN.replace(wheel=Wheel(5, [])), 'the wheel never visits "Q1"'),
        (lambda: PLAIN.replace(wheel=Wheel(5, [["Q1", "Q2", "Q4"]])), 'no queue "Q4"'),
        (lambda: ROUNDS.replace(routing="priority"), 'a wheel needs the routing "fixed"'),
        (lambda: with_every(PLAIN, minimum_run=3), 'Q1: a minimum run needs .* "skip-empty"'),
        (lambda: with_every(PLAIN, longest_hold=3), "Q1: a longest hold needs"),
        (lambda: with_every(PLAIN, minimum_run=0), "minimum_run must be above 0"),
        (lambda: with_every(PLAIN, group="Q2"), "name of a queue and of a group"),
        (lambda: with_every(PLAIN, group=" "), "group must not be empty"),
        (lambda: families(entry(1, "Whit", "Red")), 'or group "Whit". Did you mean "White"'),
        (
            lambda: with_every(PLAIN.replace(routing="oldest-first"), discipline="globally-gated"),
            '"oldest-first" has no rounds',
        ),
    ],
)
def test_refusals(make, words):
    with pytest.raises(InputError, match=words):
        make()


@pytest.mark.parametrize(
    ("project", "version"),
    [
        (Project([PLAIN]), 1),
        (Project([PLAIN.replace(routing="skip-empty")]), 2),
        (Project([ROUNDS]), 3),
        (Project([with_every(PLAIN, discipline="globally-gated")]), 3),
        (Project([with_every(PLAIN, group="All")]), 3),
        (Project([PLAIN], fill_rate_of="units"), 3),
    ],
)
def test_only_a_new_key_makes_version_3(project, version):
    assert json.loads(to_bytes(project))["version"] == version
    assert from_bytes(to_bytes(project)) == project


@pytest.mark.parametrize(("side", "a_to_c"), [("entering", 4), ("leaving", 3)])
def test_a_queues_name_comes_before_its_groups(side, a_to_c):
    entries = entry(5, "b", "d"), entry(4, "White", "c"), entry(3, "a", "Red")
    model = families(*entries, entry(2, "White", "Red"), entry(1, "Red", "Red"), switchover_on=side)
    assert matrix_of(model)[:3] == [[99, 99, a_to_c, 3, 99], [99, 99, 4, 5, 99], [99, 99, 1, 1, 99]]


def test_a_time_for_two_groups_replaces_their_members_own():
    model = families(entry(5, "b", "d"), entry(4, "White", "c"), entry(6, "c", "a"))
    changed = with_group_changeovers(model, {("White", "Red"): entry(2, "", "")})
    assert set(changed.changeovers) == {entry(6, "c", "a"), entry(2, "White", "Red")}


@pytest.mark.parametrize("side", ["entering", "leaving"])
def test_a_what_if_on_one_product_leaves_the_rest_of_its_group_alone(side):
    entries = entry(8, "White", "Red"), entry(6, "a", "Red"), entry(4, "White", "c")
    entries += entry(2, "Red", "Red"), entry(10, "Red", "White"), entry(12, "c", "White")
    model = families(*entries, entry(14, "Red", "b"), switchover_on=side)
    wanted = [
        [
            time / 2 if model.owner_of(source, target) == 2 else time
            for target, time in enumerate(row)
        ]
        for source, row in enumerate(matrix_of(model))
    ]
    assert matrix_of(Parameter(INPUTS["switchover"], "c").set(model, -50)) == wanted


def test_renaming_and_deleting_keep_the_matrix_and_the_rounds_whole():
    model = families(entry(2, "White", "Red"), wheel=Wheel(9, [list("abcde"), list("ac")]))
    renamed = {row: model.queues[row].replace(group="Pink") for row in (2, 3)}
    renamed = replace_queues(model, renamed | {0: model.queues[0].replace(name="z")})
    assert (renamed.changeovers, renamed.wheel.rounds[1]) == (
        (entry(2, "White", "Pink"),),
        ("z", "c"),
    )
    smaller = row_edits.delete_queues(model, [0, 1])
    assert (smaller.changeovers, smaller.wheel.rounds) == ((), (("c", "d", "e"), ("c",)))
    assert row_edits.delete_queues(model, [0]).changeovers == model.changeovers
    assert row_edits.add_queues(model).wheel.rounds[1] == ("a", "c", "Queue 6")


def test_a_weekly_wheel_stays_weekly_in_other_hours_and_units():
    (weekly,) = (
        Project([ROUNDS.replace(calendar=Calendar.of_hours(40))], "h").in_unit("min").scenarios
    )
    assert with_calendar(weekly, Calendar.of_hours(48)).wheel.period == approx(48 * 60)


names = st.text(' ab,;"', min_size=1, max_size=4).filter(str.strip)


@given(st.lists(st.lists(names, max_size=3).map(tuple), min_size=1, max_size=4).map(tuple))
def test_rounds_read_back_from_their_text(rounds):
    assert parse_rounds(rounds_as_text(rounds)) == rounds


def test_every_second_round_balances_the_rounds_and_can_be_taken_back():
    model = PLAIN.replace(wheel=Wheel(40))
    changed = wheel_edits.with_interval(wheel_edits.with_interval(model, 0, 2), 1, 2)
    assert changed.wheel.rounds == (("Q1", "Q3"), ("Q2", "Q3"))
    assert wheel_edits.round_times(changed) == approx([2 + 5.6 + 16.8, 2 + 16.8 + 16.8])
    assert wheel_edits.with_interval(wheel_edits.with_interval(changed, 1, 1), 0, 1) == model


def test_the_grid_reads_bombergers_wheel():
    model = bomberger()[0]
    assert [wheel_edits.interval_of(model, row) for row in range(10)] == [
        8,
        2,
        2,
        1,
        2,
        4,
        8,
        1,
        2,
        2,
    ]
    sequence = wheel_edits.sequence_of(model)
    assert all(list(visits) == sorted(visits, key=sequence.index) for visits in model.rounds)


def test_a_group_that_joins_another_leaves_its_own_times_behind():
    model = families(entry(2, "White", "White"), entry(7, "Red", "Red"))
    joined = {row: model.queues[row].replace(group="White") for row in (2, 3)}
    assert replace_queues(model, joined).changeovers == (entry(2, "White", "White"),)
