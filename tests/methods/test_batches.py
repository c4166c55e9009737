import numpy as np
import pytest
from pytest import approx

from pollgui import InputError, analyze
from tests.systems import queue, system


def test_handling_alone_is_a_longer_service_that_counts_as_waiting():
    model = system(queue("Q", 0.2, service=(1, 1), switchover=(0, 0), batch_handling=2))
    # Pollaczek-Khinchine for a service of 2 + Exp(1), whose second moment is 10.
    assert analyze(model, "exact").mean_wait == approx([0.2 * 10 / (2 * 0.4) + 2])


@pytest.mark.parametrize("method", ["refined", "simulation"])
def test_an_items_wait_against_an_item_by_item_simulation(method):
    size, handling, random = 4, 1.5, np.random.default_rng(0)
    arrivals = random.exponential(2, (200_000, size)).cumsum().reshape(-1, size)
    services = random.exponential(1, arrivals.shape)
    free, starts = 0.0, []
    for complete, work in zip(arrivals[:, -1].tolist(), services.sum(axis=1).tolist(), strict=True):
        starts.append(max(free, complete) + handling)
        free = starts[-1] + work
    waits = np.array(starts)[:, None] + services.cumsum(axis=1) - services - arrivals
    model = system(queue("Q", 0.5, switchover=(0, 0), batch_size=size, batch_handling=handling))
    assert model.load == approx(0.5 * (1 + handling / size))
    assert analyze(model, method).mean_wait == approx([waits.mean()], rel=0.05)


def test_bursty_items_against_a_value_simulated_item_by_item():
    model = system(queue("Q", 0.5, "exhaustive", 10, (1, 0), (0, 0), batch_size=10))
    assert analyze(model, "simulation", precision=0.003).mean_wait == approx([14.87], rel=0.007)
    assert analyze(model, "refined").mean_wait == approx([14.87], rel=0.025)


def test_the_exact_method_refuses_batches():
    model = system(queue("Batched", 0.3, batch_size=3), queue("Single", 0.3))
    with pytest.raises(InputError, match="batches of Batched"):
        analyze(model, "exact")
