"""The plans that an optimisation chooses from."""

import math
from collections.abc import Collection, Iterable, Iterator
from itertools import islice, permutations, product
from typing import NamedTuple

from pollgui.basics import limits
from pollgui.basics.errors import InputError, quoted, suggestion
from pollgui.methods.registry import BEST, SIMULATION, resolved
from pollgui.model.disciplines import Discipline
from pollgui.model.queue import Queue
from pollgui.model.route_edits import with_route
from pollgui.model.system import ROUTINGS, Routing, System
from pollgui.model.wheel import Wheel
from pollgui.model.wheel_edits import sequence_of
from pollgui.presentation.colors import queue_colors

CHOICES = {
    "discipline": "Exhaustive or gated for each queue",
    "order": "The order of the queues",
    "table": "A polling table, which may visit a queue more often",
    "batch": "Batch sizes, for queues with a handling time",
    "routing": "The routing: fixed, skip-empty, oldest-first or priority",
    "limit": "The most customers in one visit",
    "visit-time-limit": "The longest visit",
    "wheel": "A wheel: its period, its rounds and their sequence",
    "minimum-run": "Minimum runs and longest holds",
}
LARGEST_BATCH = 20

Route = tuple[int, ...]

_FREE: tuple[Discipline, ...] = ("exhaustive", "gated")
_LIMITS = (1, 2, 3, 4, 6, 8, 12, 20, 35, 60, 100)
_SERVICES_IN_A_VISIT = (1, 2, 3, 5, 8, 12, 20, 35, 60)
_MOST_QUEUES_IN_LISTED_TABLES = 6
_MOST_QUEUES_TO_DESIGN = 200


class Rule(NamedTuple):
    """The settings of one queue that a plan may change."""

    discipline: Discipline
    limit: int | None
    visit_time_limit: float | None
    batch_size: int
    minimum_run: float | None = None
    longest_hold: float | None = None

    def applied_to(self, queue: Queue) -> Queue:
        chance = queue.chance if self.discipline == queue.discipline else None
        return queue.replace(**self._asdict(), chance=chance)

    @staticmethod
    def of(queue: Queue) -> "Rule":
        return Rule(*(getattr(queue, name) for name in Rule._fields))


class Plan(NamedTuple):
    routing: Routing
    route: Route
    """The round; under "priority" the queues from first to last."""
    rules: tuple[Rule, ...]
    wheel: Wheel | None = None

    @property
    def needs_simulation(self) -> bool:
        is_limited = any(rule.limit or rule.visit_time_limit for rule in self.rules)
        return self.routing != "fixed" or self.wheel is not None or is_limited

    def with_rule(self, row: int, rule: Rule) -> "Plan":
        return self._replace(rules=(*self.rules[:row], rule, *self.rules[row + 1 :]))


def usual_choices(system: System, goal: str = "cost") -> list[str]:
    """Minimum runs and longest runs that the user gave are rules of the plant, and stay."""
    if goal == "money":
        has_minimum_runs = any(queue.minimum_run for queue in system.queues)
        return ["wheel", "order", "routing", *([] if has_minimum_runs else ["minimum-run"])]
    choices = ["discipline"] if system.wheel and system.wheel.rounds else ["order", "discipline"]
    return [*choices, "limit"] if "limit" in system.features else choices


def is_possible(plan: Plan) -> bool:
    """A wheel and a global gate need rounds, and a minimum run a routing that can pass it by."""
    if plan.routing == "fixed":
        return not any(rule.minimum_run or rule.longest_hold for rule in plan.rules)
    needs_rounds = plan.wheel or any(rule.discipline == "globally-gated" for rule in plan.rules)
    return plan.routing == "skip-empty" or not needs_rounds


def canonical(route: Route) -> Route:
    """One spelling for all rotations and repeats of a round."""
    period = next(p for p in range(1, len(route) + 1) if route[p:] + route[:p] == route)
    route = route[:period]
    return min(route[at:] + route[:at] for at, row in enumerate(route) if row == 0)


