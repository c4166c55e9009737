"""Gives the columns of a list or a log their roles, and asks wherever the evidence is thin."""

from collections.abc import Collection, Mapping

from pollgui.basics.errors import quoted
from pollgui.basics.names import name_key
from pollgui.files.tables.table import RawTable
from pollgui.importing.asking.doubts import Account, Answer, any_column, as_role, without
from pollgui.importing.cells.instants import CLOCK_RANGE
from pollgui.importing.cells.periods import is_numbered_date
from pollgui.importing.cells.profile import Profile, profiles_of
from pollgui.importing.words.roles import label_of
from pollgui.importing.words.weights import (
    DATE,
    LIMITS,
    PRODUCT,
    PRODUCT_IN_A_LIST,
    QUANTITY,
    weight_of,
)

Roles = dict[int, str]
"""By column."""

_MOST_MACHINES = 100
_MOST_RIVALS = 5
_MOST_YEARS = 15
_NEARLY_ALL = 0.9
_NO_QUANTITIES = {"identifier", "time", "speed", "setup", "service", "cycle", "wait", "arrival"}
_NUMBER_WORDS = ("no", "nr", "number", "id", "item", "line")
_PERIOD_CLUES = {"day": "is a day", "week": "is a week", "year": "is a year"}


def name_column(table: RawTable, taken: Collection[int] = ()) -> int | None:
    """The column that names the products, in a table with one row for each."""

    def score(column: Profile) -> float:
        clues = set(column.as_a_name())
        repeats = PRODUCT["is known"] * (1 - len(column.distinct) / len(column.row_cells))
        return weight_of(clues, PRODUCT) - repeats + 1 if clues else 0

    best = max((c for c in profiles_of(table) if c.at not in taken), key=score, default=None)
    return best.at if best and score(best) > 0 else None


