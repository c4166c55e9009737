"""The server's route. A log shows no visit to an empty queue, so a route is judged by how often it
would have the server pass a queue in which someone was waiting."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pollgui.fitting.log.jobs import Jobs

Route = tuple[int, ...]

_VISITS_EXAMINED = 2000
_MOST_QUEUES_SEARCHED = 12
_TABLE_MUST_GAIN = 0.03


def infer_route(jobs: Jobs) -> tuple[Route, float]:
    """The route, from the queue served first, and the share of switches that contradict it."""
    judge = _Judge(jobs)
    best = _likeliest_cycle(jobs)
    if len(best) <= _MOST_QUEUES_SEARCHED and judge(best) > 0:
        while judge(better := min(_one_queue_moved(best), key=judge)) < judge(best):
            best = better
        table = min(_repeated_rounds(judge.visited, len(best)), key=judge, default=best)
        if judge(table) < judge(best) - _TABLE_MUST_GAIN:
            best = table
    first = best.index(jobs.queue[0])
    return best[first:] + best[:first], judge(best)


class _Judge:
    def __init__(self, jobs: Jobs) -> None:
        lasts = jobs.lasts[:_VISITS_EXAMINED]
        self.visited: list[int] = jobs.queue[lasts].tolist()
        waiting = jobs.waiting_since(lasts) < jobs.end[lasts, None]
        self._waiting: list[list[bool]] = waiting.tolist()
        self._scores: dict[Route, float] = {}

    def __call__(self, route: Route) -> float:
        if route not in self._scores:
            at, broken = route.index(self.visited[0]), 0
            for waiting, target in zip(self._waiting, self.visited[1:], strict=False):
                passed = False
                while route[at := (at + 1) % len(route)] != target:
                    passed = passed or waiting[route[at]]
                broken += passed
            self._scores[route] = broken / max(len(self.visited) - 1, 1)
        return self._scores[route]


def _likeliest_cycle(jobs: Jobs) -> Route:
    """From the first queue on, always to the successor that comes most often for its size."""
    count, visited = len(jobs.names), jobs.queue[jobs.firsts]
    moves = np.bincount(visited[:-1] * count + visited[1:], minlength=count**2).reshape(count, -1)
    affinity = moves / np.maximum(moves.sum(axis=0), 1)
    route = [int(visited[0])]
    while len(route) < count:
        affinity[:, route[-1]] = -1
        route.append(int(affinity[route[-1]].argmax()))
    return tuple(route)


def _one_queue_moved(route: Route) -> Iterator[Route]:
    for at, queue in enumerate(route):
        rest = route[:at] + route[at + 1 :]
        yield from ((*rest[:place], queue, *rest[place:]) for place in range(len(route)))


def _repeated_rounds(visited: list[int], count: int) -> Iterator[Route]:
    """The commonest stretches from one visit of a queue to its next that take in every queue."""
    for anchor in range(count):
        marks = [at for at, queue in enumerate(visited) if queue == anchor]
        rounds = Counter(tuple(visited[a:b]) for a, b in pairwise(marks) if b - a <= 4 * count)
        complete = [route for route, _ in rounds.most_common() if len(set(route)) == count]
        yield from complete[:3]
