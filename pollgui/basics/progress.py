"""How slow work reports its progress and is stopped."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")

Progress = Callable[[float], None]
"""Called often, with the fraction done. It stops the work by raising Cancelled."""


class Cancelled(Exception):
    """The user no longer wants the result."""


def ignore_progress(fraction: float) -> None:
    """For callers that neither watch nor cancel."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """Progress for a step that takes the whole from `start` to `end`."""
    return lambda fraction: progress(start + fraction * (end - start))


def in_steps(items: Sequence[Item], progress: Progress) -> Iterator[tuple[Item, Progress]]:
    """Each item, with the progress for its equal part of the whole."""
    for at, item in enumerate(items):
        yield item, part_of(progress, at / len(items), (at + 1) / len(items))
