from types import SimpleNamespace

import pytest

from pollgui.cli.main import main


@pytest.fixture
def pollgui(capsys, tmp_path, monkeypatch, qapp):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run
