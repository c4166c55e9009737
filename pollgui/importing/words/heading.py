"""What a heading says: its subjects, and the dimension of the figures under it."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from pollgui.importing.words.vocabulary import split_words, words_of
from pollgui.model.units import PERIODS, SECONDS, known_unit

Shape = Literal["rate", "time", "duty", "ratio", "percent", "money", "plain"]
"""A duty is a time per period, such as hours a week. A ratio is a count per count."""

_ADJECTIVES = {
    "hourly": "h",
    "daily": "day",
    "weekly": "week",
    "monthly": "month",
    "yearly": "year",
}
_UNITS_AFTER_PER = {"w": "week", "u": "h", "y": "year", "a": "year", "sh": "shift", "hrg": "h"}
_NO_UNITS_ALONE = ("an", "ans", "mo", "poste", "j", "d", "mon", "wo", "kw", "dienst")
_SIZES = {"size", "quantity", "batch", "other", "least_run"}
_LOOK_AHEAD = 4


@dataclass(frozen=True)
class Heading:
    """For "Run time (min per 100 pcs)": `time` is min, `per_noun` is unit, `per_count` is 100."""

    words: tuple[str, ...]
    concepts: frozenset[str]
    time: str | None = None
    period: str | None = None
    """The unit of time that the figures are per."""
    noun: str | None = None
    """What is counted."""
    nouns: tuple[str, ...] = ()
    """All that it names, such as the order and the cases of "Order size (cases)"."""
    per_nouns: tuple[str, ...] = ()
    per_count: float = 1.0
    """How many of the period, or else of the noun, the figures are per."""
    multiplier: float = 1.0
    unread: str = ""
    """A word or a number beside the period that was not understood."""

    @property
    def shape(self) -> Shape:
        if "money" in self.concepts:
            return "money"
        if "percent" in self.concepts:
            return "percent"
        if self.period:
            return "duty" if self.time else "rate"
        if self.time:
            return "time"
        return "ratio" if self.per_nouns else "plain"

    @property
    def spread(self) -> str | None:
        return next(
            (s for s in ("scv", "cv", "sd", "variance", "moment") if s in self.concepts), None
        )


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    words = _with_span_as_period(split_words(text))
    concepts = words_of("concepts").in_words(words)
    period, per_nouns, per_count, used = _denominators(words)
    rest = [word for at, word in enumerate(words) if at not in used]
    own_concepts = words_of("concepts").in_words(rest)
    times = [unit for word in rest if (unit := _time_unit(word, words, text))]
    adjective = next((unit for word, unit in _ADJECTIVES.items() if word in own_concepts), None)
    if adjective == "h" and "h" in times and ("hour" in rest or period):  # As in "peak hour".
        times.remove("h")
    period = period or adjective
    if period and "shift" not in times[:1]:
        times = [unit for unit in times if unit != period]
    if len(set(times)) > 1 and not period:  # As in "Shift length (h)" and "Hours week".
        shorter, period = _shorter_and_longer(times)
        times = [shorter]
    nouns = [noun for word in rest if (noun := words_of("nouns").of_word(word))]
    noun = next((noun for noun in reversed(nouns) if noun not in ("order", "cycle")), None)
    noun = noun or next(iter(nouns), None)
    if noun == "order" and concepts & {"quantity", "size"} and "order" not in _counted(words):
        noun = None
    concepts -= {"sd"} if _std_is_no_deviation(words, text, concepts) else set()
    concepts -= {"bound"} if _only_minutes(words, times, period) else set()
    concepts -= {"other"} if "saturation" in words and "degree" not in words and period else set()
    if "excluding" in concepts and concepts & {"efficiency", "availability"}:
        concepts -= {"setup", "cleaning"}  # As in "OEE (excl. changeovers)".
    if "bound" in concepts and {"min", "minimum"} & set(words) and _is_about_batches(words):
        concepts |= set() if times or period or per_nouns else {"least_run"}
    multiplier = 1e6 if "million" in own_concepts else 1.0
    if rest != ["k"] and ("thousand" in own_concepts or "1000" in rest):
        multiplier = 1e3
    time = times[-1] if times else None
    return Heading(
        tuple(words),
        frozenset(concepts),
        time,
        period,
        noun,
        tuple(nouns),
        per_nouns,
        per_count,
        multiplier,
        _unread(words, used) if period else "",
    )


def _with_span_as_period(words: list[str]) -> list[str]:
    """The demand of "the last 4 weeks" is one per 4 weeks, unless it is their average."""
    concepts = words_of("concepts").in_words(words)
    is_count = concepts & {"demand", "quantity"} or any(map(words_of("nouns").of_word, words))
    if not is_count or concepts & {"per", "setup", "speed", "other", "shelf_life", *_ADJECTIVES}:
        return words
    for at, (number, unit) in enumerate(pairwise(words)):
        if re.fullmatch(r"\d{1,3}", number) and _any_unit(unit) in PERIODS:
            span = ["per", unit, number] if "mean" in concepts else ["per", number, unit]
            return [*words[:at], *span, *words[at + 2 :]]
    return words


def _unread(words: list[str], used: set[int]) -> str:
    """A stray number, or an unknown word before the period, may change how long that is."""
    concepts, nouns = words_of("concepts"), words_of("nouns")
    for at, (word, after) in enumerate(pairwise([*words, ""])):
        if re.fullmatch(r"[2-9]|[1-9]\d", word):
            restates = _any_unit(after) and "mean" in concepts.in_words(words)
            is_hours = _any_unit(after) in ("h", "shift", "day")
            if at not in used and not (restates or is_hours):
                return word
        elif _any_unit(after) in PERIODS or concepts.in_words([after]) & _ADJECTIVES.keys():
            is_known = concepts.in_words([word]) or nouns.of_word(word) or _any_unit(word)
            if not is_known and word.isalpha() and len(word) > 1:
                return word
    return ""


def _shorter_and_longer(times: list[str]) -> tuple[str, str | None]:
    """Two units without a "per" between them mean a time per period, if one is a period."""
    ordered = sorted(set(times), key=list(SECONDS).index)
    return (ordered[0], ordered[-1]) if ordered[-1] in PERIODS else (times[-1], None)


def _denominators(words: list[str]) -> tuple[str | None, tuple[str, ...], float, set[int]]:
    """What follows each "per": the period, the nouns, their number, and the words used."""
    concepts, period, count = words_of("concepts"), None, 1.0
    nouns: list[str] = []
    used: set[int] = set()
    for start, word in enumerate(words):
        if "per" not in concepts.in_words([word]):
            continue
        number = 1.0
        for at in range(start + 1, min(start + 1 + _LOOK_AHEAD, len(words))):
            ahead = words[at]
            unit = _any_unit(ahead) or (
                _UNITS_AFTER_PER.get(ahead) if _is_last(words, at) else None
            )
            if unit == "h" and ahead == "u" and any(map(_any_unit, words[:start])):
                unit = None  # In "min/u" the u is a unit, where in "kg/u" it is the Dutch hour.
            if ahead == "machine" and words[at + 1 : at + 2] == ["cycle"]:
                continue
            if re.fullmatch(r"\d+([.,]\d+)?", ahead):
                number = float(ahead.replace(",", ".")) or 1.0
            elif "thousand" in concepts.in_words([ahead]):
                number = 1000.0
            elif unit and (number < 100 or not nouns) and number not in (100, 1000):
                if period is None:
                    period, count = unit, number
                used.update(range(start, at + 1 + (words[at + 1 : at + 2] == ["shift"])))
                break
            elif unit or "filler" not in concepts.in_words([ahead]) or at == len(words) - 1:
                nouns.append("unit" if unit else words_of("nouns").of_word(ahead) or _stem(ahead))
                count = count if period else number
                used.update(range(start, at + (not unit)))
                break
        else:
            if number != 1:
                nouns, count = [*nouns, "unit"], number
                used.update(range(start, len(words)))
    return period, tuple(nouns), count, used


def _is_last(words: list[str], at: int) -> bool:
    return at == len(words) - 1 or words[at + 1] == "per"


def _stem(word: str) -> str:
    return word.removesuffix("s")


def _counted(words: list[str]) -> list[str | None]:
    """The nouns that stand straight before a "per"."""
    before = (word for word, after in pairwise(words) if after == "per")
    return [words_of("nouns").of_word(word) for word in before]


def _any_unit(word: str) -> str | None:
    return known_unit(word) or words_of("units").of_word(word)


def _time_unit(word: str, words: list[str], text: str) -> str | None:
    """The unit of time that a word stands for, unless it is more likely to be something else."""
    in_brackets = re.search(rf"(?i)[(\[]\s*{re.escape(word)}\b\.?\s*[)\]/]", text)
    if in_brackets or (word not in _NO_UNITS_ALONE and word not in ("min", "std", "s", "sec")):
        return _any_unit(word)
    followed = words[words.index(word) + 1 :][:1]
    if word == "min":
        is_least = words[0] == "min" and words_of("concepts").in_words(words) & _SIZES
        counts = any(map(words_of("nouns").of_word, followed))  # As in "Batch size (min cases)".
        return None if is_least or (counts and _is_about_batches(words)) else "min"
    if word == "std":
        is_hour = followed in (["per"], ["pro"], ["je"]) or (not followed and _is_german(words))
        return "h" if is_hour else None
    return (
        "s" if word == "sec" or (word == "s" and followed in ([], ["per"]) and words[1:]) else None
    )


def _is_about_batches(words: list[str]) -> bool:
    concepts = words_of("concepts").in_words(words)
    return "batch" in concepts and not concepts & {"time", "setup", "cleaning", "handling"}


def _is_german(words: list[str]) -> bool:
    return any(word.endswith(("zeit", "dauer")) or word == "in" for word in words)


def _std_is_no_deviation(words: list[str], text: str, concepts: set[str]) -> bool:
    """ "Std" is also the German hour, and the "standard" of "Std rate"."""
    others = [word for word in words if word != "std"]
    if others == words or "sd" in words_of("concepts").in_words(others):
        return False
    at = words.index("std")
    is_hour = words[at - 1 : at] in (["per"], ["pro"], ["je"]) or _time_unit("std", words, text)
    is_standard = at == 0 and len(words) > 1 and "demand" not in concepts
    return bool(is_hour or is_standard)


def _only_minutes(words: list[str], times: list[str], period: str | None) -> bool:
    """Whether the only word for a bound is "min", and that means minutes."""
    others = [word for word in words if word != "min"]
    as_minutes = ("min" in times) + (period == "min")
    return words.count("min") <= as_minutes and "bound" not in words_of("concepts").in_words(others)


def is_total(label: str) -> bool:
    """Whether it says "total" and nothing that could be a product's name."""
    around = {"total", "per", "filler", "machine", "weekly", "daily", "yearly"}
    words = map(read_heading, label.split())
    fits = all(word.concepts & around or word.time or not word.words for word in words)
    return fits and "total" in read_heading(label).concepts
