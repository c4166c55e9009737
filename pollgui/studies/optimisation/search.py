"""Iterated local search, for when the plans are too many to list."""

import random
from itertools import islice

import numpy as np

from pollgui.studies.optimisation.moves import neighbours, reorderings
from pollgui.studies.optimisation.objective import Objective
from pollgui.studies.optimisation.space import Plan, Route, Space, canonical, is_possible
from pollgui.studies.optimisation.tours import length_of, nearest_first_tours

_FRUITLESS_KICKS = 100
_MOVES_FOR_AN_EFFORT = 300
_MOST_QUEUES_FOR_TOURS = 40
_MOST_MOVES = 20_000
_NOISE = 0.003
# Switching time drives every wait, so a reordering that adds much of it is not worth scoring.
_TOLERATED_EXTRA_SWITCHING = 0.15


def search(space: Space, objective: Objective, seed: int = 0) -> None:
    """Leaves what it finds in the objective's scores."""
    _Search(space, objective, random.Random(seed)).run()


class _Search:
    def __init__(self, space: Space, objective: Objective, chance: random.Random) -> None:
        self._space, self._objective, self._chance = space, objective, chance
        rows = range(len(space.system.queues))
        self._leg = [[space.system.switchover(a, b).mean for b in rows] for a in rows]

    def run(self) -> None:
        objective, space = self._objective, self._space
        present = objective.best() if space.designs else space.present
        tours = [present.route, *self._short_tours()] if not space.designs else [present.route]
        starts = [present]
        for routing in space.routings:
            kept = tours if routing == "fixed" and not present.needs_simulation else tours[:4]
            starts += (space.plan(routing, tour, present.rules, present.wheel) for tour in kept)
        start = min(filter(is_possible, starts), key=objective)
        if "priority" in space.routings and not space.designs:
            # By the cμ rule, which is the best ranking when switching takes no time.
            urgency = [-queue.cost / queue.service.mean for queue in space.system.queues]
            ranked = tuple(np.argsort(urgency).tolist())
            if is_possible(plan := space.plan("priority", ranked, start.rules, start.wheel)):
                objective(plan)
        self._descend(min([start, objective.best()], key=objective))
        fruitless = 0
        while not objective.is_spent and fruitless < _FRUITLESS_KICKS:
            best = objective.best()
            found = self._descend(self._kicked(best, 2 + fruitless % 4))
            fruitless = 0 if objective(found).beats(objective(best)) else fruitless + 1

    def _descend(self, plan: Plan) -> Plan:
        """Take the best of the first few improving moves, until no move improves."""
        objective = self._objective
        while True:
            score, allowed = objective(plan), self._switching(plan.route)
            allowed *= 1 + _TOLERATED_EXTRA_SWITCHING
            better: list[Plan] = []
            for other in islice(neighbours(self._space, plan), _MOST_MOVES):
                objective.poll()
                if objective.is_spent or len(better) >= (
                    2 if plan.needs_simulation else len(plan.rules)
                ):
                    break
                same_visits = len(other.route) == len(plan.route)
                if (
                    same_visits
                    and other.routing == plan.routing == "fixed"
                    and not score.shortfall
                    and self._switching(other.route) > allowed
                ):
                    continue
                if objective(other).beats(score, _NOISE if other.needs_simulation else 1e-9):
                    better.append(other)
            if not better:
                return plan
            plan = min(better, key=objective)

    def _kicked(self, plan: Plan, moves: int) -> Plan:
        """Some random moves, as often to a queue's own settings as to the route."""
        for _ in range(moves):
            options = [p for p in islice(neighbours(self._space, plan), _MOST_MOVES) if p != plan]
            self._objective.effort += len(options) / _MOVES_FOR_AN_EFFORT
            own = [other for other in options if other.route == plan.route]
            pool = own if own and self._chance.random() < 0.5 else options
            plan = self._chance.choice(pool or [plan])
        return plan

    def _switching(self, route: Route) -> float:
        return length_of(route, self._leg)

    def _short_tours(self) -> list[Route]:
        """Cyclic orders with little switching time, which cost almost nothing to find."""
        count = len(self._leg)
        if not self._space.reorders or not self._space.system.changeovers:
            return []
        tours = set(map(canonical, nearest_first_tours(self._leg)))
        if count <= _MOST_QUEUES_FOR_TOURS:
            shuffled = (
                tuple(self._chance.sample(range(count), count)) for _ in range(360 // count)
            )
            tours = {self._shortened(tour) for tour in (*sorted(tours), *shuffled)}
        return sorted(sorted(tours), key=self._switching)[:10]

    def _shortened(self, route: Route) -> Route:
        while True:
            self._objective.poll()
            bound = self._switching(route) * (1 - 1e-12)
            shorter = next((r for r in reorderings(route) if self._switching(r) < bound), None)
            if shorter is None:
                return canonical(route)
            route = shorter
