"""Results as a table that people read, with each margin beside its figure."""

from collections.abc import Iterable, Sequence

from pollgui.basics.errors import InputError, parse_choice
from pollgui.basics.numbers import Cell, brief, significant, with_margin
from pollgui.methods.registry import METHODS
from pollgui.methods.results.outputs import OUTPUTS, WAIT

Row = dict[str, Cell]

_IN_A_DOCUMENT = (
    *("scenario", "queue", "method", "mean_wait", "sojourn_p95", "mean_sojourn"),
    *("mean_queue_length", "k0", "k1", "k2", "chance_longer", "stock", "mean_stock", "target"),
)


def with_margins(row: Row, digits: int | None = None) -> Row:
    """One of `Result.rows()`, in which a margin has joined its figure."""
    row = dict(row)
    if "chance_longer_in_words" in row:
        row["chance_longer"] = row.pop("chance_longer_in_words")
    if "half_width" in row:
        row[f"{WAIT.key}_half_width"] = row.pop("half_width")
    if isinstance(stock := row.get("stock"), float):
        row["stock"] = brief(stock, 7)
    for key in [key for key in row if key.endswith("_half_width")]:
        value, margin = row[figure := key.removesuffix("_half_width")], row.pop(key)
        if isinstance(value, float) and isinstance(margin, float):
            row[figure] = with_margin(value, margin, digits)
    return row


def for_a_document(
    rows: Sequence[Row],
    columns: Iterable[str] | str | None,
    unit: str | None,
    digits: int | None = None,
) -> list[list[str]]:
    """The headings and the rows. By default it has the window's columns, and fits a page."""
    rows = [with_margins(row, digits) for row in rows]
    given = list(dict.fromkeys(key for row in rows for key in row))
    if columns is None:
        alike = [key for key in ("scenario", "method") if len({row[key] for row in rows}) == 1]
        filled = [key for key in _IN_A_DOCUMENT if any(row.get(key) is not None for row in rows)]
        keys = [key for key in filled if key not in alike]
    else:
        keys = chosen_columns(columns, given)
    return [
        [_heading(key, unit) for key in keys],
        *([_text(row, key, digits) for key in keys] for row in rows),
    ]


def chosen_columns(columns: Iterable[str] | str, given: Sequence[str]) -> list[str]:
    wanted = columns.split(",") if isinstance(columns, str) else list(columns)
    if not wanted:
        raise InputError("name at least one column")
    return [parse_choice(str(key), given, "column") for key in wanted]


def _heading(key: str, unit: str | None) -> str:
    if output := OUTPUTS.get(key):
        return output.title(unit) if unit and output.unit == "time" else output.label
    return key.replace("_", " ").capitalize()


def _text(row: Row, key: str, digits: int | None) -> str:
    cell = row.get(key)
    if isinstance(cell, float):
        is_rough = "_p" in key and row.get("percentiles") == "approximate"
        return f"≈ {significant(cell, digits or 3)}" if is_rough else significant(cell, digits or 4)
    if key == "method" and cell:
        return METHODS[str(cell)].name_in_print
    return "–" if cell in (None, "") else str(cell)
