"""Every figure that a result can give, declared once.

The exported tables, the what-if, the comparison and the glossary are derived from `OUTPUTS`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from operator import attrgetter
from typing import Literal

from pollgui.methods.result import Result, number_present, with_service
from pollgui.model.numbers import Floats, percent, significant
from pollgui.model.system import System

PERCENTILES = (50, 90, 95, 99)


@dataclass(frozen=True)
class Output:
    key: str
    """Its column in an exported table."""
    label: str
    help: str
    read: Callable[[Result], Floats | float | None]
    """None where the method or the system does not give it."""
    unit: Literal["time", "customers", ""] = "time"
    per_queue: bool = True
    is_detail: bool = False
    """Whether a table has it only when details are asked for."""
    is_outcome: bool = False
    """Whether scenarios and what-if points are judged by it."""

    def unit_name(self, time_unit: str) -> str:
        return time_unit if self.unit == "time" else self.unit

    def title(self, time_unit: str) -> str:
        return f"{self.label} ({self.unit_name(time_unit)})" if self.unit else self.label


@dataclass(frozen=True)
class Measure(Output):
    """A queue's figure that follows from its mean wait, and so has a curve against load."""

    from_waits: Callable[[System, Floats | float, Floats], Floats] = field(kw_only=True)

    def of(self, result: Result) -> Floats:
        return self.from_waits(result.system, result.load, result.mean_wait)

    def half_width(self, result: Result) -> Floats | None:
        if result.half_width is None or self.unit == "time":
            return result.half_width
        return result.half_width * result.arrival_rate


def _percentile(share: int, result: Result) -> Floats | None:
    return result.wait_percentile(share) if result.simulated else None


def _detail(key: str, label: str, help_text: str, unit: Literal["time", ""] = "time") -> Output:
    return Output(key, label, help_text, attrgetter(key), unit, is_detail=True)


def _overall(key: str, label: str, help_text: str, unit: Literal["time", ""] = "time") -> Output:
    return Output(key, label, help_text, attrgetter(key), unit, False, True, is_outcome=True)


WAIT = Measure(
    "mean_wait",
    "Mean wait",
    "The average time from a customer's arrival to the start of its service.",
    attrgetter("mean_wait"),
    is_outcome=True,
    from_waits=lambda system, loads, waits: waits,
)
SOJOURN = Measure(
    "mean_sojourn",
    "Time in system",
    "The mean wait plus the service time and its repairs: the average lead time.",
    attrgetter("mean_sojourn"),
    is_outcome=True,
    from_waits=with_service,
)
QUEUE_LENGTH = Measure(
    "mean_queue_length",
    "Number present",
    "The average number of customers, or of orders, waiting or in service.",
    attrgetter("mean_queue_length"),
    "customers",
    is_outcome=True,
    from_waits=number_present,
)

# In the order of an exported table's columns, so a new one goes last.
OUTPUTS: dict[str, Output] = {
    output.key: output
    for output in (
        WAIT,
        SOJOURN,
        QUEUE_LENGTH,
        Output(
            "half_width",
            "Margin",
            "How far a simulated mean wait may be from the true one, with 95% confidence.",
            attrgetter("half_width"),
        ),
        *(
            Output(
                f"wait_p{share}",
                f"{share}% wait at most",
                f"The time within which {share}% of a queue's customers start their service.",
                partial(_percentile, share),
            )
            for share in PERCENTILES
        ),
        _detail("queue_load", "Queue's load", "The share of time spent serving this queue.", ""),
        _detail("mean_visit", "Visit time", "The average time that the server stays at a queue."),
        _detail(
            "mean_intervisit",
            "Intervisit time",
            "The average time that the server is away from a queue.",
        ),
        _detail(
            "k0", "K0", "The wait in an empty system: what is left of a round of switch-overs."
        ),
        _detail("k1", "K1", "Sets how fast the wait grows at low loads."),
        _detail("k2", "K2", "Makes the formula exact as the load nears 1."),
        _overall("mean_cycle", "Mean cycle", "The average time that the server takes for a round."),
        _overall(
            "overall_wait",
            "Mean wait of all customers",
            "The queues' mean waits, weighted by their arrival rates.",
        ),
        _overall(
            "waiting_cost",
            "Waiting cost",
            "Cost × arrival rate × mean wait, summed over the queues. With all costs at 1 it is "
            "the average number of customers waiting.",
            "",
        ),
        _overall(
            "switching_share",
            "Share of time switching",
            "The share of the server's time that goes into switch-overs. On a fixed round that is "
            "all the time in which it is not serving, since it never stands still.",
            "",
        ),
    )
}
MEASURES = {key: output for key, output in OUTPUTS.items() if isinstance(output, Measure)}


def server_summary(result: Result, unit: str) -> str:
    """How long a round takes, or how much of its time a server without one spends switching."""
    if result.system.has_fixed_round:
        return f"Mean cycle {significant(result.mean_cycle)} {unit}".strip()
    return f"Switching {percent(result.switching_share)} of the time"
