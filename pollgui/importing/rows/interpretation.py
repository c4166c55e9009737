"""What each sheet and each column was taken to be."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pollgui.importing.asking.choices import Choices
from pollgui.importing.cutting.sheets import ColumnId, Sheet
from pollgui.importing.rows.layout import Roles, guess_kind, guess_roles
from pollgui.importing.words.roles import ROLES, TableKind


@dataclass
class Interpretation:
    """It is filled in as the import goes, so that it can be shown even if the import fails."""

    kinds: dict[int, TableKind] = field(default_factory=dict)
    meanings: dict[ColumnId, str] = field(default_factory=dict)
    units: dict[ColumnId, str] = field(default_factory=dict)

    def start(self, sheets: Sequence[Sheet], choices: Choices) -> None:
        for sheet in sheets:
            kind = self.kinds[sheet.id] = choices.kinds.get(sheet.id) or guess_kind(sheet)
            others = [other.table for other in sheets if other is not sheet]
            chosen = {at: role for (own, at), role in choices.meanings.items() if own == sheet.id}
            for at, role in guess_roles(sheet.table, kind, others).items():
                is_taken = role in chosen.values() and not ROLES[kind][role].repeats
                if not (at in chosen or is_taken or role in choices.unmapped):
                    self.meanings[sheet.id, at] = role
            self.meanings |= {
                (sheet.id, at): r for at, r in chosen.items() if r in ROLES[kind] and r
            }
        self.units |= choices.units

    def roles_of(self, sheet: Sheet) -> Roles:
        return {
            at: role for (own, at), role in self.meanings.items() if own == sheet.id and at >= 0
        }
