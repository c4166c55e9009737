"""Waiting times in polling systems: one server, several queues, time lost on each switch."""

from pollgui.files.project_json import load, save
from pollgui.methods.analysis import analyze
from pollgui.methods.result import Result
from pollgui.model.distribution import Distribution
from pollgui.model.errors import InputError
from pollgui.model.project import Project
from pollgui.model.queue import Queue
from pollgui.model.system import Changeover, System

__version__ = "1.0.0"

__all__ = [
    "Changeover",
    "Distribution",
    "InputError",
    "Project",
    "Queue",
    "Result",
    "System",
    "analyze",
    "load",
    "save",
]
