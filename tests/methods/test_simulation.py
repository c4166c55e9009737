import math
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from pollgui import Distribution, InputError, analyze
from tests.benchmarks.coverage import covered
from tests.systems import E, G, queue, system, three_queues, with_every

MIXED = three_queues((E, G, E))
TABLE = ("Q3", "Q1", "Q3", "Q2")


def assert_agrees(model, expected=None, load=None, precision=0.01):
    found = analyze(model, "simulation", load, precision=precision, time_limit=300)
    expected = analyze(model, "exact", load).mean_wait if expected is None else expected
    assert found.warning is None
    assert (found.half_width <= precision * found.mean_wait).all()
    assert (abs(found.mean_wait - expected) <= 2 * found.half_width + 1e-12).all()


@pytest.mark.parametrize(
    ("discipline", "waits"), [(E, [11.310, 9.857, 6.827]), (G, [9.784, 11.268, 13.120])]
)
def test_bursty_arrivals_against_an_independent_simulator(discipline, waits):
    assert_agrees(three_queues([discipline] * 3, arrival_scv=3), waits, precision=0.005)


@pytest.mark.parametrize(
    ("model", "load"),
    [
        (MIXED, 0.99),
        (MIXED, 1e-9),
        (MIXED.replace(visit_order=TABLE), None),
        (three_queues((G, G, E), switchover=(0, 0)).replace(visit_order=TABLE), None),
        (three_queues(switchover=(1e-6, 1)), 0.5),
        (three_queues(switchover=(1e-6, 0)), 0.5),
        (three_queues(switchover=(1, 0.001)), 0.01),
        (three_queues(service=(1, 0), switchover=(1, 0)), None),
    ],
)
def test_against_the_exact_solver(model, load):
    assert_agrees(model, load=load)


def test_a_queue_with_a_thousandth_of_the_traffic():
    assert_agrees(system(queue("Main", 0.7), queue("Rare", 0.0007)), precision=0.03)


def test_clockwork_is_averaged_over_its_phases():
    clockwork = system(queue("Q", 0.1, arrival_scv=0, service=(3, 0), switchover=(1, 0)))
    assert_agrees(clockwork, [0.5], precision=0.02)
    assert_agrees(with_every(clockwork, switchover=Distribution(0, 0)), [0])


@pytest.mark.parametrize(
    "time",
    [
        Distribution(1, 0.03),
        Distribution(1, 0.7),
        Distribution(1, 4),
        Distribution(1, 0.4, "gamma"),
        Distribution(1, 3, "gamma"),
        Distribution(1, 1.5, "lognormal"),
        Distribution(1, 2, "weibull"),
        Distribution(1, 0.3, "uniform"),
        Distribution(1, 0.3, "triangular", peak=0.1),
        Distribution.of_data([0, 1, 1, 2, 9]).replace(mean=1),
    ],
    ids=lambda time: f"{time.shape} {time.scv:.2g}",
)
def test_every_shape_has_its_moments(time):
    assert_agrees(with_every(three_queues(), service=time, switchover=time), precision=0.005)


def test_percentiles_and_tail_of_the_mm1_queue():
    found = analyze(system(queue("Q", 0.7, switchover=(0, 0))), "simulation", precision=0.003)
    for share in (50, 90, 99):
        expected = math.log(0.7 / (1 - share / 100)) / 0.3
        assert found.wait_percentile(share) == approx([expected], rel=0.02)
    assert found.wait_percentile(20) == [0]
    for time in (0, 5):
        assert found.chance_of_waiting_longer(time) == approx(
            [0.7 * math.exp(-0.3 * time)], rel=0.02
        )


def test_a_seed_gives_the_same_result_on_any_number_of_threads():
    one, five, other = (
        analyze(MIXED, "simulation", seed=seed, threads=threads)
        for seed, threads in ((7, 1), (7, 5), (8, 1))
    )
    assert one.mean_wait.tolist() == five.mean_wait.tolist() != other.mean_wait.tolist()
    assert one.wait_percentile(95).tolist() == five.wait_percentile(95).tolist()


def test_a_time_limit_is_reported_with_what_was_reached():
    unsettled = analyze(MIXED, "simulation", 0.9999, time_limit=0.05)
    assert "too short for this system to settle" in unsettled.warning
    imprecise = analyze(MIXED, "simulation", precision=1e-6, time_limit=1)
    assert "not ±0.0001%" in imprecise.warning
    with pytest.raises(InputError, match="before any customer of Rare"):
        analyze(system(queue("Main", 0.7), queue("Rare", 1e-14)), "simulation", time_limit=0.05)


@pytest.mark.thorough
def test_intervals_cover_the_exact_waits():
    runs = {0.1: 55, 0.3: 55, 0.5: 60, 0.7: 60, 0.9: 55, 0.99: 15}
    hits = [hit for load, count in runs.items() for hit in covered(load, count, precision=0.03)]
    assert 0.92 <= np.mean(hits) <= 0.98


CACHED_CALLER = """
import callee
from pollgui.methods.simulation.kernel.cache import keep_on_disk
from pollgui.methods.simulation.kernel.jit import compiled
@compiled
def caller():
    return callee.number()
keep_on_disk(caller)
print(caller(), len(caller.stats.cache_hits))
"""


@pytest.mark.thorough
def test_the_copy_on_disk_is_used_until_any_file_beside_the_kernel_changes(tmp_path):
    def result_and_cache_hits(number):
        callee = f"import numba\nnumber = numba.njit(lambda: {number})\n"
        (tmp_path / "callee.py").write_text(callee)
        command = [sys.executable, "-B", tmp_path / "caller.py"]
        return subprocess.check_output(command, text=True).split()

    (tmp_path / "caller.py").write_text(CACHED_CALLER)
    assert list(map(result_and_cache_hits, (7, 7, 8))) == [["7", "0"], ["7", "1"], ["8", "0"]]
