"""A project from tables about products: their demand, rates and changeovers, and the server."""

import statistics
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

from pollgui.basics.errors import InputError, listed, located, quoted
from pollgui.basics.names import folded, name_key, unused_name
from pollgui.basics.progress import ignore_progress
from pollgui.files.queue_table_export import LEFT_OUT, TIME_UNIT
from pollgui.files.tables.kinds import is_missing
from pollgui.fitting.orders import open_weekdays
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import (
    OWN_HOURS,
    Account,
    Answer,
    Unsettled,
    any_column,
    as_kind,
    as_role,
    for_all,
    without,
)
from pollgui.importing.building.costs import TIMED_COST_ROLES, Costs, cost_unit
from pollgui.importing.building.downtime import with_breakdowns
from pollgui.importing.building.effects import without_effect
from pollgui.importing.building.order_hours import account_for_order_hours, hours_seen
from pollgui.importing.building.pair_costs import PairCosts, costs_in_matrix, with_pair_costs
from pollgui.importing.building.project_settings import with_currency, with_fill_rate
from pollgui.importing.building.queue_table import QueueTable, blank_queue
from pollgui.importing.building.remarks import account_for_remarks
from pollgui.importing.building.switching import (
    Changeovers,
    find_cost_matrix,
    find_matrix,
    with_groups,
    with_matrix,
    with_side,
    with_template_changeovers,
)
from pollgui.importing.building.working_hours import (
    WorkingHours,
    counts_in,
    facts_in_columns,
    facts_in_shifts,
    working_hours,
)
from pollgui.importing.cells.columns import Column
from pollgui.importing.cells.profile import profiles_of
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.meanings.assignment import UNITS_TO_TRY, Assignment
from pollgui.importing.meanings.figures import Figures, unit_nearby
from pollgui.importing.meanings.work import Used, first, is_of_a_plant
from pollgui.importing.reshaping.matrix import Matrix, families_of, family_column, pairs_of
from pollgui.importing.reshaping.order_list import OrderList
from pollgui.importing.reshaping.periods_across import demand_history
from pollgui.importing.reshaping.products import Products
from pollgui.importing.rows.interpretation import Interpretation
from pollgui.importing.words.currency import currency_in
from pollgui.importing.words.heading import read_heading
from pollgui.importing.words.prose import facts_in
from pollgui.importing.words.roles import (
    ARRIVAL_ROLES,
    FAMILY_COST,
    HOLDING_PERCENTAGE,
    MATRIX_ROLE,
    ROLES,
    SERVICE_ROLES,
    TableKind,
)
from pollgui.model.declaration import Dimension
from pollgui.model.edits import in_other_unit, with_calendar
from pollgui.model.history import History, updated
from pollgui.model.inputs import QUEUE_INPUTS, SCENARIO_INPUTS
from pollgui.model.project import Project
from pollgui.model.queue import Queue
from pollgui.model.single_units import SINGLE_UNITS, has_single_units
from pollgui.model.system import Routing, System
from pollgui.model.units import PERIODS, WORKING_UNITS, TimeScale, known_unit, seconds_in
from pollgui.model.wheel import parse_rounds
from pollgui.presentation import display

SCENARIO = "Imported"

_READ_ELSEWHERE = (
    "calendar",
    "switchover on",
    "routing",
    "availability",
    "mean uptime",
    "repair mean",
    "repair scv",
    "switching cost",
    "machine",
)
_FIXED_ROUND = (
    "The server is taken to change over to every product in turn, ordered or not. If it skips what "
    'nobody ordered, set the scenario\'s routing to "skip-empty"; the waits can be far shorter.'
)
_UNIT = "Time unit of the project"
_ROWS_WITHOUT_FIGURES = "rows without figures"
_ABOUT_STOCK = {"holding cost", HOLDING_PERCENTAGE, "fill rate", "shelf life", "made to"}
_PROMISES = {"target lead time", "calendar lead time", "target wait"}
_LONG_ORDER_MINUTES = 30
_LONGEST_ROUND = {"s": 300, "min": 7200}


