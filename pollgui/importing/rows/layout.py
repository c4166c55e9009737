"""What kind of table a sheet is, and the roles in the kinds that have only a few."""

import re
from collections.abc import Collection, Sequence

from pollgui.basics.names import name_key
from pollgui.files.tables.kinds import is_missing, kind_of
from pollgui.files.tables.table import RawTable
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.rows.log_columns import form_of, is_no_job, time_roles
from pollgui.importing.rows.order_details import detail_roles
from pollgui.importing.words.cost_words import holds_money
from pollgui.importing.words.currency import is_money
from pollgui.importing.words.heading import read_heading
from pollgui.importing.words.roles import COST_MATRIX_ROLE, MATRIX_ROLE, TableKind
from pollgui.model.calendar_text import parse_days

Roles = dict[int, str]
"""By column."""

_SAMPLE = 1000
_FIGURES = ("number", "duration")
_MOST_KINDS_OF_RUN = 3
_MOST_MACHINES = 100
_HEADING_CONCEPTS = {"demand", "arrival", "speed", "service", "cycle", "setup", "start", "end"}
_HEADING_CONCEPTS |= {"quantity", "date", "from", "to", "name", "arrived"}


def is_table_to_import(rows: Sequence[Sequence[str]], names: Sequence[str]) -> bool:
    """Whether pasted cells begin with headings, or are a matrix for the queues of these names."""
    known = set(map(name_key, names))
    if len(rows) > 1 and sum(name_key(cell) in known for cell in rows[0][1:]) > 1:
        return kind_of(rows[0][0]) != "number"
    is_square = len(names) > 2 and {len(rows), *map(len, rows)} == {len(names)}
    if is_square and all(row[at].strip() in ("0", "", "-") for at, row in enumerate(rows)):
        return True

    def is_heading(cell: str) -> bool:
        heading = read_heading(cell)
        return bool(heading.concepts & _HEADING_CONCEPTS or heading.period or heading.time)

    def all_words(row: Sequence[str]) -> bool:
        return all(kind_of(cell) in ("text", "blank") for cell in row)

    return any(all_words(row) and sum(map(is_heading, row)) >= 2 for row in rows[:4])


def guess_kind(sheet: Sheet) -> TableKind:
    table = sheet.table
    if sheet.is_settings:
        return "queues"
    if is_bare_matrix(table) or _is_named_matrix(table):
        cells = [cell for column in table.columns[1:4] for cell in column.first(_SAMPLE)]
        labels = [table.headers[0], *reversed(table.titles), sheet.name]
        return "costs" if holds_money(cells, labels) else "matrix"
    if pair_roles(table):
        return "pairs"
    if _is_shifts(table):
        return "shifts"
    in_log = set(log_roles(table).values())
    timed = [at for at in range(len(table.headers)) if form_of(table, at) == "stamp"]
    is_dated = "duration" in in_log and bool(timed or "date" in in_log)
    if is_dated and in_log & {"start", "end"} and _repeats_names(table):
        return "log"
    if ({"start", "end"} <= in_log and _says(table, "start")) or (
        "start" in in_log and len(timed) > 1
    ):
        return "log"
    return "orders" if {"name", "date"} <= set(order_roles(table).values()) else "queues"


def guess_roles(table: RawTable, kind: TableKind, others: Sequence[RawTable] = ()) -> Roles:
    """For every kind but "queues", whose roles are weighed over all its sheets together."""
    if kind == "orders":
        small = (other for other in others if len(other) <= _SAMPLE)
        cells = {cell for other in small for column in other.columns[:5] for cell in column}
        roles = order_roles(table, set(map(name_key, cells)))
        return roles | detail_roles(table, roles)
    if kind in ("matrix", "costs"):
        first = 0 if is_bare_matrix(table) else 1
        down = set(map(name_key, table.columns[0].first(_SAMPLE)))
        times = (
            at
            for at, header in enumerate(table.headers)
            if at >= first
            and (name_key(header) in down or not (table.kinds[at] == "text" or is_total(header)))
        )
        return {0: "name"} | dict.fromkeys(
            times, MATRIX_ROLE if kind == "matrix" else COST_MATRIX_ROLE
        )
    if kind == "log":
        roles = log_roles(table)
        return roles | detail_roles(table, roles)
    return pair_roles(table) if kind == "pairs" else {}


def is_total(label: str) -> bool:
    """Whether it says "total" and nothing that could be a product's name."""
    around = {"total", "per", "filler", "machine", "weekly", "daily", "yearly"}
    words = map(read_heading, label.split())
    fits = all(word.concepts & around or word.time or not word.words for word in words)
    return fits and "total" in read_heading(label).concepts


