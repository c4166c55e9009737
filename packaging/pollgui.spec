# Run through build.py, which first makes the icons in build/.
import re
import sys
from pathlib import Path

from pollgui import __version__

HERE = Path(SPECPATH)
ROOT = HERE.parent

UNUSED_QT = "Concurrent DBus Designer Help Network PrintSupport Qml Quick Sql Test UiTools Xml".split()
UNUSED_SCIPY = "cluster fft integrate interpolate io ndimage optimize signal spatial stats".split()
EXCLUDED_MODULES = [
    *(f"PySide6.Qt{name}" for name in UNUSED_QT),
    *(f"scipy.{name}" for name in UNUSED_SCIPY),
    *"tkinter setuptools pkg_resources pytest hypothesis mypy yaml PIL matplotlib readline".split(),
    "pyqtgraph.opengl",
]
# Plug-ins and libraries that Qt's hooks collect although nothing here loads them.
UNUSED_FILES = re.compile(
    r"Qt6?(Network|Pdf|Qml|Quick|Virtual|Egl[Ff][Ss]|Test)|/translations/"
    r"|/plugins/(egldevice|generic|tls|network|platforminputcontexts/.*virtual|platformthemes/.*gtk)"
    r"|/platforms/.*(eglfs|linuxfb|minimal|vnc|vkkhr)|/imageformats/(?!.*qsvg)"
    r"|opengl32sw|pyqtgraph/(colors|icons/peegee)"
)
# Only the GTK theme plug-in wants these, and the host's own drivers need the host's C++ runtime.
HOST_LIBRARIES = re.compile(
    r"lib(gtk|gdk|atk|atspi|cairo|pango|epoxy|harfbuzz|pixman|gio|gobject|gmodule|stdc\+\+|gcc_s\.so"
    r"|fontconfig|freetype|gbm)"
)

analysis = Analysis(
    [str(HERE / "launcher.py")],
    pathex=[str(ROOT)],
    datas=[(str(ROOT / "resources"), "pollgui/resources")],
    excludes=EXCLUDED_MODULES,
    # As a real file: without one, Numba's cache key depends on the launch directory.
    module_collection_mode={
        "pollgui.methods.simulation.kernel": "py",
        "pollgui.studies.optimisation.sketching": "py",
    },
)


def used(entries):
    def is_used(name):
        from_host = sys.platform == "linux" and HOST_LIBRARIES.match(name)
        return not (from_host or UNUSED_FILES.search(name))

    return [entry for entry in entries if is_used(Path(entry[0]).as_posix())]


def windows_version():
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, __version__.split(".")), 0)
    texts = {"ProductName": "Pollgui", "FileDescription": "Pollgui", "ProductVersion": __version__}
    strings = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in texts.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [0x0409, 1200])])
    return info.VSVersionInfo(
        info.FixedFileInfo(filevers=numbers, prodvers=numbers),
        [info.StringFileInfo([strings]), language],
    )


archive = PYZ(analysis.pure)
options = {"exclude_binaries": True, "upx": False}
if sys.platform == "win32":
    options |= {"icon": str(ROOT / "build/pollgui.ico"), "version": windows_version()}
# On Windows a program has a console or has none, so the window gets a program of its own.
consoles = {"pollgui": sys.platform != "darwin"}
if sys.platform == "win32":
    consoles["pollgui-window"] = False
programs = [
    EXE(archive, analysis.scripts, name=name, console=console, **options)
    for name, console in consoles.items()
]
folder = COLLECT(*programs, used(analysis.binaries), used(analysis.datas), name="pollgui")
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Pollgui.app",
        icon=str(ROOT / "build/pollgui.icns"),
        bundle_identifier="app.pollgui",
        version=__version__,
        info_plist={
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": name,
                    "CFBundleTypeExtensions": endings.split(),
                    "CFBundleTypeRole": role,
                    "LSHandlerRank": "Alternate",
                }
                for name, endings, role in (
                    ("Pollgui project", "json", "Editor"),
                    ("Table", "csv tsv xlsx xlsm xls ods", "Viewer"),
                )
            ],
        },
    )
