#!/usr/bin/env python3
"""Run Pollgui from a checkout, in an environment of its own.

python3 run.py [ARGUMENTS]        the pollgui command; without arguments, the window
python3 run.py test [ARGUMENTS]   the tests, which need no display
python3 run.py bundle             a folder that runs without Python, and its archive, in dist/
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def prepare(extra: str) -> None:
    """Make the environment and install into it, unless it is up to date."""
    stamp = ENVIRONMENT / f"installed-{extra or 'app'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Setting up {ENVIRONMENT}. This happens once and takes a minute.", file=sys.stderr)
    complete = PYTHON.exists() and any(PYTHON.parent.glob("pip*"))
    if not complete and subprocess.call([sys.executable, "-m", "venv", "--clear", ENVIRONMENT]):
        sys.exit("Could not make the environment. On Debian or Ubuntu, install python3-venv.")
    target = f".[{extra}]" if extra else "."
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", target]
    if subprocess.call(install, cwd=ROOT, stdout=sys.stderr):
        sys.exit("Could not install the dependencies; pip says why above.")
    stamp.write_text(wanted)


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Pollgui needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        prepare("test")
        quick = ["-n", "auto", "-m", "not thorough"]  # A later -m takes its place.
        return subprocess.call([PYTHON, "-m", "pytest", *quick, *arguments[1:]], cwd=ROOT)
    if arguments == ["bundle"]:
        prepare("bundle")
        return subprocess.call([PYTHON, ROOT / "packaging" / "build.py"])
    prepare("")
    command = [str(PYTHON), "-m", "pollgui", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)  # so that signals reach the app itself
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
