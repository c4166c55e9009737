"""Designs a plan: wheels from sketches, minimum runs from economic cycles, both tuned by trials."""

import math
import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import Floats, rounded_up
from pollgui.methods.simulation.compilation import wait_until_compiled
from pollgui.model.pace import demand_at
from pollgui.model.system import Routing
from pollgui.studies.optimisation import ideal
from pollgui.studies.optimisation.goal import Goal
from pollgui.studies.optimisation.layout import Layout
from pollgui.studies.optimisation.objective import Objective, Score
from pollgui.studies.optimisation.periods import Rhythm
from pollgui.studies.optimisation.sketching.sketcher import Request, Sketcher
from pollgui.studies.optimisation.space import Plan, Rule, Space, is_possible

_BY_TWOS, _BY_THREES, _BY_FIVES = (1, 2, 4, 8), (1, 2, 3, 6), (1, 2, 5, 10)
_STEPS_FOR_A_PRODUCT = 900
_VISITS_FOR_AN_EFFORT = 12_000
_HOT, _WARM = 0.02, 0.003
_STRETCHES = (1.25, 0.8, 1.1, 0.9, 1.04, 0.96)
_WORTH_TUNING = 1.12
_LAST_FRESH_START = 0.75
_SHARE_OF_NEW_PERIODS = 0.2
_SHORTEST_SHARE_OF_A_CYCLE = 0.1
_NUDGE = 0.25
_ORDERS_FOR_NO_SKIP = 3


class Design(NamedTuple):
    routing: Routing
    sequence: tuple[int, ...]
    layout: Layout | None = None
    cycles: tuple[float, ...] | None = None
    """The time for which each product's minimum run lasts; None keeps the user's own."""


def design(space: Space, goal: Goal, objective: Objective, seed: int, share: float) -> None:
    """Spends this share of the objective's budget, and leaves what it finds in its scores."""
    wait_until_compiled("designer", objective.poll)
    _Designer(space, goal, objective, random.Random(seed), share).run()


