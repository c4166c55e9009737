"""Systems and independent formulas that many tests use."""

import numpy as np
from hypothesis import strategies as st

from pollgui import Calendar, Changeover, Distribution, Project, Queue, System, Wheel

E, G = "exhaustive", "gated"


def queue(name, rate, discipline=E, arrival_scv=1, service=(1, 1), switchover=(1, 1), **more):
    times = Distribution(1 / rate, arrival_scv), Distribution(*service), Distribution(*switchover)
    return Queue(name, discipline, *times, **more)


def system(*queues, **more):
    return System("Test", queues, **more)


def three_queues(disciplines=(E, E, E), **common):
    rates = (0.07, 0.21, 0.42)
    return system(
        *(queue(f"Q{i + 1}", rates[i], disciplines[i], **common) for i in range(3)),
    )


def with_every(model, **changes):
    return model.replace(queues=tuple(q.replace(**changes) for q in model.queues))


def many_queues(count, load=0.7, **common):
    weights = np.linspace(1, 5, count)
    rates = load * weights / weights.sum()
    return system(
        *(queue(f"Q{i + 1}", rate, (E, G)[i % 2], **common) for i, rate in enumerate(rates))
    )


loads = st.floats(0.02, 0.98)
means = st.floats(0.1, 10)
scvs = st.sampled_from([0, 0.1, 0.25, 0.7, 1, 2, 5])
disciplines = st.sampled_from([E, G])


@st.composite
def systems(draw, poisson=False, most=6):
    return system(
        *(
            queue(
                f"Q{i + 1}",
                draw(means),
                draw(disciplines),
                1 if poisson else draw(scvs),
                (draw(means), draw(scvs)),
                (draw(means), draw(scvs)),
            )
            for i in range(draw(st.integers(1, most)))
        )
    )


def conservation_law(system, load):
    """Σ ρ_i E[W_i] for Poisson arrivals and a cyclic order (Boxma and Groenendijk)."""
    rho = np.array([q.load for q in system.queues]) * load / system.load
    residual = np.array([q.service.mean * (1 + q.service.scv) / 2 for q in system.queues])
    total = sum(q.switchover.mean for q in system.queues)
    variance = sum(q.switchover.scv * q.switchover.mean**2 for q in system.queues)
    gated = np.array([q.discipline == G for q in system.queues])
    return (
        load * (rho @ residual) / (1 - load)
        + load * (variance + total**2) / (2 * total)
        + total * (load**2 - rho @ rho) / (2 * (1 - load))
        + total * (rho[gated] @ rho[gated]) / (1 - load)
    )


def random_plant(count, seed, batches=False):
    """A machine with unequal costs and a full changeover matrix."""
    random = np.random.default_rng(seed)
    rates = 0.65 * random.dirichlet(np.ones(count))
    queues = [
        queue(
            f"Q{i}",
            rate,
            (E, G)[random.integers(2)],
            random.choice([0.5, 1, 3]),
            cost=random.choice([1, 3, 20]),
            batch_handling=random.uniform(0.1, 0.5) * batches,
        )
        for i, rate in enumerate(rates)
    ]
    changeovers = [
        Changeover(random.uniform(0.2, 2), 0.2, source=a.name, target=b.name)
        for a in queues
        for b in queues
        if a is not b
    ]
    return system(*queues, changeovers=changeovers)


def bomberger(arrival_scv=1):
    """Bomberger's (1966) ten products in hours, on a known good wheel, and their holding costs."""
    demands = 400, 400, 800, 1600, 80, 80, 24, 340, 340, 400
    rates = 30000, 8000, 9500, 7500, 2000, 6000, 2400, 1300, 2000, 15000
    set_ups = 1, 1, 2, 1, 4, 2, 8, 4, 6, 1
    values = np.array([0.0065, 0.1775, 0.1275, 0.1, 2.785, 0.2675, 1.5, 5.9, 0.9, 0.04])
    queues = (
        queue(
            str(row + 1), demands[row] / 8, E, arrival_scv, (8 / rates[row], 0), (set_ups[row], 0)
        )
        for row in range(10)
    )
    rounds = [f"4 8 {rest}".split() for last in "1676" for rest in ("5 9", f"10 2 3 {last}")]
    model = system(*queues, switchover_on="entering", wheel=Wheel(187.41, rounds))
    return model, values * 0.1 / 240


def costed_bomberger(order_days=None, demand=1.0):
    """With its costs, on a fixed round. Demand is steady, or random in orders of so many days'."""
    model, holding_costs = bomberger(arrival_scv=0 if order_days is None else 1)
    set_up_costs, queues = (15, 20, 30, 10, 110, 50, 310, 130, 200, 5), []
    for own, holding, set_up in zip(model.queues, holding_costs, set_up_costs, strict=True):
        size = 8 * own.arrival_rate * order_days if order_days else 1
        queues.append(
            own.replace(
                interarrival=own.interarrival.scaled(size / demand),
                service=own.service.scaled(size),
                order_size=Distribution(size, 0) if order_days else None,
                changeover_cost=set_up,
                holding_cost=holding / 8,
                unit_value=2400 * holding,
                made_to="stock",
            )
        )
    return model.replace(queues=queues, wheel=None)


def costed_plant(seed, count=None):
    """8 to 30 products made to stock, open 80 hours a week. An odd seed gives them families."""
    random = np.random.default_rng(seed)
    count = count or int(random.integers(8, 31))
    shares = random.permutation(np.arange(1, count + 1) ** -random.uniform(0.5, 1.3))
    work = random.choice([0.1, 0.3, 0.6])
    rates = shares / shares.sum() * random.uniform(0.45, 0.8) / work
    families = random.integers(0, count // 5 + 2, count)
    queues = [
        queue(
            f"P{row + 1}",
            rates[row],
            E,
            random.choice([0.5, 1, 2]),
            (work, 0.4),
            (random.uniform(0.3, 2), 0.1),
            order_size=Distribution(100, 0.4),
            group=f"F{families[row]}" if seed % 2 else None,
            made_to="stock",
            changeover_cost=random.uniform(40, 300),
            holding_cost=random.uniform(4, 30) * 0.25 / 4171,
            shelf_life=640 if seed % 3 == 0 else None,
        )
        for row in range(count)
    ]
    model = system(*queues, switchover_on="entering", calendar=Calendar.of_hours(80))
    cleans = [
        Changeover(0.25, 0.1, source=a, target=b, cost=30)
        if a == b
        else Changeover(
            random.uniform(1, 3), 0.1, source=a, target=b, cost=random.uniform(200, 700)
        )
        for a in model.groups
        for b in model.groups
    ]
    return Project([model.replace(changeovers=cleans)], "h").scenarios[0]
