"""Notices queues that keep growing, where no formula says whether they will."""

from collections.abc import Sequence

import numpy as np

from pollgui.basics.numbers import Floats, brief
from pollgui.model.stability import Unstable

# Each time that a run doubles, a backlog doubles if its queue is unstable, grows by √2 at the very
# edge, and stays as it is if the queue has settled.
_STEADY_GROWTH = 1.75
_SUSPECT_GROWTH = 1.3
_LANES_AGREE = 2.0
_MOST_NAMED = 4


class Growth:
    def __init__(self, names: Sequence[str], load: float, endless: float) -> None:
        """A wait of `endless` is so far beyond what the load explains that it is unstable."""
        self._names, self._load, self._endless = names, load, endless
        self._backlogs: list[Floats] = []

    def record(self, backlogs: Floats, has_settled: bool) -> None:
        """Call this each time that the run has doubled. Raises Unstable once that is certain."""
        self._backlogs.append(backlogs)
        if has_settled and (growing := self._growing(_STEADY_GROWTH, _LANES_AGREE)):
            raise Unstable(self._said(growing, "keeps growing", "keep growing"))

        if starved := np.flatnonzero(np.median(backlogs, axis=0) > self._endless).tolist():
            growing = [self._names[row] for row in starved]
            raise Unstable(self._said(growing, "does not settle", "do not settle"))

    @property
    def is_suspected(self) -> bool:
        """Whether some backlog has grown like an unstable one, or it is too early to tell."""
        if len(self._backlogs) < 3:
            return True
        first, _, last = np.mean(self._backlogs[-3:], axis=1)
        return bool(((last > _STEADY_GROWTH**2 * first) & (self._backlogs[-1] > 0).all(0)).any())

    def refuse_if_unsettled(self) -> None:
        """For a run that ran out of time before it could be trusted."""
        if growing := self._growing(_SUSPECT_GROWTH, 0):
            raise Unstable(
                self._said(growing, "has not stopped growing", "have not stopped growing")
            )

    def _growing(self, factor: float, agreement: float) -> list[str]:
        if len(self._backlogs) < 4:
            return []
        last = np.array(self._backlogs[-4:])
        means, rise = last.mean(axis=1), last[-1] - last[-2]
        grows = (means[-1] > factor**3 * means[0]) & (np.diff(means, axis=0) > 0).all(axis=0)
        grows &= (rise.mean(axis=0) > agreement * rise.std(axis=0)) & (last[-1] > 0).all(axis=0)
        return [self._names[row] for row in np.flatnonzero(grows).tolist()]

    def _said(self, growing: list[str], of_one: str, of_several: str) -> str:
        more = len(growing) - _MOST_NAMED
        names = ", ".join(growing[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
        verb, queue = (
            (f"are unstable: they {of_several}", "they have")
            if growing[1:]
            else (f"is unstable: it {of_one}", "it has")
        )
        return (
            f"{names} {verb} at load {brief(self._load, 3)}, so {queue} no mean wait. Too much "
            "time goes into switching; allow longer visits or choose another routing"
        )
