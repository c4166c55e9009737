"""A scenario's inputs as a table that the import reads back."""

from pollgui.basics.numbers import Cell
from pollgui.files.table_export import Table
from pollgui.model.declaration import Dimension, fields_in_use
from pollgui.model.distribution import Distribution
from pollgui.model.inputs import QUEUE_INPUTS, SCENARIO_INPUTS
from pollgui.model.system import Changeover, System

LEFT_OUT = "left out"
TIME_UNIT = "time unit"
MATRIX_HEADING = "changeover to "

# Programs that read the table find these columns first, and in this order.
_FIRST = (
    *("name", "discipline", "limit", "interarrival mean", "interarrival scv"),
    *("service mean", "service scv", "switchover mean", "switchover scv"),
    *("cost", "target wait", "batch size", "batch handling"),
)
_MOST_MATRIX_COLUMNS = 200


def queues_table(system: System, time_unit: str | None) -> Table:
    """One row a queue. What holds for the whole scenario is repeated in every row."""
    queues = system.queues
    columns: dict[str, list[Cell]] = {
        key: [QUEUE_INPUTS[key].read(queue) for queue in queues] for key in _FIRST
    }
    columns[TIME_UNIT] = [time_unit] * len(queues)
    for key, each in QUEUE_INPUTS.items():
        values = [each.read(queue) for queue in queues]
        if key not in columns and not each.is_derived and set(values) != {each.field.default}:
            columns[key] = values
    for key, setting in SCENARIO_INPUTS.items():
        value = setting.read(system)
        if not setting.is_derived and value != setting.field.default:
            columns[key] = [str(value) if setting.dimension is Dimension.TEXT else value] * len(
                queues
            )
    if _has_matrix_columns(system):
        columns |= _matrix_columns(system)
    if missing := left_out(system):
        columns[LEFT_OUT] = [missing] * len(queues)
    return Table("Queues", list(columns), list(zip(*columns.values(), strict=True)))


def left_out(system: System) -> str:
    """What the table does not hold, in words; empty if it reads back as the same system."""
    held = {each.field.key for each in QUEUE_INPUTS.values()}
    held |= {setting.field.key for setting in SCENARIO_INPUTS.values()}
    held |= {"name", "queues", "repair", "mean_uptime", "within", "share", "period", "rounds"}
    held.add("on_the_clock")
    missing = []
    if _has_matrix_columns(system):
        held.add("changeovers")
        for time in system.changeovers:
            row = system.owner_of(*(system.rows_named(n)[0] for n in (time.source, time.target)))
            if time.family or time.scv != system.queues[row].switchover.scv:
                missing.append("the variability of the changeover matrix")
        if any(time.cost is not None for time in system.changeovers):
            missing.append("the costs in the changeover matrix")
    for field, content in fields_in_use(system):
        if field.key not in held:
            missing.append(f"the {field.declared.label}")
        elif isinstance(content, Distribution) and content.family:
            missing.append(f"the shape of the {field.declared.label}")
    return ", ".join(dict.fromkeys(missing))


def _matrix_columns(system: System) -> dict[str, list[Cell]]:
    """A column for each group if the matrix names only groups, and else one for each queue."""
    queues, given = system.queues, {(c.source, c.target): c.mean for c in system.changeovers}
    if all(name in system.groups for pair in given for name in pair):
        return {
            MATRIX_HEADING + target: [given.get((queue.group or "", target)) for queue in queues]
            for target in system.groups
        }

    def cell(source: int, target: int) -> Cell:
        time = system.switchover(source, target)
        if source == target:
            return given.get((system.names[source],) * 2)
        return time.mean if isinstance(time, Changeover) else None

    rows = range(len(queues))
    return {MATRIX_HEADING + system.names[t]: [cell(s, t) for s in rows] for t in rows}


def _has_matrix_columns(system: System) -> bool:
    return bool(system.changeovers) and len(system.queues) <= _MOST_MATRIX_COLUMNS
