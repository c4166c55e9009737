"""What a plan costs: its changeovers, and keeping its stock."""

from typing import NamedTuple

from pollgui.basics.numbers import Floats
from pollgui.methods.results.findings import Findings
from pollgui.methods.results.outputs import Output
from pollgui.presentation.display import Display

_CHANGEOVERS = "The changeovers' own costs, and the cost of the time that they take."
_STOCK = "The holding cost of the mean stock on hand."
_BOTH = "The cost of the changeovers plus that of the stock."


class MoneyOutputs(NamedTuple):
    total: Output
    of_changeovers: Output
    of_stock: Output
    by_product: Output
    stock_value: Output


def money_outputs(display: Display, as_stored: bool = False) -> MoneyOutputs:
    """A year's money, of results in the display's unit; or else that of one unit of their time."""
    period, fill_rate = display.costing_period, display.fill_rate
    per = "" if as_stored else f" {period.per}"
    currency = f" ({display.currency})" if display.currency else ""

    def output(key: str, label: str, explained: str, part: str, per_queue: bool = False) -> Output:
        def read(result: Findings) -> Floats | float | None:
            if not result.system.has_costs or result.stock_obstacle:
                return None
            length = 1.0 if as_stored else display.length_in_results(period, result.system)
            each: Floats = getattr(result.costs(fill_rate), part) * length
            return each if per_queue else float(each.sum())

        key = key if as_stored else f"{key}_{period.per.replace(' ', '_')}"
        return Output(key, label + per + currency, explained, read, "", per_queue, False, True)

    def value(result: Findings) -> float | None:
        values = [queue.unit_value or 0.0 for queue in result.system.queues]
        if not any(values) or result.stock_obstacle:
            return None
        return float(result.stock_for(fill_rate).on_hand @ values)

    worth = "The mean stock on hand, at the products' unit values."
    return MoneyOutputs(
        output("total_cost", "Total cost", _BOTH, "total"),
        output("cost_of_changeovers", "Cost of changeovers", _CHANGEOVERS, "changeovers"),
        output("cost_of_stock", "Cost of stock", _STOCK, "stock"),
        output("product_cost", "Cost by product", _BOTH, "total", per_queue=True),
        Output(
            "stock_value", f"Value of the stock{currency}", worth, value, "", False, False, True
        ),
    )


def cost_summary(result: Findings, display: Display) -> str:
    """Such as "Costs €171,000 a year: €157,000 for changeovers and €14,000 for stock"."""
    costs, period = result.costs(display.fill_rate), display.costing_period
    length = display.length_in_results(period, result.system)
    total, changeovers, stock = (
        display.money(length * float(each.sum())) for each in (costs.total, *costs)
    )
    return f"Costs {total} {period.per}: {changeovers} for changeovers and {stock} for stock"
