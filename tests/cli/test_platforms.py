"""What Windows does differently, by imitation."""

import errno
import sys
from pathlib import Path

import pytest

from pollgui import Project, save
from pollgui.cli.main import main
from pollgui.files import disk
from tests.systems import three_queues


@pytest.fixture(autouse=True)
def project(pollgui, monkeypatch):
    save(Project([three_queues()]), "p.json")
    monkeypatch.setattr(disk.time, "sleep", lambda seconds: None)


def test_commands_work_without_a_console(monkeypatch):
    for stream in ("stdout", "stderr"):
        monkeypatch.setattr(sys, stream, None)
    assert main(["analyze", "p.json"]) == main(["sweep", "p.json", "--vary", "demand=0:9"]) == 0
    assert main(["analyze", "missing.json"]) == 2


def test_a_closed_pipe_is_no_error(monkeypatch):
    class Closed:
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(sys, "stdout", Closed())
    assert main(["analyze", "p.json"]) == 0


@pytest.mark.parametrize(("refusals", "status"), [(2, 0), (99, 2)])
def test_a_locked_file_is_tried_again_and_then_explained(pollgui, monkeypatch, refusals, status):
    replace, left = Path.replace, list(range(refusals))

    def locked(draft, target):
        if left:
            raise PermissionError(errno.EACCES, f"Access is denied {left.pop()}")
        return replace(draft, target)

    Path("r.csv").write_text("old")
    monkeypatch.setattr(Path, "replace", locked)
    done = pollgui("analyze", "p.json", "-o", "r.csv")
    assert (done.status, "Excel" in done.err, Path("r.csv").read_text() == "old") == (
        status,
        *[bool(status)] * 2,
    )
