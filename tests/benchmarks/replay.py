"""A replay beside the import of the same orders, and the longest pause of the window meanwhile.

xvfb-run python -m tests.benchmarks.replay
"""

import os
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QTimer

from pollgui import Wheel, import_files, replay, save
from pollgui.gui.application import start
from tests.gui.driver import CTRL, Key, User, activate, pick, press, wait_until

PRODUCTS = 25


def write_orders(path, count):
    """Three years of them, at a load of 0.6 on a line that is open 80 hours a week."""
    random = np.random.default_rng(count)
    days = np.busday_offset("2024-01-01", np.sort(random.integers(0, 780, count)))
    moments = days + np.timedelta64(1, "s") * random.integers(6 * 3600, 22 * 3600, count)
    columns = (
        moments,
        days + 14,
        random.integers(1, PRODUCTS + 1, count),
        random.integers(1, 20, count),
    )
    lines = (
        f"SO-{n},{a},{b},P{p},{q}" for n, (a, b, p, q) in enumerate(zip(*columns, strict=True))
    )
    path.write_text("\n".join(["Order No,Ordered,Due,Product,Quantity", *lines]))
    return {"run rate": f"{10 * count / (780 * 16 * 0.6)}/h", "changeover": "30 min"}


def timed(work):
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def longest_pause(window, path):
    """While it opens the project, follows an edit on both tabs, autosaves and saves."""
    ticks, user, keeper = [], User(window), window.controller.history
    window.files.open(path)
    activate(window)
    timer = QTimer(interval=5)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    schedule = user.tab("Schedule")
    pick(schedule.source, "Your history")
    wait_until(lambda: schedule.drawing.outcome)
    user.tab("History")
    user.enter(0, "switchover mean", "20 min")
    wait_until(lambda: keeper.judging.outcome, 300)
    press(Key.Key_S, CTRL)
    wait_until(lambda: not window.document.is_modified)
    timer.stop()
    return np.diff(ticks).max()


def measure(window, folder, count):
    values = write_orders(orders := folder / "orders.csv", count)
    imported, importing = timed(lambda: import_files(orders, calendar="Mon-Fri 6-22", set=values))
    project = imported.project.in_unit("h")
    project = project.with_scenario(0, project.scenarios[0].replace(wheel=Wheel(80)))
    played, playing = timed(lambda: replay(project))
    _, summing = timed(lambda: played.scenarios[0].review(None))
    save(project, path := folder / f"{count}.pollgui.json")
    whole, pause = playing + summing, longest_pause(window, path)
    print(
        f"{count:,} orders: import {importing:.2f} s; replay {playing:.3f} s, and {whole:.2f} s "
        f"with its figures, which is {whole / importing:.2f} of the import; file "
        f"{path.stat().st_size / 1e6:.1f} MB; the window's longest pause {1000 * pause:.0f} ms",
        flush=True,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_DATA_HOME"] = scratch
        application, main_window = start(None)
        print("The first line includes loading the simulator.")
        for orders_count in (10_000, 100_000, 300_000, 1_000_000):
            measure(main_window, Path(scratch), orders_count)
        main_window.close()
