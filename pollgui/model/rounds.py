"""A round of visits, in which the first follows the last."""

from typing import TypeVar

Stop = TypeVar("Stop")


def legs_of(route: tuple[Stop, ...]) -> list[tuple[Stop, Stop]]:
    """Each visit with the one after it."""
    return list(zip(route, route[1:] + route[:1], strict=True))


def without_repeats(route: tuple[Stop, ...]) -> tuple[Stop, ...]:
    """With successive visits to one queue made one."""
    return tuple(stop for at, stop in enumerate(route) if stop != route[at - 1]) or route[:1]
