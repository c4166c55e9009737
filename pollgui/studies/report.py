"""What goes into a report: each scenario's results, checked by simulation, and their comparison."""

from dataclasses import dataclass, replace

from pollgui.basics.progress import Progress, ignore_progress, in_steps, part_of
from pollgui.methods.registry import PAPER
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.project import Project
from pollgui.presentation.display import Display
from pollgui.studies.comparison import Comparison
from pollgui.studies.overview import Overview, overview, simulated_overview

MOST_SCENARIOS = 12


@dataclass(frozen=True, eq=False)
class Report:
    project: Project
    scenarios: list[Overview]
    """In the results' unit."""
    comparison: Comparison
    title: str
    details: bool

    @property
    def display(self) -> Display:
        return self.comparison.display


def make_report(
    project: Project,
    settings: Settings,
    display: Display,
    progress: Progress = ignore_progress,
    title: str = "",
    details: bool = False,
) -> Report:
    scenarios, systems = [], project.scenarios[:MOST_SCENARIOS]
    settings = replace(settings.with_tails, fill_rate=display.fill_rate)
    for system, step in in_steps(systems, progress):
        found = overview(
            display.for_results(system), overlays=[PAPER], progress=part_of(step, 0, 0.2)
        )
        needs_curve = details or system.has_targets  # The headroom is read off it.
        found = simulated_overview(found, settings, False, part_of(step, 0.2, 0.7), needs_curve)
        if found.result:
            found.result.stock_for(display.fill_rate, part_of(step, 0.7, 1))
        scenarios.append(found)
    comparison = Comparison(systems, [found.result for found in scenarios], display)
    _ = comparison.result_rows  # Stock takes a while, so it is worked out on this thread.
    names = [system.name for system in systems]
    names = names if len(names) <= 2 else [names[0], f"one of {len(names) - 1} alternatives"]
    return Report(
        project, scenarios, comparison, title or f"Lead times: {' or '.join(names)}", details
    )
