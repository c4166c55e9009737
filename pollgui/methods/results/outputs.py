"""Every figure that a result can give, declared once.

The exported tables, the what-if, the comparison and the glossary are derived from `OUTPUTS`.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Literal, NamedTuple, cast

import numpy as np

from pollgui.basics.dates import DAY_SECONDS
from pollgui.basics.numbers import Cell, Floats, brief, percent, significant
from pollgui.methods.percentiles.instant_spread import percentile_curves
from pollgui.methods.percentiles.spread import Spread
from pollgui.methods.registry import gives_percentiles
from pollgui.methods.results.findings import Costs, Findings, number_present, with_service
from pollgui.methods.simulation.stock import MEANING, Stock
from pollgui.model.fill_rate import FillRate
from pollgui.model.system import System
from pollgui.presentation.display import Display

PERCENTILES = (50, 90, 95, 99)

Unit = Literal["time", "rate", "customers", "units", ""]


@dataclass(frozen=True)
class Output:
    key: str
    """Its column in an exported table."""
    label: str
    help: str
    read: Callable[[Findings], Floats | float | None]
    """None where the method or the system does not give it."""
    unit: Unit = "time"
    per_queue: bool = True
    is_detail: bool = False
    """Whether a table has it only when details are asked for."""
    is_outcome: bool = False
    """Whether scenarios and what-if points are judged by it."""

    def unit_name(self, time_unit: str) -> str:
        if self.unit == "rate":
            return f"per {time_unit.removesuffix('s') if len(time_unit) > 3 else time_unit}"
        return time_unit if self.unit == "time" else self.unit

    def title(self, time_unit: str) -> str:
        return f"{self.label} ({self.unit_name(time_unit)})" if self.unit else self.label


@dataclass(frozen=True)
class Measure(Output):
    """A queue's figure that has a curve against load."""

    from_waits: Callable[[System, Floats, Floats], Floats] = field(kw_only=True)
    """By load and queue, from the loads and the mean waits at them."""

    def of(self, result: Findings) -> Floats:
        """NaN where the method does not give it."""
        figures = self.read(result)
        return np.full(len(result.queues), np.nan) if figures is None else np.asarray(figures)

    def half_width(self, result: Findings) -> Floats | None:
        if result.half_width is None or self.unit == "time":
            return result.half_width
        return result.half_width * result.arrival_rate

    def is_given_by(self, method: str, system: System) -> bool:
        return True


@dataclass(frozen=True)
class Percentile(Measure):
    percent: int = field(kw_only=True)
    with_service: bool = field(kw_only=True)

    def half_width(self, result: Findings) -> Floats | None:
        if result.simulated is None:
            return None
        return _spread(result, self.with_service).percentile_half_width(self.percent)

    def is_given_by(self, method: str, system: System) -> bool:
        return gives_percentiles(system, method)


def _spread(result: Findings, with_service: bool) -> Spread:
    return result.sojourn_distribution if with_service else result.distribution


def _percentile(percent: int, with_service: bool) -> Percentile:
    ends = "are finished" if with_service else "start their service"
    return Percentile(
        f"{'sojourn' if with_service else 'wait'}_p{percent}",
        f"{percent}% lead time" if with_service else f"{percent}% wait at most",
        f"The time from their arrival within which {percent}% of a queue's customers {ends}. "
        "From a formula it is approximate, usually within 2%.",
        lambda r: _spread(r, with_service).percentile(percent) if r.has_distribution else None,
        is_detail=with_service and percent != 95,
        is_outcome=True,
        from_waits=lambda system, loads, _: percentile_curves(system, loads, percent, with_service),
        percent=percent,
        with_service=with_service,
    )


def _margin(measure: Percentile) -> Output:
    return Output(
        f"{measure.key}_half_width",
        f"Margin of the {measure.label}",
        "How far the simulated percentile may be from the true one, with 95% confidence.",
        measure.half_width,
        is_detail=measure.is_detail,
    )


def _deviation(with_service: bool) -> Output:
    what = "time in system" if with_service else "wait"
    return Output(
        "sojourn_sd" if with_service else "wait_sd",
        f"Standard deviation of the {what}",
        f"How widely the {what} is spread around its mean.",
        lambda result: _spread(result, with_service).sd if result.has_distribution else None,
        is_detail=with_service,
    )


class StockOutputs(NamedTuple):
    level: Output
    total: Output
    on_hand: Output
    total_on_hand: Output


