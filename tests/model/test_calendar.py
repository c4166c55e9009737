import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pollgui import Breakdowns, Calendar, Changeover, Distribution, InputError, Project, Shift
from pollgui.model.calendar import DAYS
from pollgui.model.calendar_text import parse_calendar
from pollgui.model.edits import in_other_unit
from pollgui.model.units import TimeScale
from tests.systems import queue, system, three_queues

shifts = st.builds(
    Shift.of,
    st.sets(st.sampled_from(DAYS), min_size=1).map(
        lambda days: tuple(sorted(days, key=DAYS.index))
    ),
    st.integers(0, 23).map(lambda hour: 60 * hour),
    st.integers(1, 24).map(lambda hours: 60 * hours),
)


@pytest.mark.parametrize(
    ("text", "hours", "days", "shift"),
    [
        ("Mon-Fri 06:00-22:00", 80, 5, 8),
        ("Mon–Fri 6-14, 14-22; Sat 06:00-12:00", 86, 6, 86 / 11),
        ("Sun-Thu 22:00-06:00", 40, 5, 8),
        ("daily 04:00-24:00", 140, 7, 10),
        ("Mo-Fr 6:00 bis 22:00 Uhr", 80, 5, 8),
        ("du lundi au vendredi 5h00-21h00", 80, 5, 8),
        ("ma t/m do 7.30-16.00", 34, 4, 8.5),
        ("Mon, Wed 8am-4pm", 16, 2, 8),
        ("24/7", 168, 7, 8),
        ("37.5 h a week", 37.5, 5, 7.5),
    ],
)
def test_shifts_as_people_write_them(text, hours, days, shift):
    calendar = parse_calendar(text)
    assert (calendar.hours, calendar.days, calendar.shift_seconds / 3600) == approx(
        (hours, days, shift)
    )


@pytest.mark.parametrize(
    "text", ["", "06:00-22:00", "Mon-Fri", "Mon-Fry 6-22", "Mon 6-25", "200 h"]
)
def test_what_is_no_calendar_is_refused(text):
    with pytest.raises(InputError):
        parse_calendar(text)


@given(st.lists(shifts, min_size=1, max_size=4))
def test_open_time_against_counting_the_hours(some):
    calendar = Calendar(some)
    open_hours = {
        (24 * DAYS.index(day) + shift.start_minute // 60 + hour) % 168
        for shift in some
        for day in shift.days
        for hour in range(shift.minutes // 60)
    }
    monday = np.datetime64("2025-03-03", "s").astype(float)
    passed = np.diff(calendar.working_time(monday + 3600 * np.arange(400.0))) / 3600
    assert passed == approx([int(hour % 168 in open_hours) for hour in range(399)])
    assert parse_calendar(str(calendar)) == calendar


def test_days_and_weeks_are_working_time():
    scale = TimeScale("h", parse_calendar("Mon-Fri 06:00-22:00"))
    assert [scale.parse_time(text) for text in ("2 days", "1 week", "90 min")] == [32, 80, 1.5]
    assert (
        scale.parse_rate("1200 cases a week") == scale.parse_rate("15") == scale.parse_rate("4 min")
    )
    with pytest.raises(InputError, match="must be s, min or h"):
        Project((three_queues().replace(calendar=scale.calendar),), "day")


def test_a_change_of_unit_converts_every_time_and_nothing_else():
    def plant(k):
        return system(
            queue("A", 1 / (8 * k), service=(2 * k, 1), switchover=(k, 2), target_wait=9 * k),
            queue(
                "B", 1 / (4 * k), service=(k, 1), switchover=(0, 0), batch_handling=k / 2
            ).replace(order_size=Distribution(50, 0.3), batch_size=3, cost=7),
            changeovers=(Changeover(3 * k, 1, source="A", target="B"),),
            breakdowns=Breakdowns(100 * k, Distribution(5 * k, 2)),
        )

    assert in_other_unit(plant(1), 64) == plant(64)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("Mon-Fri 06:00-10:00, 10:30-14:30", 8),
        ("Mon-Fri 06:00-09:00, 09:15-12:00, 12:30-14:30", 7.75),
        ("Mon-Fri 06:00-14:00, 14:30-22:30", 8),
        ("Mon-Fri 06:00-10:00, 16:00-20:00", 4),
        ("Mon-Sun 20:00-00:00, 00:30-04:30", 8),
        ("Mon-Fri 06:00-12:00, 13:00-19:00", 6),
    ],
)
def test_a_break_does_not_end_a_shift(text, hours):
    calendar = parse_calendar(text)
    assert calendar.shift_seconds == 3600 * hours
    assert calendar.with_extra_shift().week_seconds == calendar.week_seconds + 3600 * hours


def test_the_week_keeps_its_length_in_another_unit():
    calendar = parse_calendar("Mon-Fri 06:00-22:00").replace(arrivals="always")
    (hours,) = Project([three_queues().replace(calendar=calendar)], "h").scenarios
    assert (hours.calendar.unit_seconds, in_other_unit(hours, 60).calendar.unit_seconds) == (
        3600,
        60,
    )
