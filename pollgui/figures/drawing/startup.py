"""Checks that turn Qt's aborts at start-up into advice. Importing this module loads no Qt."""

import ctypes
import os
import re
import sys
from pathlib import Path

from pollgui.basics.errors import InputError

# Library: the package on Debian and Ubuntu, and on Fedora.
_PACKAGES = {
    "libEGL": ("libegl1", "mesa-libEGL"),
    "libGL": ("libgl1", "mesa-libGL"),
    "libX11": ("libx11-6", "libX11"),
    "libX11-xcb": ("libx11-xcb1", "libX11-xcb"),
    "libdbus-1": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig": ("libfontconfig1", "fontconfig"),
    "libfreetype": ("libfreetype6", "freetype"),
    "libglib-2.0": ("libglib2.0-0", "glib2"),
    "libgthread-2.0": ("libglib2.0-0", "glib2"),
    "libxcb-cursor": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-render-util": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxkbcommon": ("libxkbcommon0", "libxkbcommon"),
    "libxkbcommon-x11": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}


def require_qt(display: bool) -> None:
    """Raise InputError if Qt cannot start, with a display or without one."""
    try:
        from PySide6 import QtCore, QtWidgets
    except ImportError as error:
        raise InputError(missing_library_advice(str(error))) from None
    if QtWidgets.QApplication.instance():
        return
    if not display:
        # Elsewhere the native platform always works, and only it finds the system's fonts.
        if sys.platform == "linux":
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
    elif sys.platform == "linux":
        plugins = QtCore.QLibraryInfo.path(QtCore.QLibraryInfo.LibraryPath.PluginsPath)
        _require_x11(Path(plugins, "platforms", "libqxcb.so"))


def _require_x11(plugin: Path) -> None:
    platform = os.environ.get("QT_QPA_PLATFORM") or (
        "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    )
    if platform != "xcb":
        return
    if not os.environ.get("DISPLAY"):
        raise InputError(
            "there is no display to open the window on (DISPLAY is not set). "
            "The commands in 'pollgui --help' work without one."
        )
    try:
        ctypes.CDLL(str(plugin))
    except OSError as error:
        raise InputError(missing_library_advice(str(error))) from None


def missing_library_advice(error: str) -> str:
    missing = re.search(r"(lib[\w.+-]+?)\.so\.?(\d*)\S*: cannot open", error)
    if not missing:
        return f"Qt could not be loaded: {error}"
    library, version = missing.groups()
    debian, fedora = _PACKAGES.get(library, (library.lower() + version, f"'*/{library}.so.*'"))
    return (
        f"Qt needs the system library {library}, which is missing. Install it with\n"
        f"  sudo apt install {debian}    (Debian, Ubuntu)\n"
        f"  sudo dnf install {fedora}    (Fedora)"
    )
