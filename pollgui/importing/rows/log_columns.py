"""Which of a log's columns say what a job was, and when it arrived, started and ended."""

from collections.abc import Collection
from contextlib import suppress

import numpy as np

from pollgui.basics.errors import InputError, listed, quoted
from pollgui.files.tables.table import RawTable
from pollgui.files.tables.timestamps import read_timestamps
from pollgui.importing.cells.profile import Profile
from pollgui.importing.rows.order_details import pick_details
from pollgui.importing.rows.picking import Picker
from pollgui.importing.words.heading import read_heading
from pollgui.importing.words.roles import MOMENTS

_SETUP = {"setup", "cleaning", "startup"}
_NO_JOB = _SETUP | {"idle", "downtime", "repair", "breaks"}
_NO_DURATION = {"wait", "other", "downtime", "idle", "bound", "due", "arrival", "breaks", "repair"}
_NO_SETUP_TIME = {"start", "end", "identifier", "quantity"}
_NO_UNITS = (None, "order")
_MOST_KINDS_OF_RUN = 3
_MOST_ACTIVITIES = 100


def is_setup(activity: str) -> bool:
    """Booking systems have the code S for it."""
    return activity == "S" or bool(read_heading(activity).concepts & _SETUP)


def is_no_job(activity: str) -> bool:
    return is_setup(activity) or bool(read_heading(activity).concepts & _NO_JOB)


def stops_among(activities: Collection[str]) -> set[str]:
    """A machine's own record has many reasons to stand still, and one word for running."""
    stops = set(filter(is_no_job, activities))
    others = set(activities) - stops
    runs = {name for name in others if _is_running(name)}
    return set(activities) - runs if runs and len(others) > _MOST_KINDS_OF_RUN else stops


def _is_running(activity: str) -> bool:
    heading = read_heading(activity)
    return "production" in heading.concepts and sum(map(str.isalpha, heading.words)) <= 2


def is_planned(header: str) -> bool:
    concepts = read_heading(header).concepts
    return "planned" in concepts and "actual" not in concepts


def pick_for_log(picker: Picker) -> None:
    pick_times(picker)
    _pick_activity(picker)
    picker.pick_machine()
    picker.pick_product("queue")
    counts = [c for c in picker.free if "quantity" in c.concepts or c.heading.noun not in _NO_UNITS]
    counts = [c for c in counts if c.kind == "number" and c.heading.shape == "plain"]
    counts = [c for c in counts if not c.concepts & {"scrap", "identifier", "other", "party"}]
    picker.give("quantity", next(iter(counts), None))
    pick_details(picker)


def _pick_activity(picker: Picker) -> None:
    """A column such as "Type" looks like the products', until its values say "Run" and "Set-up"."""
    texts = [c for c in picker.free if c.kind == "text"]
    for column in texts if picker.is_open("activity") else ():
        values = column.distinct
        are_codes = max(map(len, values), default=0) == 1
        known = sum(map(is_no_job, values)) if len(values) <= _MOST_ACTIVITIES else 0
        stops = len(stops_among(values)) if known else 0
        if not 0 < stops < len(values) <= stops + _MOST_KINDS_OF_RUN:
            continue
        has_other = any(c.names_a_product for c in texts if c is not column)
        is_product = column.names_a_product or not (has_other or len(values) - stops == 1)
        is_a_state = "party" in column.concepts and not any(map(is_setup, values))
        if not (is_product or is_a_state) and (not are_codes or "family" in column.concepts):
            picker.give("activity", column)
            if are_codes:
                picker.ask("activity", 'with "S" for a set-up', (), "all rows are jobs")
            elif stops > known:
                runs = listed(sorted(values - stops_among(values)))
                picker.ask("activity", f"with only {runs} for a job", (), "all rows are jobs")
            return


