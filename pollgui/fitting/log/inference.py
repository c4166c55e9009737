"""A system from a log of its jobs."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from pollgui.basics.errors import listed, located
from pollgui.basics.numbers import Floats, grouped, percent
from pollgui.basics.progress import Progress
from pollgui.fitting.diagnostics import diagnose
from pollgui.fitting.fits import keeping_both_moments
from pollgui.fitting.log.disciplines import Rule
from pollgui.fitting.log.jobs import FEWEST_JOBS
from pollgui.fitting.log.routing import Policy, infer_policy
from pollgui.fitting.log.switchovers import Leg, switches_by_pair, switchover_samples
from pollgui.fitting.log.timeline import Timeline
from pollgui.fitting.log.verdict import Observed
from pollgui.fitting.sample import Sample
from pollgui.model.distribution import Distribution
from pollgui.model.queue import Queue
from pollgui.model.system import Changeover, Side, System
from pollgui.model.units import readable_duration

_FEW_SWITCHES = 30
_DOUBTFUL_SHARE = 0.1
_PARTLY_ACTIVE = 0.7
_ROUTINGS = {
    "fixed": "The server keeps a fixed round, {}",
    "skip-empty": "The server skips empty queues, in the order {}",
    "oldest-first": "The server goes to the order that has waited longest",
    "priority": "The server goes by priority: {}",
}
_UNSTEADY = ("Trend", "Serial correlation", "Daily cycle", "Long gaps")


@dataclass(frozen=True, eq=False)
class Inferred:
    system: System
    observed: Observed | None
    """None for a log without arrivals."""
    notes: list[str]
    causes: list[str]
    """What may keep the model from matching the log, the likeliest first."""
    overlap: float
    """The share of the jobs that start before the previous one ends."""


def infer_system(
    line: Timeline, name: str, seconds_per_unit: float, progress: Progress
) -> Inferred:
    return _Inference(line, seconds_per_unit).run(name, progress)


class _Inference:
    def __init__(self, line: Timeline, seconds_per_unit: float) -> None:
        self._line, self._jobs, self._unit = line, line.jobs, seconds_per_unit
        self._notes, self._causes = list(line.notes), list(line.causes)
        self._rough: dict[str, None] = {}

    def run(self, name: str, progress: Progress) -> Inferred:
        jobs = self._jobs
        policy = infer_policy(jobs)
        self._describe(policy)
        side, own, legs = self._on_round(policy) if policy.routing == "fixed" else self._on_demand()
        rows, queues = list(dict.fromkeys(policy.route)), []
        for done, row in enumerate(rows):
            progress(done / len(rows))
            with located(jobs.names[row]):
                queues.append(self._queue(row, policy.rules[row], own[row]))
        if self._rough:
            self._notes.append(
                f"With so few jobs, the variability of {listed([*self._rough])} is rough."
            )
        changeovers = (Changeover.of(t, jobs.names[a], jobs.names[b]) for (a, b), t in legs.items())
        is_table = len(policy.route) > len(rows) and policy.routing in ("fixed", "skip-empty")
        system = System(
            name,
            tuple(queues),
            tuple(jobs.names[row] for row in policy.route) if is_table else None,
            tuple(changeovers),
            side,
            calendar=self._line.calendar and self._line.calendar.in_unit_of(self._unit),
            routing=policy.routing,
        )
        observed = Observed.of(jobs, rows, self._unit) if jobs.has_arrivals else None
        overlap = float(np.sum(jobs.pause < -0.05 * np.mean(jobs.end - jobs.start)))
        overlap /= max(len(jobs.pause), 1)
        return Inferred(system, observed, self._notes, self._causes, overlap)

    def _describe(self, policy: Policy) -> None:
        jobs, notes, route = self._jobs, self._notes, policy.route
        span = readable_duration(jobs.end.max() - jobs.arrival.min(), self._line.calendar)
        notes.append(f"Read {grouped(len(jobs.queue))} jobs over {span}.")
        order = " → ".join(jobs.names[row] for row in route[:30]) + " …" * (len(route) > 30)
        words = _ROUTINGS[policy.routing].format(order)
        if policy.routing == "oldest-first" and all(rule.limit == 1 for rule in policy.rules):
            words = "The server works first come, first served"
        notes.append(f"{words}; {percent(1 - policy.contradicted, 0)} of the switches agree.")
        if policy.contradicted > _DOUBTFUL_SHARE:
            self._causes.append(
                f"no routing rule explains the sequence ({percent(policy.contradicted, 0)} of the "
                "switches go elsewhere), as with a planner's own schedule"
            )
        if jobs.usual_pause:
            pause = readable_duration(jobs.usual_pause)
            notes.append(f"The usual {pause} between two jobs of a visit counts as service time.")
        if jobs.has_arrivals and (standing := self._standing_share()) > _DOUBTFUL_SHARE / 4:
            self._causes.insert(
                0,
                f"the server stands still for {percent(standing, 0)} of the time although work is "
                "waiting, as with breakdowns, breaks, missing material or held-back orders",
            )

    def _standing_share(self) -> float:
        """Pauses far longer than a switch, while the next job was there."""
        jobs = self._jobs
        unused = jobs.start[1:] - np.maximum(jobs.end[:-1], jobs.arrival[1:])
        longest = max(len(jobs.names), 4) * min(jobs.usual_switch, 1e300) + np.mean(
            jobs.end - jobs.start
        )
        return float(unused[unused > longest].sum() / max(np.ptp(jobs.start), 1e-9))

    def _on_round(
        self, policy: Policy
    ) -> tuple[Side, dict[int, Distribution], dict[Leg, Distribution]]:
        jobs, samples = self._jobs, switchover_samples(self._jobs, policy.route)
        pooled = np.concatenate([np.zeros(0), *samples.values()])
        for (source, target), pauses in samples.items():
            if len(pauses) < _FEW_SWITCHES:
                times = {0: "never seen", 1: "seen once"}.get(len(pauses))
                leg = f"{jobs.names[source]} → {jobs.names[target]}"
                seen = f"{leg} was {times or f'seen {len(pauses)} times'}"
                guess = "the average of the others" if len(pooled) else "0"
                self._notes.append(
                    f"The switch-over {seen}, so it is {'rough' if len(pauses) else guess}."
                )
        legs = {leg: self._time(own if len(own) else pooled) for leg, own in samples.items()}
        leaving = {source: time for (source, _), time in reversed(legs.items())}
        return "leaving", leaving, {leg: t for leg, t in legs.items() if t is not leaving[leg[0]]}

    def _on_demand(self) -> tuple[Side, dict[int, Distribution], dict[Leg, Distribution]]:
        """Each queue's own time, on the side that explains more, and the pairs that stand out."""
        pairs = {leg: own for leg, own in switches_by_pair(self._jobs).items() if len(own)}
        pooled = np.concatenate([np.zeros(0), *pairs.values()])

        def by_owner(end: int) -> dict[int, Floats]:
            parts = defaultdict(list)
            for leg, own in pairs.items():
                parts[leg[end]].append(own)
            return {row: np.concatenate(own) for row, own in parts.items()}

        sides = by_owner(0), by_owner(1)
        leaving, entering = (sum(own.var() * len(own) for own in side.values()) for side in sides)
        end = int(entering <= 1.05 * leaving)
        usual = {row: own.mean() for row, own in sides[end].items()}
        odd = {
            leg: self._time(own)
            for leg, own in pairs.items()
            if len(own) >= FEWEST_JOBS
            and abs(own.mean() - usual[leg[end]])
            > max(4 * own.std(ddof=1) / np.sqrt(len(own) - 2), 0.1 * usual[leg[end]])
        }
        rows = range(len(self._jobs.names))
        times = {row: self._time(sides[end].get(row, pooled)) for row in rows}
        return "entering" if end else "leaving", times, odd

    def _time(self, seconds: Floats) -> Distribution:
        if len(seconds) < 2 or not seconds.any():
            return Distribution(float(seconds.sum()) / self._unit, 0)
        return keeping_both_moments(Sample(seconds / self._unit))

    def _queue(self, row: int, rule: Rule, switchover: Distribution) -> Queue:
        jobs, name, own = self._jobs, self._jobs.names[row], self._jobs.of_queue[row]
        services = (jobs.end[own] - jobs.start[own] + jobs.usual_pause).round(6)
        size = None
        if jobs.quantity is not None and len(sizes := jobs.quantity[own][jobs.quantity[own] > 0]):
            size = Distribution(
                float(sizes.mean()), round(float(sizes.var() / sizes.mean() ** 2), 12)
            )
        times = self._gap(row), self._time(services), switchover
        queue = Queue(name, rule.discipline, *times, rule.limit, order_size=size)
        evidence = f"; {queue.rule}, which agrees {percent(1 - rule.broken, 0)} of the time"
        count = f"{grouped(len(own))} jobs" if len(own) > 1 else "1 job"
        self._notes.append(f"{name}: {count}{evidence if jobs.has_arrivals else ''}.")
        if rule.broken > 2 * _DOUBTFUL_SHARE:
            self._causes.append(f"no discipline explains when the server leaves {name}")
        if len(own) >= FEWEST_JOBS:
            self._diagnose(name, "service", Sample(services))
        return queue

    def _gap(self, row: int) -> Distribution:
        jobs, line, own = self._jobs, self._line, self._jobs.of_queue[row]
        whole = float(np.ptp(line.arrivals)) * len(jobs.queue) / max(len(jobs.queue) - 1, 1)
        whole = float(np.ptp(jobs.window)) if len(jobs.window) else whole
        at_random = Distribution(whole / len(own) / self._unit, 1)
        if not jobs.has_arrivals or len(own) < FEWEST_JOBS or not np.ptp(line.arrivals[own]):
            return at_random
        gaps = Sample.between(line.arrivals[own])
        is_on_clock = jobs.is_dated and line.calendar is None
        self._diagnose(jobs.names[row], "arrivals", gaps if is_on_clock else Sample(gaps.values))
        if gaps.values.sum() >= _PARTLY_ACTIVE * whole:
            return self._time(gaps.values)
        self._causes.append(f"{jobs.names[row]} is ordered in only a part of the period")
        return self._time(gaps.values).replace(mean=at_random.mean)

    def _diagnose(self, name: str, what: str, sample: Sample) -> None:
        for warning in diagnose(sample):
            if warning.startswith("Few observations"):
                self._rough[name] = None
                continue
            self._notes.append(f"{name}, {what}. {warning}")
            if (topic := warning.partition(":")[0]) in _UNSTEADY:
                self._causes.append(f"{name} is not steady ({topic.lower()} in its {what})")
