"""Lines of text beside the tables, of which the import reads only the working hours."""

import re
from collections.abc import Collection, Sequence

from pollgui.basics.errors import listed, quoted
from pollgui.importing.asking.doubts import Account, for_all
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.words.cost_words import cost_role
from pollgui.importing.words.heading import read_heading
from pollgui.importing.words.prose import facts_in
from pollgui.importing.words.vocabulary import split_words, words_of
from pollgui.model.system import System

_ABOUT_BREAKDOWNS = {"availability", "downtime", "uptime", "repair"}
# A title such as "Changeover costs 2025" states no amount.
_AMOUNT = re.compile(r"[\d.,]*\d ?(%|[€$£]|EUR|USD|GBP)|([€$£]|EUR|USD|GBP) ?[\d.,]*\d")


def account_for_remarks(
    sheets: Sequence[Sheet], system: System, typed: Collection[str], account: Account
) -> None:
    unread = []
    for text in dict.fromkeys(t for s in sheets for t in (*s.table.titles, *s.remarks)):
        if not re.search(r"\d", text):
            continue
        concepts = words_of("concepts").in_words(split_words(text[:400]))
        if concepts & _ABOUT_BREAKDOWNS and system.breakdowns is None:
            doubt = f"The remark {quoted(text)} was not read, so the model has no breakdowns."
            account.ask("remarks", doubt, for_all("availability", "92%"))
        elif (amount := _AMOUNT.search(text)) and (role := cost_role(read_heading(text))):
            if role not in typed:
                answer = for_all(role, amount[0].strip())
                account.ask("remarks", f"The remark {quoted(text)} was not read.", answer)
        elif not facts_in(text) and not any(text in sheet.table.titles for sheet in sheets):
            unread.append(text)
    if unread:
        account.note(f"Remarks not used: {listed(unread)}.")
