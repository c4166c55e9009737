"""The paper's formula as spreadsheet formulas, and their present values.

The values are stored beside the formulas for viewers that do not calculate.
"""

from typing import Any

import numpy as np

from pollgui.methods.analysis import analyze
from pollgui.methods.formulas.heavy_traffic import heavy_traffic_delay, heavy_traffic_weights
from pollgui.methods.formulas.interpolation import constants
from pollgui.methods.formulas.light_traffic import switchover_variance_term
from pollgui.methods.formulas.moments import Moments
from pollgui.methods.registry import PAPER
from pollgui.model.stability import overload
from pollgui.model.system import System

INPUTS = {
    "name": "Queue",
    "discipline": "Discipline",
    "gap": "Mean time between arrivals",
    "ca": "Arrival SCV",
    "b": "Service mean",
    "cb": "Service SCV",
    "s": "Switch-over to the next, mean",
    "cs": "Switch-over SCV",
    "own_g": "E[A]g(0), if known",
}

CHANCE = {"own_p": "Chance, if binomial"}
"""This input stands after the results, so that those keep their columns."""

BREAKDOWNS = {"available": "Availability (%)", "r": "Mean repair time", "cr": "Repair SCV"}

# Key: (heading, formula). Braces refer to other keys.
SCALARS = {
    "rho": ("Load ρ", "SUM({load:all})"),
    "total": ("Switch-over in a round, E[S]", "SUM({es:all})"),
    "total_var": ("Var[S]", "SUM({var:all})"),
    "s_res": ("E[S residual]", "IF({total}=0,0,({total}+{total_var}/{total})/2)"),
    "b_res": ("E[B residual]", "SUMPRODUCT({share:all},{residual:all})"),
    "sigma2": ("σ²", "SUMPRODUCT({share:all}*{eb:all}*({ecb:all}+{ca:all}))"),
    "weights": ("Σ share × weight", "SUMPRODUCT({share:all},{weight:all})"),
    "faults": ("Rows with a bad input", "SUM({fault:all})"),
    "added": ("Variance that repairs add to a unit of time", "(1+{cr})*(1-{available}/100)*{r}"),
    "bad_repairs": (
        "Bad breakdowns",
        "IF(AND(COUNT({available},{r},{cr})=3,{available}>0,{available}<=100,"
        "OR({r}>0,{available}=100),MIN({r},{cr})>=0),0,1)",
    ),
}
CALCULATION = {
    "eb": ("Service with repairs", "{b}/{available}*100"),
    "ecb": ("Its SCV", "{cb}+{added}/{eb}"),
    "es": ("Switch-over with repairs", "{s}/{available}*100"),
    "load": ("Load", "{eb}/{gap}"),
    "share": ("Share of the load", "{load}/{rho}"),
    "gated": ("Gated", 'IF(RIGHT(LOWER(TRIM({discipline})),5)="gated",1,0)'),
    "p": ("Chance p", 'IF(LEFT(LOWER(TRIM({discipline})),9)="binomial-",N({own_p}),1)'),
    "weight": ("Weight in ω", "IF({gated}=1,2/{p}-1+{share},(2/{p}-1)*(1-{share}))"),
    "g": ("E[A]g(0)", "IF(ISNUMBER({own_g}),{own_g},IF({ca}>1,2*{ca}/({ca}+1),{ca}^4))"),
    "residual": ("Residual service", "{eb}*(1+{ecb})/2"),
    "var": ("Switch-over variance", "{cs}*{es}^2+{added}*{es}"),
    "upto": ("Running share", "N({upto:above})+{share}"),
    "var_upto": ("Running variance", "N({var_upto:above})+{var}"),
    "echo": (
        "Variance that returns through the other queues",
        "SUMPRODUCT({share:all}*{p:all}*((1-{p})*{total_var}+{p}*({var_upto:all}-{var:all}"
        "-{var_upto}+{var}+{total_var}*({upto:all}<{upto})))/(1-(1-{p})*(1-{p:all})))"
        "-{share}*(1-{p})*{total_var}/(2-{p})",
    ),
    "omega": (
        "Heavy-traffic limit ω",
        "IF({weights}=0,{sigma2}/2,{weight}/2*({sigma2}/{weights}+{total}))",
    ),
    "k0": ("K0", "{s_res}+(1/{p}-1)*{total}"),
    "k1": (
        "K1",
        "{share}*(({g}-1)*{residual}+{s_res}-(1-{gated})*{total}/{p})+{b_res}"
        "-IF({total}=0,0,({total_var}-{echo})/{total})",
    ),
    "k2": ("K2", "{omega}-{k0}-{k1}"),
    "fault": (
        "Bad input",
        'IF(AND(OR(SUBSTITUTE(LOWER(TRIM({discipline})),"binomial-","")="gated",'
        'SUBSTITUTE(LOWER(TRIM({discipline})),"binomial-","")="exhaustive"),{p}>0,{p}<=1,'
        "COUNT({gap},{ca},{b},{cb},{s},{cs})=6,MIN({gap},{b})>0,MIN({ca},{cb},{s},{cs})>=0),0,1)",
    ),
}


def cached_values(system: System) -> dict[str, Any]:
    """For every key above and for the results. The rows must be in visit order."""
    m = Moments.of(system)
    weight, upto = heavy_traffic_weights(m), np.cumsum(m.load_share)
    arrays = {
        "eb": m.service_mean,
        "ecb": m.service_scv,
        "es": m.switchover_mean,
        "load": m.load_share * system.load,
        "share": m.load_share,
        "gated": m.gated.astype(int),
        "p": m.chance,
        "weight": weight,
        "echo": m.switchover_variance.sum() - m.total_switchover * switchover_variance_term(m),
        "g": m.density_at_zero,
        "residual": m.residual_service,
        "var": m.switchover_variance,
        "upto": upto,
        "var_upto": np.cumsum(m.switchover_variance),
        "omega": heavy_traffic_delay(m),
        **constants(m)._asdict(),
        "fault": 0 * upto,
    }
    values: dict[str, Any] = {key: array.tolist() for key, array in arrays.items()}
    values |= {
        "rho": system.load,
        "total": m.total_switchover,
        "total_var": float(m.switchover_variance.sum()),
        "s_res": m.residual_switchover,
        "b_res": m.overall_residual_service,
        "sigma2": m.work_variance,
        "weights": float(m.load_share @ weight),
        "faults": 0,
        "added": system.breakdowns.added_spread if system.breakdowns else 0,
        "bad_repairs": 0,
    }
    if overload(system, system.load):
        return (
            values
            | {"cycle": ""}
            | {key: [""] * len(upto) for key in ("wait", "sojourn", "present")}
        )
    result = analyze(system, PAPER)
    return values | {
        "cycle": result.mean_cycle,
        "wait": result.mean_wait.tolist(),
        "sojourn": result.mean_sojourn.tolist(),
        "present": result.mean_queue_length.tolist(),
    }
