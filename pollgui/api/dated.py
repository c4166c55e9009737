"""Replays and schedules: what a plan does on the calendar."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from pathlib import Path

from pollgui.api.documents import as_project, names_in
from pollgui.api.drawing import draw_wall_pages
from pollgui.basics import limits
from pollgui.basics.dates import (
    WEEK_SECONDS,
    Moment,
    monday_of,
    next_monday,
    seconds_of,
    span_of_days,
)
from pollgui.basics.errors import InputError, located, quoted
from pollgui.basics.numbers import Cell, grouped
from pollgui.basics.progress import Progress, ignore_progress, in_steps, part_of
from pollgui.figures.drawing.threads import drawn_safely
from pollgui.figures.schedule_figure import week_figures
from pollgui.files.disk import PathLike, checked_path
from pollgui.files.table_export import Table, save_table
from pollgui.files.tables.options import ReadOptions
from pollgui.importing.history_files import read_history
from pollgui.methods.analysis import solve_with_percentiles
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.fill_rate import Counted
from pollgui.model.project import Project
from pollgui.model.system import System
from pollgui.model.units import seconds_in
from pollgui.presentation.display import Display
from pollgui.studies import machines
from pollgui.studies.replay import tables, wording
from pollgui.studies.replay.replayed import MOMENT_COLUMNS, NewOrder, Replayed, replay_scenario
from pollgui.studies.replay.review import Review
from pollgui.studies.replay.schedule import Schedule, schedule_of, typical_schedule
from pollgui.studies.what_if import result_unless_overloaded

Records = list[dict[str, Cell]]


@dataclass(frozen=True, eq=False, repr=False)
class Replay:
    """Scenarios played on a history. Whatever needs the model's figures simulates them once."""

    scenarios: list[Replayed]
    warnings: list[str]
    """What could not be read or played, and the orders that were left out or never run."""
    settings: Settings
    _reviews: list[Review] = field(default_factory=list)

    def table(self) -> Table:
        return orders_table(self.scenarios)

    def rows(self) -> Records:
        """A dict for each order, with ISO moments; pandas takes the list."""
        table = self.table()
        return [dict(zip(table.columns, row, strict=True)) for row in table.rows]

    def summary(self) -> Records:
        """A dict for each queue."""
        return [row for each in self.reviews() for row in tables.queue_records(each, self._unit)]

    def by_month(self) -> Records:
        return [row for each in self.reviews() for row in tables.month_records(each, self._unit)]

    def disagreements(self) -> list[str]:
        """Where the history did worse than the model promises, with the likely cause."""
        told = ((r.played.system.name, wording.disagreements(r)) for r in self.reviews())
        return [f"scenario {quoted(name)}: {' '.join(texts)}" for name, texts in told if texts]

    def peak_scenario(self) -> System:
        """The first scenario, with the demand of the history's busiest weeks."""
        first = self.scenarios[0]
        peak = first.review(None).inflow.peak
        if peak is None:
            raise InputError("A history of under four whole weeks has no peak")
        return first.scenario_for(peak.start, peak.end)

    def reviews(self, progress: Progress = ignore_progress) -> list[Review]:
        if not self._reviews:
            reviews = []
            for each, step in in_steps(self.scenarios, progress):
                result = result_unless_overloaded(
                    each.system, self.settings, part_of(step, 0, 0.4), solve_with_percentiles
                )
                reviews.append(each.review(result, part_of(step, 0.4, 1)))
            self._reviews.extend(reviews)
        return self._reviews

    @property
    def _unit(self) -> float:
        return seconds_in(self.scenarios[0].project.time_unit or "")

    def __str__(self) -> str:
        display = Display.of(self.scenarios[0].project)
        paragraphs = []
        for review in self.reviews():
            opening = wording.would_have(review, display, f"“{review.played.system.name}”")
            sentences = opening, *wording.disagreements(review), *wording.remarks(review)
            paragraphs.append(" ".join(sentences))
        return "\n".join(paragraphs)

    def __repr__(self) -> str:
        played = (
            f"{s.system.name!r} with {grouped(len(s.played.orders))} orders" for s in self.scenarios
        )
        return " ".join([f"Replay of {', '.join(played)}.", *self.warnings])


def orders_table(scenarios: Sequence[Replayed]) -> Table:
    parts = [each.columns() for each in scenarios]
    rows = [row for part in parts for row in zip(*part.values(), strict=True)]
    return Table("Orders", list(parts[0]), rows, moments=MOMENT_COLUMNS)


