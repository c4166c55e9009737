"""Fit distributions to a column of durations or timestamps."""

import argparse
import json

from pollgui.api.data import fit
from pollgui.basics.errors import InputError, located, quoted
from pollgui.basics.numbers import Cell
from pollgui.basics.progress import part_of
from pollgui.cli import reading
from pollgui.cli.printing import aligned, progress_line
from pollgui.files.tables.reader import read_file
from pollgui.files.tables.table import RawTable
from pollgui.fitting.describe import shape_in_words
from pollgui.fitting.report import FitReport
from pollgui.importing.sample import read_sample, usable_columns
from pollgui.model.units import SECONDS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="CSV, TSV, XLSX, XLS or ODS")
    reading.add_arguments(parser)
    parser.add_argument(
        "--column", metavar="NAME", help="its heading or number, if there are several"
    )
    parser.add_argument(
        "--timestamps", action="store_true", help="fit the gaps between moments, in seconds"
    )
    parser.add_argument("--unit", choices=list(SECONDS), help="of plain numbers in the column")
    parser.add_argument("--format", choices=["table", "json"], default="table")


def run(arguments: argparse.Namespace) -> int:
    with located(arguments.file), progress_line("Reading") as progress:
        table = read_file(
            arguments.file, reading.read_options(arguments), part_of(progress, 0, 0.6)
        )
        column = _column(table, arguments.column)
        sample, unit, notes = read_sample(
            table, column, arguments.timestamps, arguments.unit, part_of(progress, 0.6, 1)
        )
        report = fit(sample, leave_out_gaps=arguments.leave_out_gaps)
    notes += report.notes
    if arguments.format == "json":
        print(json.dumps(_as_object(report, unit, notes), indent=2, ensure_ascii=False))
        return 0
    rows: list[list[Cell]] = [
        [shape_in_words(f.distribution), f.distribution.scv, f"{f.aic:.1f}", f.distance]
        for f in report.fits
    ]
    print(report.summary(unit), "", aligned(["fit", "SCV", "AIC", "distance"], rows), sep="\n")
    print(*report.warnings, *notes, sep="\n")
    return 0


def _column(table: RawTable, name: str | None) -> int:
    if name is not None:
        return table.column_named(name)
    usable = usable_columns(table)
    if len(usable) == 1:
        return usable[0]
    listed = ", ".join(quoted(header) for header in table.headers[:20])
    raise InputError(f"name one of the columns {listed} with --column")


def _as_object(report: FitReport, unit: str | None, notes: list[str]) -> dict[str, object]:
    sample = report.sample
    return {
        "count": len(sample),
        "mean": sample.mean,
        "scv": sample.scv,
        "mean_half_width": sample.mean_half_width,
        "scv_half_width": sample.scv_half_width,
        "unit": unit,
        "fits": [
            {
                "family": fit.distribution.family,
                "mean": fit.distribution.mean,
                "scv": fit.distribution.scv,
                "parameters": fit.distribution.parameters,
                "aic": fit.aic,
                "ks_distance": fit.distance,
            }
            for fit in report.fits
        ],
        "warnings": report.warnings,
        "notes": notes,
    }
