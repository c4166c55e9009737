"""Tables in, a project out, with an account of how they were read."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from pollgui.basics.errors import Ambiguous, InputError, listed, quoted
from pollgui.basics.names import name_key
from pollgui.basics.numbers import brief, grouped
from pollgui.basics.progress import Progress, ignore_progress, part_of
from pollgui.fitting.log.verdict import differences, judge
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Account, Doubt, Unsettled, any_column, as_kind, question
from pollgui.importing.building.log_import import import_log
from pollgui.importing.building.plant import Incomplete, Plant
from pollgui.importing.building.updating import updated_project
from pollgui.importing.cells.profile import profiles_of
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.imported import Imported
from pollgui.importing.meanings.gathering import answerable, ask_about_unused, gathered, read_parts
from pollgui.importing.rows.candidates import with_columns
from pollgui.importing.rows.interpretation import Interpretation
from pollgui.importing.words.roles import KINDS, TableKind, label_of
from pollgui.methods.analysis import solve_without_doubt
from pollgui.methods.registry import BEST
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.edits import in_other_unit
from pollgui.model.project import Project
from pollgui.model.stability import Unstable, overload
from pollgui.model.units import known_unit

_BRIEF_SIMULATION = Settings(precision=0.02, time_limit=5)
_SELDOM_MATTER = ("order dates", "arrivals")
_NO_CAUSE_OF_A_LOAD = ("name", "queue", "machines")
_LOWEST_LIKELY_LOAD = 0.02
_HIGHEST_LIKELY_LOAD = 3


class NothingToUpdate(Unsettled):
    """The tables hold only changeovers or shifts, and no scenario was given."""


def import_sheets(
    sheets: Sequence[Sheet],
    choices: Choices,
    progress: Progress = ignore_progress,
    found: Interpretation | None = None,
    checks_waits: bool = True,
) -> Imported:
    """`found` is filled in with what the sheets and their columns were taken to be."""
    found, last = found or Interpretation(), part_of(progress, 1, 1)
    try:
        imported = _with_doubt_about_load(build(sheets, choices, part_of(progress, 0, 0.95), found))
    except Unsettled as error:
        error.answers = with_columns(error.answers, sheets, found)
        raise
    except InputError as error:
        guesses = [doubt for account in found.accounts.values() for doubt in account.doubts]
        named = [sheet for sheet in sheets if sheet.prefix and str(error).startswith(sheet.prefix)]
        if isinstance(error, Ambiguous) or not (guesses or named):
            raise
        if named:
            raise Unsettled(f"{error}.", as_kind("unused", named[0].name)) from None
        text = f"{error}. A guess may be the cause: {guesses[0].text}"
        raise Unsettled(text, *with_columns(guesses[0].answers[1:], sheets, found)) from None
    imported = _with_waits(imported, last) if checks_waits else imported
    if choices.base and (verdict := _verdict_on(choices.base, choices.scenario, imported, last)):
        imported = replace(imported, verdicts=[*imported.verdicts, verdict])
    doubts = [
        replace(doubt, answers=with_columns(doubt.answers, sheets, found))
        for doubt in imported.doubts
        if doubt.topic not in choices.accepted
    ]
    return replace(imported, doubts=_in_order_of_asking(doubts))


def _in_order_of_asking(doubts: Sequence[Doubt]) -> list[Doubt]:
    """Those whose answers may end the rest come first."""
    topics = {doubt.topic for doubt in doubts}
    is_table_in_doubt = any(topic.startswith(("rows of", "name", "queue")) for topic in topics)

    def place(doubt: Doubt) -> int:
        if sum(not answer.example for answer in doubt.answers) < 2:
            return 5 if doubt.answers[1:] else 6
        if doubt.topic == "unused tables" and is_table_in_doubt:
            return 0
        if doubt.topic in _SELDOM_MATTER:
            return 4
        if "load" in topics and doubt.topic in _NO_CAUSE_OF_A_LOAD:
            return 3
        return 2 if doubt.topic == "load" else 1  # An odd load is only a symptom.

    return sorted(doubts, key=place)


def build(
    sheets: Sequence[Sheet], choices: Choices, progress: Progress, found: Interpretation
) -> Imported:
    """The project, without the checks that simulate."""
    sheets, excluded = _filtered(sheets, choices)
    found.start(sheets, choices)
    try:
        imported = _read(sheets, found, choices, excluded, progress)
    except Ambiguous as question:
        if question.option != "decimal":
            raise
        imported = _by_either_mark(question, sheets, found, choices, excluded, progress)
    for (sheet, at), role in choices.meanings.items():
        is_read = (sheet, at) in found.meanings and sheet not in imported.unused_sheets
        if role and not is_read and role not in choices.values:
            header = quoted(sheets[sheet].table.headers[at])
            why = (
                "its table is not used" if sheet in imported.unused_sheets else "another gives that"
            )
            raise InputError(f"{header} cannot be the {label_of(role)}, since {why}")
    return imported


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
        for names in (own for own in profiles_of(table) if any(own.as_a_name())):
            excluded |= set(map(name_key, set(table.columns[names.at])))
        kept[number] = replace(kept[number], table=table.only(rows))
    return kept, excluded


def _read(
    sheets: Sequence[Sheet],
    found: Interpretation,
    choices: Choices,
    excluded: set[str],
    progress: Progress,
) -> Imported:
    """Tables that make no whole plant give way to a job log, or else update the given project."""
    _check_recognised(sheets, found, choices)
    logs = [sheet for sheet in sheets if found.kinds[sheet.id] == "log"]
    logs.sort(
        key=lambda log: (log.id not in choices.kinds, "queue" not in found.roles_of(log).values())
    )
    is_log_chosen = bool(logs) and logs[0].id in choices.kinds
    parts = [] if is_log_chosen else read_parts(sheets, found, choices, progress)
    lacking: InputError = NothingToUpdate(
        "There is no table of products or of orders, and no scenario to update. Add one of them."
    )
    if parts and not choices.is_update:
        account = Account()
        try:
            products = gathered(parts[0], parts[1:], choices.values, excluded, account)
            project = Plant(products, sheets, found, choices, excluded, account).project()
        except InputError as error:
            if not isinstance(error, Incomplete) and (isinstance(error, Ambiguous) or not logs):
                raise
            lacking = error
        else:
            _ask_about_the_rest(sheets, ("log", "unused"), found, choices, parts[0].source, account)
            return Imported(
                project, account.notes, account.doubts, unused_sheets=[s.id for s in logs]
            )
    if logs:
        return _read_log(logs[0], sheets, found, choices, progress)
    if choices.base and (
        update := updated_project(choices.base, sheets, found, choices, excluded, progress)
    ):
        project, changed, account = update
        return Imported(project, account.notes, account.doubts, updated=changed)
    if choices.is_update:
        raise InputError("the tables name none of the project's products, so they cannot update it")
    raise lacking


def _check_recognised(sheets: Sequence[Sheet], found: Interpretation, choices: Choices) -> None:
    unknown = [sheet for sheet in sheets if sheet.id not in choices.kinds]
    if unknown and set(found.kinds.values()) == {"unused"}:
        sheet = unknown[0]
        raise Unsettled(
            f"{sheet.prefix}This kind of table is not recognised: its {grouped(len(sheet.table))} "
            "rows are neither products, orders, jobs nor periods.",
            *(as_kind(kind, sheet.label) for kind in ("orders", "periods", "log")),
        )


def _ask_about_the_rest(
    sheets: Sequence[Sheet],
    kinds: Collection[TableKind],
    found: Interpretation,
    choices: Choices,
    source: str,
    account: Account,
) -> None:
    rest = {
        sheet.name: kind
        for sheet in sheets
        if (kind := found.kinds[sheet.id]) in kinds and choices.kinds.get(sheet.id) != "unused"
    }
    ask_about_unused(account, rest, f"{source} gives the work")


def _read_log(
    log: Sheet, sheets: Sequence[Sheet], found: Interpretation, choices: Choices, progress: Progress
) -> Imported:
    account = Account()
    account.add(found.accounts[log.id])
    with answerable(log):
        project, machines, has_stops = import_log(
            log, found.roles_of(log), choices, account, progress
        )
    others = [sheet for sheet in sheets if sheet is not log]
    _ask_about_the_rest(others, KINDS, found, choices, log.name, account)
    return Imported(
        project,
        account.notes,
        account.doubts,
        logged=machines,
        has_closures=has_stops,
        unused_sheets=[sheet.id for sheet in others],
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
        own = replace(found, meanings=dict(found.meanings), units=dict(found.units))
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


def _with_doubt_about_load(imported: Imported) -> Imported:
    doubts = []
    for system in imported.systems:
        whose = f"{system.name}: " if len(imported.project.scenarios) > 1 else ""
        problem = overload(system, system.load)
        others = [any_column("machine")] * (system.load > 1 and not whose)
        if not _LOWEST_LIKELY_LOAD <= system.load < _HIGHEST_LIKELY_LOAD:
            problem = (
                f"A load of {brief(system.load, 3)} suggests that a column or a unit was misread"
            )
            others += [] if imported.logged else [any_column("quantity")]
        if problem:
            doubts.append(question("load", f"{whose}{problem}.", *others))
    return replace(imported, doubts=doubts + imported.doubts)


def _with_waits(imported: Imported, progress: Progress) -> Imported:
    """The model's own, and for a log the verdict on them."""
    verdicts, doubts, project, model = [], [], imported.project, None
    for at, system in enumerate(imported.systems[: len(imported.logged) or 1]):
        result, whose = None, f"{system.name}: " * (len(imported.logged) > 1)
        try:
            if not overload(system, system.load):
                result = solve_without_doubt(system, BEST, None, _BRIEF_SIMULATION, progress)
        except InputError as error:
            doubts.append(question("model", f"{whose}{error}."))
        model = model if at else result
        if imported.logged and (observed := imported.logged[at].observed):
            causes, unit = imported.logged[at].causes, project.scale(system).name()
            verdict = judge(observed, result, causes, unit, "The model")
            verdicts.append(whose + verdict.text)
            doubts += [] if verdict.agrees else [question("verdict", verdicts[-1])]
    doubts += imported.doubts
    return replace(imported, doubts=doubts, model=model, verdicts=verdicts)


def _verdict_on(base: Project, scenario: int, imported: Imported, progress: Progress) -> str | None:
    """Whether the user's own scenario matches a log of its products."""
    system = base.scenarios[scenario]
    names, unit = set(map(name_key, system.names)), imported.project.time_unit
    for logged in imported.logged if unit and known_unit(base.time_unit) else ():
        if logged.observed and names >= set(map(name_key, logged.system.names)):
            own = in_other_unit(system, 1 / base.scale(system).length(unit))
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
