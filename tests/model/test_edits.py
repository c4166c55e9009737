import pytest

from pollgui import Changeover, InputError
from pollgui.model import edits
from pollgui.presentation import row_edits
from pollgui.presentation.colors import queue_colors
from tests.systems import three_queues

ROUTED = three_queues().replace(
    visit_order=("Q3", "Q1", "Q3", "Q2"),
    changeovers=(
        Changeover(5, 0, source="Q3", target="Q1"),
        Changeover(7, 0, source="Q2", target="Q3"),
    ),
)


def switchovers(system):
    return [time.mean for time in system.switchovers]


def test_renaming_is_followed_even_when_two_names_swap():
    q1, _, q3 = ROUTED.queues
    swapped = edits.replace_queues(ROUTED, {0: q1.replace(name="Q3"), 2: q3.replace(name="Q1")})
    assert swapped.visit_order == ("Q1", "Q3", "Q1", "Q2")
    assert switchovers(swapped) == [5, 1, 1, 7]


def test_deleting_drops_the_visits_and_changeovers_of_that_queue():
    smaller = row_edits.delete_queues(ROUTED, [0])
    assert smaller.visit_order == ("Q3", "Q2")
    assert switchovers(smaller) == [1, 7]
    with pytest.raises(InputError, match="at least one queue"):
        row_edits.delete_queues(ROUTED, [0, 1, 2])


def test_moving_keeps_the_route_and_the_colours():
    moved = row_edits.move_queues(ROUTED, [1, 2], -1)
    assert moved.names == ("Q2", "Q3", "Q1")
    assert switchovers(moved) == [5, 1, 1, 7]
    assert queue_colors(moved)[2] == queue_colors(ROUTED)[0]
    assert row_edits.move_queues(ROUTED, [0], -1) == ROUTED


def test_a_duplicate_has_its_own_name_and_colour_and_the_same_changeovers():
    larger = row_edits.duplicate_queues(ROUTED, [0])
    assert larger.names == ("Q1", "Q1 2", "Q2", "Q3")
    assert len(set(queue_colors(larger))) == 4
    assert larger.switchover(3, 1).mean == 5


def test_added_queues_do_not_overload_the_server():
    assert row_edits.add_queues(ROUTED, 50).load < 1
