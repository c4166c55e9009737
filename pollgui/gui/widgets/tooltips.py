"""Tooltips."""

from html import escape

from pollgui.reports.terms import TERMS


def tip(text: str) -> str:
    """A tooltip that wraps and shows any text as it is."""
    return "<p>" + escape(text).replace("\n", "<br>") + "</p>"


def explained(term: str) -> str:
    return tip(TERMS[term])
