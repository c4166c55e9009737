import datetime as dt

import numpy as np
import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from pollgui import InputError
from pollgui.basics.errors import Ambiguous
from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.reader import read_content, read_file
from pollgui.files.tables.timestamps import read_timestamps
from pollgui.importing.sample import read_sample

VALUES = [1.5, 1234.25, 2.125, 30]
ROWS = [["Größe", "time"], *(["a", value] for value in VALUES)]


def sample_of(content, column="time", **options):
    read = read_content(content, ReadOptions(**options))
    return read_sample(read, read.column_named(column), timestamps=False)


@pytest.mark.parametrize(
    "content",
    [
        "x,time\na,1.5\na,1234.25\na,2.125\na,30",
        'x,time\na,1.5\na,"1,234.25"\na,2.125\na,30\n',
        "x;TIME\r\na;1,5\r\na;1.234,25\r\na;2,125\r\na;30\r\n".encode("utf-16"),
        "Größe\tTime \ra\t 1,5\ra\t1\u00a0234,25\ra\t2,125\ra\t30".encode("cp1252"),
        "sep=|\nx|time\na|1.5\na|1'234.25\na|2.125\na|30",
        "Log\nExported,2025-03-01\n\nx,time\na,1.5\n,\na,1234.25\nx,time\na,2.125\na,30\nTotal,9",
        "time\n1,5\n1234,25\n2,125\n30",
        "x    time\na b  1.5\na b  1234.25\na b  2.125\na b  30",
        "x,time,\na,1.5,\na,1234.25,\na,2.125,\na,30,",
        "time\n0:00:01.5\n0:20:34.25\n2.125 s\n0.5 min",
    ],
)
def test_every_spelling_gives_the_clean_result(content):
    assert sample_of(content).sample.values.tolist() == VALUES


def write_xlsx(path):
    book = openpyxl.Workbook()
    book.active.append(["Cover"])
    sheet = book.create_sheet("Data")
    for row in ROWS:
        sheet.append(row)
    book.save(path)


def write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for r, row in enumerate(ROWS):
        for c, cell in enumerate(row):
            sheet.write(r + 2, c + 1, cell)
    book.save(path)


def write_ods(path):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    for row in ROWS:
        sheet.addElement(line := table.TableRow())
        for value in row:
            typed = {"valuetype": "float", "value": value}
            cell = table.TableCell(**{"valuetype": "string"} if isinstance(value, str) else typed)
            cell.addElement(text.P(text=str(value)))
            line.addElement(cell)
    book.spreadsheet.addElement(sheet)
    book.save(path)


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_workbooks(write, tmp_path):
    write(str(tmp_path / "book"))
    read = read_file(tmp_path / "book", ReadOptions())
    assert read_sample(read, read.column_named("time"), False).sample.values.tolist() == VALUES


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%d/%m/%Y %H:%M:%S",
        "%m/%d/%y %I:%M:%S %p",
        "%d.%m.%Y, %H:%M:%S",
        "%d-%b-%Y %H:%M:%S",
        "%A, %B %d, %Y %I:%M:%S %p",
        "%a %b %d %H:%M:%S %Y",
        "%Y%m%dT%H%M%S",
        " %Y/%m/%d  %H:%M:%S UTC",
    ],
)
def test_date_spellings(spelling):
    seconds = np.random.default_rng(0).integers(1_700_000_000, 1_800_000_000, 80).tolist()
    moments = (dt.datetime.fromtimestamp(s, dt.UTC).strftime(spelling) for s in seconds)
    read = read_content("when\n" + "\n".join(moments), ReadOptions())
    assert read_timestamps(read, [0])[0].tolist() == seconds


def test_time_zones_and_impossible_dates():
    lines = ["t", "2025-03-30T01:30:00+01:00", "2025-03-30 03:30 CEST", "2025-03-29 21:30 -0500"]
    (times,) = read_timestamps(
        read_content("\n".join([*lines, "2025-02-30 1:00Z"]), ReadOptions()), [0]
    )
    assert np.diff(times[:3]).tolist() == [3600, 3600]
    assert np.isnan(times[3])
    with pytest.raises(InputError, match=r"line 5.*has no time zone"):
        read_timestamps(read_content("\n".join([*lines, "2025-03-30 5:00"]), ReadOptions()), [0])


@pytest.mark.parametrize(
    ("content", "option", "answer", "first"),
    [
        ("x\ttime\na\t1,234\na\t17", "decimal", "comma", 1.234),
        ("x;time\na;1.234\na;17", "decimal", "comma", 1234),
        ("time\n1:30\n2:15", "clock", "m:s", 90),
        ("имя,time\nБелый,1\nСиний,2".encode("cp1251"), "encoding", "cp1251", 1),
    ],
)
def test_what_is_ambiguous_is_asked(content, option, answer, first):
    with pytest.raises(Ambiguous, match="line") as asked:
        sample_of(content)
    assert asked.value.option == option
    assert answer in asked.value.choices
    assert sample_of(content, **{option: answer}).sample.values[0] == first


def test_no_row_goes_without_a_count_and_a_reason():
    found = sample_of("x,time\na,1\n\na,n/a\na,\na,oops\na,-2\na,1,5\na,2\na,3\na,4")
    assert found.sample.values.tolist() == [1, 2, 3, 4]
    assert found.notes == [
        "Left out line 3: blank.",
        "Left out line 8: more cells than there are headings (a separator inside a value?).",
        'Left out 2 rows, the first on line 4: "time" is empty.',
        'Left out line 6: "time" is not a number or a duration ("oops").',
        'Left out line 7: "time" is negative.',
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no data"),
        (b"x,time\n", "no rows of data"),
        (b"PK\x03\x04broken", "damaged"),
        (b'x,time\na,1\n"b,2\nc,3\n', "line 3: a quote opens"),
        (b"x,tine\na,1\n", 'Did you mean "tine"'),
    ],
)
def test_unusable_files_say_why(content, message):
    with pytest.raises(InputError, match=message):
        sample_of(content)
