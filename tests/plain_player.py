"""The rules as docs/file-format.md words them, in plain Python with no code from the player."""

import math
from collections import deque
from itertools import accumulate, count

import numpy as np

from pollgui import Breakdowns, Calendar, Changeover, Distribution, Project, Shift, Wheel
from tests.systems import queue, system

WEEKDAYS = Calendar([Shift(("mon", "tue", "wed", "thu", "fri"), "06:00", "22:00")], "always")


class PlainPlayer:
    """Each queue's orders are (arrival, on the clock, units, work). Changeovers are constant."""

    def __init__(self, model, orders):
        self.model, self.now = model, 0.0
        self.lines = [deque(own) for own in orders]
        self.starts = [[] for _ in orders]
        by_rows = model.routing in ("oldest-first", "priority")
        self.at = len(orders) - 1 if by_rows else model.route[-1]

    def first_customer(self, row):
        size, line = self.model.queues[row].batch_size, self.lines[row]
        return line[size - 1][:2] if len(line) >= size else (math.inf, math.inf)

    def ready_at(self, row):
        rule, line = self.model.queues[row], self.lines[row]
        totals = zip(accumulate(order[2] for order in line), line, strict=True)
        complete = next((o[0] for units, o in totals if units >= (rule.minimum_run or 0)), math.inf)
        held = line[0][0] + (rule.longest_hold or math.inf) if line else math.inf
        return max(min(complete, held), self.first_customer(row)[0])

    def go_to(self, row):
        if row != self.at or self.model.has_fixed_round:
            self.now += self.model.switchover(self.at, row).mean
        self.at = row

    def visit(self, round_gate=None):
        rule, began = self.model.queues[self.at], self.now
        gate = {"gated": began, "globally-gated": round_gate}.get(rule.discipline, math.inf)
        for served in count():
            if served == rule.limit or self.now - began >= (rule.visit_time_limit or math.inf):
                return
            if self.first_customer(self.at)[0] > min(self.now, gate):
                return
            self.now += rule.batch_handling
            for _ in range(rule.batch_size):
                self.starts[self.at].append(self.now)
                self.now += self.lines[self.at].popleft()[3]

    def rest_while_none_is_ready(self):
        self.now = max(self.now, min(map(self.ready_at, range(len(self.lines)))))

    def play_rounds(self, until):
        model = self.model
        for number in count():
            if model.wheel:
                self.now = max(self.now, number * model.wheel.period + 1e-9)
            gate = None
            for row in model.rounds[number % len(model.rounds)]:
                if model.routing == "skip-empty" and not model.wheel:
                    self.rest_while_none_is_ready()
                if self.now >= until:
                    return
                if model.routing == "fixed" or self.ready_at(row) <= self.now:
                    self.go_to(row)
                    gate = self.now if gate is None else gate
                    self.visit(gate)

    def play(self, until):
        if self.model.routing in ("fixed", "skip-empty"):
            self.play_rounds(until)
        while self.now < until:
            self.rest_while_none_is_ready()
            ready = [row for row in range(len(self.lines)) if self.ready_at(row) <= self.now]
            if self.model.routing == "oldest-first":
                ready.sort(key=lambda row: self.first_customer(row)[1])
            self.go_to(ready[0])
            self.visit()
        return self.starts


def random_mix(seed, tuned_only=False, random_server=True):
    """Any features together, at a load that all of them can bear."""
    random = np.random.default_rng(seed)

    def maybe(value, chance=0.35):
        return value if random.random() < chance else None

    routing = ("fixed", "skip-empty", "oldest-first", "priority")[seed % 4]
    has_rounds = routing in ("fixed", "skip-empty")
    names, queues = "ABCD"[: random.integers(2, 5)], []
    for name, rate in zip(names, 0.4 * random.dirichlet(np.full(len(names), 3)), strict=True):
        rules = ["exhaustive", "gated", "limited"]
        rules += ["globally-gated"] if has_rounds and not tuned_only else []
        rule, may_wait = str(random.choice(rules)), routing != "fixed" and not tuned_only
        spreads = random.choice([0.3, 1, 2], 3)
        own = queue(
            name,
            rate,
            rule,
            spreads[0],
            (1, spreads[1]),
            (random.uniform(0.1, 0.6), spreads[2] * random_server),
            limit=8 if rule == "limited" else None,
            visit_time_limit=maybe(9.5, 0.2),
            order_size=maybe(Distribution(2, 0.5)),
            group=maybe("Light", 0.5),
            batch_size=maybe(2, 0.2) or 1,
            batch_handling=maybe(0.1, 0.15) or 0,
            minimum_run=maybe(random.integers(2, 6), 0.6 * may_wait),
            longest_hold=maybe(12, 0.5 * may_wait),
        )
        queues.append(own)
    rounds = [list(random.permutation(list(names)).tolist()), list(names[1:])]
    model = system(
        *queues,
        routing=routing,
        visit_order=maybe((*names, names[-2]) if len(names) > 2 else None),
        changeovers=[Changeover(0.8, 0, source="A", target="B")],
        switchover_on=maybe("entering", 0.5) or "leaving",
        breakdowns=maybe(Breakdowns(40, Distribution(2, 1)), 0.35 * random_server),
        calendar=maybe(WEEKDAYS),
        wheel=maybe(Wheel(8, maybe(rounds, 0.5)), 0.6 * (has_rounds and not tuned_only)),
    )
    if "Light" in model.groups:
        within = Changeover(0.05, 0, source="Light", target="Light")
        model = model.replace(changeovers=(*model.changeovers, within))
    return Project([model], "h").scenarios[0]