class Picker:
    """What the user has chosen comes first, and is not asked about."""

    def __init__(
        self,
        table: RawTable,
        chosen: Mapping[int, str | None] | None = None,
        unmapped: Collection[str] = (),
        account: Account | None = None,
    ) -> None:
        self.table, self.columns, self.account = table, profiles_of(table), account or Account()
        self._chosen = chosen or {}
        self.roles: Roles = {at: role for at, role in self._chosen.items() if role}
        self._settled = {*self.roles.values(), *unmapped}

    @property
    def free(self) -> list[Profile]:
        return [c for c in self.columns if c.at not in self.roles and c.at not in self._chosen]

    def column(self, role: str) -> Profile | None:
        return next((self.columns[at] for at, own in self.roles.items() if own == role), None)

    def is_open(self, role: str) -> bool:
        return role not in self._settled and role not in self.roles.values()

    def give(self, role: str, column: Profile | None) -> None:
        if column and self.is_open(role) and column in self.free:
            self.roles[column.at] = role

    def drop(self, role: str) -> None:
        if role not in self._settled:
            self.roles = {at: own for at, own in self.roles.items() if own != role}

    def reassign(self, columns: Mapping[str, Profile]) -> None:
        if not self._settled & columns.keys():
            self.roles |= {column.at: role for role, column in columns.items()}

    def ask(
        self, role: str, why: str, rivals: Collection[Profile], instead: str = "", *more: Answer
    ) -> None:
        """`instead` says what it means that no column has the role, if that is possible."""
        column, others = self.column(role), [as_role(role, c.header) for c in rivals]
        others = others[:_MOST_RIVALS] or ([] if instead else [any_column(role)])
        if column is None:
            self.account.ask(role, why, *others, taken=without(role, instead))
            return
        text = f"Took {quoted(column.header)} for the {label_of(role)}, {why}."
        none = [without(role, instead)] if instead else []
        self.account.ask(role, text, *others, *none, *more, taken=as_role(role, column.header))

    def _best(self, role: str, scores: Mapping[Profile, float]) -> list[Profile]:
        """Gives the role to the best column, and returns the others that could have it."""
        ranked = sorted((c for c in scores if scores[c] > 0), key=lambda c: -scores[c])
        self.give(role, next(iter(ranked), None))
        return ranked[1:]

    def pick_product(self, role: str, known: Collection[str] = ()) -> None:
        """`known` holds the names in other tables."""
        if not self.is_open(role):
            return

        def known_share(column: Profile) -> float:
            names = column.distinct if known and len(column.distinct) > 1 else ()
            return sum(name_key(name) in known for name in names) / max(len(names), 1)

        scores = {}
        for column in self.free:
            if clues := set(column.as_a_name()):
                is_known = column.kind == "text" and known_share(column) > 0.8
                clues -= {"seldom repeats"} if is_known and column.names_a_product else set()
                scores[column] = weight_of(clues, PRODUCT_IN_A_LIST)
                scores[column] += PRODUCT["is known"] * known_share(column)
        rivals = self._best(role, {c: s for c, s in scores.items() if not c.names_a_machine})
        best, one = self.column(role), "all is one product"
        rivals += [c for c in self.free if c not in rivals and repeats_labels(c)]
        is_the_known_one = best and known_share(best) and not any(map(known_share, rivals))
        if best is None:
            if any(c.kind == "text" or not c.concepts for c in rivals if not c.names_a_machine):
                self.ask(role, "No column seems to name the product, so there is one.", rivals, one)
        elif not (best.names_a_product or best.heading.words == ("name",) or is_the_known_one):
            only = only_rows_of(best) if len(best.distinct) == 2 else []
            self.ask(role, "although its heading does not say so", rivals, one, *only)
        elif not known_share(best) and (alike := [c for c in rivals if _is_a_rival_name(c, best)]):
            self.ask(role, f"but {quoted(alike[0].header)} names products too", alike)

    def pick_quantity(self) -> None:
        if not self.is_open("quantity"):
            return
        scores = {c: weight_of(_as_a_quantity(c), QUANTITY) for c in self.free if is_a_count(c)}
        rivals, best = self._best("quantity", scores), self.column("quantity")
        one = "each row is one unit"
        if best is None and (counts := [c for c in scores if not c.concepts & _NO_QUANTITIES]):
            self.ask(
                "quantity", "No column seems to give a quantity, so each row is one.", counts, one
            )
        elif best and not _as_a_quantity(best) & {"quantity", "demand", "size", "counts units"}:
            self.ask("quantity", "although its heading does not say so", rivals, one)
        elif best and _only_rises_or_falls(best, self.column("name")):
            self.ask("quantity", "but it looks like a running total", rivals)
        elif best:
            # Fractions hint at money, but kilograms have them too.
            by_words = {
                c: weight_of(_as_a_quantity(c) - {"has fractions"}, QUANTITY) for c in rivals
            }
            close = [c for c in rivals if by_words[c] >= scores[best] - LIMITS.close_call]
            if close := [c for c in close if c.row_cells != best.row_cells]:
                self.ask("quantity", f"but {quoted(close[0].header)} could be that too", close)

    def pick_date(self) -> None:
        parts = {column.period: column for column in reversed(self.free)}
        year = parts.get("year") or next(filter(_holds_years, self.free), None)
        scores = {column: weight_of(_as_a_date(column), DATE) for column in self.free}
        if year and "month" in parts and "day" in parts:  # The day says more than its month.
            scores[parts["month"]] = 0
        self._best("date", scores)
        date = self.column("date")
        if date and date.period in ("day", "week", "month", "quarter"):
            self.give("year", year)
        if date and date.period == "day" and self.column("year"):
            self.give("month", parts.get("month"))

    def pick_machine(self) -> None:
        named = [c for c in self.free if c.names_a_machine and len(c.distinct) <= _MOST_MACHINES]
        named.sort(
            key=lambda c: (len(c.distinct) == 1, "line" in c.heading.words, c.kind != "text")
        )
        was_open = self.is_open("machine")
        self.give("machine", next(iter(named), None))
        rivals = [c for c in named[1:] if len(c.distinct) > 1 and not _go_together(c, named[0])]
        if was_open and rivals:
            self.ask("machine", f"but {quoted(rivals[0].header)} names machines too", rivals)


def _go_together(one: Profile, other: Profile) -> bool:
    """As a code and a name do."""
    pairs = set(zip(one.row_cells, other.row_cells, strict=True))
    return len(pairs) == len(set(one.row_cells)) == len(set(other.row_cells))


def only_rows_of(column: Profile) -> list[Answer]:
    return [
        Answer(f"only the rows with {quoted(cell)}", "where", f"{column.header}={cell}")
        for cell in dict.fromkeys(column.cells)
    ]


