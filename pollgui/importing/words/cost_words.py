"""What the words of a heading or a cell say about money and stock."""

from collections.abc import Sequence
from itertools import takewhile

from pollgui.importing.words.currency import currency_in, is_money
from pollgui.importing.words.heading import Heading, read_heading
from pollgui.importing.words.roles import FAMILY_COST, HOLDING_PERCENTAGE
from pollgui.importing.words.vocabulary import split_words, words_of
from pollgui.model.queue import MadeTo
from pollgui.model.units import WORKING_UNITS

_NO_COST = {"investment", "earnings", "backlog", "percent"}
_AROUND_A_VALUE = {"money", "mean", "production", "name", "filler", "planned", "direct"}
_NO_UNIT_VALUE = {"total", "scrap", "downtime", "repair", "machine", "expense"}


def cost_role(heading: Heading) -> str | None:
    """The role of a heading about money or stock, if its words give one."""
    concepts, shape = heading.concepts, heading.shape
    if "shelf_life" in concepts and shape in ("time", "plain"):
        # What a customer wants left of it on delivery is another figure.
        return None if concepts & {"remaining", "due"} else "shelf life"
    if "holding" in concepts and not concepts & {"total", "investment", "backlog"}:
        if "percent" in concepts or ("rate" in concepts and "money" not in concepts):
            return HOLDING_PERCENTAGE
        return "holding cost" if shape in ("money", "rate") else None
    if "fill_rate" in concepts and shape in ("percent", "plain"):
        return None if concepts & {"actual", "past"} else "fill rate"
    if shape != "money" or concepts & _NO_COST:
        return None
    if "demand" in concepts and "selling" not in concepts:  # As in "Sales value".
        return None
    per = heading.period or heading.time
    if concepts & {"setup", "cleaning"}:
        if per or counted_per(heading) not in (None, "order"):
            return "switching cost" if per in WORKING_UNITS else None
        return FAMILY_COST if "minor" in concepts else "changeover cost"
    is_for_one = "unit_value" in concepts or _is_cost_of_one(heading)
    return "unit value" if is_for_one and not (per or concepts & _NO_UNIT_VALUE) else None


def _is_cost_of_one(heading: Heading) -> bool:
    """True of "Average cost per case", but not of "Shortage cost per case"."""
    subject = takewhile(lambda word: word != "per", heading.words)
    is_plain = all(words_of("concepts").in_words([word]) & _AROUND_A_VALUE for word in subject)
    return is_plain and counted_per(heading) not in (None, "order", "cycle")


def counted_per(heading: Heading) -> str | None:
    """The case of "EUR per case". The clean of "EUR per clean" is nothing that is counted."""
    return next((noun for noun in heading.per_nouns if words_of("nouns").of_word(noun)), None)


def made_to_in(cell: str, header: str) -> MadeTo | None:
    """From "MTS" or "order", or from a yes or a no under a heading such as "Make to order"."""
    meanings = [words_of("answers").of_word(word) for word in split_words(cell)]
    said = set(meanings) - {"make"}
    asked = words_of("answers").in_words(split_words(header)) & {"stock", "order"}
    if len(asked) == 1 and said in ({"yes"}, {"no"}):
        return "stock" if (asked == {"stock"}) == (said == {"yes"}) else "order"
    if said == {"stock"}:
        return "stock"
    return "order" if said == {"order"} else None


def holds_money(cells: Sequence[str], labels: Sequence[str]) -> bool:
    """Whether a matrix is of money, by its cells or else by the nearest label that says."""
    if any(map(is_money, cells)):
        return True
    for label in labels:
        heading = read_heading(label)
        is_time = heading.time in WORKING_UNITS or "time" in heading.concepts
        if currency_in(label) and not (heading.period or heading.time in WORKING_UNITS):
            return True
        if is_time or heading.shape == "money":
            return not is_time
    return False
