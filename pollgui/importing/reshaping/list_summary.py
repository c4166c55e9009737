"""A list of orders or of demand, summed up as a row for each product on each machine."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.errors import listed, quoted
from pollgui.basics.numbers import Floats, grouped
from pollgui.files.tables.kinds import tidy
from pollgui.fitting.demand import demand_by_period
from pollgui.fitting.orders import arrivals_by_period, arrivals_from_moments, arrivals_in_a_stretch
from pollgui.importing.asking.doubts import Account, as_kind
from pollgui.importing.cells.columns import Column
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.reshaping.order_list import OrderList, amounts
from pollgui.importing.reshaping.products import Products
from pollgui.importing.words.heading import Heading, read_heading
from pollgui.model.system import System
from pollgui.model.units import WORKING_UNITS

_PASSED_ON = {"speed", "service", "cycle", "setup"}
_OF_A_PRODUCT = ("run rate", "unit time", "service mean", "switchover mean")
_FEW_ORDERS = 10
_MOST_TEXT_COLUMNS = 12


class ListSummary:
    """With `only`, it is of that scenario's machine."""

    def __init__(
        self, sheet: Sheet, orders: OrderList, account: Account, only: System | None
    ) -> None:
        self._sheet, self._orders, self._account, self._only = sheet, orders, account, only
        code, count = orders.product, len(orders.names)
        if only is None or only.machine in orders.machines:
            code = code + count * (orders.machine + 1)
        self._rows = np.flatnonzero(orders.kept)
        present, firsts, self._product = np.unique(
            code[self._rows], return_index=True, return_inverse=True
        )
        self._firsts, self._names = self._rows[firsts], [orders.names[c % count] for c in present]
        self._columns: list[Column] = []
        self._moments: Floats | None = None

    def products(self) -> Products:
        sheet, orders, only = self._sheet, self._orders, self._only
        if orders.are_totals:
            self._add_demand()
        else:
            self._add_orders()
        self._columns += self._other_columns()
        named = np.array([*orders.machines, ""], dtype=object)[orders.machine[self._firsts]]
        if orders.machines and only is None:
            at = orders.at["machine"]
            column = Column.of_texts((sheet.id, at), sheet.table.headers[at], named.tolist())
            self._columns.append(replace(column, role="machine"))
        taken = {*orders.roles, *(column.id[1] for column in self._columns)}
        if unused := [header for at, header in enumerate(sheet.table.headers) if at not in taken]:
            self._account.note(f"Columns of {sheet.name} not used: {listed(unused, 20)}.")
        history = self._account.keeping(orders.history)
        products = Products(
            sheet.name, self._names, self._columns, order_moments=self._moments, history=history
        )
        if only and only.machine in orders.machines:
            return products.for_rows(np.flatnonzero(named == only.machine).tolist())
        return products

    def _derived(self, role: str, values: Floats, heading: Heading | None = None) -> Column:
        at, name = (self._sheet.id, -len(self._columns) - 1), f"{role} in {self._sheet.name}"
        return Column.of_values(at, name, heading or read_heading(""), values, role)

    def _add(self, role: str, values: Floats, heading: Heading | None = None) -> None:
        self._columns.append(self._derived(role, values, heading))

    def _counting(self, text: str) -> Heading:
        """A heading that counts what the quantities count."""
        own = self._orders.size_heading
        noun = None if own.noun == "order" else own.noun
        return replace(read_heading(text), noun=noun, multiplier=own.multiplier)

    def _add_demand(self) -> None:
        orders, rows = self._orders, self._rows
        sizes = np.ones(len(rows)) if orders.sizes is None else orders.sizes[rows]
        if "date" not in orders.at:  # The heading or the user says what period the sums are for.
            at, sums = orders.at["quantity"], np.bincount(self._product, sizes).astype(float)
            header, heading = orders.table.headers[at], orders.size_heading
            self._columns.append(
                Column.of_values((self._sheet.id, at), header, heading, sums, "demand")
            )
            self._account.note("The rows of each product were added up.")
            return
        demand = demand_by_period(
            orders.when.values[rows], self._product, sizes, orders.when.period
        )
        self._account.note(f"Read the demand of {demand.span}.")
        self._add("demand", demand.mean, self._counting(f"demand per {demand.period}"))
        self._add("demand sd", demand.sd, self._counting(f"demand per {demand.period}"))

    def _add_orders(self) -> None:
        orders, product, account = self._orders, self._product, self._account
        when = orders.when.values[self._rows]
        if orders.when.period:
            arrivals = arrivals_by_period(when, product, orders.when.period)
        else:
            from_times = arrivals_from_moments if orders.when.is_dated else arrivals_in_a_stretch
            arrivals = from_times(when, product)
        account.note(f"Read {grouped(len(when))} orders over {arrivals.span}. {arrivals.method}")
        if rare := list(dict.fromkeys(compress(self._names, np.bincount(product) < _FEW_ORDERS))):
            account.note(
                f"With fewer than {_FEW_ORDERS} orders, the figures are rough: {listed(rare)}."
            )
        if arrivals.doubt:
            totals = [as_kind("demand", self._sheet.label)] if arrivals.may_be_totals else []
            account.ask("order dates", arrivals.doubt, *totals)
        self._add("arrival rate", arrivals.rate, read_heading(f"orders per {arrivals.period}"))
        self._add("interarrival scv", arrivals.scv)
        if orders.sizes is not None:
            mean, scv = _mean_and_scv(orders.sizes[self._rows], product)
            self._add("order size", mean, self._counting(""))
            self._add("order size scv", scv)
        self._moments = when if arrivals.is_by_day else None

    def _other_columns(self) -> Iterator[Column]:
        """Rates and times by their mean for each product, and other names for it."""
        table, roles = self._orders.table, {at: role for role, at in self._orders.at.items()}
        for at, header in enumerate(table.headers):
            heading, role, place = read_heading(header), roles.get(at), (self._sheet.id, at)
            if (role and role not in _OF_A_PRODUCT) or table.kinds[at] == "blank":
                continue
            is_a_speed = heading.shape == "rate" and heading.period in WORKING_UNITS
            is_wanted = (heading.concepts & _PASSED_ON or is_a_speed) and not heading.spread
            if table.kinds[at] in ("number", "duration") and (role or is_wanted):
                values, heading = amounts(table, at)
                values = values - self._downtime_in(header, heading)
                if heading.shape == "time" and not (
                    heading.per_nouns or "cycle" in heading.concepts
                ):
                    values = np.bincount(self._orders.booked_on, values, len(values)).astype(float)
                is_known = np.isfinite(values[self._rows])
                known, product = values[self._rows][is_known], self._product[is_known]
                if len(set(product.tolist())) == len(self._names):
                    mean, scv = _mean_and_scv(known, product)
                    yield Column.of_values(place, header, heading, mean, None)
                    is_time = heading.shape == "time" or "time" in heading.concepts
                    if is_time and "service" in heading.concepts and scv.any():
                        yield self._derived("service scv", scv)
            elif at < _MOST_TEXT_COLUMNS and heading.concepts & {"name", "label", "family"}:
                texts = [tidy(table.columns[at][row]) for row in self._firsts.tolist()]
                yield Column.of_texts(place, header, texts)

    def _downtime_in(self, header: str, heading: Heading) -> Floats | float:
        """A shift's planned time includes its stops."""
        table = self._orders.table
        is_planned = "planned" in heading.concepts and heading.shape == "time"
        for at, stops in enumerate(map(read_heading, table.headers if is_planned else ())):
            if "downtime" in stops.concepts and (stops.shape, stops.time) == ("time", heading.time):
                self._account.note(f"{quoted(table.headers[at])} was taken off {quoted(header)}.")
                return np.nan_to_num(amounts(table, at)[0])
        return 0.0


def _mean_and_scv(values: Floats, product: NDArray[np.intp]) -> tuple[Floats, Floats]:
    """A product with one value takes the others' mean SCV."""
    counts = np.bincount(product)
    mean = np.bincount(product, values) / counts
    relative = np.divide(values, mean[product], out=np.ones(len(values)), where=mean[product] > 0)
    scv = np.bincount(product, (relative - 1) ** 2) / np.maximum(counts - 1, 1)
    return mean, np.where(counts > 1, scv, scv[counts > 1].mean() if counts.max() > 1 else 0).round(
        12
    )
