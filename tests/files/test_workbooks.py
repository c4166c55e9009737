"""Workbooks cost what their filled cells do, and their odd cells are read for what they are."""

import os
import subprocess
import sys

import openpyxl
import pytest
from odf import opendocument, table, text

from pollgui import InputError
from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.reader import read_file
from pollgui.importing.sample import read_sample

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
from pollgui.cli.main import main
sys.exit(main(["fit", sys.argv[1], "--column", "time"]))
"""


def book_of(values, **cells):
    book = openpyxl.Workbook()
    for value in ("time", *values):
        book.active.append([value])
    for place, value in cells.items():
        book.active[place] = value
    return book


def ods_of(path, *rows):
    """Each row is how often it is repeated, and its cells' attributes and texts."""
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    for repeats, cells in [(1, [({"valuetype": "string"}, "time")]), *rows]:
        sheet.addElement(line := table.TableRow(numberrowsrepeated=repeats))
        for attributes, words in cells:
            line.addElement(cell := table.TableCell(**attributes))
            if words:
                cell.addElement(text.P(text=words))
    book.spreadsheet.addElement(sheet)
    book.save(path)


def number(value):
    return {"valuetype": "float", "value": value}, str(value)


def sample(path, **options):
    return read_sample(read_file(path, ReadOptions(**options)), 0, False)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")
@pytest.mark.parametrize("name", ["b.xlsx", "b.ods"])
@pytest.mark.thorough
def test_a_stray_cell_in_the_far_corner_costs_no_memory(tmp_path, name):
    if name.endswith("xlsx"):
        book_of([1, 2, 6], XFD1048576=1).save(tmp_path / name)
    else:
        stray = [({"numbercolumnsrepeated": 16000}, ""), number(1)]
        ods_of(
            tmp_path / name,
            *((1, [number(v)]) for v in (1, 2, 6)),
            (1048571, [({}, "")]),
            (1, stray),
        )
    command, quiet = [sys.executable, "-c", CAPPED, tmp_path / name], {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        command, capture_output=True, text=True, timeout=60, env=os.environ | quiet
    )
    assert done.stdout.startswith("3 values; mean 3")
    assert "1048576" in done.stdout


def test_a_scattered_sheet_is_refused_by_name_and_spoils_no_other(tmp_path):
    book = book_of([1, 2, 6])
    noise = book.create_sheet("Noise")
    for at in range(1, 1900):
        noise.cell(at, at, 1)
    book.save(tmp_path / "b.xlsx")
    assert sample(tmp_path / "b.xlsx", sheet="Sheet").sample.mean == 3
    with pytest.raises(InputError, match='"Noise" is no table'):
        sample(tmp_path / "b.xlsx", sheet="Noise")


def test_durations_of_a_day_or_more_are_kept(tmp_path):
    hours = [3, 24, 27.5, 60]
    book = book_of([h / 24 for h in hours])
    for (cell,) in book.active.iter_rows(min_row=2):
        cell.number_format = "h:mm:ss"
    book.save(tmp_path / "b.xlsx")
    spelled = (f"PT{int(h):02}H{int(h % 1 * 60):02}M00S" for h in hours)
    ods_of(
        tmp_path / "b.ods", *((1, [({"valuetype": "time", "timevalue": t}, "")]) for t in spelled)
    )
    for name in ("b.xlsx", "b.ods"):
        assert (sample(tmp_path / name).sample.values / 3600).tolist() == hours


def test_an_error_cell_is_named_at_its_own_line(tmp_path):
    book = openpyxl.Workbook()
    for row, value in enumerate(["time", 1, "#DIV/0!", 5], start=4):
        book.active.cell(row, 1, value)
    book.save(tmp_path / "b.xlsx")
    assert sample(tmp_path / "b.xlsx").notes == [
        'Left out line 6: "time" is an error cell (#DIV/0!).'
    ]
