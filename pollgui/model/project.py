"""Everything that is saved in one file."""

from msgspec.structs import force_setattr

from pollgui.model import limits
from pollgui.model.distribution import Value
from pollgui.model.errors import InputError, quoted, suggestion
from pollgui.model.names import check_distinct, check_name, unused_name
from pollgui.model.system import System


class Project(Value, frozen=True):
    """One or more scenarios, with all their times in one unit."""

    scenarios: tuple[System, ...]
    time_unit: str | None = None

    def __post_init__(self) -> None:
        force_setattr(self, "scenarios", tuple(self.scenarios))
        force_setattr(self, "time_unit", self.time_unit or None)
        if not self.scenarios:
            raise InputError("there must be at least one scenario")
        limits.check_count(len(self.scenarios), limits.SCENARIOS, "scenarios")
        check_distinct(self.names, "scenarios")
        if self.time_unit is not None:
            check_name(self.time_unit, "time unit")

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(system.name for system in self.scenarios)

    @property
    def unit(self) -> str:
        """The time unit as it is shown."""
        unit = self.time_unit or "time units"
        return unit + "s" if unit in ("day", "week") else unit

    def scenario(self, name: str) -> System:
        if name not in self.names:
            raise InputError(f"there is no scenario {quoted(name)}. {suggestion(name, self.names)}")
        return self.scenarios[self.names.index(name)]

    def with_scenario(self, index: int, system: System) -> "Project":
        return self.replace(
            scenarios=(*self.scenarios[:index], system, *self.scenarios[index + 1 :])
        )

    def with_added(self, system: System) -> "Project":
        """With the system as the last scenario, renamed if its name is taken."""
        named = system.replace(name=unused_name(system.name, self.names))
        return self.replace(scenarios=(*self.scenarios, named))
