"""What goes into a report: each scenario's results, checked by simulation, and their comparison."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pollgui.basics.progress import Progress, ignore_progress, in_steps, part_of
from pollgui.methods.registry import PAPER
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.project import Project
from pollgui.model.system import System
from pollgui.presentation.display import Display
from pollgui.studies.comparison import Comparison
from pollgui.studies.overview import Overview, overview, simulated_overview
from pollgui.studies.replay.replayed import review_if_any
from pollgui.studies.replay.review import Review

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

    def by_machine(self) -> list["Report"]:
        """A report on each machine's scenarios; just this one unless there are several machines."""
        if not self.comparison.totals:
            return [self]
        parts = map(self.comparison.only, self.comparison.machines.values())
        return [
            Report(
                self.project.replace(scenarios=tuple(part.systems)),
                [self.scenarios[at] for at in places],
                part,
                _usual_title(part.systems),
                self.details,
            )
            for part, places in zip(parts, self.comparison.machines.values(), strict=True)
        ]

    def review_of(self, scenario: Overview) -> Review | None:
        reviews = self.comparison.reviews
        return reviews[self.scenarios.index(scenario)] if reviews else None

    def as_entered(self, scenario: Overview) -> System:
        """In the project's own unit."""
        return self.project.scenario(scenario.system.name)


def make_report(
    project: Project,
    settings: Settings,
    display: Display,
    progress: Progress = ignore_progress,
    title: str = "",
    details: bool = False,
    whole: Project | None = None,
) -> Report:
    """If `project` holds only some scenarios, the `whole` one says which machine gets an order."""
    reviews, scenarios, systems = [], [], project.scenarios[:MOST_SCENARIOS]
    settings = replace(settings.with_tails, fill_rate=display.fill_rate)
    for system, step in in_steps(systems, progress):
        shown = display.for_results(system)
        by_formula = overview(shown, overlays=[PAPER], progress=part_of(step, 0, 0.2))
        needs_curve = details or system.has_targets  # The headroom is read off it.
        checked = simulated_overview(
            by_formula, settings, False, part_of(step, 0.2, 0.7), needs_curve
        )
        if checked.result:
            checked.result.stock_for(display.fill_rate, part_of(step, 0.7, 1))
        scenarios.append(checked)
        reviews.append(review_if_any(whole or project, system, checked.result, part_of(step, 1, 1)))
    comparison = Comparison(systems, [scenario.result for scenario in scenarios], display, reviews)
    _ = comparison.result_rows  # Stock takes a while, so it is worked out on this thread.
    return Report(project, scenarios, comparison, title or _usual_title(systems), details)


def _usual_title(systems: Sequence[System]) -> str:
    names = [system.name for system in systems]
    machines = list(dict.fromkeys(system.machine for system in systems if system.machine))
    if len(machines) > 1:
        names = [" and ".join(machines) if len(machines) == 2 else f"{len(machines)} machines"]
    elif len(names) > 2:
        names = [names[0], f"one of {len(names) - 1} alternatives"]
    kinds = {queue.made_to for system in systems for queue in system.queues}
    topics = {
        "cost": any(system.has_costs for system in systems),
        "stock": "stock" in kinds,
        "lead times": kinds != {"stock"},
    }
    *firsts, last = (topic for topic, is_shown in topics.items() if is_shown)
    subject = f"{', '.join(firsts)} and {last}" if firsts else last
    return f"{subject.capitalize()}: {' or '.join(names)}"
