"""A field and a discipline that are declared once are carried everywhere, or refused by name.

The test adds them to a copy of the package, and runs `check_the_copy` on that.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

ROOT = Path(__file__).parents[1]
FIELD = """    patience: Annotated[
        NonNegative | None, Declared("patience", "How long they stay.", Dimension.TIME)
    ] = None

    def __post_init__"""


def test_a_made_up_field_and_discipline(tmp_path):
    for folder in ("pollgui", "resources"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("*.nb?"))
    queue = tmp_path / "pollgui/model/queue.py"
    source = queue.read_text("utf-8").replace("    def __post_init__", FIELD)
    queue.write_text(source, "utf-8")
    table = queue.with_name("disciplines.py")
    source = table.read_text("utf-8").replace('"decrementing",\n]', '"decrementing", "polite",\n]')
    table.write_text(source.replace('"limited": ', '"polite": Traits(), "limited": '), "utf-8")
    code = "from tests.test_declarations import check_the_copy; check_the_copy()"
    environment = os.environ | {"PYTHONPATH": str(ROOT), "XDG_CONFIG_HOME": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def check_the_copy():
    from PySide6.QtWidgets import QApplication

    from pollgui import InputError, Project, analyze
    from pollgui.basics.progress import ignore_progress
    from pollgui.files.live_workbook import live_workbook
    from pollgui.files.project_json import from_bytes, to_bytes
    from pollgui.files.queue_table_export import queues_table
    from pollgui.files.table_export import to_csv
    from pollgui.gui.item_models.queue_model import QueueModel
    from pollgui.gui.state.controller import Controller
    from pollgui.gui.state.document import Document
    from pollgui.methods.registry import BEST, METHODS
    from pollgui.methods.simulation.trace import trace
    from pollgui.presentation.description import inputs_in_words
    from pollgui.presentation.display import Display
    from pollgui.reports.terms import TERMS
    from pollgui.studies.inputs import INPUTS, Parameter
    from tests.sheets import imported
    from tests.systems import three_queues, with_every

    plain = three_queues().replace(name="Imported")
    patient, polite = with_every(plain, patience=90.0), with_every(plain, discipline="polite")
    for model, word in ((patient, "patience"), (polite, "polite")):
        project = Project((model,), "min")
        assert from_bytes(to_bytes(project)) == project
        assert imported(to_csv(queues_table(model, "min"))).project == project
        assert word in str(inputs_in_words(model, Display.of(project)))
        for method in (BEST, *METHODS):
            with pytest.raises(InputError, match=word):
                analyze(model, method)
        with pytest.raises(InputError, match=word):
            live_workbook(model, "min")
        with pytest.raises(InputError, match=word):
            trace(model, 0.5, 0, ignore_progress)

    project = Project((patient,), "min")
    assert b'"version": 3' in to_bytes(project)
    assert project.in_unit("h").scenarios[0].queues[0].patience == approx(1.5)
    assert Parameter(INPUTS["patience"]).set(patient, -50).queues[0].patience == 45
    typed = imported("name,arrival mean (min),service mean (min),Patience (h)\nA,9,1,2\nB,9,1,3")
    assert typed.project.scenarios[0].queues[1].patience == 180
    assert TERMS["Patience"] == "How long they stay."

    _application = QApplication([])
    document = Document()
    controller, table = Controller(document), QueueModel(document)
    document.open(project, "Test")
    table.paste(
        {(0, table.column_of("patience")): "2 h", (1, table.column_of("discipline")): "pol"}
    )
    assert (document.system.queues[0].patience, document.system.queues[1].discipline) == (
        120,
        "polite",
    )
    assert (controller.result, "patience" in controller.overview.problem) == (None, True)