def pick_times(picker: Picker) -> None:
    """Actual times come before planned ones, and a due date is never an arrival."""
    is_dated = any(
        column.form in ("stamp", "day") or (column.form == "clock" and _moment_in(column))
        for column in picker.columns
    )
    timed = [column for column in picker.free if column.form != "text"]
    timed.sort(key=lambda column: (is_planned(column.header), "actual" not in column.concepts))
    # With dates about, a plain number such as an order's is no moment.
    moments = [column for column in timed if column.form != "amount" or not is_dated]
    for moment in MOMENTS:
        own = [column for column in moments if _moment_in(column) == moment]
        day = next((column for column in own if column.form == "day"), None)
        picker.give(moment, next((column for column in own if column.form != "day"), day))
        if (exact := picker.column(moment)) and exact.form == "clock":
            picker.give(f"{moment} date", day)
    _pick_unnamed_clocks(picker)
    for column in filter(picker.free.__contains__, timed):
        concepts, shape = column.concepts, column.heading.shape
        is_time = shape == "time" or (shape == "plain" and bool(concepts & {"time", *_SETUP}))
        is_other = concepts & _NO_DURATION or (concepts & _SETUP and concepts & _NO_SETUP_TIME)
        if is_time and column.form in ("amount", "clock") and not is_other:
            picker.give("setup" if concepts & _SETUP else "duration", column)
    _order_by_values(picker)
    if picker.column("start") and picker.column("end"):
        picker.drop("duration")
    if any(picker.columns[at].form == "clock" for at, r in picker.roles.items() if r in MOMENTS):
        days = (c for c in picker.free if c.form == "day" and "due" not in c.concepts)
        picker.give("date", next(days, None))


def _moment_in(column: Profile) -> str | None:
    concepts = column.concepts
    if concepts & {"startup", "setup", "other", "quantity", "size", "identifier", "downtime"}:
        return None
    if concepts & {"start", "end"}:
        return "start" if "start" in concepts else "end"
    if concepts & {"from", "to"} and column.form in ("stamp", "clock"):
        return "start" if "from" in concepts else "end"
    return "arrival" if "arrived" in concepts and not concepts & {"due", "gap"} else None


def _pick_unnamed_clocks(picker: Picker) -> None:
    """Times of day beside a date stand in the order in which things happen."""
    clocks = [c for c in picker.free if c.form == "clock" and c.heading.shape == "plain"]
    clocks = [c for c in clocks if not c.concepts & (_NO_DURATION | _SETUP | {"service", "length"})]
    missing = [moment for moment in MOMENTS if picker.is_open(moment)][-len(clocks) :]
    if len(clocks) == len(missing) and (clocks[1:] or "start" in missing or "end" in missing):
        is_log = len(clocks) > 1 or picker.column("start") or picker.column("end")
        for moment, column in zip(missing, clocks, strict=True) if is_log else ():
            picker.give(moment, column)
            picker.ask(moment, "by its place in the row", ())


def _order_by_values(picker: Picker) -> None:
    """A job arrives, starts and ends in that order, whatever the headings say."""
    named = [column for moment in MOMENTS if (column := picker.column(moment))]
    unnamed = [c for c in picker.free if not c.concepts & {"due", "other", "planned", "setup"}]
    stamps = [column for column in (*named, *unnamed) if column.form == "stamp"]
    if len(stamps) == 1 and not named and picker.column("duration"):
        picker.give("end" if "complete" in stamps[0].heading.words else "start", stamps[0])
    if any(column not in stamps for column in named) or not 2 <= len(stamps) <= len(MOMENTS):
        return
    with suppress(InputError):
        rows = list(zip(*(column.row_cells for column in stamps), strict=True))
        options = picker.table.options
        table = RawTable.of_rows([c.header for c in stamps], rows, range(len(rows)), options)
        times = np.array(read_timestamps(table, range(len(stamps))))
        times = times[:, np.isfinite(times).all(axis=0)]
        later = (times[:, None] > times[None]).sum(axis=(1, 2))
        if len(set(later.tolist())) < len(stamps):
            return
        ordered = [stamps[at] for at in later.argsort()]
        if len(ordered) == len(MOMENTS):
            was_start = picker.column("start")
            picker.reassign(dict(zip(MOMENTS, ordered, strict=True)))
            if was_start and was_start is not picker.column("start"):
                header = quoted(was_start.header)
                picker.account.note(f"{header} is not the start of service, as its times show.")
        elif picker.column("start") is ordered[1]:
            picker.give("arrival", ordered[0])
        elif picker.column("arrival") is None and picker.column("end") is not ordered[0]:
            picker.give("start", ordered[0])
            picker.give("end", ordered[1])
