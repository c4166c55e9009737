"""The words that an import knows, which are data: resources/vocabulary has a file a language."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from pollgui.basics.names import folded
from pollgui.locations import RESOURCES

_SYMBOLS = {"%": " percent ", "[€$£¥₹]": " eur ", "/": " per ", "#|n[°º]": " no ", r"\^|\*\*": ""}


class Words:
    """Finds the meanings of words and phrases, which may hold the wildcards * and ?."""

    def __init__(self, section: str) -> None:
        self._exact: dict[str, set[str]] = defaultdict(set)
        patterns: dict[str, list[str]] = defaultdict(list)
        for language in _languages():
            for meaning, listed in language.get(section, {}).items():
                for entry in map(folded, listed.split(",")):
                    if entry.isalnum():
                        self._exact[entry].add(meaning)
                    else:
                        patterns[meaning].append(entry.replace("*", r"\w*").replace("?", r"\w"))
        self._patterns = {
            meaning: re.compile(rf"\b(?:{'|'.join(own)})\b") for meaning, own in patterns.items()
        }

    def in_words(self, words: Sequence[str]) -> set[str]:
        text = " ".join(words)
        found = {meaning for meaning, pattern in self._patterns.items() if pattern.search(text)}
        return found.union(*(self._exact.get(word, ()) for word in words))

    def of_word(self, word: str) -> str | None:
        return min(self.in_words([word]), default=None)


@cache
def _languages() -> list[dict[str, dict[str, str]]]:
    files = sorted((RESOURCES / "vocabulary").glob("*.toml"))
    return [tomllib.loads(file.read_text("utf-8")) for file in files]


@cache
def words_of(section: str) -> Words:
    """The sections are "concepts", "nouns" that are counted, "units" of time, and "answers"."""
    return Words(section)


@cache
def _abbreviations() -> tuple[re.Pattern[str], dict[str, str]]:
    meanings = {k: v for each in _languages() for k, v in each.get("abbreviations", {}).items()}
    return re.compile(rf"\b(?:{'|'.join(meanings)})\b"), meanings


def split_words(text: str) -> list[str]:
    """In lower case and without accents, with symbols and abbreviations spelled out."""
    # A capital starts a word in "RunRate", in "MachineID", and after an East Asian character.
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)|(?<=[^\0-\u2fff])(?=[A-Z])", " ", text[:300])
    text = re.sub(r"(?<=\d)[,.' ](?=000(?!\d))", "", text)
    for symbol, word in _SYMBOLS.items():
        text = re.sub(symbol, word, text, flags=re.IGNORECASE)
    text = re.sub(r"\b(h|s|min|d) ?[-−]1\b", r" per \1", folded(text))
    text = re.sub(r"\b(\d+)(?!000s\b)(?=[a-z])(?<!\b000)", r"\1 ", text)
    pattern, meanings = _abbreviations()
    spaced = " ".join(re.findall(r"\d+[.,]\d+|[^\W_]+", text))
    return pattern.sub(lambda short: meanings[short[0]], spaced).split()
