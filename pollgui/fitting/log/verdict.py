"""Whether a model's waits agree with those in the log that it came from."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pollgui.basics.names import name_key
from pollgui.basics.numbers import Floats, brief, percent
from pollgui.fitting.log.jobs import Jobs
from pollgui.methods.results.result import Result
from pollgui.model.system import System

_BATCHES = 8
_STUDENT_99 = 3.5
_MATTERS_OVERALL, _MATTERS_FOR_A_QUEUE = 0.1, 0.25
_FURTHEST_MATCH = 0.15
_OTHER_LOAD = 0.03
_NEVER_NOISE = 2.0
_FEWEST_JOBS_JUDGED = 40
_UNKNOWN_CAUSE = (
    "The log shows no clear cause. The model takes the demand to be steady, and the orders for "
    "different products to be independent."
)


class Observed(NamedTuple):
    """Mean waits in working time, for each queue and then for all jobs."""

    names: Sequence[str]
    waits: Floats
    noise: Floats
    """How far each may be from the long-run mean, at 99%, judging by the parts of the log."""

    @staticmethod
    def of(jobs: Jobs, rows: Sequence[int], seconds_per_unit: float) -> "Observed":
        waits = (jobs.start - jobs.arrival) / seconds_per_unit
        samples = [*(waits[jobs.of_queue[row]] for row in rows), waits]
        return Observed(
            [jobs.names[row] for row in rows],
            np.array([own.mean() for own in samples]),
            np.array([*map(_noise, samples)]),
        )


def _noise(waits: Floats) -> float:
    if len(waits) < _FEWEST_JOBS_JUDGED:
        return np.inf
    means = [part.mean() for part in np.array_split(waits, _BATCHES)]
    return float(_STUDENT_99 * np.std(means, ddof=1) / np.sqrt(_BATCHES))


class Verdict(NamedTuple):
    text: str
    agrees: bool


def judge(
    observed: Observed, model: Result | None, causes: Sequence[str], unit: str, who: str
) -> Verdict:
    """`who` names the model at the start of a sentence."""
    cause = f"The likely cause: {causes[0]}." if causes else _UNKNOWN_CAUSE
    if model is None:
        return Verdict(f"{who} does not match the log: its queues grow without end. {cause}", False)
    names, seen, noise = observed
    row_of = {name_key(name): row for row, name in enumerate(model.queues)}
    waits = np.append(model.mean_wait[[row_of[name_key(n)] for n in names]], model.overall_wait)
    matters = np.append(np.full(len(names), _MATTERS_FOR_A_QUEUE), _MATTERS_OVERALL)
    tolerance = np.maximum(noise * np.where(matters > _MATTERS_OVERALL, 1.3, 1), matters * seen)
    is_off = abs(waits - seen) > tolerance
    is_off[-1] |= max(waits[-1], seen[-1]) > _NEVER_NOISE * min(waits[-1], seen[-1])

    def beside(at: int) -> str:
        return f"{brief(waits[at], 3)} {unit} in the model and {brief(seen[at], 3)} in the log"

    change = waits[-1] / seen[-1] - 1 if seen[-1] else 0
    overall = f"the mean wait is {beside(-1)}" + f" ({percent(change, 0, True)})" * bool(seen[-1])
    if is_off[-1]:
        return Verdict(f"{who} does not match the log: {overall}. {cause}", False)
    if abs(change) > _FURTHEST_MATCH:
        chance = f"up to {percent(noise[-1] / seen[-1], 0)}" if noise[-1] < np.inf else "that much"
        text = f"{who} cannot be confirmed by so short a log: {overall}"
        return Verdict(f"{text}, but chance alone can make {chance} difference.", False)
    if is_off.any():
        at = int(np.argmax(is_off * abs(waits - seen)))
        text = f"{who} matches the log overall: {overall}. But {names[at]} waits {beside(at)}."
        return Verdict(f"{text} {cause}", False)
    return Verdict(f"{who} matches the log within its noise: {overall}.", True)


def differences(own: System, logged: System) -> list[str]:
    """How a scenario differs from what a log shows, where that can explain other waits."""
    found = []
    if own.routing != logged.routing:
        found.append(f'its routing is "{own.routing}", but the log shows "{logged.routing}"')
    if abs(own.load / logged.load - 1) > _OTHER_LOAD:
        found.append(f"its load is {brief(own.load, 3)}, but the log's {brief(logged.load, 3)}")
    return found