def _holds_years(column: Profile) -> bool:
    """By its values alone, under a heading that is not understood."""
    is_few = 0 < len(column.distinct) <= _MOST_YEARS
    return is_few and not column.concepts and is_numbered_date(column.cells)


def repeats_labels(column: Profile) -> bool:
    """Numbers under a heading that is not understood may be sizes or codes."""
    counts = column.heading.noun not in (None, "lane")
    is_figure = counts or column.concepts - {"attribute", "size", "machine", "identifier"}
    is_code = column.form == "amount" and not (is_figure or column.has_fractions)
    repeats = column.variety < (1 if "family" in column.concepts else 0.5)
    return (is_code or any(column.as_a_name())) and len(column.distinct) > 1 and repeats


def _is_a_rival_name(column: Profile, best: Profile) -> bool:
    """A code and a name for the same products are no rivals, and nor is their family."""
    is_coarser = column.concepts & {"family", "machine"} and not best.concepts & {"family"}
    is_same = len(column.distinct) in (1, len(best.distinct))
    return column.names_a_product and not (is_coarser or is_same)


def is_a_count(column: Profile) -> bool:
    is_number = column.kind == "number" and column.form == "amount" and not column.period
    is_plain = column.heading.shape in ("plain", "rate")
    is_label = column.concepts & {"weekday", "date", "place", "party"} or column.names_a_machine
    is_counted = column.concepts & {"quantity", "demand"}
    if column.heading.noun == "order" and column.heading.words[-1] in _NUMBER_WORDS:
        return False  # Such as "Sales order no".
    return is_number and is_plain and bool(is_counted or not is_label)


def _as_a_quantity(column: Profile) -> set[str]:
    heading, clues = column.heading, set(column.concepts)
    if heading.noun not in (None, "order", "lane") and not heading.period and column.header[1:]:
        clues.add("counts units")
    if heading.words[:2] in (("no", "of"), ("number", "of")) and heading.noun != "order":
        clues.add("quantity")
    if clues & {"quantity", "demand", "size"}:
        # Several words for one thing count once.
        clues -= {"counts units", "production", "identifier"}
        clues -= (
            {"demand", "size"} if "quantity" in clues else {"size"} if "demand" in clues else set()
        )
    elif "counts units" in clues and heading.words[:1] in (("number",), ("no",)):
        clues -= {"identifier"}
    if not clues and heading.noun is None:
        clues.add("has no words")
    if column.has_fractions and not clues & {"has no words", "counts units"}:
        clues.add("has fractions")
    return clues | ({"never varies"} if column.distinct == {"1"} else set())


def _as_a_date(column: Profile) -> set[str]:
    concepts = column.concepts
    if column.form in ("day", "stamp"):
        clues = {"holds dates"}
    elif column.period:
        clues = {_PERIOD_CLUES.get(column.period, "is a period")}
        clues |= (
            {"holds periods"} if column.kind == "text" and column.period != "quarter" else set()
        )
    elif column.form == "clock" and all(map(CLOCK_RANGE.fullmatch, column.cells)):
        clues = {"is a time of day"}
    elif column.form != "text" and _names_a_moment(column) and _only_rises_or_falls(column, None):
        clues = {"is a moment"}
    elif column.form == "clock" and column.heading.words in (("time",), ("start", "time")):
        clues = {"is a time of day"}
    else:
        return set()
    clues |= {"never varies"} if len(column.distinct) == 1 else set()
    return clues | concepts & {"arrived", "due", "end"} if clues else clues


def _names_a_moment(column: Profile) -> bool:
    concepts = column.concepts
    is_arrival = "arrived" in concepts and concepts & {"arrival", "time"} and "gap" not in concepts
    return bool(is_arrival) or concepts in ({"date"}, {"time"}, {"date", "time"})


def _only_rises_or_falls(column: Profile, product: Profile | None) -> bool:
    """From each row to the next one of the same product."""
    names = product.row_cells if product else [""] * len(column.row_cells)
    try:
        values = [float(cell.replace(":", "").replace(",", ".")) for cell in column.row_cells[:100]]
    except ValueError:
        return False
    last: dict[str, float] = {}
    steps = []
    for name, value in zip(names, values, strict=False):
        steps += [value - last[name]] if name in last else []
        last[name] = value
    moves = [step > 0 for step in steps if step]
    return len(moves) >= 8 and abs(2 * sum(moves) / len(moves) - 1) > _NEARLY_ALL
