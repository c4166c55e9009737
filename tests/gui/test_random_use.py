"""Thousands of random actions, after each of which the window must still tell the truth."""

import random

import pytest
from PySide6.QtWidgets import QApplication
from pytest import approx

from pollgui import InputError, analyze, load
from pollgui.basics.numbers import amount, significant
from pollgui.methods.registry import SIMULATION, best_method
from tests.gui.driver import (
    ALT,
    CTRL,
    SHIFT,
    Key,
    activate,
    answering,
    click,
    click_cell,
    press,
    type_text,
)

TEXTS = [
    *("0", "1", "2", "3", "7", "20", "60", "0,5", "0.25", "1/3", "5e-4", "1e9", "1e-12", "90 s"),
    *("-1", "nan", "", "=1+1", "a<b", "Red", "gated", "limited", "exhaustive"),
]
SHORTCUTS = [
    *[(Key.Key_Z, CTRL)] * 3,
    *[(Key.Key_Delete, CTRL)] * 3,
    *((key, CTRL) for key in (Key.Key_Y, Key.Key_D, Key.Key_Return, Key.Key_C, Key.Key_T)),
    *((key, CTRL) for key in (Key.Key_PageUp, Key.Key_PageDown)),
    *((key, CTRL) for key in (Key.Key_1, Key.Key_2, Key.Key_3, Key.Key_4, Key.Key_5)),
    *((key, ALT) for key in (Key.Key_Up, Key.Key_Down)),
    *((key, SHIFT) for key in (Key.Key_Down, Key.Key_Right, Key.Key_F5)),
    (Key.Key_D, CTRL | SHIFT),
    (Key.Key_F5,),
    (Key.Key_Delete,),
]


class RandomUser:
    def __init__(self, user, seed):
        self.user, self.window, self.chance = user, user.window, random.Random(seed)

    def act(self):
        activate(self.window)
        self.user.table.setFocus()
        actions = [self.edit] * 5 + [self.shortcut] * 6 + [self.paste, self.look, self.other]
        actions.append(self.all_exhaustive)
        self.chance.choice(actions)()
        if self.user.table.editor:
            press(Key.Key_Escape)
        QApplication.processEvents()

    def select(self):
        model = self.user.table.model()
        columns = [at for at in range(1, model.columnCount()) if at != 2]
        click_cell(
            self.user.table, self.chance.randrange(model.rowCount()), self.chance.choice(columns)
        )

    def edit(self):
        self.select()
        if self.chance.random() < 0.15:
            self.user.table.setCurrentIndex(self.user.table.currentIndex().siblingAtColumn(2))
            type_text(self.chance.choice("eeggl"))
        else:
            type_text(self.chance.choice(TEXTS))
            press(self.chance.choice([Key.Key_Return, Key.Key_Tab]))

    def all_exhaustive(self):
        press(Key.Key_A, CTRL)
        if self.window.document.display.view == "plant":
            self.user.menu("Edit", "Selected products run", "Until nothing")
        else:
            self.user.menu("Edit", "Discipline", "Exhaustive")

    def shortcut(self):
        press(*self.chance.choice(SHORTCUTS))

    def paste(self):
        self.select()
        width, height = self.chance.randint(1, 3), self.chance.randint(1, 2)
        lines = ("\t".join(self.chance.choices(TEXTS[:14], k=width)) for _ in range(height))
        self.user.paste("\n".join(lines))

    def look(self):
        slider = self.window.results.load
        slider.slider.setFocus()
        press(self.chance.choice([Key.Key_PageDown, Key.Key_PageUp, Key.Key_Home, Key.Key_End]))
        click(self.chance.choice([slider.apply, slider.apply, slider.reset, slider.number]))

    def other(self):
        checker = self.window.controller.checker
        if self.chance.random() < 0.2 and len(self.window.document.project.scenarios) > 1:
            self.user.menu("Scenario", "Delete")
        else:
            self.chance.choice([checker.task, checker.curve_task]).cancel()

    def check(self):
        controller, system = self.window.controller, self.user.system
        assert self.user.table.queues.queues is system.queues
        assert self.window.results.grid.grid.columns[0].values == system.names
        for simulated in filter(None, [controller.checker.result, *controller.checker.points]):
            assert simulated.system is system
        if (keeper := controller.stock_keeper).stock:
            assert (keeper.result.system, keeper.result.load) == (system, controller.load)
        if controller.checker.result:
            assert controller.checker.result.load == controller.load
        if controller.overview is None or SIMULATION in (
            controller.overview.method,
            best_method(system).key,
        ):
            return 0
        is_plant = self.window.document.display.view == "plant"
        try:
            expected = analyze(system, best_method(system).key, controller.load).mean_wait
        except InputError:
            assert set(self.user.result("Mean run" if is_plant else "Mean wait")) == {"–"}
            return 0
        assert controller.result.mean_wait == approx(expected, rel=1e-6)
        if is_plant:
            assert self.user.result("Mean run") == list(map(amount, controller.result.mean_run))
        else:
            assert self.user.result() == list(map(significant, controller.result.mean_wait))
        return 1


@pytest.mark.parametrize(
    ("example", "seed", "actions"),
    [
        pytest.param("Bottling line", 0, 200, marks=pytest.mark.thorough),
        *(
            pytest.param(example, seed, 300, marks=pytest.mark.thorough)
            for seed, example in enumerate(["Paint line", "Bottling line"] * 2)
        ),
    ],
)
def test_random_use(user, example, seed, actions, tmp_path):
    analyze(user.system, SIMULATION, precision=0.5)  # compiled now, so that runs really start
    user.menu("File", "Examples", example)
    click(user.window.results.check)
    document, monkey = user.window.document, RandomUser(user, seed)
    start, checked = document.project, 0
    for _ in range(actions):
        monkey.act()
        checked += monkey.check()
    assert checked > actions / 20
    assert document.undo_stack.count() > actions / 30
    with answering(tmp_path / "after.pollgui.json"):
        user.menu("File", "Save as")
    assert load(tmp_path / "after.pollgui.json") == document.project
    user.select(0, "name")
    for _ in range(document.undo_stack.index()):
        press(Key.Key_Z, CTRL)
    assert document.project == start