class Incomplete(Unsettled):
    """The tables lack the demand or the service."""


class Plant:
    """`base` is the project to update, whose chosen scenario has the products' names."""

    def __init__(
        self,
        products: Products,
        sheets: Sequence[Sheet],
        found: Interpretation,
        choices: Choices,
        excluded: Collection[str],
        account: Account,
        base: Project | None = None,
    ) -> None:
        self._products, self._sheets, self._found = products, sheets, found
        if own_unit := next(
            (c for c in products.columns if c.is_exact and c.header == _UNIT), None
        ):
            choices = replace(choices, time_unit=choices.time_unit or own_unit.texts[0])
        self._choices, self._excluded, self._account = choices, excluded, account
        self._base_project = base
        self._base = base.scenarios[choices.scenario] if base else None
        self._base_unit = base.time_unit if base else None
        self._shown: dict[str, str] = dict(base.units) if base else {}
        self._roles = Assignment(products, choices, account)

    def project(self) -> Project:
        roles, machines = self._roles, self._machines()
        everyone = list(range(len(self._products.names)))
        unit = self._choices.time_unit or self._base_unit or self._unit_of_rows()
        is_settled = unit is not None
        figures = self._figures(everyone, self._hours(roles.used, Account()), unit or "s")
        if not is_settled and not self._states_any_unit(figures):
            figures, is_settled = replace(figures, unit=None), True
        roles.settle_work(figures, len(machines))
        if not self._base:
            roles.fill_gaps_by_dimension(
                bool({"matrix", "pairs"} & set(self._found.kinds.values()))
            )
        self._adopt_families()
        self._found.meanings |= roles.meanings
        self._guess_other_units(figures)
        self._check_complete()
        roles.account_for_the_rest()
        if not is_settled:
            unit = self._suitable_unit(figures)
        elif known_unit(unit) not in (None, *WORKING_UNITS) and not self._choices.time_unit:
            unit = "h" if self._hours(roles.used, Account()).calendar else unit
        systems: list[System] = []
        for name, rows in machines.items():
            own_name = unused_name(name, [system.name for system in systems])
            system = self._system(own_name, rows, unit, self._account)
            is_named = len(machines) > 1 or (not self._base and self._has_one_named_machine)
            is_named = is_named and not self._products.machines_are_choices
            systems.append(system.replace(machine=self._machine_of(rows)) if is_named else system)
        build = partial(self._plain_systems, list(machines.values()), unit)
        for column in without_effect(roles.used, self._choices, build, self._account):
            self._found.meanings.pop(column.id, None)
        project = Project(tuple(systems), unit, tuple(self._shown.items()), history=self._history())
        return self._with_settings(project)

    def _plain_systems(self, machines: list[list[int]], unit: str | None) -> list[System]:
        return [self._system(SCENARIO, rows, unit, Account()) for rows in machines]

    @property
    def _has_one_named_machine(self) -> bool:
        """As in a saved table. A sheet that merely mentions its line needs no newer format."""
        column = first(self._roles.used, "machine")
        is_ours = column and (column.is_exact or first(self._roles.used, TIME_UNIT))
        return bool(column and is_ours and len(set(column.texts)) == 1)

    def _machine_of(self, rows: Sequence[int]) -> str | None:
        column = first(self._roles.used, "machine")
        return (column.texts[rows[0]] or None) if column else None

    def _history(self) -> History | None:
        history, used = self._products.history, self._roles.used
        for sheet in (s for s in self._sheets if self._found.kinds[s.id] == "history"):
            kind: TableKind = "demand" if sheet.is_template else "history"
            roles, account = self._found.roles_of(sheet), self._account
            orders = OrderList(sheet, kind, roles, self._choices, account, ignore_progress)
            history = self._account.keeping(orders.history)
        if history is None and (periods := used.get("demand history")):
            column, unit = first(used, "machine"), self._choices.units.get(periods[0].id)
            names, machines = self._products.names, column.texts if column else None
            history = self._account.keeping(
                lambda: demand_history(periods, unit, names, machines, self._account)
            )
        return updated(self._base_project.history if self._base_project else None, history)

    def _with_settings(self, project: Project) -> Project:
        """An update keeps the fill rate and the currency, unless the tables give new ones."""
        used, base = self._roles.used, self._base_project
        if base:
            project = project.replace(
                fill_rate=base.fill_rate, fill_rate_of=base.fill_rate_of, currency=base.currency
            )
        texts: list[str] = []
        if costs := self._cost_matrix(self._products, used, Account()):
            texts = [costs.times.header, *costs.times.texts, *costs.surroundings]
        project = with_currency(project, used, texts, self._account)
        return with_fill_rate(project, used, base is None, self._account)

    def _cost_matrix(self, products: Products, used: Used, account: Account) -> Matrix | None:
        return find_cost_matrix(products, used, self._sheets, self._found, account)

    def _adopt_families(self) -> None:
        """Whichever column a matrix of families goes by gives the groups."""
        used, choices = self._roles.used, self._choices
        if used.get("group") or "group" in choices.unmapped:
            return
        matrix = find_matrix(self._products, used, self._sheets, self._found, Account())
        matrices = filter(None, (matrix, self._cost_matrix(self._products, used, Account())))
        families = [family_column(each, self._products) for each in matrices]
        if used.get(FAMILY_COST):
            families += [
                column
                for column in self._products.columns
                if "family" in column.heading.concepts and not column.is_numeric
                if column.id not in self._roles.meanings
            ]
        column = next(filter(None, families), None)
        if column and column.id not in self._roles.meanings and column.id not in choices.meanings:
            used["group"].append(column)

    def _machines(self) -> dict[str, list[int]]:
        column = first(self._roles.used, "machine")
        groups: dict[str, list[int]] = {}
        spellings: dict[str, str] = {}
        for row, text in enumerate(column.texts if column and not self._base else ()):
            name = spellings.setdefault(folded(text).rstrip("."), text)
            groups.setdefault(name or "No machine", []).append(row)
        count = len(self._products.names)
        is_chosen = column is not None and self._choices.meanings.get(column.id) == "machine"
        if (
            column is None
            or len(groups) < 2
            or (len(groups) == count > 2 and not (is_chosen or column.role))
        ):
            return {SCENARIO: list(range(count))}
        if not is_chosen:
            text = (
                f"{quoted(column.header)} names {len(groups)} machines, so each became a scenario"
            )
            text += ", with all of the demand." if self._products.machines_are_choices else "."
            has_products = len(set(self._products.names)) > 1
            ask_about_machines(self._account, text, column.header, list(groups), has_products)
        return groups

    def _unit_of_rows(self) -> str | None:
        column = first(self._roles.used, TIME_UNIT)
        units = {text for text in column.texts if text} if column else set()
        if len(units) > 1 and column:
            for text, place in zip(column.texts, column.places, strict=True):
                with located(place):
                    seconds_in(text)
        return next((text for text in column.texts if text), None) if column else None

    def _states_any_unit(self, figures: Figures) -> bool:
        columns = (c for c in self._products.columns if c.is_numeric)
        stated = any(figures.stated_unit(c, False) or c.heading.period for c in columns)
        return stated or self._choices.calendar is not None

    def _hours(self, used: Used, account: Account) -> WorkingHours:
        facts = list(facts_in_columns(used, account))
        for sheet in self._sheets:
            if self._found.kinds[sheet.id] == "shifts":
                facts += facts_in_shifts(sheet, self._only_machine(used))
        for sheet in self._sheets:
            facts += [f for text in (*sheet.table.titles, *sheet.remarks) for f in facts_in(text)]
        given = self._choices.calendar or (
            self._base.calendar if self._base and not facts else None
        )
        moments, breaks = self._products.order_moments, counts_in(used.get("breaks", ()), account)
        days = None if moments is None else int(open_weekdays(moments).sum())
        hours = working_hours(given, facts, breaks, account, days)
        if hours.calendar and self._base and self._base.calendar:
            return hours._replace(
                calendar=hours.calendar.replace(closed=self._base.calendar.closed)
            )
        return hours

    def _only_machine(self, used: Used) -> str | None:
        column = first(used, "machine")
        if column and len(set(column.texts)) == 1:
            return column.texts[0]
        return self._base.machine if self._base else None

    def _figures(self, rows: list[int], hours: WorkingHours, unit: str | None) -> Figures:
        column = first(self._roles.used, TIME_UNIT)
        return Figures(
            unit,
            hours.lengths,
            self._roles.guessed_units | dict(self._choices.units),
            [column.texts[row] for row in rows] if column and any(column.texts) else (),
            {sheet.id: sheet.table.titles for sheet in self._sheets},
            self._choices.unit_counts,
        )

    def _timed(self) -> list[tuple[str, Column, bool]]:
        """Each used column that needs a unit, with its role and whether it is a rate."""
        return [
            (role, column, dimension is Dimension.RATE)
            for role, columns in self._roles.used.items()
            if (dimension := ROLES["queues"][role].dimension).has_unit
            for column in columns
        ]

    def _guess_other_units(self, figures: Figures) -> None:
        guessed = self._roles.guessed_units
        figures = replace(figures, given={**guessed, **figures.given})
        for role, column, is_rate in self._timed():
            if role in TIMED_COST_ROLES:
                unit = cost_unit(role, column, self._roles.used, figures, self._account)
                if unit and not figures.row_units:
                    guessed[column.id] = self._found.units[column.id] = unit
                continue
            unit = guessed.get(column.id) or figures.stated_unit(column, is_rate)
            is_dependent = role.endswith((" sd", " variance")) or role in (
                MATRIX_ROLE,
                "demand history",
            )
            if not (unit or is_dependent or figures.unit is None or self._choices.time_unit):
                dimension = Dimension.RATE if is_rate else Dimension.TIME
                unit = guessed[column.id] = "week" if is_rate else self._usual_time_unit(figures)
                text = f"{quoted(column.header)} has no unit; it was taken to be in {unit}."
                self._account.ask_unit(text, column.header, unit, UNITS_TO_TRY[dimension], is_rate)
            self._found.units |= {column.id: unit} if unit else {}

    def _usual_time_unit(self, figures: Figures) -> str:
        """The unit in which the table gives its other times, if they are like changeovers."""
        for role in ("switchover mean", "service mean"):
            column = first(self._roles.used, role)
            if column and column.heading.time and not any(column.cell_units):
                return column.heading.time
        is_traffic = any(column.heading.noun == "vehicle" for column in self._products.columns)
        return self._shown.get(display.MATRIX) or self._base_unit or ("s" if is_traffic else "min")

    def _check_complete(self) -> None:
        if self._base:
            return
        used = self._roles.used
        for roles, what, example in (
            (ARRIVAL_ROLES, "the demand or the arrivals", "1200/week"),
            (SERVICE_ROLES, "the run rate or the service time", "300/h"),
        ):
            if not first(used, *roles):
                answers = [for_all(roles[0], example), *map(any_column, roles[:3])]
                sheet = self._products.sheet
                if roles is ARRIVAL_ROLES and sheet and len(sheet.table) > 2:
                    answers += [as_kind(kind, sheet.label) for kind in ("orders", "periods")]
                is_timed = sheet and any(c.form == "stamp" for c in profiles_of(sheet.table))
                if sheet and (is_timed or self._products.kind == "orders"):
                    answers.insert(1, as_kind("log", sheet.label))
                raise Incomplete(f"No column gives {what}.", *answers)

    def _suitable_unit(self, figures: Figures) -> str:
        """The service time's own, or else the one in which a round is a handy number."""
        service = first(self._roles.used, "service mean")
        own = service and not any(service.cell_units) and figures.stated_unit(service, False)
        in_units = self._roles.used.get("demand") or self._roles.used.get("order size")
        if (
            own
            and not in_units
            and (own in WORKING_UNITS or (own == "ms" and not self._choices.calendar))
        ):
            return own
        system = self._system(SCENARIO, next(iter(self._machines().values())), "s", Account())
        seconds = system.total_switchover + statistics.median(system.service_means.tolist())
        if seconds < _LONGEST_ROUND["s"]:
            return "s"
        return "min" if seconds < _LONGEST_ROUND["min"] or own == "min" else "h"

    def _system(self, name: str, rows: list[int], unit: str | None, account: Account) -> System:
        rows = self._rows_with_work(rows, account)
        products = self._products.for_rows(rows)
        used = {r: [c.for_rows(rows) for c in own] for r, own in self._roles.used.items() if own}
        hours = self._hours(used, account)
        figures = self._figures(rows, hours, unit)
        if base := self._base:
            factor = (
                seconds_in(self._base_unit) / seconds_in(unit)
                if unit != self._base_unit and unit and self._base_unit
                else 1
            )
            base = with_calendar(in_other_unit(base, factor), hours.calendar)
        starts = base.queues if base else [_blank(products, row, used) for row in range(len(rows))]
        _check_names(products)
        queues = tuple(QueueTable(used, figures, account).queues(starts, is_new=not base))
        routing = _routing(used, queues, base, account)
        if base:
            system = base.replace(queues=queues, routing=routing)
        else:
            system = System(name, queues, calendar=hours.calendar, routing=routing)
        system = with_side(system, used, account)
        is_template = any(sheet.is_template for sheet in self._sheets)
        matrix = (
            Changeovers({}) if is_template else self._changeovers(products, used, figures, account)
        )
        groups = first(used, "group")
        if families := matrix.families or (groups and groups.texts):
            system = with_groups(system, families)
        system = with_matrix(system, used, matrix, is_new=not base, account=account)
        assumes_stock = not base and "demand" in used and "made to" not in self._choices.unmapped
        system = Costs(system, used, figures, account).system(assumes_stock)
        earlier = costs_in_matrix(base) if base else {}
        if is_template:
            system = with_template_changeovers(system, self._sheets, self._found, figures)
        else:
            costs = self._pair_costs(products, used, account)
            system = with_pair_costs(system, used, costs, earlier, account)
        if column := first(used, "visit order"):
            with located(column.places[0]):
                system = system.replace(visit_order=parse_rounds(column.texts[0])[0])
        if (column := first(used, "scenario")) and not base:
            system = system.replace(name=column.texts[0])
        system = with_breakdowns(system, used, figures, account)
        for key, setting in SCENARIO_INPUTS.items():
            if key not in _READ_ELSEWHERE and (column := first(used, key)):
                with located(column.places[0]):
                    scale = TimeScale(unit, system.calendar)
                    value = setting.parse(
                        column.texts[0], scale, figures.stated_unit(column, False)
                    )
                    system = setting.write(system, value)
        if products.order_moments is not None and system.calendar:
            account_for_order_hours(products.order_moments, system.calendar, account)
        account_for_remarks(self._sheets, system, self._choices.values, account)
        is_assumed = not base and "routing" not in used and system.has_fixed_round
        if is_assumed and is_of_a_plant(used) and system.total_switchover:
            account.note(_FIXED_ROUND)
        self._doubt_the_week(hours, figures, account)
        self._doubt_shared_phases(products, account)
        if (
            has_single_units(system)
            and "demand" in used
            and used.keys() & (_ABOUT_STOCK | _PROMISES)
        ):
            answers = for_all("order size", "50"), for_all("demand cv", "30%")
            account.ask("order size", SINGLE_UNITS, *answers)
        if (column := first(used, LEFT_OUT)) and column.texts[0]:
            account.ask(LEFT_OUT, f"This table was saved without {column.texts[0][:300]}.")
        self._remember_units(system, used, figures)
        return system

    def _rows_with_work(self, rows: list[int], account: Account) -> list[int]:
        """A product without demand is left out, and so is one that a joined table lacks."""
        if self._base:
            return rows
        names, used = self._products.names, self._roles.used
        idle, unknown, skipped = [], [], []
        for row in rows:
            for roles in (ARRIVAL_ROLES, SERVICE_ROLES):
                role = next(role for role in roles if used.get(role))
                column = used[role][0]
                if column.values[row] == 0 and role in ARRIVAL_ROLES[:2]:
                    idle.append(row)
                    break
                if column.places[row] == quoted(column.header) and is_missing(column.texts[row]):
                    unknown.append(row)
                    break
                if not column.values[row] >= 0 and _ROWS_WITHOUT_FIGURES in self._choices.accepted:
                    account.note(f"Left out {names[row]}, for lack of figures.")
                    skipped.append(row)
                    break
                try:
                    column.for_rows([row]).checked(ROLES["queues"][role].label, required=True)
                except InputError as error:
                    answer = Answer("leave out such rows", "accept", _ROWS_WITHOUT_FIGURES)
                    raise Unsettled(f"{error}.", answer) from None
        if idle:
            account.note(
                f"Left out, since they have no demand: {listed([names[r] for r in idle])}."
            )
        if unknown:
            lacking = listed([names[row] for row in unknown])
            text = f"Left out for lack of figures, which makes the load too low: {lacking}."
            account.ask("missing names", text)
        if not (kept := sorted(set(rows).difference(idle, unknown, skipped))):
            raise InputError("no product has both a demand and a run rate")
        return kept

    def _changeovers(
        self, products: Products, used: Used, figures: Figures, account: Account
    ) -> Changeovers:
        matrix = find_matrix(products, used, self._sheets, self._found, account)
        if matrix is None:
            return Changeovers({})
        column = matrix.times
        is_own_sheet = self._found.kinds[column.id[0]] not in ("queues", "machines")
        chosen = (unit for at, unit in self._choices.units.items() if at[0] == column.id[0])
        unit = (next(chosen, None) if is_own_sheet else None) or figures.stated_unit(column, False)
        unit = unit or unit_nearby(matrix.surroundings, is_rate=False)
        if not unit and known_unit(figures.unit):
            unit = self._usual_time_unit(figures)
            text = f"The matrix in {matrix.source} has no unit; it was taken to be in {unit}."
            account.ask_unit(text, column.header, unit, ("s", "min", "h"), per=False)
        if unit:
            figures = replace(figures, given={column.id: unit})
            self._found.units |= {
                at: unit
                for at, role in self._found.meanings.items()
                if role in (MATRIX_ROLE, "changeover")
            }
            self._shown[display.MATRIX] = "min" if "s" in column.cell_units else unit
            if not self._base:
                self._shown.setdefault("switchover mean", self._shown[display.MATRIX])
        excluded = {*self._excluded, *map(name_key, self._products.names)}
        times = dict(pairs_of(matrix, figures.times(column), products, excluded, account))
        return Changeovers(times, families_of(matrix, products, first(used, "group")))

    def _pair_costs(self, products: Products, used: Used, account: Account) -> PairCosts:
        matrix = self._cost_matrix(products, used, account)
        if matrix is None:
            return {}
        # The label with the currency says whether it is in thousands, as "k€" does.
        texts = (matrix.times.header, *matrix.surroundings)
        labels = (read_heading(text) for text in texts if currency_in(text))
        money = matrix.times.values * next(labels, matrix.times.heading).multiplier
        excluded = {*self._excluded, *map(name_key, self._products.names)}
        costs = pairs_of(matrix, money, products, excluded, account)
        return {(source, target): cost for (source, target), cost in costs if source != target}

    def _doubt_the_week(self, hours: WorkingHours, figures: Figures, account: Account) -> None:
        units = {figures.stated_unit(column, is_rate) for _, column, is_rate in self._timed()}
        units |= {column.heading.period for column in self._roles.used.get("downtime", ())}
        if hours.calendar is None and units & set(PERIODS[1:]) and not figures.row_units:
            text = "Nothing gives the working hours, so a day has 24 of them and a week 168."
            usual = Answer("two shifts on weekdays", "calendar", "Mon-Fri 06:00-22:00")
            account.ask("hours", text, *hours_seen(self._products.history), usual, OWN_HOURS)
        if "shift" in units and not hours.knows_shift:
            account.ask("shift", "A shift was taken to last 8 hours.", OWN_HOURS)

    def _doubt_shared_phases(self, products: Products, account: Account) -> None:
        for column in products.columns:
            heading, is_used = column.heading, column.id in self._roles.meanings
            is_phase = "phase" in heading.concepts and heading.shape == "plain"
            if is_phase and not is_used and len(set(column.texts)) < len(column.texts):
                text = (
                    f"Some rows share their {quoted(column.header)}, but the model serves one "
                    "queue at a time. Keep only the busiest row of each."
                )
                account.ask("phases", text)

    def _remember_units(self, system: System, used: Used, figures: Figures) -> None:
        """Show the figures as the sheet has them, unless that alone would need a newer format."""
        is_plant = is_of_a_plant(used)
        is_newer = system.switchover_on != "leaving" or system.calendar or system.breakdowns
        if figures.row_units or not known_unit(figures.unit):
            return
        if not (self._base or is_plant or is_newer):
            self._shown.clear()
            return
        is_shop = self._products.history and system.calendar and figures.unit == "min"
        if is_shop and not self._base and system.service_means.mean() > _LONG_ORDER_MINUTES:
            self._shown[display.RESULTS] = "h"
        if HOLDING_PERCENTAGE in used:
            self._shown["holding cost"] = "year"
        for role, (column, *_) in used.items():
            is_rate = ROLES["queues"][role].dimension is Dimension.RATE
            key = "demand" if role == "arrival rate" and is_plant else role
            unit = figures.stated_unit(column, is_rate)
            is_timed = key in QUEUE_INPUTS and QUEUE_INPUTS[key].dimension.has_unit
            if unit and is_timed and "s" not in column.cell_units:
                # A sheet's own year may be shorter than the calendar's.
                is_same = figures.lengths[unit] == seconds_in(unit, system.calendar)
                self._shown[key] = unit if is_same else "week" if is_rate else "h"


