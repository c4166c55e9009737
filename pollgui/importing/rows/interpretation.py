"""What each sheet and each column was taken to be."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pollgui.basics.names import name_key
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Account, as_kind
from pollgui.importing.cutting.sheets import ColumnId, Sheet
from pollgui.importing.rows.kinds import possible_kinds
from pollgui.importing.rows.list_columns import pick_for_list, pick_for_periods, pick_for_totals
from pollgui.importing.rows.log_columns import pick_for_log
from pollgui.importing.rows.pair_columns import matrix_roles, pair_roles
from pollgui.importing.rows.picking import Picker, Roles
from pollgui.importing.words.roles import (
    COST_MATRIX_ROLE,
    KINDS,
    LISTS,
    MATRIX_ROLE,
    ROLES,
    TableKind,
    find_role,
)

_MOST_ROWS_WITH_NAMES = 1000


@dataclass
class Interpretation:
    """It is filled in as the import goes, so that it can be shown even if the import fails."""

    kinds: dict[int, TableKind] = field(default_factory=dict)
    meanings: dict[ColumnId, str] = field(default_factory=dict)
    units: dict[ColumnId, str] = field(default_factory=dict)
    accounts: dict[int, Account] = field(default_factory=dict)
    """By sheet, the doubts about its rows and columns. They count if the sheet is used."""

    def start(self, sheets: Sequence[Sheet], choices: Choices) -> None:
        for sheet in sheets:
            account = self.accounts[sheet.id] = Account(list(sheet.notes))
            for topic, text in sheet.guesses:
                account.ask(topic, sheet.prefix + text)
            kind, *others = kinds_of(sheet, sheets, choices)
            self.kinds[sheet.id] = kind
            if others and kind != "unused":
                answers = [as_kind(each, sheet.label) for each in (kind, *others)]
                text = f"{sheet.prefix}Took each row for {KINDS[kind]}."
                account.ask(f"rows of {sheet.name}", text, *answers[1:], taken=answers[0])
            chosen = {
                at: role if role in ROLES[kind] else None
                for (own, at), role in choices.meanings.items()
                if own == sheet.id
            }
            if sheet.is_template and kind != "queues":
                headers = enumerate(header.partition(" (")[0] for header in sheet.table.headers)
                roles = ((at, find_role(header, kind)) for at, header in headers)
                is_filled = [column != "blank" for column in sheet.table.kinds]
                chosen = {
                    at: role.key if role and is_filled[at] else None for at, role in roles
                } | chosen
            picker = Picker(sheet.table, chosen, choices.unmapped, account)
            names = _names_in([other for other in sheets if other is not sheet], choices)
            pick_roles(picker, kind, names, sheet.id in choices.kinds)
            self.meanings |= {(sheet.id, at): role for at, role in picker.roles.items()}
        self.units |= choices.units

    def roles_of(self, sheet: Sheet) -> Roles:
        return {
            at: role for (own, at), role in self.meanings.items() if own == sheet.id and at >= 0
        }


def kinds_of(sheet: Sheet, sheets: Sequence[Sheet], choices: Choices) -> list[TableKind]:
    if sheet.id in choices.kinds:
        return [choices.kinds[sheet.id]]
    kinds = possible_kinds(sheet)
    if sheet.is_template and kinds[0] in LISTS:
        return ["history" if any(other.has_demand for other in sheets) else "orders"]
    # A log has its own run times, so a run rate or an update asks only for its demand.
    is_for_demand = choices.is_update or "run rate" in choices.values
    return ["orders"] if kinds[0] == "log" and is_for_demand else kinds


def pick_roles(picker: Picker, kind: TableKind, names: set[str], is_chosen: bool = False) -> None:
    """The columns of products are weighed later, over all their sheets together."""
    guessed: Roles = {}
    if kind == "periods":
        pick_for_periods(picker, is_chosen)
    elif kind == "demand":
        pick_for_totals(picker, names)
    elif kind in LISTS:
        pick_for_list(picker, names)
    elif kind == "log":
        pick_for_log(picker)
    elif kind == "pairs":
        guessed = pair_roles(picker.table)
    elif kind in ("matrix", "costs"):
        guessed = matrix_roles(picker.table, MATRIX_ROLE if kind == "matrix" else COST_MATRIX_ROLE)
    free = {column.at for column in picker.free}
    picker.roles |= {
        at: role
        for at, role in guessed.items()
        if at in free and (picker.is_open(role) or ROLES[kind][role].repeats)
    }


def _names_in(others: Sequence[Sheet], choices: Choices) -> set[str]:
    small = (other.table for other in others if len(other.table) <= _MOST_ROWS_WITH_NAMES)
    cells = {cell for table in small for column in table.columns[:5] for cell in column}
    if choices.base and choices.is_update:
        cells |= set(choices.base.scenarios[choices.scenario].names)
    return set(map(name_key, cells))
