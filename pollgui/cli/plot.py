"""Draw a scenario's plot to a PNG, SVG or PDF file; needs no display."""

import argparse
import re

from pollgui.api.documents import KINDS, plot
from pollgui.cli import options
from pollgui.cli.printing import progress_line, warn
from pollgui.figures.figure import Figure
from pollgui.files.project_json import load
from pollgui.methods.registry import METHODS
from pollgui.methods.results.outputs import MEASURES, WAIT


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_project(parser)
    options.add_method_and_load(parser)
    parser.add_argument("-o", "--output", required=True, metavar="OUT", help=".png, .svg or .pdf")
    parser.add_argument(
        "--measure", choices=list(MEASURES), default=WAIT.key, metavar="M", help=", ".join(MEASURES)
    )
    parser.add_argument(
        "--kind", choices=KINDS, default="load", help="default: curves against load"
    )
    parser.add_argument(
        "--compare",
        action="append",
        choices=list(METHODS),
        metavar="M",
        help="overlay a method; may be repeated (default: the paper's formula)",
    )
    parser.add_argument(
        "--queue",
        action="append",
        default=[],
        dest="queues",
        metavar="NAME",
        help="draw only this one; may be repeated",
    )
    parser.add_argument("--title", help='"" for none')
    parser.add_argument(
        "--size",
        type=_size,
        default=Figure.size,
        metavar="WxH",
        help="in pixels at 96 to the inch, from 190 to 4000 (default: 720x450)",
    )
    parser.add_argument("--no-load-marker", action="store_false", dest="load_marker")
    parser.add_argument("--x-label", metavar="TEXT")
    parser.add_argument("--y-label", metavar="TEXT")
    parser.add_argument("--black-and-white", action="store_true", help="markers for colours")
    parser.add_argument("--log-y", action="store_true", help="a logarithmic upright axis")
    parser.add_argument("--font-size", type=options.number, metavar="POINTS")
    options.add_fill_rate(parser, "for --kind stock, cost and period (default: the project's)")
    options.add_simulation(parser)


def run(arguments: argparse.Namespace) -> int:
    names = "scenario kind measure method load compare queues title size load_marker"
    names += " fill_rate fill_rate_of x_label y_label black_and_white log_y font_size"
    with progress_line("Plot") as progress:
        plot(
            load(arguments.file),
            arguments.output,
            progress=progress,
            warn=warn,
            **options.given(arguments, names),
        )
    return 0


def _size(text: str) -> tuple[int, int]:
    if not (sides := re.fullmatch(r"(\d{1,5})[x×](\d{1,5})", text)):
        raise argparse.ArgumentTypeError("write it as 720x450")
    return int(sides[1]), int(sides[2])
