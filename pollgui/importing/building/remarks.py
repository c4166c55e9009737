"""Lines of text beside the tables, of which the import reads only the working hours."""

import re
from collections.abc import Sequence

from pollgui.basics.errors import listed, quoted
from pollgui.importing.asking.doubts import Account, Doubt, about_value
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.words.cost_words import cost_role
from pollgui.importing.words.heading import read_heading
from pollgui.importing.words.prose import facts_in
from pollgui.importing.words.vocabulary import split_words, words_of
from pollgui.model.system import System

_ABOUT_BREAKDOWNS = {"availability", "downtime", "uptime", "repair"}


def account_for_remarks(sheets: Sequence[Sheet], system: System, account: Account) -> None:
    unread = []
    for text in dict.fromkeys(t for s in sheets for t in (*s.table.titles, *s.remarks)):
        if not re.search(r"\d", text):
            continue
        concepts = words_of("concepts").in_words(split_words(text[:400]))
        if concepts & _ABOUT_BREAKDOWNS and system.breakdowns is None:
            doubt = f"The remark {quoted(text)} was not read, so the model has no breakdowns."
            account.doubt(about_value(doubt, "availability", "92%"))
        elif _states_an_amount(text) and (role := cost_role(read_heading(text))):
            account.doubt(
                Doubt(f"The remark {quoted(text)} was not read.", f'--set "{role}=VALUE"')
            )
        elif not facts_in(text) and not any(text in sheet.table.titles for sheet in sheets):
            unread.append(text)
    if unread:
        account.note(f"Remarks not used: {listed(unread)}.")


def _states_an_amount(text: str) -> bool:
    """A title such as "Changeover costs 2025" states none."""
    return bool(re.search(r"\d ?(%|[€$£]|EUR|USD|GBP)|([€$£]|EUR|USD|GBP) ?\d", text))