def _routing(used: Used, queues: Sequence[Queue], base: System | None, account: Account) -> Routing:
    """A fixed round cannot wait for a minimum run."""
    if column := first(used, "routing"):
        with located(column.places[0]):
            given: Routing = SCENARIO_INPUTS["routing"].parse(column.texts[0], TimeScale(None))
        return given
    usual = base.routing if base else "fixed"
    if usual != "fixed" or not any(queue.minimum_run or queue.longest_hold for queue in queues):
        return usual
    account.note(
        'There are minimum runs, so the routing is "skip-empty": the server passes a product by '
        "until that many units wait."
    )
    return "skip-empty"


def _blank(products: Products, row: int, used: Used) -> Queue:
    column = first(used, *ARRIVAL_ROLES)
    with located(column.places[row].partition(", column")[0] if column else products.source):
        return blank_queue(products.names[row])


def ask_about_machines(
    account: Account, text: str, header: str, names: Sequence[str], has_products: bool
) -> None:
    only = Answer(f"only {names[0]}", "where", f"{header}={names[0]}")
    as_products = [] if has_products else [as_role("name", header)]
    account.ask("machines", text, without("machine", "all is made on one"), only, *as_products)


def _check_names(products: Products) -> None:
    counts = Counter(products.names)
    if twice := [name for name, count in counts.items() if count > 1]:
        table = products.sheet.label if products.sheet else ""
        summed = as_kind("demand", table)._replace(label="add up each product's rows")
        text = f"Two rows have the name {quoted(twice[0])}; each product needs its own."
        raise Unsettled(text, summed, any_column("machine"), any_column("name"))
