"""The server's rules, each written once. The player and the tuned kernel both follow them."""

import math

import numpy as np

from pollgui.methods.simulation.kernel.draws import gamma, uniform
from pollgui.methods.simulation.kernel.jit import compiled, inlined, is_seldom_called
from pollgui.methods.simulation.kernel.records import Head, Plan, Rule, Server, Table
from pollgui.model.disciplines import GATES, TAKES
from pollgui.model.system import ROUTINGS

AT_THE_VISIT = GATES.index("visit")
AT_THE_ROUND = GATES.index("round")
TAKES_ALL = TAKES.index("all")
TAKES_ONE = TAKES.index("one")

FIXED = ROUTINGS.index("fixed")
OLDEST_FIRST = ROUTINGS.index("oldest-first")
PRIORITY = ROUTINGS.index("priority")

NOWHERE = -1

# Rounding must not put a round before the orders that join at the same opening.
_JUST_AFTER = 1 + 1e-13
_NEARLY_ALL = 1 - 1e-9


@inlined
def ready_time(rule: Rule, orders: Table) -> float:
    """When the minimum run is complete or the longest hold is over, for these unserved orders."""
    if len(orders) == 0:
        return math.inf
    held_until: float = orders[0].arrival + rule.longest_hold
    units = 0.0
    for order in orders:
        units += order.units
        if units >= _NEARLY_ALL * rule.minimum_run or order.arrival >= held_until:
            return min(float(order.arrival), held_until)
    return held_until


@inlined
def is_ready(head: Head, now: float) -> bool:
    return head.ready <= now


@inlined
def _gate(rule: Rule, server: Server) -> float:
    if rule.gate == AT_THE_VISIT:
        return server.now
    if rule.gate == AT_THE_ROUND:
        return server.round_gate
    return math.inf


@inlined
def begin_visit(plan: Plan, server: Server, position: int) -> None:
    """The server has reached this position, and any changeover is behind it."""
    has_come_round = position <= server.position
    server.round_gate = server.now if has_come_round else min(server.round_gate, server.now)
    server.position, server.queue = position, plan.route[np.uint64(position)]
    server.began, server.served = server.now, 0
    server.gate = _gate(plan.rules[server.queue], server)


@inlined
def visit_goes_on(rule: Rule, server: Server, head: Head) -> bool:
    return (
        head.arrival <= min(server.now, server.gate)
        and server.served < rule.limit
        and server.now - server.began < rule.longest_visit
    )


@inlined
def customers_left(rule: Rule, server: Server, present: int) -> int:
    """For a rule that does not take all: the visit ends once only so many still wait."""
    if rule.takes == TAKES_ONE:
        return max(present - 1, 0)
    left = 0
    for _ in range(present):
        u, server.seed = uniform(server.seed)
        left += u >= rule.chance
    return left


@inlined
def stops_after_service(rule: Rule, server: Server) -> bool:
    if not rule.stops_by_chance:
        return False
    u, server.seed = uniform(server.seed)
    return u >= rule.chance


@inlined
def end_visit(server: Server) -> None:
    server.gate = -math.inf


@inlined
def following(plan: Plan, position: int) -> int:
    return position + 1 if position + 1 < len(plan.route) else 0


@inlined
def search_starts_after(plan: Plan, server: Server) -> int:
    """By priority, the search for a ready queue begins at the top of the table."""
    return len(plan.route) - 1 if plan.routing == PRIORITY else server.position


@inlined
def next_position(plan: Plan, server: Server, heads: Table) -> int:
    """Where on the route the server goes after a visit, or NOWHERE if it is to rest."""
    if plan.never_rests:
        return following(plan, server.position)
    if plan.routing == OLDEST_FIRST:
        return _oldest_ready(heads, server.now)
    if plan.period > 0:
        return _next_in_round(plan, server, heads)
    position = search_starts_after(plan, server)
    for _ in range(len(plan.route)):
        position = following(plan, position)
        if is_ready(heads[plan.route[np.uint64(position)]], server.now):
            return position
    return NOWHERE