def replay(
    source: Project | System,
    *files: PathLike,
    scenarios: Iterable[str] | str = (),
    start: Moment | None = None,
    add: Mapping[str, float] | Sequence[tuple[str, float]] = (),
    map: Mapping[str, str] | Sequence[tuple[str, str]] = (),
    fill_rate: float | None = None,
    fill_rate_of: Counted | None = None,
    precision: float = Settings.precision,
    seed: int = Settings.seed,
    time_limit: float = Settings.time_limit,
    progress: Progress = ignore_progress,
    **reading: str | None,
) -> Replay:
    """Play real orders by the clock. Nothing in it is random.

    Args:
        source: A project, or a system with a calendar from one.
        files: Lists of orders, job logs or demand by period; by default the project's history.
        scenarios: The names of those to play; all by default.
        start: Start the machine at this moment, with the earlier orders as its backlog.
        add: New orders at `start`, as {product: quantity}, to read their dates.
        map: What a column of the files is, as {role: heading}.
        fill_rate, fill_rate_of: The one that the stock is for; the project's by default.
        precision, seed, time_limit: Of the model's figures, which the summary sets beside it.
        progress: Called with the fraction done; it may raise to cancel.
        reading: decimal, date_order, clock, encoding, separator or sheet, as the flags say.

    Returns:
        A replay. `rows()` gives each order, `summary()` each queue and `by_month()` each month.
        `warnings` names what was left out, and `str()` says it all in words.

    >>> with open("orders.csv", "w") as file:
    ...     print("Product,Date,Quantity\\nRed,2026-03-02 08:00,3", file=file)
    >>> replay(Project([line], "h"), "orders.csv").rows()[0]["end"]
    '2026-03-02T12:00:00'
    """
    project = as_project(source, fill_rate, fill_rate_of)
    settings = Settings(precision, seed, time_limit, fill_rate=project.wanted_fill_rate)
    if unknown := reading.keys() - {each.name for each in fields(ReadOptions)}:
        raise InputError(f"there is no option {quoted(min(unknown))}")
    history, warnings = project.history, list[str]()
    if files:
        products = {name for system in project.scenarios for name in system.names}
        paths, pairs = [checked_path(file) for file in files], list(dict(map).items())
        options = ReadOptions(**reading)
        history, warnings = read_history(paths, products, options, pairs, part_of(progress, 0, 0.7))
    if history is None:
        raise InputError("The project has no history. Give a list of orders, or import one")
    with located("start"):
        moment = None if start is None else seconds_of(start)
    added = [NewOrder(*order) for order in (add.items() if isinstance(add, Mapping) else add)]
    systems = [project.scenario(name) for name in names_in(scenarios, "scenarios")]
    systems = systems or list(project.scenarios)
    for order in added:
        next((s for s in systems if order.product in s.names), systems[0]).row_of(order.product)
    played, problems = [], []
    for system, step in in_steps(systems, part_of(progress, 0.7, 1)):
        whose = f"scenario {quoted(system.name)}: "
        own = [order for order in added if order.product in system.names]
        try:
            played.append(replay_scenario(project, system, history, moment, own, step))
            warnings += [whose + sentence for sentence in played[-1].left_out]
        except InputError as error:
            problems.append(f"{whose}{error}")
    if not played:
        raise InputError("\n".join(problems))
    return Replay(played, warnings + problems, settings)


def schedule(
    source: Project | System,
    path: PathLike | None = None,
    *,
    scenario: str | None = None,
    history: bool = False,
    start: Moment | None = None,
    weeks: int | None = None,
    progress: Progress = ignore_progress,
) -> Schedule:
    """Lay a plan out by day and hour: its typical rounds with steady demand, or a replay's weeks.

    Args:
        source: A project, or a system with a calendar from one.
        path: A file to write: a PDF with one week a page, XLSX or CSV.
        scenario: The name of one of the project's; the first by default.
        history: Show the replay of the project's history, and not the typical rounds.
        start: A date in the first week. By default next Monday, or the history's first week.
        weeks: How many. By default a whole turn of the wheel, or all of the history.
        progress: Called with the fraction done; it may raise to cancel.

    Returns:
        A schedule, whose `rows()` are its runs and changeovers, and whose `warning` is any doubt.

    >>> weekly = Project([line.replace(wheel=Wheel(168))], "h")
    >>> [row["quantity"] for row in schedule(weekly).rows() if row["activity"] == "run"]
    [56.0, 28.0]
    """
    project = as_project(source)
    system = project.scenarios[0] if scenario is None else project.scenario(scenario)
    if weeks is not None and not (isinstance(weeks, int) and 1 <= weeks <= limits.WEEKS):
        raise InputError(f"weeks must be a whole number from 1 to {limits.WEEKS}")
    with located("start"):
        monday = None if start is None else monday_of(seconds_of(start))
    if not history:
        laid_out = typical_schedule(project, system, monday or next_monday(), progress, weeks)
    elif project.history is None:
        raise InputError("The project has no history to show; import a list of orders")
    else:
        replayed = replay_scenario(project, system, project.history, progress=progress)
        laid_out = _some_weeks(
            schedule_of(replayed.played, " ".join(replayed.left_out)), monday, weeks
        )
    if path is not None:
        save_schedule(laid_out, checked_path(path))
    return laid_out


def _some_weeks(whole: Schedule, monday: float | None, weeks: int | None) -> Schedule:
    first = whole.mondays[0] if monday is None else monday
    if first not in whole.mondays:
        raise InputError(f"The replay runs from {span_of_days(whole.start, whole.end)} only")
    return whole.between(
        first, min(first + (weeks or len(whole.mondays)) * WEEK_SECONDS, whole.end)
    )


def schedule_table(laid_out: Schedule) -> Table:
    return Table.of_records("Schedule", laid_out.rows(), moments=("start", "end"))


def save_schedule(laid_out: Schedule, path: Path) -> None:
    if path.suffix.lower() not in (".pdf", ".xlsx", ".csv", ".json"):
        raise InputError(f"{path}: the name of a schedule must end in .pdf, .xlsx or .csv")
    if path.suffix.lower() != ".pdf":
        save_table(schedule_table(laid_out), path)
        return
    limits.check_count(len(laid_out.mondays), limits.WEEKS, "weeks to print")
    drawn_safely(partial(draw_wall_pages, week_figures(laid_out), path))


def move_product(project: Project, product: str, source: str, target: str) -> machines.Move:
    """Move a product to another machine, in every scenario of both.

    Args:
        project: One whose scenarios name their `machine`.
        product: The name of a queue of the source.
        source, target: The names of two machines.

    Returns:
        The new `project`, and `notes` on what had to be assumed.

    >>> other = System("B", [red.replace(name="Grey")], machine="B")
    >>> plant = Project([line.replace(machine="A"), other])
    >>> move_product(plant, "Blue", "A", "B").project.scenario("B").names
    ('Grey', 'Blue')
    """
    return machines.moved(as_project(project), product, source, target)
