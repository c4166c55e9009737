"""Replays the project's history on the scenario on screen, once for all the views that show it."""

from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from pollgui.basics.progress import Progress, part_of
from pollgui.gui.services.errand import Errand
from pollgui.methods.results.result import Result
from pollgui.model.project import Project
from pollgui.model.system import System
from pollgui.studies.replay import wording
from pollgui.studies.replay.replayed import Replayed, replay_scenario
from pollgui.studies.replay.review import Review

_CANCELLED = "The replay was cancelled. Press F5 to run it again."


class _Judged(NamedTuple):
    review: Review
    disagreements: list[str]
    remarks: list[str]


class HistoryKeeper(QObject):
    """The replay comes first, and the model's figures join it once they are there."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.playing = Errand[tuple[Replayed, Review]](self, "Replaying", _CANCELLED)
        self.judging = Errand[_Judged](self, "Replaying", _CANCELLED)
        self.playing.ended.connect(self.changed)
        self.judging.ended.connect(self.changed)

    @property
    def replayed(self) -> Replayed | None:
        return self.playing.outcome[0] if self.playing.outcome else None

    @property
    def review(self) -> Review | None:
        if self.judging.outcome:
            return self.judging.outcome.review
        return self.playing.outcome[1] if self.playing.outcome else None

    @property
    def disagreements(self) -> list[str]:
        return self.judging.outcome.disagreements if self.judging.outcome else []

    @property
    def remarks(self) -> list[str]:
        return self.judging.outcome.remarks if self.judging.outcome else []

    @property
    def why_none(self) -> str:
        return self.playing.trouble or "Replaying…"

    def follow(self, project: Project, system: System, result: Result | None) -> None:
        if (history := project.history) is None:
            self.forget()
            return

        def play(progress: Progress) -> tuple[Replayed, Review]:
            replayed = replay_scenario(project, system, history, progress=part_of(progress, 0, 0.5))
            return replayed, replayed.review(None, part_of(progress, 0.5, 1))

        units = project.time_unit, project.wanted_fill_rate
        self.playing.need((history, system, project.machines, units), play)
        if result is None or (played := self.replayed) is None:
            self.judging.forget()
            return

        def judge(progress: Progress) -> _Judged:
            review = played.review(result, progress)
            return _Judged(review, wording.disagreements(review), wording.remarks(review))

        self.judging.need((played, result), judge)

    def forget(self) -> None:
        self.playing.forget()
        self.judging.forget()
