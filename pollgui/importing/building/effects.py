"""A column that is listed as read must change the model."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from pollgui.basics.errors import InputError, quoted
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Account, Unsettled
from pollgui.importing.cells.columns import Column
from pollgui.importing.cutting.sheets import TYPED
from pollgui.importing.words.roles import label_of
from pollgui.model.system import System

# These depend on other columns. Any other role is an input of the model, or decides the load.
_INDIRECT = {
    *("pack", "parallel", "open time", "breaks", "failure rate", "downtime", "mean uptime"),
    *("repair mean", "repair scv", "switchover rate", "cost within family", "holding percentage"),
}
_SPREADS = (" cv", " sd", " variance", " moment")


def without_effect(
    used: dict[str, list[Column]],
    choices: Choices,
    build: Callable[[], list[System]],
    account: Account,
) -> Iterator[Column]:
    """Changes each such column in turn, and builds the model again."""
    suspects = [
        (role, at)
        for role, columns in used.items()
        for at, column in enumerate(columns)
        if (role in _INDIRECT or role.endswith(_SPREADS))
        and column.is_numeric
        and column.id[1] >= 0
    ]
    systems = build() if suspects else []
    for role, at in suspects:
        column = used[role][at]
        used[role][at] = replace(column, values=0.7 * column.values + 0.1 * (column.values == 0))
        try:
            has_effect = build() != systems
        except InputError:
            has_effect = True
        used[role][at] = column
        if has_effect:
            continue
        text = f"As the {label_of(role)}, {quoted(column.header)} changes nothing in the model"
        if column.id in choices.meanings:
            raise Unsettled(f"{text}: other columns settle that, or one that it needs is missing.")
        is_told = any(column.header in doubt.text for doubt in account.doubts)
        if column.id[0] == TYPED and not is_told:
            account.ask(role, f"{text}.")
        else:
            account.note(f"{text}.")
        yield column
