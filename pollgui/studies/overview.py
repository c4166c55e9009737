"""Everything that the first screen shows for one system: results and curves against load."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from pollgui.methods.analysis import analyze, wait_curves
from pollgui.methods.interpolation import Constants
from pollgui.methods.registry import BEST, METHODS, PAPER, choose
from pollgui.methods.result import Result, formula_constants
from pollgui.model.errors import InputError
from pollgui.model.numbers import Floats
from pollgui.model.system import System

# Closer together where the curves bend.
CURVE_LOADS: Floats = np.concatenate(
    (
        np.arange(0, 60, 4) / 100,
        np.arange(60, 90, 2) / 100,
        np.arange(90, 100) / 100,
        [0.995, 0.999],
    )
)


@dataclass(frozen=True, eq=False)
class Overview:
    system: System
    load: float
    result: Result | None
    problem: str | None
    """Why there is no result."""
    loads: Floats
    curves: dict[str, Floats]
    """Mean waits by load and queue for each method, the leading one first."""
    beside: dict[str, Result]
    """The other methods' results at this load."""

    def result_of(self, method: str) -> Result | None:
        leads = self.result and self.result.method == method
        return self.result if leads else self.beside.get(method)

    @property
    def constants(self) -> Constants | None:
        return formula_constants(self.system)


def overview(
    system: System, method: str = BEST, load: float | None = None, overlays: Iterable[str] = ()
) -> Overview:
    """Overlays that do not apply are left out."""
    load = system.load if load is None else load
    try:
        leading = [choose(system, method).key]
    except InputError:
        leading = []
    others = [key for key in overlays if key not in leading and not METHODS[key].obstacle(system)]
    curves = {key: wait_curves(system, METHODS[key], CURVE_LOADS) for key in leading + others}
    result, problem = _attempt(system, method, load)
    attempts = {
        key: _attempt(system, key, load)[0] for key in (*others, PAPER) if key not in leading
    }
    beside = {key: found for key, found in attempts.items() if found}
    return Overview(system, load, result, problem, CURVE_LOADS, curves, beside)


def _attempt(system: System, method: str, load: float) -> tuple[Result | None, str | None]:
    try:
        return analyze(system, method, load), None
    except InputError as error:
        return None, str(error)
