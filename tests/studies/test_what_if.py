import numpy as np
import pytest
from pytest import approx

from pollgui import Breakdowns, Changeover, Distribution, InputError, Project, analyze
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.calendar_text import parse_calendar
from pollgui.presentation.display import Display
from pollgui.studies.comparison import compare
from pollgui.studies.inputs import INPUTS, Parameter
from pollgui.studies.overview import overview, simulated_overview
from pollgui.studies.what_if import Axis, sensitivity, sweep
from tests.systems import queue, system, three_queues, with_every

# One queue with constant vacations of 2: its mean wait is ρ b / (1 - ρ) + 1.
VACATIONS = system(queue("Q", 0.5, switchover=(2, 0)))


def axis(key, *span, of=None):
    return Axis(Parameter(INPUTS[key], of), *span)


def test_a_grid_follows_the_closed_form_and_marks_overload():
    found = sweep(
        VACATIONS, [axis("demand", 0, 100, 3), axis("switchover", 0, -100, 2)], Settings()
    )
    waits = {point.values: point.result and point.result.overall_wait for point in found.points}
    assert waits == approx(
        {(0, -100): 1, (0, 0): 2, (50, -100): 3, (50, 0): 4, (100, -100): None, (100, 0): None}
    )


def test_one_queues_switchovers_include_the_changeovers_from_it():
    model = three_queues().replace(
        changeovers=(
            Changeover(4, 0, source="Q1", target="Q2"),
            Changeover(6, 0, source="Q2", target="Q3"),
        )
    )
    halved = Parameter(INPUTS["switchover"], "Q1").set(model, -50)
    assert [time.mean for time in halved.switchovers] == [2, 6, 1]


def test_sensitivity_ranks_by_effect():
    effects = sensitivity(VACATIONS, None, Settings()).effects
    assert [(e.parameter.input.key, e.higher) for e in effects[:3]] == [
        ("service", approx((0.55 * 1.1 / 0.45 + 1) / 2 - 1)),
        ("demand", approx((0.55 / 0.45 + 1) / 2 - 1)),
        ("switchover", approx(0.05)),
    ]
    assert {e.parameter.input.key: e.lower for e in effects[3:]} == {
        "service-scv": approx(-0.025),
        "arrival-scv": approx(-0.025, abs=0.01),
    }


@pytest.mark.parametrize(
    ("target", "words"),
    [
        (5, "Demand can grow by 60.0% (to load 0.8) before Q misses its target."),
        (1.5, "Demand must fall by 33.3% (to load 0.333) for Q to meet its target."),
        (0.9, "Q misses its target, and less demand would not meet all targets."),
    ],
)
def test_headroom(target, words):
    assert str(overview(with_every(VACATIONS, target_wait=target)).headroom) == words


def test_headroom_names_the_first_queue_to_fail_even_from_an_overload():
    q1, q2, q3 = three_queues().queues
    model = system(q1.replace(target_wait=400), q2, q3.replace(target_wait=134.881799))
    for load in (None, 1.2):
        room = overview(model, load=load).headroom
        assert (room.queue, room.limit) == ("Q3", approx(0.99, abs=1e-5))


def test_headroom_of_limited_service_is_simulated():
    # Three symmetric 1-limited queues wait 5.75 at load 0.3.
    model = system(*(queue(n, 0.07, "limited", limit=1, target_wait=5.75) for n in "ABC"))
    room = simulated_overview(overview(model), Settings(), with_points=False).headroom
    assert (room.limit, room.rough) == (approx(0.3, rel=0.02), True)


def test_a_comparison_lists_the_differences():
    faster = system(queue("Q", 0.5, switchover=(1, 0))).replace(name="Faster")
    systems = [VACATIONS, faster, system(queue("Q", 2, switchover=(2, 0)))]
    found = compare(systems, Settings(), Display.of(Project((VACATIONS,), "min")))
    assert ["Q: mean wait (min)", "2.000", "1.500 (-25.0%)", "–"] in found.result_rows
    assert np.array(found.input_rows())[:, 0].tolist() == [
        "Q: time between arrivals",
        "Q: switch-over time",
    ]


def test_an_extra_shift_keeps_the_weekly_demand_and_goes_on_the_first_free_day():
    model = VACATIONS.replace(calendar=parse_calendar("Mon-Fri 06:00-22:00"))
    days = Project((model,), "h", {"results": "day"})
    in_days = Display.of(days).for_results
    found = sweep(model, [axis("shifts", 0, 5, 2)], Settings(), in_result_unit=in_days)
    assert [p.system.calendar.hours for p in found.points] == [80, 120]
    assert [p.system.load for p in found.points] == approx([1 / 2, 1 / 3])
    assert [p.result.overall_wait for p in found.points] == approx([2 / 16, 1.5 * 7 / 120])
    saturday = Parameter(INPUTS["shifts"]).set(model, 1)
    assert str(saturday.calendar) == "Mon–Fri 06:00–22:00; Sat 06:00–14:00"
    both = compare([model, saturday.replace(name="More")], Settings(), Display.of(days))
    assert both.unit_remark == "A day has 16 h in “Test”, 14.7 h in “More”."


@pytest.mark.parametrize(
    ("hours", "count"),
    [("Mon-Fri 06:00-22:00", 11), ("Sun-Thu 22:00-06:00", 9), ("Mon-Sat 07:30-17:00", 8)],
)
def test_each_extra_shift_adds_its_whole_length(hours, count):
    model = VACATIONS.replace(calendar=(calendar := parse_calendar(hours)))
    found = [Parameter(INPUTS["shifts"]).set(model, n).calendar.hours for n in range(count + 1)]
    assert np.diff(found) == approx(calendar.shift_seconds / 3600)


def test_availability_keeps_the_repair_time_and_needs_one():
    model = VACATIONS.replace(breakdowns=Breakdowns(90, Distribution(10, 0)))
    low, full = sweep(model, [axis("availability", 80, 100, 2)], Settings()).points
    assert (low.system.breakdowns.mean_uptime, low.system.load) == approx((40, 0.625))
    assert full.result.overall_wait == approx(2)
    with pytest.raises(InputError, match='no breakdowns, so "availability" cannot'):
        sweep(VACATIONS, [axis("availability", 80, 100, 2)], Settings())


def test_on_entering_a_queues_switchovers_are_the_changeovers_to_it():
    matrix = [
        Changeover(4, 0, source="Q1", target="Q2"),
        Changeover(6, 0, source="Q2", target="Q3"),
    ]
    model = three_queues().replace(changeovers=matrix, switchover_on="entering")
    halved = Parameter(INPUTS["switchover"], "Q2").set(model, -50)
    assert [time.mean for time in halved.switchovers] == [2, 6, 1]


def test_a_curve_that_is_not_complete_claims_no_headroom():
    model = with_every(three_queues(), target_wait=50).replace(routing="skip-empty")
    here = analyze(model, precision=0.05)
    found = overview(model)
    assert found.with_simulations(here, [here], is_complete=False).headroom is None
    assert found.with_simulations(here, [here]).headroom is None
    higher = analyze(model, load=0.75, precision=0.05)
    assert "at least by about 7%" in str(found.with_simulations(here, [here, higher]).headroom)
