"""Collects the licences of everything that goes into the bundle."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_INTRODUCTION = """\
Pollgui is bundled with the software below. Each folder here holds the licences of one part.

Qt and PySide6 are used under the GNU Lesser General Public License, version 3
(https://www.gnu.org/licenses/lgpl-3.0.html). They are separate, replaceable libraries in this
bundle, and their source is at https://code.qt.io.

"""


def collect(target: Path, bundled_files: Iterable[Path]) -> None:
    lines = []
    # PyInstaller's launcher is part of the program; its own requirements are not.
    for package in [*_required_by("pollgui").values(), metadata.distribution("pyinstaller")]:
        found = [
            Path(str(file.locate()))
            for file in package.files or ()
            if _LICENCE_FILE.search(file.as_posix()) and file.suffix not in (".py", ".pyc")
        ]
        _copy(found, target / package.name)
        details = package.metadata.json
        terms = details.get("license_expression") or details.get("license") or "see its folder"
        lines.append(f"{package.name} {package.version}: {str(terms).splitlines()[0]}")
    homes = Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)
    _copy([home / "LICENSE.txt" for home in homes], target / "Python")
    lines.append(f"Python {sys.version.split()[0]}: PSF-2.0")
    if shutil.which("dpkg"):
        _copy(Path("/usr/share/common-licenses").glob("*GPL-[23]*"), target / "GNU")
        for name in _debian_packages(bundled_files):
            _copy([Path("/usr/share/doc", name, "copyright")], target / "system" / name)
            lines.append(f"{name}: see system/{name}")
    (target / "README.txt").write_text(_INTRODUCTION + "\n".join(lines) + "\n", "utf-8")


def _required_by(name: str) -> dict[str, metadata.Distribution]:
    found: dict[str, metadata.Distribution] = {}
    for requirement in map(Requirement, metadata.requires(name) or ()):
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            package = metadata.distribution(requirement.name)
            found |= {package.name: package} | _required_by(requirement.name)
    return found


def _debian_packages(files: Iterable[Path]) -> list[str]:
    patterns = [f"*/{file.name}" for file in files if ".so" in file.name]
    owners = subprocess.run(["dpkg", "-S", *patterns], capture_output=True, text=True).stdout
    return sorted(set(re.findall(r"^([\w.+-]+):", owners, re.MULTILINE)))


def _copy(files: Iterable[Path], folder: Path) -> None:
    for file in filter(Path.is_file, files):
        folder.mkdir(parents=True, exist_ok=True)
        taken = (folder / file.name).exists()
        shutil.copyfile(file, folder / (f"{file.parent.name}-{file.name}" if taken else file.name))
