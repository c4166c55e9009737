"""The window's speed, as ratios to bare pyqtgraph: python -m tests.benchmarks.window"""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pollgui
from tests.systems import many_queues

BARE_LAUNCH = """
import os, pyqtgraph as pg
application = pg.mkQApp()
window = pg.PlotWidget()
window.plot([0, 1], [0, 1])
window.resize(1280, 720)
window.show()
"""
OUR_LAUNCH = """
import os
from pollgui.cli.main import load_the_window
load_the_window()
from pollgui.gui.application import start
application, window = start(None)
"""
FIRST_PAINT = """
while not window.windowHandle().isExposed():
    application.processEvents()
application.processEvents()
os._exit(0)
"""


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def compare(what, ours, bare, repeats):
    """Medians of alternating runs, so that both meet the same machine."""
    pairs = [(seconds(ours), seconds(bare)) for _ in range(repeats + 1)][1:]
    our_time, bare_time = (statistics.median(times) for times in zip(*pairs, strict=True))
    print(f"{what}: {our_time * 1e3:.1f} / {bare_time * 1e3:.1f} ms = {our_time / bare_time:.2f}")


def launch(code):
    return lambda: subprocess.run([sys.executable, "-c", code + FIRST_PAINT], check=True)


def edit_to_repaint(application, window, count, arrival_scv):
    import pyqtgraph as pg

    from pollgui import Project
    from pollgui.figures.figure import Line

    window.document.open(Project((many_queues(count, arrival_scv=arrival_scv),)), "Benchmark")
    application.processEvents()
    canvas, model = window.tabs.currentWidget().canvas, window.queues.model
    lines = [mark for mark in canvas.figure.marks if isinstance(mark, Line)]
    bare = pg.PlotWidget(background="w")
    bare.resize(canvas.size())
    bare.move(window.frameGeometry().right() + 10, 0)
    bare.setRange(xRange=canvas.figure.x_range, yRange=canvas.figure.y_range, padding=0)
    curves = [
        bare.plot(
            line.x,
            line.y,
            pen=pg.mkPen(line.color, width=line.width, dash=list(line.dashes) or None),
            antialias=True,
        )
        for line in lines
    ]
    bare.show()
    while not bare.windowHandle().isExposed():
        application.processEvents()
    steps = iter(range(1, 10**6))

    def settle():
        for _ in range(3):  # a graphics view paints two turns of the event loop after a change
            application.processEvents()

    def edit():
        model.setData(model.index(1, model.column_of("service mean")), 1 + next(steps) % 97 / 500)
        assert window.controller.result is not None
        settle()

    def redraw():
        factor = 1 + next(steps) % 97 / 5000
        for curve, line in zip(curves, lines, strict=True):
            curve.setData(line.x, line.y * factor)
        settle()

    what = (
        f"edit to repaint, {count} queues, {window.controller.result.method}, {len(lines)} curves"
    )
    compare(what, edit, redraw, 300 if count < 100 else 20)
    bare.close()


def first_simulated_figure(application, window):
    from pollgui import Project

    model, checker = window.queues.model, window.controller.checker
    window.document.open(Project((many_queues(10).replace(routing="skip-empty"),)), "Benchmark")

    def edit(step):
        model.setData(model.index(1, model.column_of("service mean")), 1 + step / 500)
        while checker.latest is None:
            application.processEvents()
            time.sleep(0.001)

    times = [seconds(lambda step=step: edit(step)) for step in range(1, 22)][1:]
    print(f"edit to a first simulated figure, 10 queues: {statistics.median(times) * 1e3:.0f} ms")


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_DATA_HOME"] = folder
        # As after an installation, where pyqtgraph's bytecode is ready too.
        compileall.compile_dir(Path(pollgui.__file__).parent, quiet=1)
        compare("launch", launch(OUR_LAUNCH), launch(BARE_LAUNCH), 15)
        from pollgui.gui.application import start

        application, window = start(None)
        for count, arrival_scv in ((10, 2), (10, 0.3), (10, 1), (1000, 2)):
            edit_to_repaint(application, window, count, arrival_scv)
        first_simulated_figure(application, window)
        window.document.undo_stack.setClean()
        window.close()


if __name__ == "__main__":
    main()
