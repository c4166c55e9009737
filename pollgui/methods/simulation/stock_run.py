"""Play random orders until every product's stock is known well enough, or time is up."""

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress
from pollgui.methods.formulas.moments import Moments
from pollgui.methods.simulation.adequacy import Adequacy
from pollgui.methods.simulation.lengthening import Lengthening
from pollgui.methods.simulation.outcome import Settings
from pollgui.methods.simulation.plan import make_plan
from pollgui.methods.simulation.played_lanes import PlayedLanes
from pollgui.methods.simulation.shelf import Shelf, bin_width
from pollgui.methods.simulation.stock import Shelves
from pollgui.model.fill_rate import FillRate
from pollgui.model.pace import demand_at
from pollgui.model.parcels import in_parcels, parcel_sizes
from pollgui.model.system import System

# One run serves every fill rate, so that a higher one never gets less stock. It is judged by these.
_JUDGED = FillRate(0.98), FillRate(0.98, "units")
# With a precision of 1%, a stock must be within 3%. While that is cheap, the run goes on until the
# share that it serves is within 0.05%, which settles most stocks of a few whole orders.
_STOCK_MARGINS = 3
_SHARE_MARGINS = 0.05
_CHEAP_CUSTOMERS = 8e6
_CHEAP_CUSTOMERS_A_SECOND = 1e6


def simulate_shelves(
    system: System, load: float, waits: Floats, settings: Settings, progress: Progress
) -> Shelves:
    """For a stable system. Its mean waits show how long it takes to settle."""
    played = in_parcels(system, parcel_sizes(system, load, waits, settings.precision))
    widths = np.array([bin_width(queue.order_size) for queue in played.queues])
    plan = make_plan(played, load, wait_unit=1.0)
    lanes = PlayedLanes(played, plan, settings.seed, settings.threads, widths)
    run = Lengthening(lanes, Adequacy(Moments.of(played), load), None, settings, progress)
    cheap = min(
        _CHEAP_CUSTOMERS * (Settings.precision / settings.precision) ** 2,
        _CHEAP_CUSTOMERS_A_SECOND * settings.time_limit,
    )
    with lanes.pool:
        run.begin()
        is_in_time = run.leave_the_start_behind()
        while True:
            length = run.length(waits)
            needed = 1 / max(length, 1e-9)
            if length >= 1 or not is_in_time:
                shelves = shelves_of(system, played, load, lanes, length >= 1)
                tolerated = _STOCK_MARGINS * settings.precision
                roughness = max(shelves.roughness(rate, tolerated).max() for rate in _JUDGED)
                margin = max(shelf.share_margin(rate) for shelf in shelves.each for rate in _JUDGED)
                for_shares = (margin / (_SHARE_MARGINS * settings.precision)) ** 2
                needed = max(roughness**2, min(for_shares, cheap / max(lanes.customers, 1)))
                if needed <= 1 or not is_in_time:
                    return shelves
            run.done = max(run.done, 1 / needed)
            is_in_time = run.grow(min(max(needed, 1.2), 6))


def shelves_of(
    system: System, played: System, load: float, lanes: PlayedLanes, has_settled: bool
) -> Shelves:
    reached = np.flatnonzero(lanes.levels["orders"].any(axis=(0, 2))).max(initial=0)
    levels = lanes.levels[:, : reached + 1]
    each = [
        Shelf(levels[..., row], queue.order_size, parcel.order_size)
        for row, (queue, parcel) in enumerate(zip(system.queues, played.queues, strict=True))
    ]
    return Shelves(system, each, demand_at(system, load), has_settled)
