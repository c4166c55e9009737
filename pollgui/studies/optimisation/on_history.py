"""A recommendation, tried on the user's own orders."""

from pollgui.basics.progress import Progress, part_of
from pollgui.model.project import Project
from pollgui.presentation.display import Display
from pollgui.studies.optimisation.outcome import Outcome
from pollgui.studies.replay.replayed import review_if_any
from pollgui.studies.replay.wording import disagreements, outcome, would_have


def on_history(found: Outcome, project: Project, display: Display, progress: Progress) -> list[str]:
    """Paragraphs; none without a history or without a better plan."""
    if not found.is_better:
        return []
    wanted = found.goal.fill_rate
    project = project.replace(fill_rate=wanted.share, fill_rate_of=wanted.of)
    before = review_if_any(project, found.present, found.before, part_of(progress, 0, 0.5))
    after = review_if_any(project, found.system, found.after, part_of(progress, 0.5, 1))
    if not (before and after):
        return []
    present = f"The present plan would have had {outcome(before, display)}."
    paragraphs = (
        f"{would_have(after, display, 'this plan')} {present}",
        " ".join(disagreements(after)),
    )
    return list(filter(None, paragraphs))
