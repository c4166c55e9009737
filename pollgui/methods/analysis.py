"""The one way in to the methods."""

import numpy as np

from pollgui.methods.moments import Moments
from pollgui.methods.registry import BEST, Method, best_method, choose
from pollgui.methods.result import Result
from pollgui.model.distribution import checked_amount
from pollgui.model.errors import InputError
from pollgui.model.numbers import Floats, brief
from pollgui.model.stability import overload
from pollgui.model.system import System


def analyze(system: System, method: str = BEST, load: float | None = None) -> Result:
    """Find the waiting times, with all arrivals scaled to `load` if one is given.

    Raises InputError if the server is overloaded or the method does not apply.
    """
    chosen = choose(system, method)
    load = system.load if load is None else checked_amount(load, "load", float("inf"))
    if problem := overload(system, load):
        raise InputError(problem)
    waits = wait_curves(system, chosen, np.array([load]))[0]
    if np.isnan(waits).any():
        raise InputError(
            f'The method "{chosen.key}" gives a negative wait at load {brief(load)}; '
            f'use "{best_method(system).key}"'
        )
    return Result(system, chosen.key, load, waits)


def wait_curves(system: System, method: Method, loads: Floats) -> Floats:
    """Mean waits by load and queue; NaN where an approximation goes below zero."""
    waits = method.waits(Moments.of(system), loads)
    return np.where(waits < 0, np.nan, waits)
