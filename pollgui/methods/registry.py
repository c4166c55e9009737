"""The table of methods. An entry here shows up in the window, the command line and the exports."""

from collections.abc import Callable
from dataclasses import dataclass

from pollgui.basics.errors import InputError, quoted, suggestion
from pollgui.basics.numbers import Floats
from pollgui.methods.formulas import (
    exact,
    heavy_traffic,
    interpolation,
    large_switchover,
    light_traffic,
    pcl,
    refined,
)
from pollgui.methods.formulas.moments import Moments
from pollgui.methods.requirements import (
    BINOMIAL,
    GLOBAL_GATE,
    SIMULATED,
    STANDARD,
    Requirement,
    cyclic_order,
    no_limited_service,
    one_global_gate,
    poisson_arrivals,
    uncovered,
)
from pollgui.model.system import System

BEST = "best"
EXACT = "exact"
REFINED = "refined"
PAPER = "interpolation"
SIMULATION = "simulation"

# Beyond this a cubic method is no longer quick, and the paper's formula is very accurate.
_MOST_VISITS_FOR_BEST = 300


@dataclass(frozen=True)
class Method:
    key: str
    label: str
    summary: str
    waits: Callable[[Moments, Floats], Floats] | None
    """Mean waits by load and queue; None for the simulation."""
    requires: tuple[Requirement, ...]
    dashes: tuple[float, ...] = ()
    """Its line in every plot: lengths of dashes and gaps, or () for solid."""
    cubic: bool = False
    """Whether its time grows with the cube of the number of queues."""
    covers: frozenset[str] = STANDARD
    """The features of a system that it takes into account. It refuses all others."""

    @property
    def name_in_print(self) -> str:
        """A legend or a table may end up in another paper, where "the paper" means that one."""
        return "Boon et al." if self.key == PAPER else self.label

    def obstacle(self, system: System) -> str | None:
        unmet = filter(None, (check(system) for check in self.requires))
        return uncovered(system, self.covers) or next(unmet, None)


_CLOSED_FORM = (no_limited_service, cyclic_order)

# Most accurate first: `best` takes the first that applies.
METHODS = {
    method.key: method
    for method in (
        Method(
            EXACT,
            "Exact",
            "The true mean waits, for Poisson (purely random) arrivals.",
            exact.waits,
            (no_limited_service, poisson_arrivals, one_global_gate),
            cubic=True,
            covers=STANDARD | BINOMIAL | {GLOBAL_GATE},
        ),
        Method(
            REFINED,
            "Refined",
            "The exact solver, corrected for arrivals that are not Poisson. Usually within 1%.",
            refined.waits,
            (no_limited_service,),
            cubic=True,  # and solid like `exact`, with which it coincides wherever both apply
        ),
        Method(
            PAPER,
            "Paper's formula",
            "The closed form of Boon, Winands, Adan and van Wijk. Usually within a few per cent.",
            interpolation.waits,
            _CLOSED_FORM,
            (3, 2.5),
            covers=STANDARD | BINOMIAL,
        ),
        Method(
            SIMULATION,
            "Simulation",
            "Covers every system, to the precision that you set.",
            None,
            (),
            (9, 1.5, 2, 1.5),
            covers=SIMULATED,
        ),
        Method(
            "pcl",
            "Conservation law",
            "The classic approximation from the pseudo-conservation law, for Poisson arrivals.",
            pcl.waits,
            (*_CLOSED_FORM, poisson_arrivals),
            (7, 4),
        ),
        Method(
            "heavy-traffic",
            "Heavy traffic",
            "Right only as the load nears 1. For comparison.",
            heavy_traffic.waits,
            _CLOSED_FORM,
            (5, 2, 1, 2),
            covers=STANDARD | BINOMIAL,
        ),
        Method(
            "light-traffic",
            "Light traffic",
            "Right only at low loads. For comparison.",
            light_traffic.waits,
            _CLOSED_FORM,
            (1, 2),
            covers=STANDARD | BINOMIAL,
        ),
        Method(
            "large-switchover",
            "Large switch-overs",
            "Right only when switch-overs are long and constant. For comparison.",
            large_switchover.waits,
            _CLOSED_FORM,
            (5, 2, 1, 2, 1, 2),
        ),
    )
}


def best_method(system: System) -> Method:
    """The paper's formula can be a fifth off for binomial disciplines, so those are simulated."""
    trusts_paper = not (METHODS[PAPER].obstacle(system) or system.features.keys() & BINOMIAL)
    if len(system.route) > _MOST_VISITS_FOR_BEST and trusts_paper:
        return METHODS[PAPER]
    for method in METHODS.values():
        if not method.obstacle(system) and (method.key != PAPER or trusts_paper):
            return method
    raise InputError(f"No method applies: even simulation {METHODS[SIMULATION].obstacle(system)}")


def resolved(system: System, key: str) -> str:
    """The key that `best` stands for; any other as it is. The method may not apply."""
    try:
        return best_method(system).key if key == BEST else key
    except InputError:
        return SIMULATION


def choose(system: System, key: str) -> Method:
    """The method of that name, or an error that says why not and which one applies."""
    if key == BEST:
        return best_method(system)
    if key not in METHODS:
        raise InputError(f"unknown method {quoted(key)}. {suggestion(str(key), [BEST, *METHODS])}")
    if obstacle := METHODS[key].obstacle(system):
        raise InputError(f'The method "{key}" {obstacle}; use "{best_method(system).key}"')
    return METHODS[key]


def gives_percentiles(system: System, key: str) -> bool:
    """Those by formula are for exhaustive and gated queues."""
    return key == SIMULATION or (key in (EXACT, REFINED) and not uncovered(system, STANDARD))
