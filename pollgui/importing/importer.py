"""Tables in, a project out, with an account of how they were read."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from pollgui.basics.errors import Ambiguous, InputError, listed, quoted
from pollgui.basics.names import name_key
from pollgui.basics.numbers import Cell, Floats, brief
from pollgui.basics.progress import Progress, ignore_progress, part_of
from pollgui.files.table_export import Table
from pollgui.fitting.log.inference import Inferred
from pollgui.fitting.log.verdict import differences, judge
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Account, Doubt, Unsettled
from pollgui.importing.building.log_import import import_log
from pollgui.importing.building.plant import Incomplete, Plant
from pollgui.importing.cells.columns import Column
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.reshaping.gathering import gathered, not_used, read_parts
from pollgui.importing.reshaping.products import Products
from pollgui.importing.rows.interpretation import Interpretation
from pollgui.importing.rows.layout import name_column
from pollgui.methods.analysis import solve_without_doubt
from pollgui.methods.registry import BEST
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.edits import in_other_unit
from pollgui.model.project import Project
from pollgui.model.stability import Unstable, overload
from pollgui.model.units import known_unit
from pollgui.presentation.description import read_back, server_line
from pollgui.presentation.display import Display

_BRIEF_SIMULATION = Settings(precision=0.02, time_limit=5)
_LOWEST_LIKELY_LOAD = 0.02
_HIGHEST_LIKELY_LOAD = 3


class NothingToUpdate(Unsettled):
    """The tables hold only changeovers or shifts, and no scenario was given."""


@dataclass(frozen=True, eq=False)
class Imported:
    project: Project
    notes: list[str]
    """What was inferred, assumed or left out."""
    doubts: list[Doubt]
    model: Result | None = None
    """The waits of the first scenario."""
    logged: Sequence[Inferred] = ()
    """For a job log, what was found for each scenario."""
    verdicts: Sequence[str] = ()
    """Whether each scenario's waits match the log's own, and then those of the user's scenario."""
    has_closures: bool = False
    is_update: bool = False
    """Whether it is the scenario that was given, with some of its figures replaced."""
    unused_sheets: Sequence[int] = ()
    """The ids of the tables that gave way to a job log, or of the logs that gave way to them."""

    @property
    def observed_waits(self) -> Floats | None:
        """The first scenario's mean waits in the log, in working time."""
        observed = self.logged[0].observed if self.logged else None
        return None if observed is None else observed.waits[:-1]

    @property
    def warnings(self) -> list[str]:
        """What may make the model wrong, each with the flag that settles it."""
        return [doubt.with_flag for doubt in self.doubts]

    def read_back(self) -> list[str]:
        """Any verdict against a log, and then the model in the user's own units."""
        display, lines = Display.of(self.project), list(self.verdicts)
        for system in self.project.scenarios[: 1 if self.is_update else None]:
            lines.append(
                f"{system.name}, at load {brief(system.load)}: {server_line(system, display)}"
            )
            lines += [read_back(system, row, display) for row in range(len(system.queues))]
        if history := self.project.history:
            lines.append(f"Kept for a replay: {history}.")
        return lines

    def __repr__(self) -> str:
        return "\n".join([*self.read_back(), *(f"Warning: {text}" for text in self.warnings)])

    def summary(self) -> Table:
        """The queues, with a log's own waits beside the model's."""
        records, system = [], self.project.scenarios[0]
        for row, queue in enumerate(system.queues):
            record: dict[str, Cell] = {"queue": queue.name, "discipline": queue.rule}
            times = {"gap": queue.interarrival, "service": queue.service}
            times |= (
                {} if len(system.overridden) == len(system.queues) else {"switch": queue.switchover}
            )
            for word, time in times.items():
                record |= {f"{word} mean": time.mean, f"{word} SCV": time.scv}
            if self.observed_waits is not None:
                record["observed wait"] = float(self.observed_waits[row])
            record["model wait"] = float(self.model.mean_wait[row]) if self.model else None
            records.append(record)
        return Table.of_records("Imported", records)


