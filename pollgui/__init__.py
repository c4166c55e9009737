"""Waiting times in polling systems: one server, several queues, time lost on each switch.

The examples in the docstrings use this system:

>>> red = Queue("Red", "exhaustive", Distribution(3, 1), Distribution(1, 1), Distribution(1, 0))
>>> line = System("Today", [red, red.replace(name="Blue", interarrival=Distribution(6, 1))])
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pollgui.basics.errors import InputError
from pollgui.basics.release import VERSION
from pollgui.files.project_json import load, save
from pollgui.methods.analysis import analyze
from pollgui.methods.results.result import Result
from pollgui.model.breakdowns import Breakdowns
from pollgui.model.calendar import Calendar, Shift
from pollgui.model.distribution import Distribution
from pollgui.model.lead_time import LeadTime
from pollgui.model.project import Project
from pollgui.model.queue import Queue
from pollgui.model.stability import Unstable
from pollgui.model.system import Changeover, System
from pollgui.model.wheel import Wheel

if TYPE_CHECKING:
    from pollgui.api.data import fit
    from pollgui.api.dated import move_product, replay, schedule
    from pollgui.api.decisions import headroom, optimize, sweep
    from pollgui.api.documents import plot, report
    from pollgui.importing.files import import_files

__version__ = VERSION

__all__ = [
    "Breakdowns",
    "Calendar",
    "Changeover",
    "Distribution",
    "InputError",
    "LeadTime",
    "Project",
    "Queue",
    "Result",
    "Shift",
    "System",
    "Unstable",
    "Wheel",
    "analyze",
    "fit",
    "headroom",
    "import_files",
    "load",
    "move_product",
    "optimize",
    "plot",
    "replay",
    "report",
    "save",
    "schedule",
    "sweep",
]

# These are loaded on first use, so that the window opens sooner.
_MODULES = {
    "fit": "api.data",
    "import_files": "importing.files",
    **dict.fromkeys(("headroom", "optimize", "sweep"), "api.decisions"),
    **dict.fromkeys(("move_product", "replay", "schedule"), "api.dated"),
    **dict.fromkeys(("plot", "report"), "api.documents"),
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'pollgui' has no attribute {name!r}")
    return getattr(import_module(f"pollgui.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
