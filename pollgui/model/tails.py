"""Distribution functions, precise in both tails."""

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.model.distribution import Distribution


def below_and_above(time: Distribution, x: Floats) -> tuple[Floats, Floats]:
    """The chance that the time is at most x, and the chance that it is more."""
    with np.errstate(divide="ignore", over="ignore"):
        below, above = _of_core(time.core, (x - time.minimum).clip(0))
    is_reached = x >= time.minimum
    below = np.where(is_reached, time.zeros + (1 - time.zeros) * below, 0)
    return below, np.where(is_reached, (1 - time.zeros) * above, 1)


def _of_core(time: Distribution, x: Floats) -> tuple[Floats, Floats]:
    from scipy.special import gammainc, gammaincc, ndtr  # This is slow to import.

    p = time.parameters
    match time.shape:
        case "exponential" | "weibull":
            hazard = (
                x / time.mean if time.shape == "exponential" else (x / p["scale"]) ** p["shape"]
            )
            return -np.expm1(-hazard), np.exp(-hazard)
        case "erlang":
            below, above = (
                p["p"] * part(p["k"] - 1, p["rate"] * x)
                + (1 - p["p"]) * part(p["k"], p["rate"] * x)
                for part in (gammainc, gammaincc)
            )
            return below, above
        case "hyperexponential":
            rare = p["rate2"] * time.mean / 2
            fast, slow = -p["rate1"] * x, -p["rate2"] * x
            below = -p["p"] * np.expm1(fast) - rare * np.expm1(slow)
            return below, p["p"] * np.exp(fast) + rare * np.exp(slow)
        case "gamma":
            return gammainc(p["shape"], x / p["scale"]), gammaincc(p["shape"], x / p["scale"])
        case "lognormal":
            z = (np.log(x) - p["mu"]) / p["sigma"]
            return ndtr(z), ndtr(-z)
        case "uniform":
            below = np.interp(x, (p["min"], p["max"]), (0, 1))
        case "triangular":
            part = np.interp(x, (p["min"], p["max"]), (0, 1))
            rising = part**2 / max(time.peak, 1e-300)
            falling = 1 - (1 - part) ** 2 / max(1 - time.peak, 1e-300)
            below = np.where(part < time.peak, rising, falling)
        case "empirical":
            below = np.searchsorted(np.sort(time.values), x, "right") / len(time.data)
        case _:
            below = (x >= time.mean).astype(float)
    return below, 1 - below