def stock_outputs(fill_rate: FillRate) -> StockOutputs:
    """Each queue's level to make up to for this fill rate, its mean on hand, and their totals."""

    def pair(key: str, label: str, explained: str, part: str) -> tuple[Output, Output]:
        def each(result: Findings) -> Floats | None:
            return None if result.stock_obstacle else getattr(result.stock_for(fill_rate), part)

        def total(result: Findings) -> float | None:
            units = each(result)
            return None if units is None or np.isnan(units).any() else float(units.sum())

        return (
            Output(key, label.capitalize(), explained, each, "units", is_outcome=True),
            Output(f"total_{key}", f"Total {label}", explained, total, "units", False, False, True),
        )

    least = f"The least stock, in units, that serves {fill_rate} at once. {MEANING}"
    on_hand = "The units that are on the shelf on average, over the working time."
    return StockOutputs(
        *pair("stock", f"stock for {fill_rate}", least, "level"),
        *pair("mean_stock", "mean stock on hand", on_hand, "on_hand"),
    )


def all_changeovers(display: Display, example: System) -> Output:
    """Their number in a week, or in whatever the display counts them by."""
    period = display.counting_period(example)
    return Output(
        "changeovers",
        f"Changeovers {period.per}",
        "How often the server changes over, on average.",
        lambda r: float(r.changeover_rate.sum()) * display.length_in_results(period, r.system),
        "",
        per_queue=False,
        is_outcome=True,
    )


def _detail(key: str, label: str, help_text: str, unit: Unit = "time") -> Output:
    return Output(key, label, help_text, attrgetter(key), unit, is_detail=True)


def _overall(key: str, label: str, help_text: str, unit: Unit = "time") -> Output:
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

WAIT_PERCENTILES = tuple(_percentile(percent, False) for percent in PERCENTILES)
LEAD_TIMES = tuple(_percentile(percent, True) for percent in PERCENTILES)
LEAD_TIME = LEAD_TIMES[PERCENTILES.index(95)]


def _longest_promise(result: Findings) -> float | None:
    promised = [queue.has_lead_time for queue in result.system.queues]
    return float(LEAD_TIME.of(result)[promised].max()) if any(promised) else None


LONGEST_LEAD_TIME = Output(
    "longest_lead_time",
    "Longest 95% lead time",
    "That of the queue for which it is longest: what can be promised for every product that is "
    "not made to stock.",
    _longest_promise,
    per_queue=False,
    is_outcome=True,
)


def _calendar_days(result: Findings) -> Floats | None:
    calendar = result.system.calendar
    unit = calendar.known_unit_seconds if calendar and result.system.has_closed_hours else None
    if unit is None or result.load == 0:
        return None
    return result.lead_times(LEAD_TIME.percent, on_the_clock=True) * unit / DAY_SECONDS


CALENDAR_DAYS = Output(
    "sojourn_p95_calendar_days",
    "95% lead time (calendar days)",
    "The days on the calendar, nights and weekends included, within which 95% of a queue's "
    "customers are finished. It is simulated, for weeks without holidays.",
    _calendar_days,
    "",
)


def _longest_on_the_calendar(result: Findings) -> float | None:
    promised = [queue.has_lead_time for queue in result.system.queues]
    days = CALENDAR_DAYS.read(result) if any(promised) else None
    return None if days is None else float(np.asarray(days)[promised].max())


LONGEST_ON_THE_CALENDAR = replace(
    LONGEST_LEAD_TIME,
    key="longest_lead_time_calendar_days",
    label="Longest 95% lead time (calendar days)",
    read=_longest_on_the_calendar,
    unit="",
)

CHANGEOVER_RATE = _detail(
    "changeover_rate", "Changeover rate", "How often the server changes over to this queue.", "rate"
)
MEAN_RUN = _detail(
    "mean_run", "Mean run", "The units that are made for each changeover to this product.", "units"
)
IDLE_SHARE = _overall(
    "idle_share",
    "Share of spare time",
    "The share of the working time in which the server neither works nor changes over.",
    "",
)
LATE_SHARE = _overall(
    "late_share",
    "Share of rounds that start late",
    "How often a round of the wheel is due before the one before it has ended.",
    "",
)
SCHEDULE_OUTPUTS = CHANGEOVER_RATE, MEAN_RUN, IDLE_SHARE, LATE_SHARE

# Programs may read a table's columns by their places, so these stand after all the others.
LAST_COLUMNS = (
    *(output.key for output in SCHEDULE_OUTPUTS),
    *("mean_stock", "total_mean_stock", "stock_cover", "stock_half_width"),
    *("cost_of_changeovers", "cost_of_stock", "total_cost", "product_cost", "stock_value"),
    *(CALENDAR_DAYS.key, "seed", "pollgui_version"),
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
        *WAIT_PERCENTILES,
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
            "The share of the server's time that goes into switch-overs. On a fixed round without "
            "a wheel that is all the time in which it is not serving, since it never stands still.",
            "",
        ),
        _deviation(False),
        *LEAD_TIMES,
        _deviation(True),
        *map(_margin, (*WAIT_PERCENTILES, *LEAD_TIMES)),
        *SCHEDULE_OUTPUTS,
    )
}
MEASURES = {key: output for key, output in OUTPUTS.items() if isinstance(output, Measure)}


