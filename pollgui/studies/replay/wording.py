"""What a replay shows, in sentences."""

import math
from collections.abc import Iterator

import numpy as np

from pollgui.basics.dates import (
    DAY_SECONDS,
    WEEK_SECONDS,
    YEAR_SECONDS,
    month_in_words,
    span_of_days,
)
from pollgui.basics.errors import listed, quoted
from pollgui.basics.numbers import brief, grouped, percent, whole_units
from pollgui.model.clock import Clock
from pollgui.model.units import readable_duration
from pollgui.presentation.display import Display
from pollgui.studies.replay.chance import Judgement, promised_shares
from pollgui.studies.replay.playing import Played
from pollgui.studies.replay.review import Review, promises_stock

_OTHER_DEMAND = 0.05
_OTHER_DEMAND_OF_A_PRODUCT = 0.15
_MANY_HOLIDAYS = 0.02
_OTHER_COST = 0.15
_ENOUGH_CHANGEOVERS = 200
_SHORTEST_TO_DO_BETTER = 8 * WEEK_SECONDS


def left_out(played: Played, lost: dict[str, int], is_by_period: bool) -> list[str]:
    """What the history has and the replay did not make."""
    sentences, entries = [], "periods of demand" if is_by_period else "orders"
    if lost:
        sentences.append(
            f"{_counted(sum(lost.values()), entries)} left out, since no queue has "
            f"{'its' if len(lost) == 1 else 'their'} product: {_with_counts(lost)}."
        )
    never = np.bincount(played.orders.queue[np.isinf(played.end)]).tolist()
    if waiting := {played.system.names[row]: count for row, count in enumerate(never) if count}:
        sentences.append(
            f"{_counted(sum(never), 'orders')} never run, since no minimum run or batch was "
            f"complete at the end: {_with_counts(waiting)}."
        )
    return sentences


def _counted(count: int, things: str) -> str:
    return (
        f"1 {things.replace('s', '', 1)} was" if count == 1 else f"{grouped(count)} {things} were"
    )


def _with_counts(counts: dict[str, int], most: int = 5) -> str:
    ranked = sorted(counts, key=lambda name: -counts[name])
    more = f" and {grouped(len(ranked) - most)} more" if len(ranked) > most else ""
    return ", ".join(f"{quoted(name)} ({grouped(counts[name])})" for name in ranked[:most]) + more


def years_of(review: Review) -> float:
    """Its working time, as a share of a year's."""
    week = review.played.clock.calendar.week_seconds
    return review.in_all.duration / (week * YEAR_SECONDS / WEEK_SECONDS)


def calendar_days(seconds: float) -> str:
    return f"{brief(seconds / DAY_SECONDS, 3)} calendar days"


def outcome(review: Review, display: Display) -> str:
    """Such as "96% of the orders on time, 31 changeovers a week and a cost of €9,000 a year"."""
    figures, system, parts = review.in_all, review.played.system, []
    if math.isfinite(figures.on_time):
        parts.append(f"{percent(figures.on_time)} of the orders on time")
    if not review.period and any(queue.has_lead_time for queue in system.queues):
        parts.append(f"95% of the orders ready within {calendar_days(figures.calendar_lead_time)}")
    if promises_stock(review.played) and math.isfinite(figures.fill_rate):
        parts.append(f"{percent(figures.fill_rate)} of the {review.fill_rate.of} served from stock")
    if figures.duration:
        weeks = figures.duration / review.played.clock.calendar.week_seconds
        parts.append(f"{brief(figures.changeovers / weeks, 3)} changeovers a week")
    if system.has_costs and figures.duration and math.isfinite(figures.total_cost):
        parts.append(f"a cost of {display.money(figures.total_cost / years_of(review))} a year")
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def would_have(review: Review, display: Display, subject: str) -> str:
    """What a scenario would have done on the history, and what it left out."""
    ordered = review.played.orders.ordered
    days = span_of_days(float(ordered.min()), float(ordered.max()) + 1)
    what = "demand" if review.period else "orders"
    sentence = f"On your {what} from {days}, {subject} would have had {outcome(review, display)}."
    return " ".join([sentence, *left_out(review.played, review.lost, review.period is not None)])


def disagreements(review: Review) -> list[str]:
    """Where the history did worse than the model promises, by more than chance explains."""
    sentences = []
    if (of_stock := review.judgements.get("stock")) and of_stock.is_worse:
        sentences.append(_about_stock(review, of_stock))
    if (of_lead := review.judgements.get("lead time")) and of_lead.is_worse:
        sentences.append(_about_lead_times(review, of_lead))
    if sentences:
        rows = sorted({row for judgement in review.judgements.values() for row in judgement.rows})
        causes = list(_causes(review, rows))
        sentences.append(
            f"The likely cause is {'; and '.join(causes)}."
            if causes
            else "No season, trend or weekly pattern stands out, so the orders probably come in "
            "larger bunches than the scenario's variability allows for."
        )
    return sentences


