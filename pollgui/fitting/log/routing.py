"""How a logged server chooses its next queue, and when it leaves one."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pollgui.fitting.log.disciplines import Rule, infer_disciplines
from pollgui.fitting.log.jobs import Indices, Jobs, rows_by_key
from pollgui.fitting.log.route import Route, infer_route
from pollgui.model.rounds import legs_of
from pollgui.model.system import Routing

_JOBS_EXAMINED = 5000
_MOST_CELLS = 2_000_000
_FEWEST_CASES = 5
_IN_ORDER = 0.97
_ON_A_WHEEL = 0.8
_SAME_MOMENT_SECONDS = 0.5


class Policy(NamedTuple):
    routing: Routing
    route: Route
    """The round, or the queues by priority."""
    rules: list[Rule]
    contradicted: float
    """The share of the switches that go elsewhere."""
    mistakes: float = 0
    """How often the server acts against it, where that was counted to compare policies."""


def infer_policy(jobs: Jobs) -> Policy:
    route, contradicted = infer_route(jobs)
    if not jobs.has_arrivals:
        return _from_the_sequence_alone(jobs, route)
    fixed = Policy("fixed", route, infer_disciplines(jobs), contradicted)
    choices = _Choices(jobs)
    loses_no_time = (
        np.quantile(jobs.pause[: len(choices.left)][choices.left], 0.8) <= 0
        if choices.left.any()
        else True
    )
    stays = _stays_put(jobs, route)
    if len(jobs.names) == 1 or (stays is False and contradicted < 0.1):
        return fixed
    skipping, *others = (
        choices.policy("skip-empty", route, contradicted),
        choices.policy("oldest-first", route),
        choices.policy("priority", choices.ranking()),
    )
    best = min(skipping, *others, key=lambda policy: policy.mistakes)
    allowed = _as_good(best.mistakes)
    best = skipping if skipping.mistakes <= allowed else best
    if best.routing == "skip-empty" and (loses_no_time or stays is False):
        return fixed
    # Where one product has most orders, any rule keeps nearly all of them in order.
    if np.mean(np.diff(jobs.arrival[:_JOBS_EXAMINED]) >= 0) > _IN_ORDER:
        first_come = choices.policy("oldest-first", route, only=Rule(0, "limited", 1))
        return first_come if first_come.mistakes <= allowed else best
    return best


def _as_good(mistakes: float) -> float:
    """A plainer rule is kept unless it makes more mistakes than this."""
    return 1.15 * mistakes + 2


def _from_the_sequence_alone(jobs: Jobs, route: Route) -> Policy:
    visited = jobs.queue[np.append(True, np.diff(jobs.queue) != 0)][:_JOBS_EXAMINED].tolist()
    legs = set(legs_of(route))
    agreeing = np.mean([leg in legs for leg in pairwise(visited)] or [True])
    rules = [Rule(0, "exhaustive")] * len(jobs.names)
    return Policy(
        "fixed" if agreeing >= _ON_A_WHEEL else "skip-empty", route, rules, float(1 - agreeing)
    )


def _stays_put(jobs: Jobs, route: Route) -> bool | None:
    """Whether it spends no time on empty queues; None if the log does not show."""
    count = min(len(jobs.queue), 10 * _JOBS_EXAMINED) - 1
    pause, step = jobs.pause[:count], np.diff(jobs.queue[: count + 1])
    is_ready = jobs.oldest_waiting[1 : count + 1] < jobs.end[:count]
    switches = pause[(step != 0) & is_ready]
    typical = float(np.median(switches)) if len(switches) else 0.0
    delays = (jobs.start - jobs.arrival)[1 : count + 1][(step == 0) & ~is_ready]
    if len(delays) >= _FEWEST_CASES:
        return bool(np.median(delays) <= jobs.usual_pause + 0.25 * typical)
    places = np.argsort(list(dict.fromkeys(route)))[jobs.queue[: count + 1]]
    passed = (np.diff(places) - 1) % len(jobs.names)
    direct, detours = (pause[(step != 0) & is_ready & own] for own in (passed == 0, passed > 0))
    if min(len(direct), len(detours)) < _FEWEST_CASES or len(route) > len(jobs.names):
        return False if len(detours) < _FEWEST_CASES else None
    return bool(np.mean(detours) < 1.5 * np.mean(direct))


class _Choices:
    """What was waiting at the end of each job, and what the server did then."""

    def __init__(self, jobs: Jobs) -> None:
        count = min(len(jobs.queue) - 1, _JOBS_EXAMINED, _MOST_CELLS // len(jobs.names))
        self._jobs, self._at = jobs, np.arange(count)
        self._own, self._next = jobs.queue[:count], jobs.queue[1 : count + 1]
        self._since = jobs.waiting_since(self._at)
        self._waiting = self._since < jobs.end[:count, None]
        self._has_more = self._waiting[self._at, self._own]
        self.left = (self._own != self._next) & self._waiting[self._at, self._next]
        # An idle server has a choice too, if orders come together, as they do at an opening.
        together = self._since <= self._since.min(axis=1, keepdims=True) + _SAME_MOMENT_SECONDS
        self._woke = ~self._waiting.any(axis=1) & (together.sum(axis=1) > 1)
        self._at_waking = together[self._woke]

    def ranking(self) -> Route:
        """Next in rank is always the queue that was passed over least often for the others."""
        count = len(self._jobs.names)
        passed_over = np.zeros((count, count))
        np.add.at(passed_over, self._next[self.left], self._waiting[self.left])
        np.add.at(passed_over, self._next[self._woke], self._at_waking)
        np.fill_diagonal(passed_over, 0)
        left, ranked = list(range(count)), []
        while left:
            among = passed_over[np.ix_(left, left)]
            ranked.append(
                left.pop(int((among.sum(0) / (among.sum(0) + among.sum(1) + 1)).argmin()))
            )
        return tuple(ranked)

    def policy(
        self,
        routing: Routing,
        route: Route,
        contradicted: float | None = None,
        only: Rule | None = None,
    ) -> Policy:
        at, waiting = self._at, self._waiting
        if contradicted is None:
            keys = self._since if routing == "oldest-first" else np.argsort(route)
            keys = np.where(waiting, keys, np.inf)
            first = keys.min(axis=1, initial=np.inf)
            would_stay = keys[at, self._own] <= first
            contradicted = float(
                (keys[at, self._next] > first)[self.left].sum() / max(self.left.sum(), 1)
            )
        else:
            would_stay = waiting.sum(axis=1) == 1
        rules, mistakes = [], 0.0
        for own in rows_by_key(self._own, len(self._jobs.names)):
            tried = [only] if only else self._rules(own)
            found = [self._replay(rule, own, would_stay[own].tolist()) for rule in tried]
            allowed = _as_good(min(rule.broken for rule in found) * len(own))
            rules.append(next(rule for rule in found if rule.broken * len(own) <= allowed))
            mistakes += rules[-1].broken * len(own)
        mistakes += contradicted * self.left.sum() + self._mistakes_at_waking(routing, route)
        return Policy(routing, route, rules, contradicted, mistakes)

    def _mistakes_at_waking(self, routing: Routing, route: Route) -> float:
        """A rule that leaves a tie open is right only by chance."""
        places = np.argsort(list(dict.fromkeys(route)))
        keys = {
            "skip-empty": (places - places[self._own[self._woke], None] - 1) % len(places),
            "oldest-first": self._since[self._woke],
            "priority": places,
        }[routing]
        keys = np.where(self._at_waking, keys, np.inf)
        is_first = keys == keys.min(axis=1, keepdims=True)
        is_right = is_first[np.arange(len(keys)), self._next[self._woke]]
        return float((1 - is_right / is_first.sum(axis=1)).sum())

    def _rules(self, own: Indices) -> Iterator[Rule]:
        yield Rule(0, "exhaustive")
        ends = np.flatnonzero((self._next != self._own)[own])
        sizes = np.diff(ends, prepend=-1)[self._has_more[own][ends]]
        if len(sizes):
            yield Rule(0, "gated")
            for limit in sorted(
                {1, int(sizes.min()), *np.argsort(-np.bincount(sizes))[:3].tolist()} - {0}
            ):
                yield Rule(0, "limited", limit)

    def _replay(self, rule: Rule, own: Indices, would_stay: list[bool]) -> Rule:
        """With the share of the jobs after which the server stayed or left against the rule."""
        jobs = self._jobs
        columns = (
            jobs.start[own],
            jobs.oldest_left[own],
            self._has_more[own],
            (self._next == self._own)[own],
        )
        served, gate, mistakes = 0, 0.0, 0
        for start, oldest, has_more, stayed, chosen in zip(
            *map(np.ndarray.tolist, columns), would_stay, strict=True
        ):
            gate, served = gate if served else start, served + 1
            goes_on = served != rule.limit and (rule.discipline != "gated" or oldest <= gate)
            mistakes += has_more and stayed != (goes_on or chosen)
            served *= has_more and stayed and goes_on
        return rule._replace(broken=mistakes / max(len(own), 1))
