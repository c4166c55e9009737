"""Plots and reports as files. Only these load Qt, and they need no display."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from pollgui.api.drawing import Plot, draw_report
from pollgui.basics import limits
from pollgui.basics.errors import InputError, parse_choice
from pollgui.basics.progress import Progress, ignore_progress
from pollgui.figures.cost_figures import cost_figure, period_figure
from pollgui.figures.drawing.threads import drawn_safely
from pollgui.figures.error_figure import error_figure
from pollgui.figures.figure import Figure
from pollgui.figures.options import FigureOptions
from pollgui.figures.result_figures import load_figure, queues_figure
from pollgui.figures.spread_figures import distribution_figure, stock_figure
from pollgui.files.disk import PathLike, checked_path, write_bytes
from pollgui.methods.registry import BEST, PAPER, SIMULATION, choose, gives_percentiles
from pollgui.methods.results.outputs import MEASURES, WAIT, Percentile
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.arguments import expect, expect_all
from pollgui.model.distribution import checked_amount
from pollgui.model.fill_rate import Counted
from pollgui.model.project import Project
from pollgui.model.system import System
from pollgui.model.units import unit_of_calendar
from pollgui.presentation.display import Display
from pollgui.studies.errors import reference_for
from pollgui.studies.overview import overview, simulated_overview
from pollgui.studies.period_costs import period_costs, shown_costs
from pollgui.studies.report import make_report

KINDS = ("load", "queues", "error", "distribution", "stock", "cost", "period")


def as_project(
    source: Project | System, fill_rate: float | None = None, of: Counted | None = None
) -> Project:
    if isinstance(source, System):
        source = Project((source,), unit_of_calendar(source.calendar))
    project = expect(source, Project, "the first argument, unless it is a System,")
    share = project.fill_rate if fill_rate is None else fill_rate
    return project.replace(fill_rate=share, fill_rate_of=of or project.fill_rate_of)


def names_in(names: Iterable[str] | str, what: str) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else expect_all(names, str, f"names in {what}")


def plot(
    source: Project | System,
    path: PathLike | None = None,
    *,
    scenario: str | None = None,
    kind: str = "load",
    measure: str = WAIT.key,
    method: str = BEST,
    load: float | None = None,
    compare: Iterable[str] | str | None = None,
    queues: Iterable[str] | str = (),
    title: str | None = None,
    size: tuple[int, int] = Figure.size,
    load_marker: bool = True,
    fill_rate: float | None = None,
    fill_rate_of: Counted | None = None,
    precision: float = Settings.precision,
    seed: int = Settings.seed,
    time_limit: float = Settings.time_limit,
    progress: Progress = ignore_progress,
    warn: Callable[[str], object] = warnings.warn,
    x_label: str | None = None,
    y_label: str | None = None,
    black_and_white: bool = False,
    log_y: bool = False,
    font_size: float | None = None,
) -> Plot:
    """Draw one scenario into a PNG, SVG or PDF file, or into a notebook.

    Args:
        source: A system, or a project, whose units are then used.
        path: The file; its ending picks the format. Without one, nothing is written.
        scenario: The name of one of the project's; the first by default.
        kind: "load", "queues", "error", "distribution", "stock", "cost" (by product) or
            "period" (the cost against the period of the wheel).
        measure: For the first two, such as "mean_wait", "wait_p95" or "sojourn_p95".
        method, load: As for `analyze`.
        compare: The methods to overlay; the paper's formula by default.
        queues: The names of those to draw; all by default.
        title: In place of the usual one; "" for none.
        size: The width and the height in pixels, at 96 to the inch.
        load_marker: Whether the present load is marked.
        fill_rate, fill_rate_of: The one that stock and costs are for; the project's by default.
        precision, seed, time_limit: Of the simulations, if it needs them.
        progress: Called with the fraction done; it may raise to cancel.
        warn: Receives any doubt about the figures.
        x_label, y_label: In place of the usual ones.
        black_and_white: Tell the queues apart by markers, and not by colours.
        log_y: Make the upright axis logarithmic.
        font_size: In points; by default 9.75, and down to 7 in a small figure.

    Returns:
        The figure as plain data, with its `marks` and `legend`. A notebook shows it, and its
        `save` writes a file.

    >>> plot(line, "error.svg", kind="error", queues=["Red"], title="").x_label
    'Load'
    """
    project, path = (
        as_project(source, fill_rate, fill_rate_of),
        None if path is None else checked_path(path),
    )
    display, kind = Display.of(project), parse_choice(str(kind), KINDS, "kind")
    system = display.for_results(
        project.scenarios[0] if scenario is None else project.scenario(scenario)
    )
    shown = MEASURES[parse_choice(str(measure), list(MEASURES), "measure")]
    for_print = x_label, y_label, black_and_white, log_y, font_size
    options = FigureOptions(size, title, names_in(queues, "queues"), load_marker, (), *for_print)
    if kind in ("error", "stock", "cost", "period") and shown is not WAIT:
        raise InputError(f'the kind "{kind}" takes no measure')
    if kind in ("cost", "period") and not system.has_costs:
        raise InputError(f'the kind "{kind}" needs a changeover cost or a holding cost')
    overlays = names_in(compare or (), "compare")
    if kind == "error" and method == BEST:  # Only the methods that were asked for are drawn.
        method = next((key for key in overlays if key != SIMULATION), BEST)
    needs_percentiles = kind == "distribution" or isinstance(shown, Percentile)
    if (
        method == BEST
        and needs_percentiles
        and not gives_percentiles(system, choose(system, BEST).key)
    ):
        method = SIMULATION
    for key in (method, *overlays):
        choose(system, key)
    for name in options.queues:
        system.row_of(name)
    if load is not None:
        checked_amount(load, "load", limits.LONGEST_TIME)
    if kind == "period":
        settings = Settings(precision, seed, time_limit)
        at_load = system.load if load is None else load
        curve = period_costs(system, at_load, display, settings, progress)
        if curve.warning:
            warn(curve.warning)
        return _saved(options.finish(period_figure(curve, display)), path)
    found = overview(system, method, load, overlays or [PAPER], progress)
    needs_points = kind == "error" and reference_for(system) == SIMULATION
    if found.needs_simulation or needs_points or SIMULATION in overlays:
        found = simulated_overview(
            found, Settings(precision, seed, time_limit), needs_points or kind == "load", progress
        )
    check, result, unit = found.results.get(SIMULATION), found.result, display.result_unit(system)
    for remark in filter(None, [found.remark or (check.warning if check else None), found.problem]):
        if result is None and kind not in ("load", "error"):
            raise InputError(remark)
        warn(remark)
    if kind == "distribution" and result:
        results = list(dict.fromkeys([result, check or result]))
        figure = distribution_figure(results, unit, shown.key.startswith("sojourn"), None, options)
    elif kind == "stock" and result:
        result = replace(result, settings=Settings(precision, seed, time_limit))
        if doubt := result.stock_for(project.wanted_fill_rate, progress).warning:
            warn(doubt)
        figure = stock_figure(result, project.wanted_fill_rate, options)
    elif kind == "cost" and result:
        result = replace(result, settings=Settings(precision, seed, time_limit))
        stock = result.stock_for(display.fill_rate, progress) if system.has_holding_costs else None
        if stock and stock.warning:
            warn(stock.warning)
        figure = cost_figure(system, shown_costs(result, display), display, options)
    elif kind == "error":
        figure = error_figure(found, options)
    elif kind == "load":
        figure = load_figure(found, shown, unit, options, display.view)
    else:
        figure = queues_figure(found, shown, unit, options)
    return _saved(options.finish(figure), path)


def _saved(figure: Figure, path: Path | None) -> Plot:
    if figure.message:
        raise InputError(f"There is no plot to export. {figure.message}")
    made = Plot.of(figure)
    if path:
        made.save(path)
    return made


def report(
    source: Project | System,
    path: PathLike,
    *,
    scenarios: Iterable[str] | str = (),
    title: str = "",
    details: bool = False,
    fill_rate: float | None = None,
    fill_rate_of: Counted | None = None,
    precision: float = Settings.precision,
    seed: int = Settings.seed,
    time_limit: float = Settings.time_limit,
    progress: Progress = ignore_progress,
    display: Display | None = None,
    draw: Callable[[Callable[[], None]], object] = drawn_safely,
) -> Path:
    """Write a PDF whose first page stands alone, or a spreadsheet with the paper's formula live.

    Args:
        source: A system, or a project, whose units are then used.
        path: The file, ending in .pdf or .xlsx.
        scenarios: The names of those to report, the "before" first; all by default. A spreadsheet
            takes the first.
        title: By default the scenarios' names.
        details: Add every input, result and plot after the first page.
        fill_rate, fill_rate_of: The one that the stock is for; the project's by default.
        precision, seed, time_limit: Of the simulations that check each scenario.
        progress: Called with the fraction done; it may raise to cancel.
        display: The view and the units of a window; by default those of the project.
        draw: Receives the last step, which draws and writes the PDF. A Qt program that calls
            `report` on a worker thread can run that step on its GUI thread. By default a worker
            thread has a child process draw.

    Returns:
        The path that was written.

    >>> report(line, "line.pdf", title="Our paint line").name
    'line.pdf'
    """
    project, file = as_project(source, fill_rate, fill_rate_of), checked_path(path)
    whole = project
    if names := names_in(scenarios, "scenarios"):
        project = project.replace(scenarios=tuple(map(project.scenario, dict.fromkeys(names))))
    if file.suffix.lower() == ".xlsx":
        from pollgui.files.live_workbook import live_workbook

        write_bytes(file, live_workbook(project.scenarios[0], project.time_unit))
        return file
    if file.suffix.lower() != ".pdf":
        raise InputError(f"{path}: the name of a report must end in .pdf or .xlsx")
    display = (display or Display.of(project)).following(project)
    made = make_report(
        project, Settings(precision, seed, time_limit), display, progress, title, details, whole
    )
    draw(partial(draw_report, made, file))
    return file