@inlined
def _oldest_ready(heads: Table, now: float) -> int:
    oldest, earliest = NOWHERE, math.inf
    for queue in range(len(heads)):
        came = heads[queue].on_clock if is_ready(heads[queue], now) else math.inf
        oldest, earliest = queue if came < earliest else oldest, min(came, earliest)
    return oldest


@inlined
def _next_in_round(plan: Plan, server: Server, heads: Table) -> int:
    for position in range(server.position + 1, server.round_end):
        if plan.routing == FIXED or is_ready(heads[plan.route[position]], server.now):
            return position
    return NOWHERE


@inlined
def needs_changeover(plan: Plan, server: Server, target: int) -> bool:
    """Staying at a queue takes none, unless the server never rests."""
    return plan.never_rests or target != server.queue


@inlined
def changeover_law(plan: Plan, server: Server, target: int) -> int:
    if plan.never_rests:
        return int(plan.switch_laws[0, np.uint64(server.position)])
    return int(plan.switch_laws[server.queue, target])


@inlined
def round_is_due(plan: Plan, server: Server) -> float:
    """When the wheel's next round may begin."""
    if len(plan.rounds_due) == 0:
        return server.rounds * plan.period * _JUST_AFTER
    listed = min(server.rounds, len(plan.rounds_due) - 1)
    return float(plan.rounds_due[listed] + (server.rounds - listed) * plan.period) * _JUST_AFTER


@inlined
def begin_round(plan: Plan, server: Server) -> None:
    turn = server.rounds % (len(plan.round_starts) - 1)
    server.position, server.round_end = plan.round_starts[turn] - 1, plan.round_starts[turn + 1]
    server.round_gate = math.inf
    server.rounds += 1


@inlined
def first_ready_time(heads: Table) -> float:
    soonest = math.inf
    for queue in range(len(heads)):
        soonest = min(soonest, heads[queue].ready)
    return soonest


@inlined
def rest_until(plan: Plan, server: Server, moment: float) -> None:
    """For a server without a wheel, while no queue is ready."""
    server.now = moment
    if plan.routing == FIXED and len(plan.route) > len(plan.rules):
        # Without switch-overs it circles infinitely fast, so an arrival finds it anywhere.
        u, server.seed = uniform(server.seed)
        server.position = int(u * len(plan.route))


@compiled
def skip_empty_rounds(plan: Plan, server: Server, gap: float) -> tuple[float, float, float]:
    """For a server that never rests: time to skip before an arrival, with its mean and variance.

    The arrival is `gap` away. The last rounds before it are left to be played out in full.
    """
    is_seldom_called()
    mean, variance = plan.round_mean, plan.round_variance
    spread = variance / mean
    room = gap * _NEARLY_ALL - plan.settling_time - mean
    if room * spread > 4 * mean**2 and room > 2 * mean:
        # By then the server has forgotten where it was, so any moment in a round is as good.
        u, server.seed = uniform(server.seed)
        return room - u * mean, room - mean / 2, mean**2 / 12
    rounds = np.floor((room - 5 * math.sqrt(gap * spread)) / mean)
    if rounds < 1:
        return 0.0, 0.0, 0.0
    if spread == 0:
        return rounds * mean, rounds * mean, 0.0
    time, server.seed = gamma(rounds * mean / spread, server.seed)
    return time * spread, rounds * mean, rounds * variance


@inlined
def is_worth_skipping(plan: Plan, gap: float) -> bool:
    return gap > plan.settling_time + 2 * plan.round_mean


@inlined
def working_time(plan: Plan, on_clock: float) -> float:
    """The open time that has passed by a moment on the clock."""
    if plan.week == 0:
        return on_clock
    weeks = np.floor(on_clock / plan.week)
    rest, passed = on_clock - weeks * plan.week, weeks * plan.open_week
    for span in range(len(plan.open_spans)):
        passed += max(min(rest, plan.open_spans[span, 1]) - plan.open_spans[span, 0], 0.0)
    return float(passed)
