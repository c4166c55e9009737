"""Builds the bundle and its archive in dist/. Run it as: python3 run.py bundle"""

import platform
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import licences
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from pollgui import __version__

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
ICON = {"win32": "pollgui.ico", "darwin": "pollgui.icns"}.get(sys.platform, "pollgui.png")


def draw_icon() -> None:
    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources/icons/pollgui.svg")).render(painter)
    BUILD.mkdir(exist_ok=True)
    if not image.save(str(BUILD / ICON)):
        sys.exit(f"Could not write {ICON}")


def pack(folder: Path, name: str) -> Path:
    if sys.platform == "win32":
        return Path(shutil.make_archive(str(DIST / name), "zip", DIST, folder.name))
    # Higher presets take minutes longer for a few per cent.
    with tarfile.open(DIST / f"{name}.tar.xz", "w:xz", preset=2) as archive:
        archive.add(folder, folder.name)
    return DIST / f"{name}.tar.xz"


def main() -> None:
    draw_icon()
    folders = ["--distpath", str(DIST), "--workpath", str(BUILD)]
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN"]
    subprocess.run([*command, *folders, str(HERE / "pollgui.spec")], check=True)
    folder = DIST / "pollgui"
    if sys.platform == "darwin":  # the application bundle has its own copy of everything
        shutil.rmtree(folder)
        folder.mkdir()
        (DIST / "Pollgui.app").rename(folder / "Pollgui.app")
    if sys.platform == "linux":
        for file in (HERE / "pollgui.desktop", HERE / "add-to-menu.sh", BUILD / ICON):
            shutil.copy(file, folder)
    (folder / "VERSION").write_text(__version__ + "\n")
    licences.collect(folder / "third-party-licences", folder.glob("_internal/*"))
    name = f"pollgui-{__version__}-{platform.system()}-{platform.machine()}".lower()
    archive = pack(folder, name)
    print(f"{archive}: {archive.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
