"""What the tables say about the project as a whole: its fill rate and its currency."""

from collections.abc import Sequence

import numpy as np

from pollgui.basics.errors import listed, located, parse_choice, quoted
from pollgui.basics.numbers import brief
from pollgui.importing.asking.doubts import Account, for_all
from pollgui.importing.cells.columns import Column
from pollgui.importing.meanings.work import Used, first
from pollgui.importing.words.currency import currency_in, sign_of
from pollgui.importing.words.roles import MONEY_ROLES
from pollgui.model.fill_rate import COUNTED, Counted
from pollgui.model.lead_time import HIGHEST_SHARE, LOWEST_SHARE
from pollgui.model.project import Project


def with_fill_rate(project: Project, used: Used, is_new: bool, account: Account) -> Project:
    column, counted = first(used, "fill rate"), first(used, "fill rate of")
    if counted:
        with located(counted.places[0]):
            of = parse_choice(counted.texts[0], COUNTED, "fill rate of")
        project = project.replace(fill_rate_of=of)
    if column is None or np.isnan(column.values).all():
        return project
    column.checked("fill rate")
    in_percent = np.array(["%" in text for text in column.texts]) | (column.values > 1)
    shares = np.where(in_percent, column.values / 100, column.values)
    share = float(np.nanmax(shares))
    if not LOWEST_SHARE <= share <= HIGHEST_SHARE:
        text = f"{quoted(column.header)} was not used: a fill rate lies between 1% and 99.99%."
        account.ask("fill rate", text, for_all("fill rate", "98%"))
        return project
    if np.nanmin(shares) < share:
        text = f"{quoted(column.header)} differs between products, but a project has one fill rate."
        text += f" The highest was used, {brief(100 * share)}%."
        account.ask("fill rate", text, for_all("fill rate", "98%"))
    project, reason = project.replace(fill_rate=share), ""
    if not counted and (named := _counted_in(column)):
        project = project.replace(fill_rate_of=named)
    elif not counted and is_new and _knows_no_orders(project, used):
        project = project.replace(fill_rate_of="units")
        reason = ", since the sheet counts units and has no order size"
    account.note(f"The fill rate is {project.wanted_fill_rate}{reason}.")
    return project


def _counted_in(column: Column) -> Counted | None:
    if column.heading.noun is None:
        return None
    return "orders" if column.heading.noun == "order" else "units"


def _knows_no_orders(project: Project, used: Used) -> bool:
    has_sizes = any(queue.order_size for system in project.scenarios for queue in system.queues)
    return first(used, "demand") is not None and not has_sizes


def with_currency(project: Project, used: Used, texts: Sequence[str], account: Account) -> Project:
    """`texts` are the labels and cells of the cost matrices."""
    columns = [column for role in MONEY_ROLES for column in used.get(role, ())]
    texts = [*(text for column in columns for text in (column.header, *column.texts)), *texts]
    stated = first(used, "currency")
    names = [currency_in(text) or text for text in stated.texts if text] if stated else []
    names += filter(None, map(currency_in, dict.fromkeys(texts)))
    by_sign: dict[str, str] = {}
    for name in names:
        by_sign.setdefault(sign_of(name), name)
    if not names or by_sign.keys() == {sign_of(project.currency or "")}:
        return project
    if project.currency:
        by_sign.setdefault(sign_of(project.currency), project.currency)
    if len(by_sign) > 1:
        text = f"There is money in {listed(list(by_sign.values()))}. Nothing was converted"
        account.ask("currency", f"{text}: all of it was taken to be in {names[0]}.")
    return project.replace(currency=names[0])
