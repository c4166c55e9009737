"""Everything that is saved in one file."""

from collections.abc import Iterable
from dataclasses import replace

from msgspec.structs import force_setattr

from pollgui.basics import limits
from pollgui.basics.errors import InputError, located, quoted, suggestion
from pollgui.basics.names import check_distinct, check_name, unused_name
from pollgui.model.arguments import Kept, expect_all
from pollgui.model.distribution import Value
from pollgui.model.edits import in_other_unit
from pollgui.model.fill_rate import Counted, FillRate
from pollgui.model.history import History
from pollgui.model.lead_time import USUAL_SHARE, checked_share
from pollgui.model.system import System
from pollgui.model.units import SECONDS, WORKING_UNITS, TimeScale, known_unit, seconds_in


class Project(Value, frozen=True):
    """One or more scenarios, with all their times in one unit.

    `units` pairs inputs, "matrix" and "results" with the units in which they are shown.

    Args:
        scenarios: Systems, each with a name of its own.
        time_unit: Such as "min" or "h".
        units: As above.
        fill_rate: The share of the demand that stock figures are to serve at once.
        fill_rate_of: Whether that share is of the "orders" or of the "units".
        currency: A label for money, such as "€" or "USD".
        history: The imported orders or demand by period, which `replay` plays.

    >>> Project([line], "h").scenario("Today") == line
    True
    """

    scenarios: Kept[tuple[System, ...], Iterable[System]]
    time_unit: str | None = None
    units: tuple[tuple[str, str], ...] = ()
    fill_rate: float = USUAL_SHARE
    fill_rate_of: Counted = "orders"
    currency: str | None = None
    history: History | None = None

    def __post_init__(self) -> None:
        force_setattr(self, "fill_rate", checked_share(self.fill_rate, "the fill rate"))
        FillRate(self.fill_rate, self.fill_rate_of)
        force_setattr(self, "scenarios", expect_all(self.scenarios, System, "scenarios"))
        force_setattr(self, "time_unit", self.time_unit or None)
        if not self.scenarios:
            raise InputError("there must be at least one scenario")
        limits.check_count(len(self.scenarios), limits.SCENARIOS, "scenarios")
        check_distinct(self.names, "scenarios")
        force_setattr(self, "currency", self.currency or None)
        if self.currency is not None:
            check_name(self.currency, "currency")
        if not isinstance(self.history, History | None):
            raise InputError("history must be that of an imported project, or None")
        if self.time_unit is not None:
            check_name(self.time_unit, "time unit")
        force_setattr(self, "units", tuple(sorted(dict(self.units).items())))
        for key, unit in self.units:
            if unit not in SECONDS:
                raise InputError(
                    f"units, {quoted(key)}: {quoted(unit)} is unknown. {suggestion(unit, SECONDS)}"
                )
        if known_unit(self.time_unit) and (shown := dict(self.units).get("results")):
            for system in self.scenarios:
                with located(f"with results in {shown}"):
                    in_other_unit(system, 1 / self.scale(system).length(shown))
        force_setattr(self, "scenarios", tuple(map(self._with_unit, self.scenarios)))

    def _with_unit(self, system: System) -> System:
        if system.calendar is None:
            return system
        if known_unit(self.time_unit) not in WORKING_UNITS:
            raise InputError(
                f"scenario {quoted(system.name)} has a calendar, so the project's time unit must "
                "be s, min or h"
            )
        calendar = system.calendar.in_unit_of(seconds_in(self.time_unit or ""))
        return system if calendar is system.calendar else system.replace(calendar=calendar)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(system.name for system in self.scenarios)

    @property
    def wanted_fill_rate(self) -> FillRate:
        return FillRate(self.fill_rate, self.fill_rate_of)

    @property
    def unit(self) -> str:
        """The time unit as it is shown."""
        return TimeScale(self.time_unit).name()

    def scale(self, system: System) -> TimeScale:
        return TimeScale(self.time_unit, system.calendar)

    def in_unit(self, unit: str) -> "Project":
        """With all times converted from the project's unit to this one."""
        factor = seconds_in(self.time_unit or unit) / seconds_in(unit)
        scenarios = tuple(in_other_unit(system, factor) for system in self.scenarios)
        return self.replace(scenarios=scenarios, time_unit=unit)

    def ready_for_calendar(self) -> "Project":
        """In a unit that does not depend on the calendar."""
        if not known_unit(self.time_unit):
            raise InputError("shifts need a time unit; set the project's first")
        return self if known_unit(self.time_unit) in WORKING_UNITS else self.in_unit("h")

    def scenario(self, name: str) -> System:
        if name not in self.names:
            raise InputError(f"there is no scenario {quoted(name)}. {suggestion(name, self.names)}")
        return self.scenarios[self.names.index(name)]

    def with_scenario(self, index: int, system: System) -> "Project":
        return self.replace(
            scenarios=(*self.scenarios[:index], system, *self.scenarios[index + 1 :])
        )

    def with_edited(self, index: int, system: System) -> "Project":
        """As `with_scenario`. The history follows a product or a machine that was renamed."""
        project, before, history = (
            self.with_scenario(index, system),
            self.scenarios[index],
            self.history,
        )
        if history is None:
            return project
        if before.names != system.names and len(before.names) == len(system.names):
            for old, new in zip(before.names, system.names, strict=True):
                if old not in system.names and new not in before.names:
                    history = history.following_rename(old, new)
        is_renamed = before.machine not in project.machines and system.machine not in self.machines
        if is_renamed and system.machine and before.machine in history.machines:
            machines = (system.machine if m == before.machine else m for m in history.machines)
            history = replace(history, machines=tuple(machines))
        return project.replace(history=history)

    @property
    def machines(self) -> dict[str, System]:
        """Each machine's first scenario, which is how it runs today."""
        machines: dict[str, System] = {}
        for system in self.scenarios:
            if system.machine:
                machines.setdefault(system.machine, system)
        return machines

    def with_added(self, system: System) -> "Project":
        """With the system as the last scenario, renamed if its name is taken."""
        named = system.replace(name=unused_name(system.name, self.names))
        return self.replace(scenarios=(*self.scenarios, named))
