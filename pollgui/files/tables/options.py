"""The user's answers to what a file leaves open."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    """Each is worked out from the file when None. An `Ambiguous` error names one of these."""

    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    """Either point or comma."""
    date_order: str | None = None
    """Either dmy or mdy."""
    clock: str | None = None
    """What 1:30 is: h:m or m:s."""