def is_sensible(route: Route) -> bool:
    """Whether no queue follows itself."""
    return len(route) == 1 or all(row != route[at - 1] for at, row in enumerate(route))


class Space:
    def __init__(
        self,
        system: System,
        over: Collection[str],
        most_visits: int | None = None,
        largest_batch: int = LARGEST_BATCH,
        period: float | None = None,
    ) -> None:
        """With a `period`, a wheel of that period is to be designed."""
        self.over = frozenset(choice.strip().lower().replace("_", "-") for choice in over)
        self.period = None if period is None else Wheel(period).period
        self.over |= {"wheel"} if self.period else set()
        for choice in self.over - CHOICES.keys():
            raise InputError(f"cannot optimise {quoted(choice)}. {suggestion(choice, CHOICES)}")
        queues, self.system, self.largest_batch = system.queues, system, largest_batch
        self.most_visits = (
            max(2 * len(queues), len(system.route)) if most_visits is None else most_visits
        )
        self.batchable = [
            row for row, q in enumerate(queues) if "batch" in self.over and q.is_batched
        ]
        self.routings = ROUTINGS if "routing" in self.over else (system.routing,)
        route = self._present_route(system.routing)
        self.present = self.plan(system.routing, route, map(Rule.of, queues), system.wheel)
        self._check()
        self.services = list(map(self._services, queues))
        """For each queue, the disciplines with their limits that it may have, by rising limit."""
        self.visit_times = list(map(self._visit_times, queues))

    def hopeless(self, fill_rate: float) -> list[str]:
        """The products whose shelf life no plan can keep, since one minimum run outlasts it."""
        if "minimum-run" in self.over:
            return []
        return [
            queue.name
            for queue in self.system.queues
            if queue.has_shelf_life and queue.shelf_life and queue.minimum_run
            if not queue.has_target
            if queue.shelf_life
            < fill_rate
            * min(
                queue.minimum_run / (queue.arrival_rate * queue.units),
                queue.longest_hold or math.inf,
            )
        ]

    def without_shelf_lives(self, names: Collection[str]) -> "Space":
        queues = (q.replace(shelf_life=None) if q.name in names else q for q in self.system.queues)
        system = self.system.replace(queues=tuple(queues))
        return Space(system, self.over, self.most_visits, self.largest_batch, self.period)

    def _check(self) -> None:
        if not self.over:
            raise InputError("Choose at least one thing to change")
        has_rounds = self.system.wheel and self.system.wheel.rounds
        if self.reorders and has_rounds and "wheel" not in self.over:
            raise InputError('To reorder a wheel with rounds of its own, let the "wheel" change')
        if self.designs and len(self.system.queues) > _MOST_QUEUES_TO_DESIGN:
            raise InputError(
                f"Wheels and minimum runs are designed for up to {_MOST_QUEUES_TO_DESIGN} products"
            )
        if self.over == {"batch"} and not self.batchable:
            raise InputError("No queue has a batch handling time, so batches would save nothing")
        if not len(self.system.queues) <= self.most_visits <= limits.VISITS:
            raise InputError("A round needs a visit for each queue, and may have at most 5,000")
        if not 1 <= self.largest_batch <= 1000:
            raise InputError("The largest batch must lie between 1 and 1,000")

    def _services(self, queue: Queue) -> list[tuple[Discipline, int | None]]:
        """A limited queue loses its limit only if its discipline may change too."""
        options: list[tuple[Discipline, int | None]] = []
        if "limit" in self.over:
            options += [("limited", limit) for limit in sorted({*_LIMITS, queue.limit or 1})]
        if "discipline" in self.over and (options or not queue.limit):
            options += [(discipline, None) for discipline in _FREE]
        return list(dict.fromkeys([*options, (queue.discipline, queue.limit)]))

    def _visit_times(self, queue: Queue) -> list[float | None]:
        if "visit-time-limit" not in self.over:
            return [queue.visit_time_limit]
        times = {float(f"{count * queue.service.mean:.2g}") for count in _SERVICES_IN_A_VISIT}
        return [*sorted(times | {queue.visit_time_limit or min(times)}), None]

    def _present_route(self, routing: Routing) -> Route:
        if routing == "priority":
            return tuple(range(len(self.system.queues)))
        has_rounds = self.system.wheel and self.system.wheel.rounds
        return tuple(sequence_of(self.system)) if has_rounds else self.system.route

    def plan(
        self, routing: Routing, route: Route, rules: Iterable[Rule], wheel: Wheel | None = None
    ) -> Plan:
        """With one spelling for the routes that this routing cannot tell apart."""
        rules = tuple(rules)
        if routing == "oldest-first" or not (self.reorders or "wheel" in self.over):
            route = self._present_route(routing)
        if routing == "priority":
            route = tuple(dict.fromkeys(route))
        elif wheel is None and all(rule.discipline != "globally-gated" for rule in rules):
            route = canonical(route)  # With those, it matters where a round begins.
        return Plan(routing, route, rules, wheel)

    def is_simulated(self, plan: Plan) -> bool:
        return plan.needs_simulation or resolved(self.system, BEST) == SIMULATION

    @property
    def reorders(self) -> bool:
        return bool({"order", "table"} & self.over)

    @property
    def designs(self) -> bool:
        return bool({"wheel", "minimum-run"} & self.over)

    def system_of(self, plan: Plan) -> System:
        queues = [
            queue if Rule.of(queue) == rule else rule.applied_to(queue)
            for queue, rule in zip(self.system.queues, plan.rules, strict=True)
        ]
        changed = self.system.replace(queues=queues, routing=plan.routing, wheel=plan.wheel)
        if plan.routing != "priority":
            is_kept = plan.route == self.present.route and self.present.routing != "priority"
            is_kept = is_kept and plan.wheel == self.present.wheel
            return changed if is_kept else with_route(changed, plan.route)
        if plan.route == self._present_route("priority"):
            return changed
        colors = queue_colors(changed)
        return changed.replace(
            queues=[queues[row].replace(color=colors[row]) for row in plan.route]
        )

    def listed(self, most: int) -> list[Plan] | None:
        """Every plan, or None if there are more than `most`."""
        if self.designs:
            return None
        sizes = [
            range(1, self.largest_batch + 1) if row in self.batchable else [rule.batch_size]
            for row, rule in enumerate(self.present.rules)
        ]
        options = list(zip(self.services, self.visit_times, sizes, strict=True))
        others = math.prod(len(own) for each in options for own in each)
        count = len(self.system.queues)
        if others * (math.factorial(count - 1) if self.reorders else 1) > most:
            return None
        if "table" in self.over and (
            count > _MOST_QUEUES_IN_LISTED_TABLES or self.most_visits > 16
        ):
            return None
        routes = list(islice(self._routes(), most // others + 1))
        rankings = permutations(range(count)) if self.reorders else routes
        ways = dict.fromkeys(
            self.plan(routing, route, (), self.system.wheel)
            for routing in self.routings
            for route in (islice(rankings, most + 1) if routing == "priority" else routes)
        )
        if max(len(ways), len(routes)) * others > most:
            return None
        rules = (
            [
                rule._replace(discipline=way, limit=limit, visit_time_limit=time, batch_size=size)
                for (way, limit), time, size in product(*choices)
            ]
            for rule, choices in zip(self.present.rules, options, strict=True)
        )
        plans = (way._replace(rules=each) for each in product(*rules) for way in ways)
        return list(filter(is_possible, plans))

    def _routes(self) -> Iterator[Route]:
        count = len(self.system.queues)
        if "table" in self.over:
            yield from self._tables((0,))
        elif "order" in self.over:
            yield from ((0, *rest) for rest in permutations(range(1, count)))
        if not self.reorders or ("table" not in self.over and len(self.present.route) > count):
            yield self.present.route

    def _tables(self, start: Route) -> Iterator[Route]:
        count = len(self.system.queues)
        missing = count - len(set(start))
        if not missing and is_sensible(start) and canonical(start) == start:
            yield start
        if len(start) + max(missing, 1) <= self.most_visits:
            for row in range(count):
                if row != start[-1]:
                    yield from self._tables((*start, row))
