"""The example projects that ship with Pollgui."""

from pathlib import Path
from typing import NamedTuple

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
FIRST_EXAMPLE = next(iter(EXAMPLES))


class PapersFigure(NamedTuple):
    """The paper's formula against load, beside the overlays or else beside a simulation."""

    example: str
    queues: tuple[str, ...]
    overlays: tuple[str, ...]
    remark: str


PAPERS_FIGURES = {
    1: PapersFigure(
        "Paper: three queues",
        ("Q2",),
        (),
        "The paper finds the largest error for Q2 at load 0.7: 4.47%. See the tab Accuracy.",
    ),
    2: PapersFigure(
        "Paper: small switch-overs",
        (),
        ("exact",),
        "The waits that the paper prints for this example do not follow from its parameters.",
    ),
}
