"""Each queue's discipline: the rule that the fewest of its visits break."""

from typing import NamedTuple

import numpy as np

from pollgui.fitting.log.jobs import Jobs, rows_by_key
from pollgui.model.disciplines import Discipline


class Rule(NamedTuple):
    broken: float
    """The share of visits that contradict it."""
    discipline: Discipline
    limit: int | None = None


def infer_disciplines(jobs: Jobs) -> list[Rule]:
    firsts, lasts = jobs.firsts, jobs.lasts
    gate, size = jobs.start[firsts], lasts - firsts + 1
    left_someone = jobs.oldest_left[lasts] < jobs.end[lasts]
    left_early_job = jobs.oldest_left[lasts] < gate
    served_latecomer = np.maximum.reduceat(jobs.arrival, firsts) > gate
    rules = []
    for visits in rows_by_key(jobs.queue[firsts], len(jobs.names)):
        left, sizes = left_someone[visits], size[visits]
        candidates = [
            Rule(float(left.mean()), "exhaustive"),
            Rule(float((left_early_job | served_latecomer)[visits].mean()), "gated"),
        ]
        if left_early_job[visits].any():
            limit = int(np.bincount(sizes[left]).argmax())
            broken = (sizes > limit) | (left & (sizes < limit))
            candidates.append(Rule(float(broken.mean()), "limited", limit))
        rules.append(min(candidates, key=lambda rule: rule.broken))
    return rules
