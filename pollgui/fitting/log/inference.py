"""The whole system behind a job log, with an account of what was inferred."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pollgui.fitting.closures import long_gaps
from pollgui.fitting.diagnostics import diagnose
from pollgui.fitting.fits import keeping_both_moments
from pollgui.fitting.log.disciplines import Rule, infer_disciplines
from pollgui.fitting.log.jobs import Jobs
from pollgui.fitting.log.route import Route, infer_route
from pollgui.fitting.log.switchovers import Leg, switchover_samples
from pollgui.fitting.sample import Sample
from pollgui.model.distribution import Distribution
from pollgui.model.errors import located
from pollgui.model.numbers import Floats, percent
from pollgui.model.progress import Progress
from pollgui.model.queue import Queue
from pollgui.model.system import Changeover, System
from pollgui.model.units import readable_duration

_FEW_SWITCHES = 30
_DOUBTFUL_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Inferred:
    system: System
    observed_waits: Floats
    notes: list[str]
    has_closures: bool


def infer_system(
    jobs: Jobs, name: str, seconds_per_unit: float, leave_out_gaps: bool, progress: Progress
) -> Inferred:
    return _Inference(jobs, seconds_per_unit, leave_out_gaps).run(name, progress)


class _Inference:
    def __init__(self, jobs: Jobs, seconds_per_unit: float, leave_out_gaps: bool) -> None:
        self._jobs, self._unit, self._leave_out = jobs, seconds_per_unit, leave_out_gaps
        self._notes: list[str] = []
        with located("the arrivals"):
            arrivals = Sample.between(jobs.arrival)
        long = long_gaps(arrivals)
        self._closures = np.sort(jobs.arrival, kind="stable")[:-1][long] + arrivals.values[long] / 2
        """The middle of each time in which nothing arrived at any queue."""

    def run(self, name: str, progress: Progress) -> Inferred:
        jobs = self._jobs
        route, contradicted = infer_route(jobs)
        rules = infer_disciplines(jobs)
        self._describe(route, contradicted)
        legs = self._switchovers(route)
        leaving = {source: time for (source, _), time in reversed(legs.items())}
        rows = list(dict.fromkeys(route))
        queues, waits = [], []
        for done, row in enumerate(rows):
            progress(done / len(rows))
            with located(jobs.names[row]):
                queues.append(self._queue(row, rules[row], leaving[row]))
            arrival, start = jobs.arrival[jobs.of_queue[row]], jobs.start[jobs.of_queue[row]]
            counted = (start - arrival)[self._is_open(arrival, start)]
            waits.append(counted.mean() / self._unit if len(counted) else np.nan)
        changeovers = tuple(
            Changeover.of(time, jobs.names[source], jobs.names[target])
            for (source, target), time in legs.items()
            if time is not leaving[source]
        )
        order = tuple(jobs.names[row] for row in route) if len(route) > len(rows) else None
        system = System(name, tuple(queues), order, changeovers)
        return Inferred(system, np.array(waits), self._notes, len(self._closures) > 0)

    def _is_open(self, since: Floats, until: Floats) -> NDArray[np.bool_]:
        """Which stretches of time count."""
        if not self._leave_out:
            return np.ones(len(since), dtype=bool)
        same: NDArray[np.bool_] = self._closures.searchsorted(since) == self._closures.searchsorted(
            until
        )
        return same

    def _describe(self, route: Route, contradicted: float) -> None:
        jobs, notes = self._jobs, self._notes
        span = readable_duration(jobs.end.max() - jobs.arrival.min())
        order = " → ".join(jobs.names[row] for row in route[:30]) + " …" * (len(route) > 30)
        notes.append(f"Read {len(jobs.queue):,} jobs in {len(jobs.firsts):,} visits over {span}.")
        notes.append(f"Visit order: {order}; {percent(1 - contradicted, 0)} of the switches agree.")
        if contradicted > _DOUBTFUL_SHARE:
            notes.append("The server seems to keep no fixed order, so trust the model with care.")
        if (overlap := float(np.mean(jobs.pause < 0))) > 0.02:
            notes.append(
                f"{percent(overlap, 0)} of the jobs start before the previous one ends, but the "
                "model has one server. Does the log hold several machines?"
            )
        if jobs.usual_pause:
            pause = readable_duration(jobs.usual_pause)
            notes.append(f"The usual {pause} between two jobs of a visit counts as service time.")
        if count := len(self._closures):
            action = "They were left out" if self._leave_out else "Consider leaving them out"
            notes.append(f"Long gaps: {count} without any arrival, such as nights. {action}.")

    def _switchovers(self, route: Route) -> dict[Leg, Distribution]:
        jobs = self._jobs
        samples = switchover_samples(jobs, route, self._is_open(jobs.end[:-1], jobs.start[1:]))
        pooled = np.concatenate(list(samples.values()))
        if len(pooled):
            self._notes.append(
                f"Switch-overs come from the {len(pooled):,} pauses between consecutive queues at "
                "whose start the next job was already waiting."
            )
        for (source, target), pauses in samples.items():
            if len(pauses) < _FEW_SWITCHES:
                seen = f"{jobs.names[source]} → {jobs.names[target]} was seen {len(pauses)} times"
                guess = "the average of the others" if len(pooled) else "0"
                self._notes.append(
                    f"The switch-over {seen}, so it is "
                    + ("rough." if len(pauses) else f"{guess}.")
                )
        return {leg: self._time(own if len(own) else pooled) for leg, own in samples.items()}

    def _time(self, seconds: Floats) -> Distribution:
        if len(seconds) < 2 or not seconds.any():
            return Distribution(float(seconds.sum()) / self._unit, 0)
        return keeping_both_moments(Sample(seconds / self._unit))

    def _queue(self, row: int, rule: Rule, switchover: Distribution) -> Queue:
        jobs, name = self._jobs, self._jobs.names[row]
        own = jobs.of_queue[row]
        arrivals = np.sort(jobs.arrival[own], kind="stable")
        gaps = Sample.between(arrivals).without(~self._is_open(arrivals[:-1], arrivals[1:]))
        services = (jobs.end[own] - jobs.start[own] + jobs.usual_pause).round(6)
        services = services[self._is_open(jobs.start[own], jobs.end[own])]
        interarrival, service = self._time(gaps.values), self._time(services)
        queue = Queue(name, rule.discipline, interarrival, service, switchover, rule.limit)
        agreeing = percent(1 - rule.broken, 0)
        self._notes.append(
            f"{name}: {len(own):,} jobs; {queue.rule}, as in {agreeing} of its visits."
        )
        for what, sample in (("arrivals", gaps), ("service", Sample(services))):
            self._notes += [f"{name}, {what}. {warning}" for warning in diagnose(sample)]
        return queue
