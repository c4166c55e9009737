"""Synthetic job logs, from a plain simulation that shares no code with Pollgui's."""

import heapq
import math
from collections import deque

import numpy as np

START = np.datetime64("2025-03-03T06:00:00")


def draws(time, random):
    while True:
        if time.scv:
            yield from random.gamma(1 / time.scv, time.mean * time.scv, 1000).tolist()
        else:
            yield time.mean


class Week:
    """Open from START's time of day, for so many hours on each of so many days."""

    def __init__(self, hours=24, days=7, hour=60):
        self.day, self.open_day, self.days = 24 * hour, hours * hour, days
        self.open_share = hours * days / 168

    def working(self, clock):
        days, rest = divmod(clock, self.day)
        weeks, day = divmod(days, 7)
        today = min(rest, self.open_day) if day < self.days else 0
        return (weeks * self.days + min(day, self.days)) * self.open_day + today

    def on_clock(self, working):
        days, rest = divmod(working, self.open_day)
        weeks, day = divmod(days, self.days)
        return (7 * weeks + day) * self.day + rest


class Machine:
    """Every customer is an event, and stands in a real queue. All times are gamma distributed."""

    def __init__(self, system, seed, always=None):
        self.system, self.always, self.now = system, always, 0.0
        self.random = random = np.random.default_rng(seed)
        self.gaps = [draws(q.interarrival, random) for q in system.queues]
        self.times, self.lines, self.events = {}, [deque() for _ in system.queues], []
        for row in range(len(system.queues)):
            self.schedule(row, 0.0)

    def schedule(self, row, after):
        clock = after + next(self.gaps[row]) / (self.always.open_share if self.always else 1)
        heapq.heappush(
            self.events, (self.always.working(clock) if self.always else clock, clock, row)
        )

    def admit(self):
        while self.events[0][0] <= self.now:
            arrival, clock, row = heapq.heappop(self.events)
            self.lines[row].append((arrival, clock))
            self.schedule(row, clock)

    def spend(self, time):
        if id(time) not in self.times:
            self.times[id(time)] = draws(time, self.random)
        work = next(self.times[id(time)])
        if failures := self.system.breakdowns:
            count, repair = self.random.poisson(work / failures.mean_uptime), failures.repair
            work += self.random.gamma(count / repair.scv, repair.mean * repair.scv) if count else 0
        self.now += work
        self.admit()

    def visit(self, row):
        q, line, began = self.system.queues[row], self.lines[row], self.now
        left = len(line) if q.discipline == "gated" else q.limit or math.inf
        while line and left and self.now - began < (q.visit_time_limit or math.inf):
            (arrival, clock), start = line.popleft(), self.now
            self.spend(q.service)
            left -= 1
            yield q.name, arrival, start, self.now, clock

    def choose(self, place):
        route, routing = self.system.route, self.system.routing
        ahead = [(place + step) % len(route) for step in range(1, len(route) + 1)]
        if routing == "fixed":
            return ahead[0]
        if not any(self.lines):
            self.now = self.events[0][0]
            self.admit()
        waiting = [at for at in ahead if self.lines[route[at]]]
        if routing == "oldest-first":
            return min(waiting, key=lambda at: self.lines[route[at]][0])
        return min(waiting, key=route.__getitem__) if routing == "priority" else waiting[0]

    def jobs(self):
        route, place = self.system.route, 0
        while True:
            yield from self.visit(here := route[place])
            place = self.choose(place)
            if route[place] != here or self.system.routing == "fixed":
                self.spend(self.system.switchover(here, route[place]))


def jobs_of(system, count, seed=0, always=None):
    """(queue name, arrival, start, end) for each job, in working time."""
    jobs = Machine(system, seed, always).jobs()
    return [next(jobs)[:4] for _ in range(count)]


def jobs_on_clock(system, count, week, always=False, seed=0):
    jobs = Machine(system, seed, week if always else None).jobs()
    return [
        (
            name,
            clock if always else week.on_clock(arrival),
            week.on_clock(start),
            week.on_clock(end),
        )
        for name, arrival, start, end, clock in (next(jobs) for _ in range(count))
    ]


def stamps(minutes, start=START):
    return (start + (60 * np.array(minutes)).round().astype(int)).tolist()


def log_text(jobs, spell=str):
    """As CSV, with minutes turned into timestamps to the second."""
    names, *times = zip(*jobs, strict=True)
    columns = [map(spell, stamps(own)) for own in times]
    lines = (f"J{n},{','.join(row)}" for n, row in enumerate(zip(names, *columns, strict=True)))
    return "job,product,arrived,started,finished\n" + "\n".join(lines) + "\n"
