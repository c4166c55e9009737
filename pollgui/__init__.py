"""Waiting times in polling systems: one server, several queues, time lost on each switch."""

from typing import TYPE_CHECKING

from pollgui.files.project_json import load, save
from pollgui.methods.analysis import analyze
from pollgui.methods.result import Result
from pollgui.model.breakdowns import Breakdowns
from pollgui.model.calendar import Calendar, Shift
from pollgui.model.distribution import Distribution
from pollgui.model.errors import InputError
from pollgui.model.project import Project
from pollgui.model.queue import Queue
from pollgui.model.system import Changeover, System

if TYPE_CHECKING:
    from pollgui.files.importing.files import import_files

__version__ = "1.0.0"

__all__ = [
    "Breakdowns",
    "Calendar",
    "Changeover",
    "Distribution",
    "InputError",
    "Project",
    "Queue",
    "Result",
    "Shift",
    "System",
    "analyze",
    "import_files",
    "load",
    "save",
]


def __getattr__(name: str) -> object:
    """The import is loaded on first use, so that the window opens sooner."""
    if name == "import_files":
        from pollgui.files.importing.files import import_files

        return import_files
    raise AttributeError(f"module 'pollgui' has no attribute {name!r}")
