"""The example projects that ship with Pollgui."""

from pathlib import Path

from pollgui.files.project_json import SUFFIX
from pollgui.locations import RESOURCES

EXAMPLES: dict[str, Path] = {
    title: RESOURCES / "examples" / (stem + SUFFIX)
    for title, stem in (
        ("Bottling line (synthetic)", "bottling-line"),
        ("Paper: three queues", "paper-three-queues"),
        ("Paper: small switch-overs", "paper-small-switchovers"),
        ("Paint line (synthetic)", "paint-line"),
        ("Signalled junction (synthetic)", "signalled-junction"),
        ("Polled network (synthetic)", "polled-network"),
    )
}
IN_THE_PAPER = {"Paper: three queues": "Figure 1", "Paper: small switch-overs": "Figure 2"}
FIRST_EXAMPLE = next(iter(EXAMPLES))
