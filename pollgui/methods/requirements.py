"""What a method or an export covers, and what it can ask of a system besides.

Each function says what is amiss, or returns None.
"""

from collections.abc import Callable, Collection

from pollgui.model.system import System

Requirement = Callable[[System], str | None]

# A name belongs here only once `Moments` and the simulator both take the feature into account.
# Whatever is missing is refused, so a new field or discipline never gets another's figures.
STANDARD = frozenset(
    {
        *("discipline=exhaustive", "discipline=gated", "discipline=limited", "limit"),
        *("visit_order", "changeovers", "switchover_on=entering"),
        *("batch_size", "batch_handling", "breakdowns", "calendar"),
    }
)

BINOMIAL = frozenset({"discipline=binomial-gated", "discipline=binomial-exhaustive", "chance"})
GLOBAL_GATE = "discipline=globally-gated"

TUNED = STANDARD | {
    *("routing=skip-empty", "routing=oldest-first", "routing=priority"),
    *("visit_time_limit", "arrivals=always", "on_the_clock"),
}
"""What the tuned kernel covers. A system with anything more goes to the player."""

SIMULATED = TUNED | {
    *("wheel", "rounds", "minimum_run", "longest_hold"),
    *(*BINOMIAL, GLOBAL_GATE, "discipline=bernoulli", "discipline=decrementing"),
}
"""What the player covers."""


def uncovered(system: System, covers: Collection[str]) -> str | None:
    """The first of `System.features` that is not among those covered."""
    missing = (words for feature, words in system.features.items() if feature not in covers)
    return next((f"does not cover {words}" for words in missing), None)


def no_limited_service(system: System) -> str | None:
    for queue in system.queues:
        if queue.limit:
            return f"does not cover limited service, which {queue.name} has"
    return None


def one_global_gate(system: System) -> str | None:
    if GLOBAL_GATE not in system.features:
        return None
    if others := [queue.name for queue in system.queues if queue.traits.gate != "round"]:
        return f'covers "globally-gated" only if every queue has it, and {others[0]} does not'
    return cyclic_order(system)


def cyclic_order(system: System) -> str | None:
    if system.is_cyclic:
        return None
    return "does not cover polling tables, in which a queue has several visits a round"


def poisson_arrivals(system: System) -> str | None:
    for queue in system.queues:
        if queue.batch_size > 1:
            return f"needs Poisson arrivals, and the batches of {queue.name} are more regular"
        if queue.interarrival.shape != "exponential":
            return f"needs Poisson arrivals (exponential gaps, SCV 1), which {queue.name} lacks"
    return None
