"""No wrong figure without a warning."""

import os
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from pollgui import Distribution, Queue, analyze, headroom, sweep
from pollgui.methods.analysis import simulate
from pollgui.methods.results.deviation import agreement_in_words
from pollgui.methods.simulation.outcome import Settings
from pollgui.studies.what_if import sensitivity
from tests.benchmarks.accuracy import errors_of_best
from tests.benchmarks.coverage import random_poisson_system
from tests.systems import queue, system, three_queues, with_every

REGULAR = system(queue("Q", 0.8, arrival_scv=0, service=(1, 0), switchover=(0, 0)))


def test_best_simulates_where_a_formula_would_invent_waiting_and_says_so():
    found = analyze(REGULAR)
    assert (found.method, found.mean_wait[0]) == ("simulation", 0)
    assert "simulated figures lead" in found.note
    assert "may be far off" in analyze(REGULAR, "refined").warning
    assert "2 of 2 points are from a formula" in sweep(REGULAR, "demand=0:5:2").warning
    assert analyze(three_queues(arrival_scv=2)).method == "refined"


@pytest.mark.parametrize("discipline", ["exhaustive", "gated"])
def test_best_knows_that_lognormal_gaps_are_more_regular_than_their_scv(discipline):
    times = Distribution(1 / 0.3, 1, "lognormal"), Distribution(1, 0), Distribution(0.03, 0)
    model = system(Queue("Q", discipline, *times))
    truth = analyze(model, "simulation", seed=5).mean_wait
    assert analyze(model).mean_wait == approx(truth, rel=0.04)


@pytest.mark.thorough
def test_best_on_random_systems():
    errors, by_formula = errors_of_best(40)
    assert errors.max() < 0.045
    assert by_formula > 0.55


def test_a_time_limit_never_clears_a_disagreement():
    model = three_queues(arrival_scv=3)
    check = analyze(model, "simulation", precision=1e-5, time_limit=0.3)
    assert check.warning
    assert "disagrees" in agreement_in_words(analyze(model, "light-traffic"), check)
    assert "too short to confirm" in agreement_in_words(analyze(model, "refined"), check)


def test_sensitivity_keeps_the_time_limits_warning():
    model = system(queue("Q", 0.2, "limited", limit=2))
    assert "time limit" in sensitivity(model, None, Settings(1e-5, time_limit=0.03)).warning


def test_a_heavy_tail_gets_an_interval_that_covers():
    heavy = Distribution(0.5, 100, "lognormal")
    model = with_every(system(queue("A", 0.25), queue("B", 0.25)), switchover=heavy)
    exact = analyze(model, "exact").mean_wait
    # A number of customers, unlike a time limit, gives the same runs on every machine.
    runs = [simulate(model, None, Settings(seed=seed, most_customers=3e5)) for seed in range(12)]
    assert all("too heavy" in run.warning for run in runs)
    covers = np.array([abs(run.mean_wait - exact) < run.half_width for run in runs])
    assert covers[Settings.seed].all()
    assert covers.mean() > 0.9


def test_whole_number_data_does_not_lock_in_phase():
    gaps, one = Distribution.of_data([2, 4, 6]), Distribution(1, 0)
    model = system(*(Queue(name, "exhaustive", gaps, one, one) for name in "AB"))
    found = analyze(model, "simulation", time_limit=20)
    assert found.warning is None
    assert found.mean_wait[0] == approx(found.mean_wait[1], rel=0.02)


def test_an_overloaded_server_with_generous_targets_must_lose_demand():
    room = headroom(system(queue("Q", 1.2, target_wait=1e9)))
    assert room.growth == approx(1 / 1.2 - 1, abs=0.002)
    assert str(room).startswith("Demand must fall by 16.")


@pytest.mark.thorough
def test_a_damaged_cache_repairs_itself(tmp_path):
    def run():
        command = [sys.executable, "-m", "pollgui", "--compile-simulator"]
        done = subprocess.run(
            command, env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, capture_output=True
        )
        assert (done.returncode, done.stderr) == (0, b"")
        return list(tmp_path.rglob("*.nb[ic]"))

    for file in run():
        file.write_bytes(b"")
    assert all(file.stat().st_size for file in run())


@pytest.mark.parametrize(("load", "seed"), [(0.7, 700_039), (0.9, 900_003)])
def test_the_rounding_of_constant_times_is_not_taken_for_a_control(load, seed):
    model = random_poisson_system(np.random.default_rng(seed))
    found = analyze(model, "simulation", load, seed=seed, time_limit=3)
    assert found.mean_wait == approx(analyze(model, "exact", load).mean_wait, rel=0.02)
