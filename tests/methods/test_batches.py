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


def test_what_does_not_hold_for_items_is_not_given():
    model = system(queue("Batched", 0.3, batch_size=3), queue("Single", 0.3))
    assert np.isnan(analyze(model, "simulation").wait_percentile(90)).tolist() == [True, False]
    with pytest.raises(InputError, match="batches of Batched"):
        analyze(model, "exact")
