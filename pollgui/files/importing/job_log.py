"""A table with one row a job, as arrays of jobs."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from pollgui.files.importing.doubts import Unsettled, about_meaning
from pollgui.files.importing.instants import read_instants
from pollgui.files.importing.layout import Roles
from pollgui.files.importing.roles import ROLES
from pollgui.files.importing.unreadable import tally_unreadable
from pollgui.files.table_export import unguard_text
from pollgui.files.tables.kinds import tidy
from pollgui.files.tables.table import RawTable
from pollgui.fitting.log.jobs import Jobs
from pollgui.model import limits
from pollgui.model.errors import InputError, located, quoted
from pollgui.model.progress import Progress

_FEWEST_JOBS = 3


def read_jobs(
    table: RawTable, roles: Roles, units: Mapping[int, str], unit: str, progress: Progress
) -> tuple[Jobs, list[str]]:
    """The usable jobs, with times in seconds, and notes on the rest."""
    columns = {role: column for column, role in roles.items()}
    for role in ROLES["log"]:
        if role not in columns:
            text = f'A job log needs a column for each job\'s "{role}".'
            raise Unsettled(about_meaning(text, role))
    queue_column, *time_columns = (columns[role] for role in ROLES["log"])
    names, queue = coded_names(table, queue_column)
    times, notes = read_instants(table, time_columns, units, unit, progress)
    skipped, kept = table.skipped.copy(), np.ones(len(table), dtype=bool)

    def drop(rows: NDArray[np.bool_], reason: str) -> None:
        skipped.add(reason, table.lines[rows & kept])
        kept[rows] = False

    drop(queue < 0, f"{quoted(table.headers[queue_column])} is empty")
    for column, seconds in zip(time_columns, times, strict=True):
        tally_unreadable(table, column, np.isnan(seconds) & kept, "a date or a time", skipped)
        kept &= ~np.isnan(seconds)
    arrival, start, end = times
    drop(start < arrival, "the job starts before it arrives")
    drop(end < start, "the job ends before it starts")
    order = np.flatnonzero(kept)
    if (np.diff(start[order]) < 0).any() or (np.diff(end[order]) < 0).any():
        order = order[np.lexsort((arrival[order], end[order], start[order]))]
    repeats = np.zeros(len(table), dtype=bool)
    same = [np.diff(column[order]) == 0 for column in (queue, arrival, start, end)]
    repeats[order[1:]] = np.logical_and.reduce(same) & (end > start)[order[1:]]
    drop(repeats, "the same job again")
    rare = np.bincount(queue[kept], minlength=len(names) + 1) < _FEWEST_JOBS
    drop(rare[queue], f"its queue has fewer than {_FEWEST_JOBS} jobs")
    order = order[kept[order]]
    if not len(order):
        raise InputError(" ".join(["no job can be used.", *skipped.notes()]))
    present = np.flatnonzero(~rare)
    jobs = Jobs(
        [names[code] for code in present],
        np.searchsorted(present, queue[order]),
        arrival[order],
        start[order],
        end[order],
    )
    return jobs, table.sheet_notes + notes + skipped.notes()


def coded_names(table: RawTable, column: int) -> tuple[list[str], NDArray[np.intp]]:
    """Each queue's commonest spelling, and each row's queue or -1."""
    texts = table.columns[column]
    names: dict[str, tuple[int, str]] = {"": (-1, "")}
    codes = {}
    for spelling, _ in Counter(texts).most_common():
        name = unguard_text(tidy(spelling))
        codes[spelling] = names.setdefault(name.casefold(), (len(names) - 1, name))[0]
    with located(f"column {quoted(table.headers[column])}"):
        limits.check_count(len(names) - 1, limits.QUEUES, "different queue names")
    queue = np.fromiter(map(codes.__getitem__, texts), dtype=np.intp, count=len(texts))
    return [name for _, name in names.values()][1:], queue
