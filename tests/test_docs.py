"""The manual's commands and code run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from pollgui.cli.main import main
from pollgui.files.project_json import from_bytes

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def commands(page):
    lines = (
        shlex.split(line, comments=True) for b in blocks(page, "sh") for line in b.splitlines()
    )
    return [words[1:] for words in lines if words[0] == "pollgui"]


@pytest.mark.parametrize("page", [p for p in PAGES if commands(p)], ids=lambda page: page.name)
@pytest.mark.thorough
def test_commands(page, tmp_path, monkeypatch, qapp):
    for folder in ("docs/data", "resources/examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    for words in commands(page):
        assert main(words) == 0, words
        assert "-o" not in words or Path(words[words.index("-o") + 1]).stat().st_size


def test_code(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = [block for page in PAGES for block in blocks(page, "python")]
    assert code
    for block in code:
        exec(block, {})
    (project,) = blocks(ROOT / "docs/file-format.md", "json")
    assert from_bytes(project.encode()).scenarios[0].total_switchover == 4 + 15


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_named_modules_exist(page):
    text = page.read_text("utf-8")
    linked = [page.parent / target for target in re.findall(r"\]\(([^)#:]+)\)", text)]
    named = (ROOT / name.replace(".", "/") for name in re.findall(r"-m (tests[\w.]+)", text))
    modules = [path if path.is_dir() else path.with_suffix(".py") for path in named]
    assert [path for path in linked + modules if not path.exists()] == []