def import_sheets(
    sheets: Sequence[Sheet],
    choices: Choices,
    progress: Progress = ignore_progress,
    found: Interpretation | None = None,
) -> Imported:
    """`found` is filled in with what the sheets and their columns were taken to be."""
    found = found or Interpretation()
    sheets, excluded = _filtered(sheets, choices)
    found.start(sheets, choices)
    reading = part_of(progress, 0, 0.95)
    try:
        imported = _read(sheets, found, choices, excluded, reading)
    except Ambiguous as question:
        if question.option != "decimal":
            raise
        imported = _by_either_mark(question, sheets, found, choices, excluded, reading)
    imported = _checked(imported, part_of(progress, 1, 1))
    on_base = _verdict_on(choices.base, imported, part_of(progress, 1, 1)) if choices.base else None
    return replace(imported, verdicts=[*imported.verdicts, on_base]) if on_base else imported


def _filtered(sheets: Sequence[Sheet], choices: Choices) -> tuple[list[Sheet], set[str]]:
    """With only the wanted rows; also the names in the others, which then need no match."""
    kept, excluded = list(sheets), set()
    for (number, column), wanted in choices.where.items():
        table = kept[number].table
        cells = set(table.columns[column])
        matching = {cell for cell in cells if name_key(cell) == name_key(wanted)}
        if not matching:
            raise InputError(
                f"no row has {quoted(wanted)} under {quoted(table.headers[column])}; "
                f"there are {listed(sorted(cells))}"
            )
        rows = [cell in matching for cell in table.columns[column]]
        for at in {name_column(table, repeats) for repeats in (False, True)} - {None}:
            excluded |= set(map(name_key, set(table.columns[at or 0])))
        kept[number] = replace(kept[number], table=table.only(rows))
    return kept, excluded


def _read(
    sheets: Sequence[Sheet],
    found: Interpretation,
    choices: Choices,
    excluded: set[str],
    progress: Progress,
) -> Imported:
    """Tables that make no whole plant give way to a job log, or else update the given scenario."""
    logs = [sheet for sheet in sheets if found.kinds[sheet.id] == "log"]
    account = Account()
    parts = read_parts(sheets, found, choices, account, progress) if len(logs) < len(sheets) else []
    lacking: InputError = NothingToUpdate(
        Doubt(
            "There is no table of products or of orders, and no scenario to update.",
            "a project or such a table as a further FILE",
            "Add a file with the products.",
        )
    )
    if parts:
        own = Account(list(account.notes), list(account.doubts))
        products = gathered(parts[0], parts[1:], choices.values, excluded, own)
        try:
            project = Plant(products, sheets, found, choices, excluded, own).project()
        except Incomplete as error:
            lacking = error
        else:
            for log in logs:
                own.note(f"{log.name} is a log of jobs, and was not used.")
            return Imported(project, own.notes, own.doubts, unused_sheets=[s.id for s in logs])
    if logs:
        return _read_log(logs[0], sheets, found, choices, progress)
    if choices.base:
        system = choices.base.scenarios[0]
        if "machine" in found.meanings.values():
            account = Account()
            parts = read_parts(sheets, found, choices, account, progress, only=system)
        groups = Column.of_texts((-1, -2), "group", [queue.group or "" for queue in system.queues])
        has_own = any(c.bare_header.casefold() == "group" for part in parts for c in part.columns)
        known = [groups] if system.groups and not has_own else []
        ours = Products(f"the scenario {quoted(system.name)}", system.names, known)
        if not parts or not parts[0].has_names or ours.indexes[0].covered_by(parts[0].names):
            products = gathered(ours, parts, choices.values, excluded, account)
            project = Plant(
                products, sheets, found, choices, excluded, account, choices.base
            ).project()
            if project.scenarios[0] == system and not parts:
                account.doubt(Doubt(f"This changes nothing in {ours.source}."))
            rest = (
                choices.base.in_unit(unit)
                if (unit := project.time_unit) != choices.base.time_unit and unit
                else choices.base
            )
            project = project.replace(scenarios=(project.scenarios[0], *rest.scenarios[1:]))
            return Imported(project, account.notes, account.doubts, is_update=True)
    raise lacking