def server_summary(result: Findings, unit: str) -> str:
    """How long a round takes, or how much of its time a server without one spends switching."""
    if result.system.has_fixed_round:
        return f"Mean cycle {significant(result.mean_cycle)} {unit}".strip()
    return f"Switching {percent(result.switching_share)} of the time"


def schedule_summary(result: Findings, display: Display) -> list[str]:
    """Such as "24 changeovers a week", "spare time 21%" and "3% of the rounds start late"."""
    changeovers, parts = all_changeovers(display, result.system).read(result), []
    if isinstance(changeovers, float) and math.isfinite(changeovers):
        per = display.counting_period(result.system).per
        parts.append(f"{brief(changeovers, 3)} changeovers {per}")
    parts.append(f"spare time {percent(result.idle_share, 0)}")
    if math.isfinite(result.late_share):
        parts.append(f"{percent(result.late_share, 0)} of the rounds start late")
    return parts


def cell_at(figure: Floats | Sequence[Cell] | Cell, row: int) -> Cell:
    """One queue's cell of a figure that is for each queue or for them all. None is unknown."""
    cell = figure[row] if isinstance(figure, np.ndarray | list) else figure
    if cell is None or isinstance(cell, str):
        return cell
    return None if cell != cell else float(cast(float, cell))


def rows_of(
    result: Findings, details: bool, longer_than: float | None, stock: Stock | None
) -> list[dict[str, Cell]]:
    columns: dict[str, Floats | Sequence[Cell] | Cell] = {
        "scenario": result.system.name,
        "queue": list(result.queues),
        "method": result.method,
        "load": result.load,
    }
    for key, output in OUTPUTS.items():
        figure = output.read(result) if details or not output.is_detail else None
        if figure is not None or (details and key in ("k0", "k1", "k2")):
            columns[key] = figure
    if result.has_distribution:
        columns["percentiles"] = "simulated" if result.simulated else "approximate"
    if longer_than is not None:
        waits = result.distribution
        columns["chance_longer"] = waits.chance_longer_than(longer_than)
        if result.simulated:
            columns["chance_longer_half_width"] = waits.chance_half_width(longer_than)
        columns["chance_longer_in_words"] = waits.chances_in_words(longer_than)
    if stock is not None:
        columns |= {"stock": stock.level, "mean_stock": stock.on_hand}
        columns |= {"stock_cover": stock.cover, "stock_half_width": stock.half_width}
        if details or result.system.has_costs:
            columns |= _money_columns(result, stock)
    is_promised = "on_the_clock" in result.system.features
    if (details or is_promised) and (days := CALENDAR_DAYS.read(result)) is not None:
        columns[CALENDAR_DAYS.key] = days
    if result.system.has_targets or result.system.has_shelf_lives:
        columns["target"] = target_verdicts(result, stock)
    if result.simulated or stock or CALENDAR_DAYS.key in columns:
        columns |= origin_of(result)
    keys, rows = in_column_order(columns), range(len(result.queues))
    return [{key: cell_at(columns[key], row) for key in keys} for row in rows]


def origin_of(result: Findings) -> dict[str, Cell]:
    """What it takes to get a simulated figure again."""
    return {"seed": result.seed, "pollgui_version": result.version}


def origin_in_words(result: Findings) -> str:
    return f"seed {result.seed}, Pollgui {result.version}"


def _money_columns(result: Findings, stock: Stock) -> dict[str, Floats | float]:
    costs = Costs(result.changeover_costs, result.system.holding_costs * stock.on_hand)
    return {
        "cost_of_changeovers": float(costs.changeovers.sum()),
        "cost_of_stock": float(costs.stock.sum()),
        "total_cost": float(costs.total.sum()),
        "product_cost": costs.total,
    }


def in_column_order(keys: Iterable[str]) -> list[str]:
    return sorted(keys, key=lambda key: LAST_COLUMNS.index(key) if key in LAST_COLUMNS else -1)


def target_verdicts(result: Findings, stock: Stock | None = None) -> list[str | None]:
    """For each queue "met", "missed" or "unknown", and None if it has no target."""
    uses = zip(result.system.queues, result.use_of_all_targets(stock).tolist(), strict=True)
    return [
        ("missed" if use > 1 else "met" if use <= 1 else "unknown")
        if queue.has_target or queue.has_shelf_life
        else None
        for queue, use in uses
    ]
