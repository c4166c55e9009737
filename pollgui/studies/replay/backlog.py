"""The orders that are open at some moment, and when each will be ready."""

import math
from dataclasses import replace

import numpy as np

from pollgui.basics.dates import moment_in_words
from pollgui.basics.numbers import grouped
from pollgui.basics.progress import Progress
from pollgui.model.history import History
from pollgui.model.project import Project
from pollgui.model.system import System
from pollgui.studies.replay.ledger import deadlines, lateness
from pollgui.studies.replay.replayed import Replayed, replay_scenario


def open_in_history(project: Project, system: System, moment: float, progress: Progress) -> History:
    """By the orders' status, or else those that a replay has not finished by then."""
    history = project.history
    if history is None or history.period:
        # A history cannot be empty, so this one has an order that is done.
        only = np.zeros(1, np.int32)
        return History(system.names[:1], only, np.array([moment - 1]), is_open=only > 0)
    is_open = history.is_open
    if is_open is None:
        played = replay_scenario(project, system, history, progress=progress).played
        is_open = np.zeros(len(history), dtype=bool)
        is_open[played.orders.entry] = (played.ready > moment) & (played.orders.ordered < moment)
    kept = is_open | (history.ordered < moment)
    if not kept.any():
        return open_in_history(project.replace(history=None), system, moment, progress)
    return replace(history, is_open=is_open).only(kept)


def answer(replayed: Replayed) -> str:
    """When the new order is ready, if there is one, and how the open ones fare."""
    played, sentences = replayed.played, []
    is_new, late = played.orders.entry < 0, lateness(played, deadlines(played))
    for ready in played.ready[is_new].tolist():
        sentences.append(
            f"The new order is ready on {moment_in_words(ready)}."
            if math.isfinite(ready)
            else "The new order is not run until more orders complete its minimum run."
        )
    if len(others := played.ready[~is_new]):
        count = f"{grouped(len(others))} open order{'s' if len(others) > 1 else ''}"
        if np.isfinite(late[~is_new]).any():
            count += f", of which {grouped(int(np.nansum(late[~is_new])))} late"
        last = others[np.isfinite(others)]
        done = f"; the last is ready on {moment_in_words(last.max())}" if len(last) else ""
        sentences.append(f"{count}{done}.")
    return " ".join(sentences)
