"""A log's clock times as working time: without closed hours, a skipped hour or long stops."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from pollgui.basics.dates import WEEK_SECONDS
from pollgui.basics.numbers import Floats, brief, grouped, percent
from pollgui.fitting.closures import long_gaps
from pollgui.fitting.log.hours import infer_calendar
from pollgui.fitting.log.jobs import Jobs
from pollgui.fitting.sample import Sample
from pollgui.model.calendar import Calendar

_HOUR = 3600.0
_FEW_WEEKS = 6
_TIE_BREAK_SECONDS = 0.4
# The first day on which the Sunday can fall, and the hour: the EU, Britain and North America.
_SPRINGS = (("03-25", 2), ("03-25", 1), ("03-08", 2))
_AUTUMNS = (("10-25", 2), ("10-25", 1), ("11-01", 1))
_SHARE_OF_OVERTIME = 0.05
_SHARE_OF_CLOSED_ARRIVALS = 0.4


@dataclass
class Timeline:
    jobs: Jobs
    arrivals: Floats
    """In the time in which they are a steady stream, scaled to the same number a working week."""
    calendar: Calendar | None = None
    long_stops: int = 0
    share_outside: float = 0
    """Of the jobs, those that were done while the calendar is closed."""
    notes: list[str] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)
    """What the model will not capture."""


def in_working_time(jobs: Jobs, calendar: Calendar | None, leave_out_gaps: bool) -> Timeline:
    line = Timeline(jobs, jobs.arrival, calendar)
    if jobs.is_dated:
        changes = list(_clock_changes(jobs))
        _count_open_time(line)
        for hour in reversed(changes):
            _cut_out_hour(line, hour)
    _find_long_stops(line, leave_out_gaps)
    return line


def _inferred_calendar(jobs: Jobs) -> Calendar | None:
    """Jobs that all start on the hour leave gaps between their starts, which are no closures."""
    duration = jobs.end - jobs.start
    seen = jobs.end if jobs.worked_out == "start" else jobs.start
    during = jobs.start + duration * np.random.default_rng(0).random(len(duration))
    for moments in (seen, during):
        calendar = infer_calendar(np.sort(moments), float(np.median(duration)) / 2)
        if calendar is None:
            return None
        is_outside = calendar.working_time(jobs.end) <= calendar.working_time(jobs.start)
        if np.mean(is_outside & (duration > 0)) < _SHARE_OF_OVERTIME:
            return calendar
    return None


def _count_open_time(line: Timeline) -> None:
    jobs, calendar = line.jobs, line.calendar
    if calendar is None:
        calendar = _inferred_calendar(jobs)
        if calendar is None:
            return
        line.notes.append(f"Work happens {calendar}, so every time counts those hours only.")
    # The clock stands still on a duration: a job that meets a closure goes on after it.
    working, duration = jobs.retimed(calendar.working_time), jobs.end - jobs.start
    if jobs.worked_out == "start":
        start = np.maximum(
            working.end - duration, working.arrival if jobs.has_arrivals else -np.inf
        )
        working = replace(
            working, start=start, arrival=working.arrival if jobs.has_arrivals else start
        )
    elif jobs.worked_out == "end":
        until = np.maximum(np.append(working.start[1:], np.inf), working.end)
        working = replace(working, end=np.minimum(working.start + duration, until))
    # A job that lies wholly outside the hours still took its time.
    is_outside = (working.end <= working.start) & (duration > 0)
    line.share_outside = float(is_outside.mean())
    working = replace(working, end=np.where(is_outside, working.start + duration, working.end))
    open_share = calendar.week_seconds / WEEK_SECONDS
    some = jobs.arrival[:: len(jobs.arrival) // 20_000 + 1]
    closed = float(np.mean(calendar.working_time(some + 30) == calendar.working_time(some - 30)))
    is_always = (
        jobs.has_arrivals
        and bool(np.ptp(jobs.arrival))
        and closed > _SHARE_OF_CLOSED_ARRIVALS * (1 - open_share)
    )
    if is_always:
        # Those who come while it is closed arrive together, but must keep their order.
        earliness = (jobs.arrival.max() - jobs.arrival) / np.ptp(jobs.arrival)
        working = replace(working, arrival=working.arrival - _TIE_BREAK_SECONDS * earliness)
    line.jobs, line.arrivals = working, jobs.arrival * open_share if is_always else working.arrival
    line.calendar = calendar.replace(arrivals="always" if is_always else "when-open")
    if is_always and (weeks := np.ptp(jobs.arrival) / WEEK_SECONDS) < _FEW_WEEKS:
        line.causes.append(
            f"the waits build up over closures, and the log has only {brief(weeks, 2)} weeks"
        )
    if is_always:
        line.notes.append(f"Orders come round the clock: {percent(closed, 0)} while it is closed.")
    if 0.03 < closed < 0.75 * (1 - open_share) and jobs.has_arrivals:
        line.causes.append(
            f"{percent(closed, 0)} of the orders come while the server is closed, which is neither "
            "none nor a steady share"
        )


def _sundays(jobs: Jobs, rules: tuple[tuple[str, int], ...]) -> Iterator[float]:
    first, last = (
        np.datetime64(int(min(t, 4e9)), "s").item().year for t in jobs.start[[0, -1]].clip(0)
    )
    for year in range(first, last + 1):
        for day, hour in rules:
            sunday = np.busday_offset(f"{year}-{day}", 0, roll="forward", weekmask="Sun")
            yield float(sunday.astype("M8[s]").astype(np.int64)) + hour * _HOUR


def _clock_changes(jobs: Jobs) -> Iterator[float]:
    """The hours that the clock skipped, where work goes on around an empty one, or repeated."""
    taken = -np.inf
    for rules in (_SPRINGS, _AUTUMNS):
        for hour in _sundays(jobs, rules):
            first, last = jobs.start.searchsorted([hour - 6 * _HOUR, hour + 3 * _HOUR])
            start, end = jobs.start[first:last], jobs.end[first:last]
            if rules is _SPRINGS:
                counts = np.histogram(
                    np.append(start, end), hour + _HOUR * np.array([-2, 0, 1, 3])
                )[0]
                is_changed = counts[1] == 0 and counts[[0, 2]].min() >= 3
            else:
                overlaps = start[1:][start[1:] < end[:-1]]
                is_changed = len(overlaps) > 0 and bool((abs(overlaps - hour - 1800) <= 1800).all())
            if is_changed and abs(hour - taken) > WEEK_SECONDS:
                yield (taken := hour)


def _cut_out_hour(line: Timeline, hour: float) -> None:
    """The order of the jobs in a repeated hour is lost, so they go with it."""
    edges = np.array([hour, hour + _HOUR])
    first, last = line.calendar.working_time(edges) if line.calendar else edges
    kept = (line.jobs.start < first) | (line.jobs.start >= last)
    kept |= np.bincount(line.jobs.queue[kept], minlength=len(line.jobs.names))[line.jobs.queue] == 0
    line.jobs, line.arrivals = line.jobs.only(kept), line.arrivals[kept]
    _cut_out(line, np.array([first]), np.array([last - first]))
    day = np.datetime64(int(hour), "s").astype("M8[D]")
    line.notes.append(f"The clocks changed on {day}, and that hour was taken out.")


def _cut_out(line: Timeline, firsts: Floats, lengths: Floats) -> None:
    edges = np.column_stack((firsts, firsts + lengths)).ravel()
    removed = np.append(0, np.cumsum(lengths)).repeat(2)[1:-1]
    line.arrivals = line.arrivals - np.interp(line.jobs.arrival, edges, removed)
    line.jobs = line.jobs.retimed(lambda times: times - np.interp(times, edges, removed))


def _find_long_stops(line: Timeline, leave_out: bool) -> None:
    """Holidays and stoppages: far longer without a start or an end than is usual."""
    jobs = line.jobs
    stops = np.diff(jobs.start)
    if not stops.any() or stops.max() < 20 * stops.mean():
        return
    long = long_gaps(Sample(stops.clip(0))) & (stops > _HOUR * jobs.is_dated)
    line.long_stops = int(long.sum())
    if line.long_stops and leave_out:
        usual = float(stops[~long].mean())
        _cut_out(line, jobs.start[:-1][long] + usual, stops[long] - usual)
        line.notes.append(f"Left out {grouped(line.long_stops)} long stops, such as holidays.")