def _read_log(
    log: Sheet, sheets: Sequence[Sheet], found: Interpretation, choices: Choices, progress: Progress
) -> Imported:
    account = Account()
    project, machines, has_stops = import_log(log, found.roles_of(log), choices, account, progress)
    others = [s for s in sheets if s is not log and found.kinds[s.id] != "unused"]
    if others:
        names = listed([s.name for s in others])
        account.doubt(not_used(names, f"{log.name} is a log of jobs", several=len(others) > 1))
    return Imported(
        project,
        account.notes,
        account.doubts,
        logged=machines,
        has_closures=has_stops,
        unused_sheets=[s.id for s in others],
    )


def _by_either_mark(
    question: Ambiguous,
    sheets: Sequence[Sheet],
    found: Interpretation,
    choices: Choices,
    excluded: set[str],
    progress: Progress,
) -> Imported:
    """A number such as 1,200 is settled if only one of its readings gives a likely load."""
    likely = {}
    for mark in question.choices:
        marked = [
            replace(s, table=replace(s.table, options=replace(s.table.options, decimal=mark)))
            for s in sheets
        ]
        own = Interpretation(dict(found.kinds), dict(found.meanings), dict(found.units))
        with suppress(InputError):
            imported = _read(marked, own, choices, excluded, progress)
            if all(_LOWEST_LIKELY_LOAD < s.load < 1 for s in imported.project.scenarios):
                likely[imported.project] = imported, own, mark
    if len(likely) != 1:
        raise question
    ((imported, own, mark),) = likely.values()
    found.meanings, found.units = own.meanings, own.units
    note = f"{question}; it was read as {question.choices[mark]}, which gives a likely load."
    return replace(imported, notes=[note, *imported.notes])


def _checked(imported: Imported, progress: Progress) -> Imported:
    """With the model's waits, and with a doubt about a load that suggests a misreading."""
    doubts, model = [], None
    for system in imported.project.scenarios[: 1 if imported.is_update else None]:
        whose = f"{system.name}: " if len(imported.project.scenarios) > 1 else ""
        problem = overload(system, system.load)
        if not _LOWEST_LIKELY_LOAD <= system.load < _HIGHEST_LIKELY_LOAD:
            problem = (
                f"A load of {brief(system.load, 3)} suggests that a column or a unit was misread"
            )
        if problem:
            control = "Check each column's Meaning and Unit above."
            doubts.append(Doubt(f"{whose}{problem}.", "", control))
    verdicts, mismatches, project = [], [], imported.project
    for at, system in enumerate(project.scenarios[: len(imported.logged) or 1]):
        result, whose = None, f"{system.name}: " * (len(imported.logged) > 1)
        try:
            if not overload(system, system.load):
                result = solve_without_doubt(system, BEST, None, _BRIEF_SIMULATION, progress)
        except InputError as error:
            doubts.append(Doubt(f"{whose}{error}."))
        model = model if at else result
        if imported.logged and (observed := imported.logged[at].observed):
            causes, unit = imported.logged[at].causes, project.scale(system).name()
            verdict = judge(observed, result, causes, unit, "The model")
            verdicts.append(whose + verdict.text)
            mismatches += [] if verdict.agrees else [Doubt(verdicts[-1])]
    doubts = mismatches + doubts + imported.doubts
    return replace(imported, doubts=doubts, model=model, verdicts=verdicts)


def _verdict_on(base: Project, imported: Imported, progress: Progress) -> str | None:
    """Whether the user's own scenario matches a log of its products."""
    names, unit = set(map(name_key, base.scenarios[0].names)), imported.project.time_unit
    for logged in imported.logged if unit and known_unit(base.time_unit) else ():
        if logged.observed and names >= set(map(name_key, logged.system.names)):
            own = in_other_unit(base.scenarios[0], 1 / base.scale(base.scenarios[0]).length(unit))
            try:
                result = solve_without_doubt(own, BEST, None, _BRIEF_SIMULATION, progress)
            except Unstable:
                result = None
            except InputError:  # The import does not depend on the user's scenario.
                return None
            causes = differences(own, logged.system) + logged.causes
            shown = imported.project.scale(logged.system).name()
            return judge(
                logged.observed, result, causes, shown, f"Your scenario {quoted(own.name)}"
            ).text
    return None
