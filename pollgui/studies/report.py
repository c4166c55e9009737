"""What goes into a report: each scenario's results, checked by simulation, and their comparison."""

from dataclasses import dataclass

from pollgui.methods.registry import PAPER
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.display import Display
from pollgui.model.progress import Progress, ignore_progress, in_steps, part_of
from pollgui.model.project import Project
from pollgui.studies.comparison import Comparison
from pollgui.studies.overview import Overview, overview, simulated_overview

MOST_SCENARIOS = 12


@dataclass(frozen=True, eq=False)
class Report:
    project: Project
    scenarios: list[Overview]
    """In the results' unit."""
    display: Display

    @property
    def comparison(self) -> Comparison:
        systems = self.project.scenarios[: len(self.scenarios)]
        return Comparison(systems, [found.result for found in self.scenarios], self.display)


def make_report(
    project: Project, settings: Settings, display: Display, progress: Progress = ignore_progress
) -> Report:
    scenarios = []
    for system, step in in_steps(project.scenarios[:MOST_SCENARIOS], progress):
        found = overview(
            display.for_results(system), overlays=[PAPER], progress=part_of(step, 0, 0.2)
        )
        scenarios.append(simulated_overview(found, settings, False, part_of(step, 0.2, 1)))
    return Report(project, scenarios, display)
