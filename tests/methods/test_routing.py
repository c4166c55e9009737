"""Servers that choose, close or cut a visit short, against known values and a plain simulator."""

import numpy as np
import pytest
from pytest import approx

from pollgui import (
    Breakdowns,
    Calendar,
    Changeover,
    Distribution,
    InputError,
    Project,
    Shift,
    analyze,
)
from pollgui.methods.simulation.outcome import Settings
from pollgui.studies.overview import simulated_points
from tests.logs import Week, jobs_of
from tests.systems import E, G, queue, system, three_queues

BASE = three_queues((E, G, E))
WEEKDAYS = Calendar([Shift(("mon", "tue", "wed", "thu", "fri"), "06:00", "22:00")], "always")


def ten_products(routing):
    shares = np.arange(1, 11) ** -1.2
    queues = (
        queue(f"P{i + 1}", s, service=(1, 0.5), switchover=(0.75, 0.2))
        for i, s in enumerate(shares)
    )
    return system(*queues, routing=routing, switchover_on="entering")


@pytest.mark.parametrize(
    ("routing", "waits", "switching"),
    [
        ("skip-empty", [7.096, 8.779, 4.253], 0.204),
        ("oldest-first", [7.855, 8.076, 4.303], 0.202),
        ("priority", [5.287, 6.786, 5.509], 0.196),
    ],
)
def test_routings_against_an_independent_simulators_values(routing, waits, switching):
    found = analyze(BASE.replace(routing=routing), precision=0.004)
    assert found.mean_wait == approx(waits, rel=0.008)
    assert found.switching_share == approx(switching, abs=0.003)
    assert np.isnan(found.mean_cycle)


def test_closing_hours_and_a_visit_time_limit_against_its_values():
    (closing,) = Project([BASE.replace(calendar=WEEKDAYS)], "h").scenarios
    assert analyze(closing, precision=0.004).mean_wait == approx([12.30, 14.15, 8.36], rel=0.008)
    q1, q2, q3 = three_queues().queues
    cut = system(q1, q2, q3.replace(visit_time_limit=6))
    assert analyze(cut, precision=0.004).mean_wait == approx([6.225, 5.268, 15.13], rel=0.012)
    for model, words in (
        (closing, "always"),
        (cut, "visit time limit"),
        (ten_products("priority"), "routing"),
    ):
        with pytest.raises(InputError, match=words):
            analyze(model, "refined", 0.5)


def test_first_come_first_served_is_the_m_g_1_queue():
    model = system(
        *(queue(n, 0.35, "limited", switchover=(0, 0), limit=1) for n in "AB"),
        routing="oldest-first",
    )
    assert analyze(model).mean_wait == approx([0.7 / 0.3] * 2, rel=0.015)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.thorough
def test_any_mix_against_a_plain_event_by_event_simulator(seed):
    random = np.random.default_rng(seed)
    queues = [
        queue(
            name,
            rate,
            rule,
            1,
            (1, 0.5),
            (random.uniform(0.1, 0.5), 0.5),
            limit=3 if rule == "limited" else None,
        )
        for name, rate, rule in zip(
            "ABC", (0.1, 0.15, 0.2), random.permutation([E, G, "limited"]).tolist(), strict=True
        )
    ]
    queues[seed % 3] = queues[seed % 3].replace(visit_time_limit=2.5)
    model = system(
        *queues,
        routing=("fixed", "skip-empty", "oldest-first", "priority")[seed],
        visit_order=tuple("ACBC") if seed < 2 else None,
        changeovers=[Changeover(0.8, 0, source="A", target="C")],
        breakdowns=Breakdowns(40, Distribution(2, 1)),
        switchover_on=("leaving", "entering")[seed % 2],
        calendar=WEEKDAYS if seed % 2 else None,
    )
    jobs = jobs_of(model, 120_000, seed, Week(16, 5, hour=1) if seed % 2 else None)
    plain = [np.mean([s - a for n, a, s, _ in jobs if n == name]) for name in "ABC"]
    assert analyze(Project([model], "h").scenarios[0]).mean_wait == approx(plain, rel=0.05)


def test_a_queue_that_keeps_growing_is_named_and_gets_no_number():
    with pytest.raises(InputError, match=r"P10.* unstable"):
        analyze(ten_products("priority"), load=0.85)
    assert analyze(ten_products("skip-empty"), load=0.85).overall_wait == approx(21.2, rel=0.02)


def test_the_curve_fills_in_from_the_operating_point_and_a_small_edit_gives_a_small_change():
    seen, model = [], BASE.replace(routing="skip-empty")
    simulated_points(
        model, Settings(0.05), around=0.3, watch=lambda p: seen.append([x.load for x in p])
    )
    assert (seen[0], seen[2]) == (approx([0.3]), approx([0.2, 0.3, 0.4]))
    one, other = (analyze(model, load=load, precision=0.05).mean_wait for load in (0.5, 0.5005))
    assert other == approx(one, rel=0.006)


@pytest.mark.parametrize("routing", ["skip-empty", "oldest-first", "priority"])
def test_a_tiny_edit_moves_the_waits_by_far_less_than_their_margin(routing):
    queues = [queue(f"Q{i}", rate, switchover=(0.5, 1)) for i, rate in enumerate((0.03, 0.1, 0.15))]
    model = system(*queues, routing=routing, breakdowns=Breakdowns(30, Distribution(2, 1)))
    edited = model.replace(
        queues=(queues[0].replace(service=queues[0].service.scaled(1.0005)), *queues[1:])
    )
    moves = []
    for seed in range(4):
        one, other = (analyze(each, precision=0.05, seed=seed) for each in (model, edited))
        moves.append(abs(other.mean_wait - one.mean_wait) / one.half_width)
    assert np.median(moves) < 0.1


@pytest.mark.parametrize("unit", [1, 1 / 60, 1 / 3600])
def test_a_green_of_exactly_five_headways_serves_five(unit):
    def approach(**limit):
        own = queue("Q", 0.2 / unit, service=(2 * unit, 0), switchover=(10 * unit, 0), **limit)
        return analyze(system(own), precision=0.02).mean_wait

    assert approach(visit_time_limit=10 * unit) == approx(
        approach(discipline="limited", limit=5), rel=0.05
    )
