"""What a column can mean. Every input of the model is a role, and some more restate one."""

from dataclasses import dataclass
from typing import Literal

from pollgui.basics.errors import InputError, quoted, suggestion
from pollgui.files.queue_table_export import LEFT_OUT, TIME_UNIT
from pollgui.files.template import TITLED_ROLES
from pollgui.model.declaration import Dimension
from pollgui.model.inputs import QUEUE_INPUTS, SCENARIO_INPUTS
from pollgui.model.queue import TIME_LABELS

TableKind = Literal[
    "queues", "orders", "demand", "periods", "history", "log", "matrix", "costs", "pairs",
    "machines", "shifts", "unused",
]  # fmt: skip
KINDS: dict[TableKind, str] = {
    "queues": "a product or a queue",
    "orders": "an order",
    "demand": "a product's demand in a period",
    "periods": "a period, with a column for each product",
    "history": "a past order, for a replay only",
    "log": "a job, or a booking on one",
    "matrix": "a row of a changeover matrix",
    "costs": "a row of a matrix of changeover costs",
    "pairs": "a changeover between two products",
    "machines": "a machine",
    "shifts": "a day or a shift",
    "unused": "nothing to use",
}
"""What one row of each kind of table is."""
LISTS = ("orders", "demand", "periods", "history")
ARRIVAL_ROLES = ("demand", "arrival rate", "interarrival mean")
SERVICE_ROLES = ("run rate", "unit time", "service mean", "service rate")
MOMENTS = ("arrival", "start", "end")
MATRIX_ROLE = "changeover to"
COST_MATRIX_ROLE = "changeover cost to"
FAMILY_COST = "cost within family"
HOLDING_PERCENTAGE = "holding percentage"
MONEY_ROLES = (
    *("changeover cost", FAMILY_COST, COST_MATRIX_ROLE),
    *("switching cost", "holding cost", "unit value"),
)


@dataclass(frozen=True)
class Role:
    key: str
    label: str
    dimension: Dimension
    repeats: bool = False
    """Whether several columns can have it."""


def _roles(*roles: Role) -> dict[str, Role]:
    return {role.key: role for role in roles}


_T, _R, _N, _TEXT = Dimension.TIME, Dimension.RATE, Dimension.NUMBER, Dimension.TEXT
_NAME = Role("name", "product", _TEXT)
_MACHINE = Role("machine", "machine or line", _TEXT)
_DETAILS = (
    Role("due", "promised date", _TEXT),
    Role("status", "status, open or done", _TEXT),
    Role("order number", "order number", _TEXT),
)
_WHEN = (
    Role("date", "date or period", _T),
    Role("year", "year", _TEXT),
    Role("month", "month of the day", _TEXT),
    Role("clock", "time of day", _TEXT),
)
_TO = Role(MATRIX_ROLE, "changeover to this product", _T, repeats=True)
_COST_TO = Role(COST_MATRIX_ROLE, "cost of a changeover to this product", _N, repeats=True)

