import pytest
from pytest import approx

from pollgui import Breakdowns, Distribution, analyze
from tests.methods.test_simulation import assert_agrees
from tests.systems import E, G, queue, system, three_queues

FAILING = three_queues((E, G, E)).replace(breakdowns=Breakdowns(50, Distribution(4, 2)))


def test_exact_waits_and_what_includes_the_repairs():
    found = analyze(FAILING, "exact")
    assert found.mean_wait == approx([12.898933, 16.837868, 7.667329], abs=1e-6)
    assert (found.load, found.mean_cycle) == approx((0.756, 3.24 / 0.244))
    assert found.mean_sojourn - found.mean_wait == approx([1.08] * 3)
    assert found.queue_load.sum() == approx(0.756)


@pytest.mark.parametrize(
    ("model", "load"),
    [
        (FAILING, None),
        (FAILING.replace(breakdowns=Breakdowns(2000, Distribution(30, 1))), 0.02),
        (FAILING.replace(breakdowns=Breakdowns(0.001, Distribution(0.0001, 3))), None),
        (three_queues(switchover=(0, 0)).replace(breakdowns=FAILING.breakdowns), None),
    ],
)
def test_failures_played_out_agree_with_the_effective_times(model, load):
    assert_agrees(model, load=load, precision=0.02)


def test_the_tail_shows_the_repairs_themselves():
    """In light traffic a long wait is the rest of a repair: constant here, so none outlasts it."""
    model = system(queue("Q", 0.05, service=(0.01, 0), switchover=(1, 0)))
    found = analyze(model.replace(breakdowns=Breakdowns(90, Distribution(10, 0))), "simulation")
    assert found.chance_of_waiting_longer(5) == approx([0.1 * 0.55 + 0.9 * 0.5 / 90], rel=0.04)
    assert found.chance_of_waiting_longer(11.5)[0] < 0.001


def test_a_set_up_on_entering_is_the_next_queues_on_leaving():
    def line(times, **more):
        rates = (0.07, 0.21, 0.42)
        queues = (queue(f"Q{i}", rates[i], switchover=(times[i], 2)) for i in range(3))
        return system(*queues, **more)

    entering = line((1, 2, 6), switchover_on="entering")
    for method in ("exact", "interpolation"):
        assert analyze(entering, method).mean_wait == approx(
            analyze(line((2, 6, 1)), method).mean_wait
        )
    assert_agrees(entering, analyze(line((2, 6, 1))).mean_wait, precision=0.02)
