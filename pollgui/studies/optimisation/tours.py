"""Cyclic orders whose switches add up to little."""

from collections.abc import Sequence

Tour = tuple[int, ...]
Legs = Sequence[Sequence[float]]
"""By source and target."""

_MOST_STARTS = 30


def length_of(tour: Tour, legs: Legs) -> float:
    return sum(legs[tour[place - 1]][row] for place, row in enumerate(tour))


def nearest_first_tours(legs: Legs) -> list[Tour]:
    """From several starts, the shortest first. Each begins after its longest switch."""
    tours = {_nearest_first(start, legs) for start in range(min(len(legs), _MOST_STARTS))}
    return sorted(sorted(tours), key=lambda tour: round(length_of(tour, legs), 9))


def _nearest_first(start: int, legs: Legs) -> Tour:
    tour, left = [start], set(range(len(legs))) - {start}
    while left:
        tour.append(min(sorted(left), key=legs[tour[-1]].__getitem__))
        left.remove(tour[-1])
    first = max(
        range(len(tour)), key=lambda place: (legs[tour[place - 1]][tour[place]], -tour[place])
    )
    return tuple(tour[first:] + tour[:first])
