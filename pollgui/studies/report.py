"""What goes into a report: each scenario's results, checked by simulation, and their comparison."""

from dataclasses import dataclass

from pollgui.methods.registry import PAPER
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.progress import Progress, ignore_progress, in_steps, part_of
from pollgui.model.project import Project
from pollgui.studies.comparison import Comparison
from pollgui.studies.overview import Overview, overview, simulated_overview

MOST_SCENARIOS = 12


@dataclass(frozen=True, eq=False)
class Report:
    project: Project
    scenarios: list[Overview]

    @property
    def comparison(self) -> Comparison:
        return Comparison([s.system for s in self.scenarios], [s.result for s in self.scenarios])


def make_report(
    project: Project, settings: Settings, progress: Progress = ignore_progress
) -> Report:
    scenarios = []
    for system, step in in_steps(project.scenarios[:MOST_SCENARIOS], progress):
        found = overview(system, overlays=[PAPER], progress=part_of(step, 0, 0.2))
        scenarios.append(simulated_overview(found, settings, False, part_of(step, 0.2, 1)))
    return Report(project, scenarios)