def name_column(
    table: RawTable, repeats: bool, taken: Sequence[int] = (), known: Collection[str] = ()
) -> int | None:
    """The column that names the products: once each in a table, many times each in a list."""

    def score(at: int) -> float:
        heading, cells = read_heading(table.headers[at]), _sample(table, at)
        concepts, is_text = heading.concepts, table.kinds[at] == "text"
        variety = len(set(cells)) / max(len(cells), 1)
        if not cells or table.kinds[at] == "date" or at in taken:
            return 0
        if not is_text and (
            heading.shape != "plain" or concepts & _NO_NAMES or not concepts & _NAMES
        ):
            return 0
        points = 3.0 * is_text + 3 * ("name" in concepts) + 1.5 * bool(concepts & _NAMES)
        points += (heading.words == ("name",)) - 0.5 * ("family" in concepts)
        points -= 5 * ("name" not in concepts) * bool(
            concepts & {"party", "discipline", "unit"}
        ) + 2 * ("machine" in concepts)
        points -= 3 * (not is_text and "name" not in concepts)
        if repeats:
            names = set(cells)
            points += (
                6 * (len(names) > 1) * sum(name_key(name) in known for name in names) / len(names)
            )
            return points - 8 * (variety > 0.6) - 3 * (len(set(cells)) == 1) - at / 100
        return points + 6 * (variety - 1) - at / 100 + 1

    best = max(range(len(table.headers)), key=score)
    return best if score(best) > 0 else None


_NAMES = {"name", "label", "identifier", "family", "phase"}
_NO_NAMES = {"demand", "quantity", "size", "speed", "time", "setup", "rate", "lanes", "parallel"}


def log_roles(table: RawTable) -> Roles:
    roles = time_roles(table)
    texts = [at for at, kind in enumerate(table.kinds) if kind == "text"]
    queue = name_column(table, True, list(roles))
    # A column such as "Type" looks like the products', until its values say "Run" and "Set-up".
    for at in texts:
        values = set(_sample(table, at))
        stops = sum(map(is_no_job, values))
        if 0 < stops < len(values) <= min(stops + _MOST_KINDS_OF_RUN, 12):
            other = name_column(table, True, [*roles, at])
            if at != queue or (other is not None and len(values) - stops == 1):
                roles[at], queue = "activity", other
                break
    queue = name_column(table, False, list(roles)) if queue is None else queue
    roles |= {} if queue is None else {queue: "queue"}
    for at, header in enumerate(table.headers):
        heading = read_heading(header)
        if at in roles or heading.shape != "plain" or heading.concepts & {"other", "party"}:
            continue
        if "machine" in heading.concepts and len(set(_sample(table, at))) <= _MOST_MACHINES:
            role = None if heading.concepts & {"speed", "time", "rate"} else "machine"
        else:
            is_count = "quantity" in heading.concepts or heading.noun not in (None, "order")
            is_output = table.kinds[at] == "number" and not heading.concepts & {
                "scrap",
                "identifier",
            }
            role = "quantity" if is_count and is_output else None
        if role and role not in roles.values():
            roles[at] = role
    return roles


def order_roles(table: RawTable, known: Collection[str] = ()) -> Roles:
    """`known` holds the names in other tables, which show which column has the products."""
    headings = [read_heading(header) for header in table.headers]

    def as_date(at: int) -> float:
        concepts = headings[at].concepts
        named = concepts & {"date", "period"} and not concepts & {"demand", "quantity", "per"}
        named = named and "wheel" not in headings[at].words
        if table.kinds[at] != "date" and not (named and len(headings[at].words) <= 3):
            return 0
        return (
            2
            + 2 * (table.kinds[at] == "date")
            + ("arrived" in concepts)
            - 1.5 * ("due" in concepts)
        )

    def as_quantity(at: int) -> float:
        heading = headings[at]
        if table.kinds[at] != "number" or heading.shape not in ("plain", "rate") or at == date:
            return 0
        if heading.concepts & {"quantity", "size", "demand"}:
            return (
                4
                + ("arrived" in heading.concepts)
                - ("due" in heading.concepts)
                - 3 * ("other" in heading.concepts)
            )
        if (
            heading.concepts & {"identifier", "speed", "other", "machine", "party"}
            or heading.period
        ):
            return 0
        return (
            3
            if heading.noun not in (None, "order")
            else float(not heading.concepts and not heading.noun)
        )

    columns = range(len(headings))
    date = max(columns, key=as_date)
    quantity = max(columns, key=as_quantity)
    roles = {date: "date"} if as_date(date) else {}
    roles |= {quantity: "quantity"} if as_quantity(quantity) else {}
    if (name := name_column(table, True, list(roles), known)) is not None:
        cells = _sample(table, name)
        roles |= {name: "name"} if len(set(cells)) <= 0.6 * len(cells) else {}
    for at in columns:
        if at not in roles and headings[at].concepts & {"machine"} and table.kinds[at] == "text":
            return roles | {at: "machine"}
    return roles