ROLES: dict[TableKind, dict[str, Role]] = {
    "queues": _roles(
        *(Role(key, each.label, each.dimension) for key, each in QUEUE_INPUTS.items()),
        Role("unit time", "time for one unit", _T),
        Role("service rate", "orders or customers served per time", _R),
        Role("switchover rate", "switch-overs per time", _R),
        Role("extra switchover", "further switch-over time, added", _T, repeats=True),
        _TO,
        _COST_TO,
        Role(FAMILY_COST, "changeover cost within a family", _N),
        Role(HOLDING_PERCENTAGE, "holding percentage", _N),
        Role("fill rate", "fill rate", Dimension.SHARE),
        Role("fill rate of", "what the fill rate counts", _TEXT),
        Role("currency", "currency", _TEXT),
        Role("demand sd", "standard deviation of the demand per period", _R),
        Role("demand cv", "CV of the demand per period", _N),
        Role("demand history", "demand in one period", _R, repeats=True),
        Role("order size sd", "standard deviation of the order size", _N),
        Role("order size cv", "CV of the order size", _N),
        *(
            Role(f"{field} {spread}", f"{words} of the {label}", _N if spread == "cv" else _T)
            for field, label in TIME_LABELS.items()
            for spread, words in (
                ("cv", "CV"),
                ("sd", "standard deviation"),
                ("variance", "variance"),
                ("moment", "second moment"),
            )
        ),
        Role("parallel", "units made at once, or lanes", _N),
        Role("pack", "units in a pack, or their weight", _N, repeats=True),
        Role("efficiency", "efficiency or yield", Dimension.SHARE, repeats=True),
        Role("scrap", "scrap", Dimension.SHARE),
        *(Role(key, each.label, each.dimension) for key, each in SCENARIO_INPUTS.items()),
        Role("downtime", "downtime", Dimension.SHARE),
        Role("failure rate", "breakdowns per time", _R),
        Role("open time", "working hours, shifts or days", _N, repeats=True),
        Role("breaks", "breaks in the working hours", _N),
        _MACHINE,
        Role(TIME_UNIT, "time unit of the row", _TEXT),
        Role("scenario", "name of the scenario", _TEXT),
        Role("visit order", "visit order", _TEXT),
        Role("project time unit", "time unit of the project", _TEXT),
        Role(LEFT_OUT, "what a saved table leaves out", _TEXT),
    ),
    "orders": _roles(
        _NAME,
        *_WHEN,
        Role("gap", "time since the last order", _T),
        Role("quantity", "quantity", _N),
        Role("run rate", "run rate", _R),
        Role("unit time", "time for one unit", _T),
        Role("service mean", "service time", _T),
        Role("switchover mean", "switch-over time", _T),
        _MACHINE,
        *_DETAILS,
    ),
    "periods": _roles(
        *_WHEN,
        Role("product demand", "demand for one product", _N, repeats=True),
        Role("quantity", "only demand", _N),
        _MACHINE,
    ),
    "matrix": _roles(_NAME, _TO),
    "costs": _roles(_NAME, _COST_TO),
    "pairs": _roles(
        Role("from", "from", _TEXT),
        Role("to", "to", _TEXT),
        Role("changeover", "changeover", _T),
        Role("changeover cost", "changeover cost", _N),
        Role("changeover scv", "variability of the changeover", Dimension.SCV),
    ),
    "shifts": {},
    "log": _roles(
        Role("queue", "product or queue", _TEXT),
        *(Role(key, key, _T) for key in MOMENTS),
        Role("date", "date of the times of day", _T),
        *(Role(f"{key} date", f"date of the {key}", _T) for key in MOMENTS),
        Role("duration", "duration", _T),
        Role("setup", "set-up time before the job", _T),
        Role("activity", "kind of activity", _TEXT),
        Role("quantity", "quantity", _N),
        _MACHINE,
        *_DETAILS,
    ),
    "unused": {},
}
ROLES |= {"history": ROLES["orders"], "machines": ROLES["queues"]}
ROLES["demand"] = ROLES["orders"] | _roles(ROLES["queues"]["demand history"])

_OTHER_NAMES = {
    **dict.fromkeys(("product", "queue"), "name"),
    **dict.fromkeys(("changeover", "setup", "set up", "switchover"), "switchover mean"),
    **dict.fromkeys(("run time", "service"), "service mean"),
    **dict.fromkeys(("repair", "mttr"), "repair mean"),
    **dict.fromkeys(("hours per week", "hours", "working hours"), "open time"),
    **dict.fromkeys(("setup cost", "set up cost"), "changeover cost"),
    **dict.fromkeys(("unit cost", "price"), "unit value"),
    **dict.fromkeys(("holding rate", "holding percent", "holding %"), HOLDING_PERCENTAGE),
    **dict.fromkeys(("minimum batch", "min batch"), "minimum run"),
    "service level": "fill rate",
    "waiting cost": "cost",
    "mtbf": "mean uptime",
    **TITLED_ROLES,
    "date of the order": "date",
    "quantity ordered": "quantity",
    "order quantity": "order size",
}


def find_role(text: str, kind: TableKind) -> Role | None:
    """By its key, its label or another usual name."""
    roles, plain = ROLES[kind], " ".join(text.casefold().replace("_", " ").split())
    by_label = {role.label.casefold(): role.key for role in roles.values()}
    usual = _OTHER_NAMES.get(plain.replace("-", " "))
    in_a_log = "queue" if plain in ("name", "product") else None
    keys = plain, "inter" + plain, by_label.get(plain), usual, in_a_log
    return next((roles[key] for key in keys if key in roles), None)


def role_named(text: str, kind: TableKind) -> Role:
    if role := find_role(text, kind):
        return role
    raise InputError(f"there is no role {quoted(text)}. {suggestion(text, ROLES[kind])}")


def label_of(role: str) -> str:
    if role in ("name", "queue"):
        return "product"
    return next((roles[role].label for roles in ROLES.values() if role in roles), role)
