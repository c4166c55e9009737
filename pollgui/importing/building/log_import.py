"""A job log as a project with a scenario for each machine, each checked against the log."""

from typing import NamedTuple

import numpy as np

from pollgui.basics.errors import InputError, listed, quoted
from pollgui.basics.numbers import grouped, percent
from pollgui.basics.progress import Progress, in_steps, part_of
from pollgui.files.tables.headings import unit_in
from pollgui.fitting.log.inference import Inferred, infer_system
from pollgui.fitting.log.timeline import in_working_time
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Account, Answer, Unsettled, any_column, as_kind, as_role
from pollgui.importing.building.plant import SCENARIO, ask_about_machines
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.reshaping.job_log import JobReader
from pollgui.importing.rows.picking import Roles
from pollgui.model.project import Project
from pollgui.model.units import seconds_in

_WORRYING_OVERLAP = 0.02
_FEW_JOBS = 20
_ASSUMED = (
    "so there are no waits to check the model against. It assumes that orders come at random, at "
    "the rate at which they were made, and that a run ends when its queue is empty."
)


class LogImport(NamedTuple):
    project: Project
    machines: list[Inferred]
    has_long_stops: bool


def import_log(
    log: Sheet, roles: Roles, choices: Choices, account: Account, progress: Progress
) -> LogImport:
    if choices.values:
        raise Unsettled("A job log takes no values for all products.", as_kind("orders", log.label))
    unit, table = choices.time_unit or "min", log.table
    headers = {role: table.headers[at] for at, role in roles.items()}
    on_rows = Account()
    reader = JobReader(table, roles, on_rows)
    by_machine = reader.read(units_of(log, choices), unit, part_of(progress, 0, 0.5))
    history = on_rows.keeping(reader.history)
    machines, overlaps, stops = [], [], 0
    for (name, jobs), step in in_steps(list(by_machine.items()), part_of(progress, 0.5, 1)):
        if choices.calendar and choices.calendar.hours < 168 and not jobs.is_dated:
            raise InputError("shifts need a log with dates")
        if not np.ptp(jobs.window if len(by_machine) > 1 else jobs.arrival):
            raise InputError("a log needs at least two jobs that begin at different times")
        line = in_working_time(jobs, choices.calendar, choices.leave_out_gaps)
        found = infer_system(line, name or SCENARIO, seconds_in(unit), step)
        whose, stops = f"{name}: " * (len(by_machine) > 1), stops + line.long_stops
        account.note(*(whose + note for note in found.notes))
        if found.overlap > _WORRYING_OVERLAP:
            text = f"{percent(found.overlap, 0)} of the jobs start before the previous one ends"
            found.causes.insert(0, f"{text}, as on several machines")
            overlaps.append(f"{whose}{text}. Are there several machines?")
        if line.share_outside > _WORRYING_OVERLAP:
            text = f"{whose}{percent(line.share_outside, 0)} of the jobs lie outside the shifts."
            account.ask("outside the shifts", text, Answer("round the clock", "calendar", "24/7"))
        machines.append(found)
    if overlaps:
        first = table.columns[-1][0]
        only = Answer(f"only {first}", "where", f"{table.headers[-1]}={first}")
        answers = [as_role("machine", header) for header in reader.parting_columns()[:3]]
        answers += [any_column("machine"), *[only][: table.has_sources]]
        account.ask("overlap", overlaps[0], *answers, as_kind("orders", log.label))
    if len(machines) > 1 and "machine" not in choices.meanings.values():
        text = f"{quoted(headers['machine'])} names {len(machines)} machines; each is a scenario."
        ask_about_machines(account, text, headers["machine"], list(by_machine), "queue" in headers)
    if machines[0].observed is None:
        has = (
            f"{quoted(headers['arrival'])} has dates only"
            if "arrival" in headers
            else "No column says when the orders came"
        )
        account.ask("arrivals", f"{has}, {_ASSUMED}", any_column("arrival"))
        if (count := sum(len(jobs.queue) for jobs in by_machine.values())) < _FEW_JOBS:
            account.ask("few jobs", f"With only {count} jobs, the load is rough.")
    if stops and not choices.leave_out_gaps:
        text = f"The log has {grouped(stops)} long stops, such as holidays, taken as working time."
        account.ask("long stops", text, Answer("leave them out", "leave-out-gaps"))
    if unused := [header for at, header in enumerate(table.headers) if at not in roles]:
        account.note(f"Columns not used: {listed(unused, 20)}.")
    account.add(on_rows)
    systems = [found.system for found in machines]
    if len(systems) > 1:
        systems = [system.replace(machine=system.name) for system in systems]
    return LogImport(Project(tuple(systems), unit, history=history), machines, stops > 0)


def units_of(log: Sheet, choices: Choices) -> dict[int, str]:
    units = {at: own for at, header in enumerate(log.table.headers) if (own := unit_in(header))}
    return units | {at: own for (sheet, at), own in choices.units.items() if sheet == log.id}