def pair_roles(table: RawTable) -> Roles:
    """Two columns of the same names, in which no pair comes twice, and a time or a cost."""
    headings = [read_heading(header) for header in table.headers]
    named = [
        at
        for at, kind in enumerate(table.kinds[:20])
        if kind == "text" or (kind == "number" and headings[at].concepts & {"from", "to"})
        if not _has_money_cells(table, at)
    ]
    cells = {at: [name_key(cell) for cell in table.columns[at].first(_SAMPLE)] for at in named}
    for one, other in ((a, b) for a in named for b in named if a < b):
        first, second = set(cells[one]), set(cells[other])
        pairs = list(zip(cells[one], cells[other], strict=True))
        stated = "from" in headings[one].concepts and "to" in headings[other].concepts
        alike = (
            len(first & second) >= max(2, 0.6 * len(first | second)) and cells[one] != cells[other]
        )
        alike = alike and table.kinds[one] == "text"
        is_clock = any(":" in cell for cell in table.columns[one].first(5))
        if (
            (alike or (stated and first & second))
            and len(set(pairs)) > 0.8 * len(pairs)
            and not is_clock
        ):
            figures = _figures_of_pairs(table, (one, other))
            if not figures or any(h.concepts & {"demand", "speed"} for h in headings):
                return {}
            swapped = "from" in headings[other].concepts and "from" not in headings[one].concepts
            return {one: "to" if swapped else "from", other: "from" if swapped else "to"} | figures
    return {}


def _figures_of_pairs(table: RawTable, names: Collection[int]) -> Roles:
    """The columns with the time and the cost of a changeover."""
    headings = [read_heading(header) for header in table.headers]
    figures = [
        at
        for at, kind in enumerate(table.kinds)
        if (kind in _FIGURES or _has_money_cells(table, at)) and at not in names
        if headings[at].shape not in ("percent", "rate")
    ]

    def is_cost(at: int) -> bool:
        heading = headings[at]
        if heading.words == ("value",) or (heading.shape == "plain" and len(figures) == 1):
            return holds_money(_sample(table, at), table.titles[::-1])
        return heading.shape == "money" or _has_money_cells(table, at)

    def fit(at: int) -> int:
        return 2 * bool(headings[at].time) + bool(headings[at].concepts & {"setup", "cleaning"})

    times = [at for at in figures if not is_cost(at)]
    costs = [at for at in figures if is_cost(at) and not headings[at].period]
    candidates = {"changeover": times, "changeover cost": costs}
    return {max(columns, key=fit): role for role, columns in candidates.items() if columns}


def _has_money_cells(table: RawTable, column: int) -> bool:
    return any(map(is_money, table.columns[column].first(20)))


def is_bare_matrix(table: RawTable) -> bool:
    unnamed = all(header.startswith("Column ") for header in table.headers)
    square = len(table) == len(table.headers) > 1 and set(table.kinds) <= set(_FIGURES)
    return (
        unnamed
        and square
        and all(
            is_missing(cell := column[at])
            or not re.search("[1-9]", cell)
            or re.fullmatch("9{3,}", cell)
            for at, column in enumerate(table.columns)
        )
    )


def _is_named_matrix(table: RawTable) -> bool:
    down = {name_key(cell) for cell in table.columns[0].first(_SAMPLE)}
    shared = sum(name_key(header) in down for header in table.headers[1:])
    others = [read_heading(header) for header in table.headers[1:] if name_key(header) not in down]
    return shared >= 2 and not any(
        h.concepts & {"demand", "speed", "service"} or h.period for h in others
    )


def _is_shifts(table: RawTable) -> bool:
    if len(table) > 30:
        return False
    columns = [column.first(30) for column in table.columns]
    has_days = any(all(map(parse_days, cells)) for cells in columns)
    clocks = sum(all(":" in cell or is_missing(cell) for cell in cells) for cells in columns)
    about_shifts = any(read_heading(header).time == "shift" for header in table.headers[:1])
    about_products = any(
        read_heading(header).concepts & {"demand", "speed", "quantity"} for header in table.headers
    )
    return (has_days or (about_shifts and clocks > 0)) and not about_products


def _says(table: RawTable, concept: str) -> bool:
    """Whether a heading says so, or the table has three columns of dates with times."""
    timed = sum(form_of(table, at) == "stamp" for at in range(len(table.headers)))
    return timed >= 3 or any(concept in read_heading(header).concepts for header in table.headers)


def _repeats_names(table: RawTable) -> bool:
    at = name_column(table, True)
    return at is not None and len(set(cells := _sample(table, at))) <= 0.6 * len(cells)


def _sample(table: RawTable, column: int) -> list[str]:
    return [cell.strip() for cell in table.columns[column].first(_SAMPLE) if cell.strip()]
