"""The arrays on which the player works through random orders, for one lane or for several."""

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import grouped
from pollgui.methods.simulation.kernel.player import Machine, Stage
from pollgui.methods.simulation.kernel.random_orders import Source, play_random_orders
from pollgui.methods.simulation.kernel.records import (
    Integers,
    Order,
    Plan,
    Spell,
    SpellKind,
    Table,
    table_of,
)
from pollgui.methods.simulation.lanes import as_fractions, lane_seeds
from pollgui.model.system import System

MOST_ORDERS = 1_000_000
"""How many a lane holds at once."""

_SEEDS = ("gap_seed", "service_seed", "size_seed", "repair_seed", "switch_seed")
_PLACES = ("kept", "counted", "first", "last")
_SPELLS = 4096
_USUAL_ORDERS = 4096
_FEWEST_ORDERS_EACH = 48


class Stages:
    """Each array has a row for each lane. All begin empty, just before the route's first visit."""

    def __init__(self, system: System, plan: Plan, seed: int, lanes: int) -> None:
        self._names = system.names
        queues = len(plan.rules)
        seeds: NDArray[np.uint64] = lane_seeds(seed, queues, len(_SEEDS) + 1)[:lanes]
        self.machines = machines = table_of(Machine, lanes)
        machines["seed"], machines["gate"] = seeds[:, -1, 0], -np.inf
        machines["queue"], machines["position"] = plan.route[-1], len(plan.route) - 1
        self.lines = lines = table_of(Source, lanes, queues)
        for purpose, name in enumerate(_SEEDS):
            lines[name] = seeds[:, :-1, purpose]
        gaps = plan.laws[plan.rules["gap_law"]]["mean"]
        lines["next_on_clock"] = as_fractions(seeds[:, :-1, -1]) * gaps
        self.spells = table_of(Spell, lanes, _SPELLS)
        self.orders = table_of(Order, lanes, 0)
        shares = system.arrival_rates / system.arrival_rates.sum()
        self._lay_out((_USUAL_ORDERS * shares).astype(np.int64) + _FEWEST_ORDERS_EACH)

    def stage(self, lane: int) -> Stage:
        return Stage(self.machines[lane], self.lines[lane], self.orders[lane], self.spells[lane])

    def make_room(self) -> bool:
        """Lengthen the stretches of the lines that are cramped; False if there are none."""
        is_cramped = self.lines["is_cramped"].any(axis=0)
        if not is_cramped.any():
            return False
        sizes = self._sizes * np.where(is_cramped, 2, 1)
        if sizes.sum() > MOST_ORDERS:
            row = int(sizes.argmax())
            raise InputError(
                f"Over {grouped(int(sizes[row]) // 8)} orders of {self._names[row]} wait at once, "
                "which is more than the simulation can follow one by one. Give it a larger order "
                "size, or check that the server can keep up with it"
            )
        self._lay_out(sizes)
        return True

    def _lay_out(self, sizes: Integers) -> None:
        lines, old_bottoms = self.lines, self.lines["bottom"][0].astype(np.int64)
        old_tops, bottoms = lines["top"][0].tolist(), np.cumsum(sizes) - sizes
        orders = table_of(Order, len(lines), int(sizes.sum()))
        for old, top, new in zip(old_bottoms.tolist(), old_tops, bottoms.tolist(), strict=True):
            orders[:, new : new + top - old] = self.orders[:, old:top]
        for name in _PLACES:
            lines[name] = lines[name] + (bottoms - old_bottoms)
        lines["bottom"], lines["top"], lines["is_cramped"] = bottoms, bottoms + sizes, False
        self.orders, self._sizes = orders, sizes


def random_schedule(
    system: System, plan: Plan, seed: int, until: float
) -> tuple[list[Table], Table]:
    """Each queue's orders up to a moment, and the server's spells. Unserved orders end at inf."""
    stages, spells = Stages(system, plan, seed, lanes=1), []
    machine = stages.machines[0]
    while machine["now"] < until:
        play_random_orders(plan, stages.stage(0), until)
        spells.append(stages.spells[0, : machine["spells"]].copy())
        machine["spells"] = 0
        stages.make_room()
    if machine["served"]:
        last_run = (
            SpellKind.RUN,
            machine["queue"],
            machine["source"],
            machine["began"],
            machine["now"],
        )
        spells.append(np.array([last_run], stages.spells.dtype))
    orders = []
    for line in stages.lines[0]:
        own = stages.orders[0, line["bottom"] : line["last"]]
        unserved = own[line["first"] - line["bottom"] :]
        unserved["start"] = unserved["end"] = np.inf
        orders.append(own[own["arrival"] < until])
    return orders, np.concatenate(spells)
