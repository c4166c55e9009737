import openpyxl

from pollgui.files.table_export import Table, guard_text, save_table, to_csv, unguard_text

TABLE = Table("Results", ["queue", "wait"], [["=1+1", -1 / 3], ["a<b, c", float("nan")]])


def test_csv_keeps_names_as_text_and_numbers_in_full():
    assert to_csv(TABLE) == 'queue,wait\n\'=1+1,-0.3333333333333333\n"a<b, c",\n'


def test_guarding_can_be_undone():
    names = ["=1+1", "'=1", "-x", "@a", "it's", "'plain"]
    assert [unguard_text(guard_text(name)) for name in names] == names


def test_xlsx_keeps_names_as_text(tmp_path):
    save_table(TABLE, tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    assert (sheet["A2"].value, sheet["A2"].data_type) == ("=1+1", "s")
    assert (sheet["B2"].value, sheet["B3"].value) == (-1 / 3, None)
