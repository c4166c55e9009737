"""The paper's test systems."""

from collections.abc import Iterable, Sequence
from itertools import product, starmap
from typing import NamedTuple

import numpy as np

from pollgui.model.disciplines import Discipline
from pollgui.model.distribution import Distribution
from pollgui.model.queue import Queue
from pollgui.model.system import System

SIZES = (2, 3, 4, 5)
LOADS = (0.1, 0.3, 0.5, 0.7, 0.9, 0.99)
ARRIVAL_SCVS = (0.25, 1.0, 2.0)
USUAL_SCVS = (0.25, 1.0)
# The paper's text says 2 and 5, but its table follows from these.
HIGH_SCVS = (2.0, 10.0)
RATIOS = (1, 5)


class Case(NamedTuple):
    discipline: Discipline
    queues: int
    load: float
    scv_arrival: float
    scv_service: float
    scv_switchover: float
    imbalance_arrival: int
    imbalance_service: int
    switchover_ratio: int

    def system(self) -> System:
        """Arrival rates fall, and service times rise, in equal steps along the queues."""
        rates = np.linspace(self.imbalance_arrival, 1, self.queues)
        rates /= rates.mean()
        services = np.linspace(1, self.imbalance_service, self.queues)
        services *= self.load / (rates @ services)
        return System(
            "Test bed",
            tuple(
                Queue(
                    f"Q{at + 1}",
                    self.discipline,
                    Distribution(1 / rate, self.scv_arrival),
                    Distribution(service, self.scv_service),
                    Distribution(self.switchover_ratio * service, self.scv_switchover),
                )
                for at, (rate, service) in enumerate(zip(rates, services, strict=True))
            ),
        )


def cases(
    disciplines: Iterable[Discipline],
    arrival_scvs: Sequence[float] = ARRIVAL_SCVS,
    other_scvs: Sequence[float] = USUAL_SCVS,
) -> list[Case]:
    grid = product(
        disciplines, SIZES, LOADS, arrival_scvs, other_scvs, other_scvs, RATIOS, RATIOS, RATIOS
    )
    return list(starmap(Case, grid))
