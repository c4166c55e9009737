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
    return import_sheets(
        stacked(read_sheets(sources, ReadOptions())), Choices(calendar=calendar, **choices)
    )


def minutes(found, times):
    return [time * seconds_in(found.project.time_unit) / 60 for time in times]


def doubts(found):
    """The warnings, less those that every sheet without working hours or order sizes gets."""
    return [text for text in found.warnings if "168" not in text and "single units" not in text]
