"""The shapes that a random time can have, and their parameters for a given mean and SCV."""

import math
from functools import lru_cache
from typing import Literal

Family = Literal[
    "constant",
    "exponential",
    "erlang",
    "hyperexponential",
    "gamma",
    "lognormal",
    "weibull",
    "uniform",
    "triangular",
    "empirical",
    "shifted-gamma",
    "shifted-lognormal",
    "gamma-with-zeros",
    "lognormal-with-zeros",
]

FAMILY_LABELS: dict[Family, str] = {
    "constant": "Constant",
    "exponential": "Exponential",
    "erlang": "Erlang mixture",
    "hyperexponential": "Hyperexponential",
    "gamma": "Gamma",
    "lognormal": "Lognormal",
    "weibull": "Weibull",
    "uniform": "Uniform",
    "triangular": "Triangular",
    "shifted-gamma": "Gamma above a minimum",
    "shifted-lognormal": "Lognormal above a minimum",
    "gamma-with-zeros": "Gamma with zeros",
    "lognormal-with-zeros": "Lognormal with zeros",
    "empirical": "The data itself",
}

# Each of these is built around another family, its core. `peak` is the minimum as a share of the
# mean, or else the share of the times that are 0.
SHIFTED: dict[Family, Family] = {"shifted-gamma": "gamma", "shifted-lognormal": "lognormal"}
WITH_ZEROS: dict[Family, Family] = {
    "gamma-with-zeros": "gamma",
    "lognormal-with-zeros": "lognormal",
}
CORES = SHIFTED | WITH_ZEROS

# Below this SCV no shape can be told from a constant in double precision.
NEGLIGIBLE_SCV = 1e-12


def two_moment_family(scv: float) -> Family:
    if scv < NEGLIGIBLE_SCV:
        return "constant"
    if scv == 1:
        return "exponential"
    return "erlang" if scv < 1 else "hyperexponential"


def scv_range(family: Family, peak: float) -> tuple[float, float]:
    """The SCVs that a family can have without negative times."""
    ranges: dict[Family, tuple[float, float]] = {
        "constant": (0, 0),
        "exponential": (1, 1),
        "erlang": (0, 1),
        "hyperexponential": (1, math.inf),
        "uniform": (0, 1 / 3),
        "triangular": (0, (1 - peak + peak**2) / (2 * (1 + peak) ** 2)),
    }
    if family in WITH_ZEROS:
        return peak / max(1 - peak, 1e-300), math.inf
    return ranges.get(family, (0, math.inf))


def parameters(family: Family, mean: float, scv: float, peak: float) -> dict[str, float]:
    """The family's usual parameters, by name."""
    deviation = mean * math.sqrt(scv)
    match family:
        case "constant":
            return {"value": mean}
        case "exponential":
            return {"rate": 1 / mean}
        case "erlang":  # k - 1 phases with probability p, else k
            k = max(math.ceil(1 / scv - 1e-9), 2)
            root = math.sqrt(max(k * (1 + scv - k * scv), 0))
            p = min(max((k * scv - root) / (1 + scv), 0), 1)
            return {"k": k, "p": p, "rate": (k - p) / mean}
        case "hyperexponential":  # rate1 with probability p; both branches carry half the mean
            skew = math.sqrt(max(scv - 1, 0) / (scv + 1))
            return {"p": (1 + skew) / 2, "rate1": (1 + skew) / mean, "rate2": (1 - skew) / mean}
        case "gamma":
            return {"shape": 1 / scv, "scale": mean * scv}
        case "lognormal":
            variance = math.log1p(scv)
            return {"mu": math.log(mean) - variance / 2, "sigma": math.sqrt(variance)}
        case "weibull":
            shape = _weibull_shape(scv)
            return {"shape": shape, "scale": mean / math.gamma(1 + 1 / shape)}
        case "uniform":
            half = math.sqrt(3) * deviation
            return {"min": max(mean - half, 0), "max": mean + half}
        case "triangular":
            width = deviation * math.sqrt(18 / (1 - peak + peak**2))
            low = max(mean - width * (1 + peak) / 3, 0)
            return {"min": low, "mode": low + peak * width, "max": low + width}
        case "empirical":
            return {}
        case _:
            own = {"minimum": peak * mean} if family in SHIFTED else {"zeros": peak}
            core_mean, core_scv = core_moments(family, mean, scv, peak)
            return own | parameters(CORES[family], core_mean, max(core_scv, NEGLIGIBLE_SCV), 0.5)


def core_moments(family: Family, mean: float, scv: float, peak: float) -> tuple[float, float]:
    """The mean and the SCV of what is left without the minimum, or without the zeros."""
    if family in SHIFTED:
        return mean * (1 - peak), scv / (1 - peak) ** 2
    return mean / (1 - peak), max((1 + scv) * (1 - peak) - 1, 0)


def weibull_scv(shape: float) -> float:
    return math.expm1(math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape))


@lru_cache(maxsize=4096)
def _weibull_shape(scv: float) -> float:
    low, high = 0.02, 1e7
    for _ in range(60):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if weibull_scv(middle) > scv else (low, middle)
    return low