class _Designer:
    def __init__(
        self,
        space: Space,
        goal: Goal,
        objective: Objective,
        chance: random.Random,
        share: float,
    ) -> None:
        self._space, self._objective, self._chance, self._share = space, objective, chance, share
        system = self._system = space.system
        self._cycles = ideal.ideal_cycles(system, goal)
        self._sequence = ideal.cheapest_sequence(system, goal)
        self._by_urgency = ideal.by_urgency(system, goal)
        self._rhythm = Rhythm.of(system)
        self._frees_runs = "minimum-run" in space.over
        self._designs: dict[Design, Plan] = {}
        self._annealed: set[Layout] = set()
        self._routings = self._routings_for_wheels()
        skips = "skip-empty" in self._routings
        sketched = space.system_of(self._plan(Design("skip-empty", self._sequence)))
        longest = 2 * float(self._cycles.max())
        self._sketcher = Sketcher(sketched, goal, skips, longest, objective.poll)

    def run(self) -> None:
        objective, system = self._objective, self._system
        if "wheel" in self._space.over:
            self._try_plain_wheels()
            self._sketch_wheels()
        if self._frees_runs:
            self._start_minimum_runs()
        while not self._is_spent:
            tried = len(objective.scores), objective.effort
            for design in self._leaders():
                if design.layout:
                    design = self._tune_wheel(design)
                if design.cycles:
                    self._tune_minimum_runs(design)
            if "wheel" in self._space.over and objective.used < _LAST_FRESH_START:
                self._sketch_again()
            if (len(objective.scores), objective.effort) == tried:
                break
        if "wheel" in self._space.over and (system.has_targets or system.has_shelf_lives):
            self._try_without_regard_to_targets()

    def _try_without_regard_to_targets(self) -> None:
        """The economic cycles show what the targets cost, since the search keeps away from them."""
        period = self._space.period or float(np.quantile(self._cycles, 0.15))
        if self._rhythm and not self._space.period:
            period = self._rhythm.periods_near(period)[0]
        self._try_layout(self._request(period, _BY_TWOS, False).start)

    @property
    def _is_spent(self) -> bool:
        return self._objective.used >= self._share

    def _routings_for_wheels(self) -> list[Routing]:
        """A wheel keeps the user's routing if it can, unless that may change."""
        routings: list[Routing] = ["fixed", "skip-empty"]
        routings = [r for r in routings if is_possible(self._plan(Design(r, self._sequence)))]
        is_free = "routing" in self._space.over or self._system.routing not in routings
        return routings if is_free else [self._system.routing]

    def _plan(self, design: Design) -> Plan:
        space, rules = self._space, self._space.present.rules
        if self._frees_runs:
            rules = tuple(self._rules_for(design.cycles))
        wheel = None if "wheel" in space.over else self._system.wheel
        if design.layout:
            wheel = design.layout.without_empty_rounds.wheel_for(self._system)
            wheel = design.layout.wheel_for(self._system) if space.period else wheel
        return space.plan(design.routing, design.sequence, rules, wheel)

    def _rules_for(self, cycles: Sequence[float] | None) -> Iterator[Rule]:
        """A product with a target on its wait is held for no longer than its cycle."""
        system = self._system
        demands = demand_at(system, system.load) * (1 - system.load * system.load_shares)
        for row, (queue, rule) in enumerate(
            zip(system.queues, self._space.present.rules, strict=True)
        ):
            cycle = cycles[row] if cycles else 0.0
            units = float(demands[row]) * cycle
            hold = _rounded(cycle) if queue.has_target and cycle else None
            units = max(2 * units, 3 * queue.units) if hold else units
            is_fixed_size = not (queue.order_size and queue.order_size.scv)
            is_moot = units <= queue.units * (1 if is_fixed_size else 0.1)
            least = (
                None if is_moot else math.ceil(_rounded(units)) if units > 2 else _rounded(units)
            )
            yield rule._replace(minimum_run=least and float(least), longest_hold=least and hold)

    def _score(self, design: Design) -> Score:
        if design not in self._designs:
            self._designs[design] = self._plan(design)
        return self._objective(self._designs[design])

    def _best(self, *designs: Design) -> Design:
        """The first is tried in any case, and the others while the budget lasts."""
        best = designs[0]
        for other in designs[1:]:
            if not self._is_spent and self._score(other).beats(self._score(best)):
                best = other
        self._score(best)
        return best

    def _leaders(self) -> list[Design]:
        """The best design of each kind, unless it is far behind the best of all."""
        ranked = sorted(self._designs, key=self._score)
        by_kind = {(bool(d.layout), bool(d.cycles)): d for d in reversed(ranked)}
        best = self._score(ranked[0])
        return [
            design
            for design in sorted(by_kind.values(), key=self._score)
            if not best.is_acceptable or self._score(design).cost < _WORTH_TUNING * best.cost
        ]

    def _try_plain_wheels(self) -> None:
        """The user's minimum runs may themselves decide when each product is due."""
        if self._frees_runs or not self._has_minimum_runs:
            return
        usual = self._rhythm.week if self._rhythm else float(np.median(self._cycles))
        count = len(self._sequence)
        for period in [self._space.period] if self._space.period else [usual, 2 * usual]:
            self._try_layout(Layout(period, self._sequence, (1,) * count, (0,) * count))

    def _sketch_wheels(self) -> None:
        """Free periods come first, and then the whole days and weeks next to the best of them."""
        fixed, shortest = self._space.period, float(np.quantile(self._cycles, 0.15))
        families: list[tuple[int, ...]] = [_BY_TWOS, _BY_THREES]
        if self._rhythm and round(self._rhythm.week / self._rhythm.day) == _BY_FIVES[2]:
            families.append(_BY_FIVES)
        periods = [fixed] if fixed else [shortest, shortest * self._chance.uniform(0.5, 0.8)]
        first = self._request(periods[0], _BY_TWOS, not fixed)
        if not self._designs:
            self._try_sketches([first._replace(steps=first.steps // 6)])
        layouts = self._try_sketches(
            [self._request(period, each, not fixed) for period in periods for each in families[:2]]
        )
        if self._rhythm and not fixed:
            whole = self._rhythm.periods_near(layouts[0].period)
            whole += self._rhythm.periods_near(layouts[0].period / 2)[:2]
            requests = []
            for period in dict.fromkeys(whole):
                is_daily = math.isclose(period, self._rhythm.day)
                for intervals in (_BY_TWOS, families[-1] if is_daily else _BY_THREES):
                    requests.append(self._request(period, intervals, False))
            self._try_sketches([each._replace(steps=each.steps // 2) for each in requests])
        elif fixed:
            self._try_sketches([self._request(fixed, each, False) for each in families[2:]])

    def _sketch_again(self) -> None:
        """Fresh starts differ by a few per cent, so the best handy periods get more of them."""
        wheels = sorted((design for design in self._designs if design.layout), key=self._score)
        if not self._rhythm or self._space.period or self._chance.random() < _SHARE_OF_NEW_PERIODS:
            self._sketch_wheels()
            return
        layouts = (design.layout for design in wheels if design.layout)
        kinds = dict.fromkeys((layout.period, _family_of(layout)) for layout in layouts)
        best = [self._request(period, intervals, False) for period, intervals in list(kinds)[:3]]
        self._try_sketches([each._replace(steps=2 * each.steps) for each in best])

    def _request(self, period: float, intervals: tuple[int, ...], is_period_free: bool) -> Request:
        """Each product starts at the interval that is nearest to its ideal cycle."""
        misfits = np.abs(np.log(self._cycles[:, None] / (period * np.array(intervals))))
        chosen = tuple(intervals[place] for place in misfits.argmin(axis=1))
        offsets = tuple(self._chance.randrange(interval) for interval in chosen)
        start = Layout(period, self._sequence, chosen, offsets)
        steps = _STEPS_FOR_A_PRODUCT * min(max(len(chosen), 15), 40)
        return Request(start, intervals, is_period_free, steps, _HOT, self._chance.getrandbits(63))

    def _try_sketches(self, requests: Sequence[Request]) -> list[Layout]:
        """Anneal them all, and try the best few. Returns the layouts, the best sketch first."""
        sketches = self._sketcher.improve(requests)
        rounds = sum(each.steps * each.intervals[-1] for each in requests)
        self._objective.effort += rounds * len(self._cycles) / _VISITS_FOR_AN_EFFORT
        ranked = [sketch.layout for sketch in sorted(sketches, key=lambda sketch: sketch.value)]
        if not self._space.period:  # Where minimum runs set the pace, a period can shrink for ever.
            least = _SHORTEST_SHARE_OF_A_CYCLE * float(self._cycles.min())
            ranked = [layout._replace(period=max(layout.period, least)) for layout in ranked]
        by_period = {layout.period: layout for layout in reversed(ranked)}
        for layout in dict.fromkeys([*ranked[:2], *(x for x in ranked if x in by_period.values())]):
            self._try_layout(layout)
        return ranked

    def _try_layout(self, layout: Layout) -> Design:
        period = layout.period
        if not (
            self._space.period or (self._rhythm and period in self._rhythm.periods_near(period))
        ):
            layout = layout._replace(period=rounded_up(period * (1 - 1e-6)))
        return self._best(*(Design(way, layout.sequence, layout) for way in self._ways_for(layout)))

    def _ways_for(self, layout: Layout) -> list[Routing]:
        """Skipping makes no difference if every product has orders in each of its rounds."""
        orders = self._system.arrival_rates * layout.period * layout.intervals
        spreads = np.array([1 + queue.interarrival.scv for queue in self._system.queues])
        return (
            self._routings[:1] if (orders > _ORDERS_FOR_NO_SKIP * spreads).all() else self._routings
        )

    @property
    def _has_minimum_runs(self) -> bool:
        return any(queue.minimum_run for queue in self._system.queues)

    def _start_minimum_runs(self) -> None:
        wheels = sorted((design for design in self._designs if design.layout), key=self._score)
        cycles = tuple(self._cycles.tolist())
        sequences = [self._sequence, *(design.sequence for design in wheels[:1])]
        if not self._space.period:
            is_free = "routing" in self._space.over or self._system.routing == "fixed"
            routing: Routing = "skip-empty" if is_free else self._system.routing
            best = self._best(*(Design(routing, order, None, cycles) for order in sequences))
            for factor in (1.5, 1.5, 0.67, 0.67):
                best = self._best(best, _stretched(best, np.full(len(cycles), factor)))
            if "routing" in self._space.over:
                ranked = best._replace(routing="priority", sequence=self._by_urgency)
                others = ranked, best._replace(routing="oldest-first")
                self._best(best, *(other for other in others if is_possible(self._plan(other))))
        if wheels and (layout := wheels[0].layout):
            waits = tuple(
                layout.period * (interval - 0.5) * (interval > 1) for interval in layout.intervals
            )
            if any(waits):
                self._score(Design("skip-empty", layout.sequence, _in_every_round(layout), waits))

    def _tune_wheel(self, design: Design) -> Design:
        """Anneal again with what the trial has shown, and then try other periods and intervals."""
        if (layout := design.layout) is None or self._is_spent:
            return design
        is_free = not (self._space.period or self._rhythm)
        parts = self._objective.parts.get(self._designs[design])
        if parts and not design.cycles and layout not in self._annealed:
            self._annealed.add(layout)
            self._sketcher.learn(layout, parts.costs - parts.changeover_costs, parts.uses)
            fitting = (
                f for f in (_BY_TWOS, _BY_THREES, _BY_FIVES) if set(layout.intervals) <= set(f)
            )
            intervals = self._chance.choice(list(fitting))
            requests = [self._request(layout.period, intervals, is_free) for _ in range(2)]
            requests = [
                each._replace(start=layout, heat=_WARM, steps=each.steps // 2) for each in requests
            ]
            tried = map(self._try_layout, self._try_sketches(requests))
            design = self._best(design, *tried)
        for factor in self._chance.sample(_STRETCHES, 3) if not self._space.period else ():
            design = self._best(design, *self._with_period_stretched(design, factor))
        for _ in range(6):
            design = self._best(design, self._with_one_product_changed(design))
        return design

    def _with_period_stretched(self, design: Design, factor: float) -> list[Design]:
        if (layout := design.layout) is None:
            return []
        period = layout.period * factor
        periods = self._rhythm.periods_near(period) if self._rhythm else [rounded_up(period)]
        return [design._replace(layout=layout._replace(period=period)) for period in periods]

    def _with_one_product_changed(self, design: Design) -> Design:
        """One that misses its target runs more often; else any one runs more or less often."""
        layout, parts = design.layout, self._objective.parts.get(self._designs[design])
        if layout is None or parts is None:
            return design
        is_missed = parts.uses.max() > 1
        rows = range(len(parts.costs))
        weights = (parts.uses - 1).clip(0) if is_missed else parts.costs + 1e-300
        (row,) = self._chance.choices(rows, weights.tolist())
        family = _family_of(layout)
        step = -1 if is_missed else self._chance.choice((-1, 1))
        interval = family[min(max(family.index(layout.intervals[row]) + step, 0), len(family) - 1)]
        intervals, offsets = list(layout.intervals), list(layout.offsets)
        intervals[row], offsets[row] = interval, self._chance.randrange(interval)
        return design._replace(
            layout=layout._replace(intervals=tuple(intervals), offsets=tuple(offsets))
        )

    def _tune_minimum_runs(self, design: Design) -> None:
        """All runs are nudged at once, up or down at random, and each goes its own cheaper way."""
        count, parts = len(self._cycles), self._objective.parts
        for _ in range(3):
            signs = np.array([self._chance.choice((-1.0, 1.0)) for _ in range(count)])
            up, down = (_stretched(design, np.exp(way * _NUDGE * signs)) for way in (1, -1))
            best = self._best(design, up, down)
            here, above, below = (
                parts.get(self._designs.get(d, self._space.present)) for d in (design, up, down)
            )
            if self._is_spent or not (here and above and below):
                design = self._best(best, _stretched(best, np.full(count, 1.2)))
                continue
            slopes = signs * (above.costs - below.costs) / (2 * _NUDGE * here.costs.clip(1e-300))
            steps = np.minimum((-slopes).clip(-0.4, 0.4), -np.log(here.uses.clip(1e-9)) - 0.01)
            all_alike = np.full(count, self._chance.choice(_STRETCHES))
            moves = np.exp(steps), np.exp(steps / 2), all_alike
            design = self._best(best, *(_stretched(design, factors) for factors in moves))


def _family_of(layout: Layout) -> tuple[int, ...]:
    return next(f for f in (_BY_TWOS, _BY_THREES, _BY_FIVES) if set(layout.intervals) <= set(f))


def _stretched(design: Design, factors: Floats) -> Design:
    return design._replace(cycles=tuple((factors * (design.cycles or 0)).tolist()))


def _in_every_round(layout: Layout) -> Layout:
    count = len(layout.sequence)
    return layout._replace(intervals=(1,) * count, offsets=(0,) * count)


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")
