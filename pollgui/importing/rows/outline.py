"""A product, a machine or a date may stand only on the first of its rows, as merged cells do."""

from dataclasses import replace
from itertools import accumulate, pairwise

from pollgui.basics.errors import listed
from pollgui.importing.cells.profile import Profile, profiles_of
from pollgui.importing.cutting.sheets import Sheet

_SHARE_OF_BLANKS = 0.3
_FEWEST_ROWS = 6


def filled_down(sheet: Sheet) -> Sheet:
    """Such a column stands to the left of all that are full."""
    table, columns = sheet.table, profiles_of(sheet.table)
    full = next((c.at for c in columns if len(c.cells) > 0.9 * len(c.row_cells)), 0)
    sparse = [column for column in columns[:full] if _heads_its_rows(column)]
    if not sparse or sheet.is_template or len(table) < _FEWEST_ROWS:
        return sheet
    for column in sparse:
        cells = accumulate(table.columns[column.at], _own_or_above)
        table = table.with_column(column.at, cells, column.kind)
    text = f"Empty cells under {listed([c.header for c in sparse])} were taken to repeat the above."
    return replace(sheet, table=table, guesses=[*sheet.guesses, ("empty cells", text)])


def _own_or_above(above: str, own: str) -> str:
    return own if own.strip() else above


def _heads_its_rows(column: Profile) -> bool:
    cells = column.row_cells
    is_a_key = column.form == "day" or column.names_a_product or column.names_a_machine
    is_sparse = len(column.cells) < (1 - _SHARE_OF_BLANKS) * len(cells) and bool(cells[0])
    repeats = sum(bool(one) and one == other for one, other in pairwise(cells))
    return is_a_key and is_sparse and repeats <= 0.1 * len(column.cells)
