import subprocess
import sys

import pytest


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are set by Linux's resource limits")
@pytest.mark.parametrize(
    ("target", "cases"), [("project", 2500), ("number", 10_000), ("table", 400)]
)
@pytest.mark.thorough
def test_damaged_input_gives_a_clear_error_or_a_sound_result(target, cases):
    command = [sys.executable, "-m", "tests.fuzz", target, str(cases)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert 0 < int(done.stdout) < cases
