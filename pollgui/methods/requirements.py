"""What a method can ask of a system. Each function says what is amiss, or returns None."""

from collections.abc import Callable

from pollgui.model.system import System

Requirement = Callable[[System], str | None]


def no_limited_service(system: System) -> str | None:
    for queue in system.queues:
        if queue.discipline == "limited":
            return f"does not cover limited service, which {queue.name} has"
    return None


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
