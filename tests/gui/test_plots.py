import shutil
import subprocess
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtTest import QTest
from pytest import approx

from pollgui.figures.drawing.canvas import Canvas
from pollgui.figures.drawing.export import save_figure
from pollgui.figures.drawing.geometry import Frame
from pollgui.figures.figure import Figure, Line, Points
from tests.gui.driver import LEFT, NONE, pick

SIZE = QSize(720, 450)


def pixels(image):
    """Grey levels, at a size where differences of antialiasing vanish."""
    small = image.scaled(120, 75, mode=Qt.TransformationMode.SmoothTransformation)
    grey = small.convertToFormat(QImage.Format.Format_Grayscale8)
    return np.array(grey.constBits(), dtype=float).reshape(75, -1)


def rendered(path):
    if path.suffix == ".svg":
        image = QImage(SIZE, QImage.Format.Format_RGB32)
        image.fill(QColor("red"))
        with QPainter(image) as painter:
            QSvgRenderer(str(path)).render(painter)
        return image
    if path.suffix == ".pdf":
        if not shutil.which("pdftoppm"):
            pytest.skip("needs pdftoppm")
        subprocess.run(["pdftoppm", "-png", "-r", "480", "-singlefile", path, path], check=True)
        return QImage(f"{path}.png")
    return QImage(str(path))


@pytest.mark.parametrize("tab", ["Against load", "By queue"])
@pytest.mark.parametrize("suffix", [".png", ".svg", ".pdf"])
def test_exports_match_the_screen_and_are_white_in_the_dark(user, tmp_path, tab, suffix):
    user.menu("View", "Theme", "Dark")
    assert user.tab(tab).canvas.grab().toImage().pixelColor(1, 1).lightness() < 60
    figure, path = user.window.figure(), tmp_path / f"plot{suffix}"
    save_figure(figure, path)
    screen = Canvas(for_export=True)
    screen.resize(SIZE)
    screen.show_figure(figure)
    screen.show()
    assert QTest.qWaitForWindowExposed(screen)
    expected, exported = pixels(screen.grab().toImage()), pixels(rendered(path))
    screen.close()
    assert exported[0, 0] == 255
    assert np.corrcoef(expected.ravel(), exported.ravel())[0, 1] > 0.95
    assert b"<image" not in path.read_bytes()
    assert b"/Subtype /Image" not in path.read_bytes()


def test_names_and_units_stay_text(user, tmp_path):
    user.enter(0, "name", "a<b & <i>c")
    user.window.document.edit_project("Unit", lambda project: project.replace(time_unit="<b>"))
    save_figure(user.window.figure(), tmp_path / "plot.svg")
    text = "".join(ET.parse(tmp_path / "plot.svg").getroot().itertext())
    assert "a<b & <i>c" in text
    assert "Mean wait (<b>)" in text


def test_hovering_reads_off_the_operating_point(formula_user):
    canvas = formula_user.tab("Against load").canvas
    frame = canvas.marks.frame
    point = QPointF(frame.x(np.array(0.7)), frame.y(np.array(11.36)))
    at = canvas.mapFromScene(canvas.marks.mapToScene(point))
    QTest.mouseMove(canvas.viewport(), at)
    assert canvas.marks.readout.text == "Q1\nLoad: 0.7000\nMean wait (time units): 11.36"
    assert 11.36 < frame.y_range[1] < 40  # the pole does not flatten the curves


def test_overlaying_a_method_and_changing_the_measure(formula_user):
    tab = formula_user.tab("Against load")
    pick(tab.measure, "Time in system")
    tab.compare_menu.popup(tab.compare.mapToGlobal(tab.compare.rect().center()))
    assert not tab.overlays["pcl"].isEnabled()
    where = tab.compare_menu.actionGeometry(tab.overlays["large-switchover"]).center()
    QTest.mouseClick(tab.compare_menu, LEFT, NONE, where)
    lines = {mark.label: mark for mark in tab.canvas.figure.marks if isinstance(mark, Line)}
    assert lines["Q1, Large switch-overs"].y[0] == approx(3 / 2 + 1)
    assert lines["Q1, Large switch-overs"].dashes != lines["Q1, Paper's formula"].dashes


def test_lines_are_cut_at_the_frame():
    frame = Frame(100, 100, (0, 4), (0, 1))
    runs = frame.visible_runs([Line(np.arange(5.0), np.array([0, 2, 0, np.nan, 0.5]), "red", "")])
    assert [run.round(3).tolist() for _, run in runs] == [
        [[0, 100], [12.5, 0]],
        [[37.5, 0], [50, 100]],
    ]


@pytest.mark.parametrize("suffix", [".png", ".svg", ".pdf"])
def test_a_known_value_lands_at_its_place_on_the_axes(qapp, tmp_path, suffix):
    def centre(x, y):
        dot = Points(np.array([x]), np.array([y]), ["#00ff00"], [""], radius=6)
        save_figure(Figure("", "x", "y", (0, 10), (0, 200), [dot]), path := tmp_path / f"p{suffix}")
        image = rendered(path).convertToFormat(QImage.Format.Format_RGBA8888)
        rgb = np.array(image.constBits()).reshape(image.height(), -1, 4).astype(int)
        return rgb, np.argwhere(rgb[..., 1] - rgb[..., 0] > 200).mean(axis=0)

    rgb, (row, column) = centre(3, 150)
    # The plotting area is found from its grid and axis lines, the only marks that cross all of it.
    is_marked = rgb[..., 0] < 250
    across, down = (np.flatnonzero(is_marked.mean(axis=side) > 0.7) for side in (1, 0))
    assert 10 * (column - down[0]) / (down[-1] - down[0]) == approx(3, abs=0.05)
    assert 200 * (across[-1] - row) / (across[-1] - across[0]) == approx(150, abs=1.5)


def test_a_long_axis_label_stays_beside_its_axis(qapp):
    canvas = Canvas(for_export=True)
    canvas.resize(340, 250)
    canvas.show_figure(
        Figure("Title", "x", "Error of the mean wait against simulation (%)", (0, 1), (0, 1))
    )
    canvas.grab()
    canvas.ci.layout.activate()
    label = canvas._axes[1].label.sceneBoundingRect()
    plot = canvas.marks.mapRectToScene(canvas.marks.rect())
    assert plot.top() - 12 <= label.top() < label.bottom() <= plot.bottom() + 12
    assert label.right() < plot.left() - 20
