"""Lines of text beside the tables, of which the import reads only the working hours."""

import re
from collections.abc import Sequence

from pollgui.basics.errors import listed, quoted
from pollgui.files.importing.doubts import Account, about_value
from pollgui.files.importing.prose import facts_in
from pollgui.files.importing.sheets import Sheet
from pollgui.files.importing.vocabulary import split_words, words_of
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
        elif not facts_in(text) and not any(text in sheet.table.titles for sheet in sheets):
            unread.append(text)
    if unread:
        account.note(f"Remarks not used: {listed(unread)}.")
