"""The sizes that Pollgui accepts."""

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import grouped

QUEUES = 1_000
VISITS = 5_000
ROUNDS = 100
SCENARIOS = 5_000
PROJECT_BYTES = 50_000_000
DATA_BYTES = 500_000_000
DATA_ROWS = 5_000_000
DATA_COLUMNS = 2_000
DATA_CELLS = 100_000_000
SHIFTS = 100
HOLIDAYS = 5_000
HISTORY_ORDERS = 1_000_000
HISTORY_YEARS = 30
WEEKS = 160
NAME_LENGTH = 200
DATA_VALUES = 100_000
# Squares and ratios of times in this range stay far from overflow.
SHORTEST_TIME = 1e-15
LONGEST_TIME = 1e15
MOST_MONEY = 1e18
LARGEST_SCV = 1e6
LARGEST_COUNT = 1_000_000
LOWEST_AVAILABILITY = 0.01


def check_count(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"there are {grouped(count)} {what}; the limit is {grouped(most)}")