def _agreement(review: Review) -> str:
    """For a history that did no worse than the model promises."""
    if review.result is None:
        return "The model has no figures to set beside these."
    if not review.judgements:
        return "This history is too short to test the model."
    is_long = np.ptp(review.played.orders.ordered) >= _SHORTEST_TO_DO_BETTER
    if not (is_long and any(each.is_beyond_chance for each in review.judgements.values())):
        patterns = "; and ".join(review.inflow.causes())
        despite = f", although it has {patterns}" if patterns else ""
        return f"The history kept the model's promises as far as chance allows{despite}."
    fall = 1 - _offered_load(review) / review.result.load
    cause = "the orders are more regular than the model takes them to be, or a replay has no "
    cause += "breakdowns and no random times"
    if fall > _OTHER_DEMAND:
        cause = f"its demand is {percent(fall, 0)} below the scenario's"
    return f"The history did better than the model expects, probably because {cause}."


def _about_the_cost(review: Review) -> str:
    """Where the changeovers cost much more or less than the model expects."""
    expected, is_long = review.expected_in_all, review.in_all.changeovers >= _ENOUGH_CHANGEOVERS
    if not (expected and expected.cost_of_changeovers and is_long and review.judgements):
        return ""
    change = review.in_all.cost_of_changeovers / expected.cost_of_changeovers - 1
    if abs(change) < _OTHER_COST:
        return ""
    cause = "its demand has another level or pattern than the model's"
    if review.period:
        cause = "each day's demand comes at once here, so a family's products are due together"
    size = f"{percent(abs(change), 0)} {'more' if change > 0 else 'less'}"
    return f"The changeovers cost {size} than the model expects, probably because {cause}."


def remarks(review: Review) -> list[str]:
    """How the history and the model compare, apart from the `disagreements`."""
    sentences = "" if disagreements(review) else _agreement(review), _about_the_cost(review)
    return list(filter(None, sentences))


def _about_stock(review: Review, judgement: Judgement) -> str:
    names, levels = review.played.system.names, review.stock.level if review.stock else np.zeros(0)
    if not (judgement.is_beyond_chance and judgement.actual < judgement.expected):
        row = min(judgement.rows, key=lambda row: review.by_queue[row].fill_rate)
        return (
            f"In your history the stock of {listed([names[row] for row in judgement.rows], 3)} "
            f"served less than {review.fill_rate}. {quoted(names[row])} reached "
            f"{percent(review.by_queue[row].fill_rate)}; {whole_units(review.least_stock[row])} "
            f"units would have held, in place of {whole_units(levels[row])}."
        )
    by_month = np.nan_to_num([month.fill_rate for month in review.by_month], nan=1)
    worst, in_a_month = int(by_month.argmin()), ""
    if len(by_month) > 2:
        month = month_in_words(review.ledger.months[worst])
        in_a_month = f", and {percent(by_month[worst], 0)} in {month}"
    return (
        f"The stock for {review.fill_rate} served only {percent(judgement.actual)} of your "
        f"history{in_a_month}. Levels of {whole_units(np.nansum(review.least_stock))} units in all "
        f"would have held, in place of {whole_units(np.nansum(levels))}."
    )


def _about_lead_times(review: Review, judgement: Judgement) -> str:
    system, held = review.played.system, review.held_lead_times
    shares = promised_shares(system)
    promised = review.result.lead_times(100 * shares) if review.result else held
    promised = promised * review.unit_seconds
    rows = judgement.rows or [row for row, q in enumerate(system.queues) if q.has_lead_time]
    row = max(rows, key=lambda row: review.by_queue[row].orders * (held[row] > promised[row]))
    longer, shorter = (readable_duration(time[row], system.calendar) for time in (held, promised))
    opening = f"In your history {listed([system.names[row] for row in rows], 3)} waited longer"
    opening += " than the model says."
    if judgement.is_beyond_chance and judgement.actual < judgement.expected:
        opening = (
            f"The model's lead times held for only {percent(judgement.actual)} of your orders, "
            f"and not for {percent(judgement.expected, 0)}. A promise of "
            f"{calendar_days(review.in_all.calendar_lead_time)} would have held for 95%."
        )
    return f"{opening} For {quoted(system.names[row])} it took {longer}, in place of {shorter}."


def _offered_load(review: Review) -> float:
    """Over the time in which orders came, with holidays counted as worked."""
    return float(review.ledger.work.sum()) / max(_ordering_time(review.played, False), 1.0)


def _ordering_time(played: Played, holidays: bool) -> float:
    ordered = played.orders.ordered
    clock = Clock(played.clock.calendar, played.clock.origin, holidays)
    return float(np.ptp(clock.working_time(np.array([ordered.min(), ordered.max()]))))


def _causes(review: Review, rows: list[int]) -> Iterator[str]:
    played = review.played
    rise = _offered_load(review) / review.result.load - 1 if review.result else 0
    rises = {row: review.by_queue[row].units / review.expected[row].units - 1 for row in rows}
    busier = [played.system.names[row] for row in rows if rises[row] > _OTHER_DEMAND_OF_A_PRODUCT]
    if rise > _OTHER_DEMAND:
        yield f"a demand that was {percent(rise, 0)} above the scenario's"
    elif busier:
        yield f"more demand for {listed(busier, 3)} than the scenario has"
    yield from review.inflow.causes()
    closed = 1 - _ordering_time(played, True) / max(_ordering_time(played, False), 1.0)
    if closed > _MANY_HOLIDAYS:
        yield f"the holidays, which took {percent(closed, 0)} of the working time"
