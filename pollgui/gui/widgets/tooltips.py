"""Tooltips."""

from html import escape

from pollgui.presentation.display import View
from pollgui.presentation.plant_words import in_view
from pollgui.reports.terms import TERMS


def tip(text: str) -> str:
    """A tooltip that wraps and shows any text as it is."""
    return "<p>" + escape(text).replace("\n", "<br>") + "</p>"


def explained(term: str, view: View = "times") -> str:
    return tip(in_view(TERMS[term], view))
