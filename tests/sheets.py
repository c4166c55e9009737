"""Imports tables that a test types out."""

from pollgui.files.tables.options import ReadOptions
from pollgui.importing.asking.choices import Choices
from pollgui.importing.cutting.sheets import read_sheets
from pollgui.importing.importer import import_sheets
from pollgui.importing.rows.stacking import stacked
from pollgui.model.calendar_text import parse_calendar
from pollgui.model.units import seconds_in


def imported(*sources, calendar=None, **choices):
    calendar = calendar and parse_calendar(calendar)
    sheets = stacked(read_sheets(sources, ReadOptions()))
    # A typed run rate means that there is no log to check, and the simulation would take seconds.
    checks_waits = "run rate" not in choices.get("values", ())
    return import_sheets(sheets, Choices(calendar=calendar, **choices), checks_waits=checks_waits)


def minutes(found, times):
    return [time * seconds_in(found.project.time_unit) / 60 for time in times]


def doubts(found):
    """The warnings, less those that every sheet without working hours or order sizes gets."""
    return [text for text in found.warnings if "168" not in text and "single units" not in text]
