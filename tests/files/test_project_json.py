import errno
import json
import os
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given

from pollgui import InputError, Project, analyze, load, save
from pollgui.files import project_json
from pollgui.files.examples import EXAMPLES
from tests.systems import queue, system, systems

PROJECT = Project((system(queue("Weiß", 0.1), queue("Red", 0.2, service=(2.5, 0.5))),), "min")
TEXT = project_json.to_bytes(PROJECT).decode()
SCHEMA = json.loads((Path(__file__).parents[2] / "docs/project.schema.json").read_text("utf-8"))


@given(systems())
def test_save_and_load_is_the_identity(model):
    project = Project((model,))
    assert project_json.from_bytes(project_json.to_bytes(project)) == project


@pytest.mark.parametrize("path", EXAMPLES.values(), ids=EXAMPLES)
def test_examples_follow_the_schema_and_have_results(path):
    jsonschema.validate(json.loads(path.read_text("utf-8")), SCHEMA)
    assert (analyze(load(path).scenarios[0]).mean_wait > 0).all()


def test_the_published_schema_is_current_and_rejects_mistakes():
    assert json.loads(json.dumps(project_json.schema())) == SCHEMA
    for wrong in (TEXT.replace("2.5", "-2.5"), TEXT.replace('"service"', '"servise"')):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(json.loads(wrong), SCHEMA)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_project_saved_by_notepad_opens(encoding):
    assert project_json.from_bytes(TEXT.replace("\n", "\r\n").encode(encoding)) == PROJECT


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2.5", "-2.5", 'queue "Red", service: mean must not be negative'),
        ("2.5", "NaN", 'queue "Red", service: mean must be a number, not NaN'),
        ("2.5", "1e999", 'queue "Red", service: mean must be at most'),
        ("2.5", "9" * 5000, 'queue "Red", service: mean must be at most'),
        ("2.5", "0", 'queue "Red": service time must be above 0'),
        ("2.5", '"2.5"', 'queue "Red", service, mean: must be a number, not the text "2.5"'),
        ("2.5", "true", "must be a number, not true"),
        ("2.5", '2.5, "mean": 3', 'queue "Red", service, mean: this key is given twice'),
        ("2.5", "2,5", "line 20, column"),
        ("2.5", "[" * 100_000, "line 20: brackets are nested too deeply"),
        ('"scv": 0.5', '"svc": 0.5', 'service: unknown key "svc". Did you mean "scv"?'),
        (', "scv": 0.5', "", 'queue "Red", service: "scv" is missing'),
        ('"Red"', '"Weiß"', 'two queues have the name "Weiß"'),
        ('"Red"', '"\\ud800"', "one line of printable text"),
        ('"exhaustive"', '"gatd"', 'discipline: "gatd" is not known. Did you mean "gated"?'),
        ('"exhaustive"', '"limited"', "limit must be a whole number"),
        ('"version": 1', '"version": 4', "needs a newer Pollgui"),
        ('"queues"', '"visit_order": ["Red"], "queues"', 'never visits "Weiß"'),
        ('"queues": [', '"queues": [' + "{}," * 999, "1,001 queues; the limit is 1,000"),
        ('"scenarios": [', '"scenarios": [' + "{}," * 5000, "5,001 scenarios"),
        ('"queues"', '"visit_order": [' + '"Red",' * 5000 + '"Weiß"], "queues"', "5,001 visits"),
        (TEXT, "[]", "not a Pollgui project"),
        (TEXT, "", "empty"),
    ],
    ids=lambda value: ascii(value[:24]),
)
def test_bad_input_names_the_place_and_the_cause(old, new, message):
    with pytest.raises(InputError) as error:
        project_json.from_bytes(TEXT.replace(old, new).encode())
    assert message in str(error.value)


def test_an_oversized_file_is_refused(tmp_path):
    with (tmp_path / "big.json").open("wb") as file:
        file.truncate(50_000_001)
    with pytest.raises(InputError, match=r"big\.json: .*limit of 50 MB"):
        load(tmp_path / "big.json")


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    path = tmp_path / "a.json"
    path.write_text("old")

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        save(PROJECT, path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.json", "old")]


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX")
def test_saving_keeps_a_link_and_the_permissions(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    real.touch(0o640)
    link.symlink_to(real)
    save(PROJECT, link)
    assert link.is_symlink()
    assert (load(real), real.stat().st_mode & 0o777) == (PROJECT, 0o640)


def test_an_unknown_code_page_is_not_guessed():
    with pytest.raises(InputError, match=r"line 10: .*save it as UTF-8"):
        project_json.from_bytes(TEXT.replace("Weiß", "Белый").encode("cp1251"))
