"""Whether a history kept the model's promises, as far as chance can explain."""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import Literal, NamedTuple

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.methods.simulation.samples import Sample, samples
from pollgui.model.fill_rate import FillRate
from pollgui.model.lead_time import USUAL_SHARE
from pollgui.model.system import System
from pollgui.studies.replay.ledger import quantile
from pollgui.studies.replay.stock import Shelf

Promise = Literal["stock", "lead time"]

_RUNS = 12
_PIECES = 4
_COARSE = Settings(precision=0.1, most_customers=600_000)
_FALSE_ALARMS = 0.01
_WITH_A_PATTERN = 0.15
_WORTH_SAYING = 0.005


class Misses(NamedTuple):
    """For each queue, the weight of its orders and the part of that which missed the promise."""

    weight: Floats
    missed: Floats


class Record(NamedTuple):
    """A history's misses, also of a promise that is a little easier and a little harder.

    The model's own figures are only so precise, and a disagreement must hold despite that.
    """

    weight: Floats
    missed: Floats
    if_easier: Floats
    if_harder: Floats


class Scatter(NamedTuple):
    """Misses in stretches of the model's own random demand, by stretch and queue."""

    misses: list[Misses]
    duration: float
    """Of a stretch, in the result's unit."""


class Judgement(NamedTuple):
    expected: float
    actual: float
    """The shares that keep the promise."""
    is_beyond_chance: bool
    rows: list[int]
    """The queues that by themselves did worse than chance explains."""

    @property
    def is_worse(self) -> bool:
        return bool(self.rows) or (self.is_beyond_chance and self.actual < self.expected)


def promised_shares(system: System) -> Floats:
    targets = (queue.target_lead_time for queue in system.queues)
    return np.array([target.share if target else USUAL_SHARE for target in targets])


def scatter_of(result: Result, wanted: FillRate, progress: Progress) -> dict[Promise, Scatter]:
    """Each promise is set so that these runs keep it, since only their scatter is wanted."""
    runs = list(samples(result.system, result.load, result.mean_wait, _COARSE, _RUNS, progress))
    shares, duration = promised_shares(result.system), runs[0].duration / _PIECES
    by_queue = [_pieces(runs, row, share, wanted) for row, share in enumerate(shares.tolist())]
    table = np.array(by_queue).transpose(1, 3, 2, 0)  # By promise, piece, weight or missed, queue.
    promises: tuple[Promise, ...] = ("stock", "lead time")
    return {
        promise: Scatter([Misses(*piece) for piece in pieces], duration)
        for promise, pieces in zip(promises, table, strict=True)
    }


def _pieces(runs: Sequence[Sample], row: int, share: float, wanted: FillRate) -> Floats:
    """By promise, weight or missed, and piece."""
    orders = [(run.orders[row], run.counted[row]) for run in runs]
    shelves = [Shelf(own["arrival"], own["end"], own["units"]) for own, _ in orders]
    lead_times = [(own["end"] - own["arrival"])[counted] for own, counted in orders]
    level = float(np.median([shelf.least_level(wanted) for shelf in shelves]))
    promised = quantile(np.concatenate(lead_times), share)
    sums = np.zeros((2, 2, len(runs), _PIECES))
    for run, ((own, counted), shelf) in enumerate(zip(orders, shelves, strict=True)):
        since = own["arrival"][counted] - runs[run].began
        piece = (since * _PIECES // runs[run].duration).astype(np.intp).clip(0, _PIECES - 1)
        weights = shelf.weights(wanted.of)[counted]
        short = weights - shelf.served(level, wanted.of)[counted]
        figures = weights, short, np.ones(len(piece)), lead_times[run] > promised
        sums[:, :, run] = np.reshape([np.bincount(piece, x, _PIECES) for x in figures], (2, 2, -1))
    return sums.reshape(2, 2, -1)


def judge(
    history: Record, expected: Floats, scatter: Scatter, duration: float, has_pattern: bool
) -> Judgement:
    """`expected` is each queue's share of misses, and `duration` that of the history.

    A pattern in the demand is itself beyond chance, so less is then needed to show its harm.
    """
    counted = np.flatnonzero(history.weight > 0)
    weights, missed = (np.array(column) for column in zip(*scatter.misses, strict=True))
    deviations = missed - weights * missed.sum(axis=0) / weights.sum(axis=0).clip(1e-300)
    deviations *= math.sqrt(scatter.duration / duration) / weights.mean(axis=0).clip(1e-300)

    doubtless = np.clip(expected * history.weight, history.if_easier, history.if_harder)

    def chance_of_as_many(rows: np.ndarray) -> tuple[float, float, float]:
        parts = history.weight[rows] / history.weight[rows].sum()
        mean, actual = (
            parts @ expected[rows],
            doubtless[rows].sum() / history.weight[rows].sum(),
        )
        return mean, actual, _gamma_tail(actual, mean, float((deviations[:, rows] @ parts).var()))

    rows = []
    for row in counted.tolist():
        mean, actual, chance = chance_of_as_many(np.array([row]))
        if chance < _FALSE_ALARMS / len(counted) and actual > mean + _WORTH_SAYING:
            rows.append(row)
    mean, actual, chance = chance_of_as_many(counted)
    is_unlikely = chance < (_WITH_A_PATTERN if has_pattern else _FALSE_ALARMS / 2)
    is_unlikely |= chance > 1 - _FALSE_ALARMS / 2
    is_beyond = is_unlikely and abs(actual - mean) > _WORTH_SAYING
    return Judgement(1 - mean, 1 - history.missed.sum() / history.weight.sum(), is_beyond, rows)


def _gamma_tail(value: float, mean: float, variance: float) -> float:
    """Misses come in bunches, so their share is skewed. This is Wilson and Hilferty's form."""
    if mean <= 0 or variance <= 0:
        return 0.5 if value == mean else float(value < mean)
    spread = variance / (9 * mean**2)
    return 1 - NormalDist(1 - spread, math.sqrt(spread)).cdf((max(value, 0) / mean) ** (1 / 3))
