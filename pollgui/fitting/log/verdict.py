"""Whether a model's waits agree with those in the log that it came from."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import Floats, brief, percent
from pollgui.fitting.log.jobs import Jobs
from pollgui.methods.result import Result

_BATCHES = 8
_STUDENT_99 = 3.5
_MATTERS_OVERALL, _MATTERS_FOR_A_QUEUE = 0.1, 0.25
_NEVER_NOISE = 2.0
_FEWEST_JOBS_JUDGED = 40
_UNKNOWN_CAUSE = (
    "orders for different products come together, or the demand varies over the period; "
    "the model takes the streams to be steady and independent"
)


class Observed(NamedTuple):
    """Mean waits in working time, for each queue and then for all jobs."""

    waits: Floats
    noise: Floats
    """How far each may be from the long-run mean, at 99%, judging by the parts of the log."""

    @staticmethod
    def of(jobs: Jobs, rows: Sequence[int], seconds_per_unit: float) -> "Observed":
        waits = (jobs.start - jobs.arrival) / seconds_per_unit
        samples = [*(waits[jobs.of_queue[row]] for row in rows), waits]
        return Observed(
            np.array([own.mean() for own in samples]), np.array([*map(_noise, samples)])
        )


def _noise(waits: Floats) -> float:
    if len(waits) < _FEWEST_JOBS_JUDGED:
        return np.inf
    means = [part.mean() for part in np.array_split(waits, _BATCHES)]
    return float(_STUDENT_99 * np.std(means, ddof=1) / np.sqrt(_BATCHES))


class Verdict(NamedTuple):
    text: str
    agrees: bool


def judge(observed: Observed, model: Result | None, causes: Sequence[str], unit: str) -> Verdict:
    seen, noise = observed
    cause = f"The likely cause: {causes[0] if causes else _UNKNOWN_CAUSE}."
    if model is None:
        text = "The model does not match the log: its queues grow without end."
        return Verdict(f"{text} {cause}", False)
    waits = np.append(model.mean_wait, model.overall_wait)
    matters = np.append(np.full(len(model.queues), _MATTERS_FOR_A_QUEUE), _MATTERS_OVERALL)
    tolerance = np.maximum(noise * np.where(matters > _MATTERS_OVERALL, 1.3, 1), matters * seen)
    is_off = abs(waits - seen) > tolerance
    is_off[-1] |= max(waits[-1], seen[-1]) > _NEVER_NOISE * min(waits[-1], seen[-1])

    def beside(at: int) -> str:
        return f"{brief(waits[at], 3)} {unit} in the model and {brief(seen[at], 3)} in the log"

    if is_off[-1]:
        return Verdict(
            f"The model does not match the log: the mean wait is {beside(-1)}. {cause}", False
        )
    if is_off.any():
        at = int(np.argmax(is_off * abs(waits - seen)))
        text = f"The model matches the log overall, but {model.queues[at]} waits {beside(at)}."
        return Verdict(f"{text} {cause}", False)
    change = percent(waits[-1] / seen[-1] - 1 if seen[-1] else 0, 0, signed=True)
    return Verdict(
        f"The model matches the log within its noise: the mean wait is {beside(-1)} ({change}).",
        True,
    )
