"""A damaged cache, little memory and busy cores."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import pollgui
from pollgui.basics import numbers
from pollgui.methods.simulation.kernel.cache import _SealedFiles


def test_a_copy_of_the_simulator_is_loaded_only_if_it_is_whole_and_for_this_processor(tmp_path):
    files, code = _SealedFiles(str(tmp_path), "kernel", "stamp"), bytes(range(1, 256)) * 64
    files.save("this processor", code)
    assert _SealedFiles(str(tmp_path), "kernel", "stamp").load("this processor") == code
    (ours,) = tmp_path.glob("*.nbc")
    whole = ours.read_bytes()
    ours.write_bytes(whole[:4096] + bytes(4096) + whole[8192:])
    assert files.load("this processor") is None
    files.save("another processor", code)
    (theirs,) = set(tmp_path.glob("*.nbc")) - {ours}
    ours.write_bytes(theirs.read_bytes())
    assert files.load("this processor") is None


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_small_table_needs_little_memory(tmp_path):
    (tmp_path / "t.csv").write_text("a,b\n1,2\n")
    script = """
import resource, sys
from pollgui.files.disk import read_bytes
pages = int(open("/proc/self/statm").read().split()[0])
room = pages * resource.getpagesize() + 50_000_000
resource.setrlimit(resource.RLIMIT_AS, (room, room))
print(len(read_bytes(sys.argv[1], 500_000_000)))
"""
    printed = subprocess.check_output([sys.executable, "-c", script, tmp_path / "t.csv"])
    assert int(printed) == 8


@pytest.mark.skipif(os.cpu_count() < 2, reason="needs two cores")
def test_linear_algebra_keeps_to_one_thread_and_gives_the_others_back():
    """It has a process of its own, since a job that an earlier test left may hold the limit."""
    script = """
import numpy as np, pollgui, tests.systems, threadpoolctl
libraries = threadpoolctl.ThreadpoolController().select(user_api="blas")
seen, solve = set(), np.linalg.solve
def threads():
    return [each["num_threads"] for each in libraries.info() if "numpy" in each["filepath"]]
np.linalg.solve = lambda *a: seen.update(threads()) or solve(*a)
with libraries.limit(limits=2):
    pollgui.analyze(tests.systems.three_queues())
    print(seen, threads())
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "{1} [2]\n"


def test_thousands_are_marked_by_one_rule(monkeypatch):
    monkeypatch.setattr(numbers, "_decimal_mark", ",")
    written = numbers.whole_units(8015), numbers.whole_units(21.3), numbers.as_money(8015, "€")
    assert written == ("8.015", "21,3", "€8.015")
    package = Path(pollgui.__file__).parent
    own_rules = [
        p.name for p in package.rglob("*.py") if re.search(r":,(\.\d+f|d)?\}", p.read_text("utf-8"))
    ]
    assert own_rules == ["numbers.py"]
