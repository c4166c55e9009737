"""The plans that an optimisation chooses from."""

import math
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import islice, permutations, product
from typing import NamedTuple

from pollgui.basics import limits
from pollgui.basics.errors import InputError, quoted, suggestion
from pollgui.methods.registry import BEST, SIMULATION, resolved
from pollgui.model.queue import Discipline, Queue
from pollgui.model.route_edits import with_route
from pollgui.model.system import ROUTINGS, Routing, System
from pollgui.presentation.colors import queue_colors

CHOICES = {
    "discipline": "Exhaustive or gated for each queue",
    "order": "The order of the queues",
    "table": "A polling table, which may visit a queue more often",
    "batch": "Batch sizes, for queues with a handling time",
    "routing": "The routing: fixed, skip-empty, oldest-first or priority",
    "limit": "The most customers in one visit",
    "visit-time-limit": "The longest visit",
}
LARGEST_BATCH = 20

Route = tuple[int, ...]

_FREE: tuple[Discipline, ...] = ("exhaustive", "gated")
_LIMITS = (1, 2, 3, 4, 6, 8, 12, 20, 35, 60, 100)
_SERVICES_IN_A_VISIT = (1, 2, 3, 5, 8, 12, 20, 35, 60)
_MOST_QUEUES_IN_LISTED_TABLES = 6


class Rule(NamedTuple):
    """The settings of one queue that a plan may change."""

    discipline: Discipline
    limit: int | None
    visit_time_limit: float | None
    batch_size: int

    @staticmethod
    def of(queue: Queue) -> "Rule":
        return Rule(queue.discipline, queue.limit, queue.visit_time_limit, queue.batch_size)


class Plan(NamedTuple):
    routing: Routing
    route: Route
    """The round; under "priority" the queues from first to last."""
    rules: tuple[Rule, ...]

    @property
    def needs_simulation(self) -> bool:
        return self.routing != "fixed" or any(r.limit or r.visit_time_limit for r in self.rules)

    def with_rule(self, row: int, rule: Rule) -> "Plan":
        return self._replace(rules=(*self.rules[:row], rule, *self.rules[row + 1 :]))


def usual_choices(system: System) -> list[str]:
    """The order and the disciplines, and whichever kinds of limit the system already has."""
    has = {"limit": "limit", "visit-time-limit": "visit_time_limit"}
    has_rounds = system.wheel and system.wheel.rounds
    return [
        *(["discipline"] if has_rounds else ["order", "discipline"]),
        *(key for key, feature in has.items() if feature in system.features),
    ]


def _possible_routings(system: System) -> list[Routing]:
    """A wheel needs rounds, and a minimum run needs a server that can pass a queue by."""
    routings = []
    for routing in ROUTINGS:
        with suppress(InputError):
            routings.append(system.replace(routing=routing).routing)
    return routings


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
    ) -> None:
        self.over = frozenset(choice.strip().lower().replace("_", "-") for choice in over)
        for choice in self.over - CHOICES.keys():
            raise InputError(f"cannot optimise {quoted(choice)}. {suggestion(choice, CHOICES)}")
        queues, self.system, self.largest_batch = system.queues, system, largest_batch
        self.most_visits = (
            max(2 * len(queues), len(system.route)) if most_visits is None else most_visits
        )
        self.batchable = [
            row for row, q in enumerate(queues) if "batch" in self.over and q.is_batched
        ]
        self.routings = _possible_routings(system) if "routing" in self.over else [system.routing]
        self.present = self.plan(
            system.routing, self._present_route(system.routing), map(Rule.of, queues)
        )
        self._check()
        self.services = list(map(self._services, queues))
        """For each queue, the disciplines with their limits that it may have, by rising limit."""
        self.visit_times = list(map(self._visit_times, queues))

    def _check(self) -> None:
        if not self.over:
            raise InputError("Choose at least one thing to change")
        if self.reorders and self.system.wheel and self.system.wheel.rounds:
            raise InputError('"order" and "table" do not cover a wheel with rounds of its own')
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
        return tuple(range(len(self.system.queues))) if routing == "priority" else self.system.route

    def plan(self, routing: Routing, route: Route, rules: Iterable[Rule]) -> Plan:
        """With one spelling for the routes that this routing cannot tell apart."""
        if routing == "oldest-first" or not self.reorders:
            route = self._present_route(routing)
        route = tuple(dict.fromkeys(route)) if routing == "priority" else canonical(route)
        return Plan(routing, route, tuple(rules))

    def is_simulated(self, plan: Plan) -> bool:
        return plan.needs_simulation or resolved(self.system, BEST) == SIMULATION

    @property
    def reorders(self) -> bool:
        return bool({"order", "table"} & self.over)

    def system_of(self, plan: Plan) -> System:
        queues = [
            queue if Rule.of(queue) == rule else queue.replace(**rule._asdict())
            for queue, rule in zip(self.system.queues, plan.rules, strict=True)
        ]
        changed = self.system.replace(queues=queues, routing=plan.routing)
        if plan.routing != "priority":
            return (
                changed
                if plan.route == canonical(changed.route)
                else with_route(changed, plan.route)
            )
        if plan.route == self._present_route("priority"):
            return changed
        colors = queue_colors(changed)
        return changed.replace(
            queues=[queues[row].replace(color=colors[row]) for row in plan.route]
        )

    def listed(self, most: int) -> list[Plan] | None:
        """Every plan, or None if there are more than `most`."""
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
            self.plan(routing, route, ())
            for routing in self.routings
            for route in (islice(rankings, most + 1) if routing == "priority" else routes)
        )
        if max(len(ways), len(routes)) * others > most:
            return None
        rules = (
            [Rule(*service, time, size) for service, time, size in product(*own)] for own in options
        )
        return [way._replace(rules=each) for each in product(*rules) for way in ways]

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
