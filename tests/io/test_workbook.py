import io
import sys
import zipfile
from datetime import date, time, timedelta

import pytest

from boxwise import InputError, Problem, TooLarge
from boxwise.model import limits
from support.reading import essence, read

openpyxl = pytest.importorskip("openpyxl")

TABLE = [["Scenario", "Weight", "a", "b"], ["x", 0.75, 0.1, 1.234], ["y", 0.25, "25", 0.0], ["Cost", None, 1, 2]]
EXPECTED = Problem([[0.1, 1.234], [25, 0]], weights=[3, 1], costs=[1, 2], boxes=["a", "b"], scenarios=["x", "y"])


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_the_sheet_with_the_table_is_found():
    content = workbook(About=[["Prices of 2024"]], Data=[["Title"], [], *([None, *row] for row in TABLE)], Old=[[7]])
    problem = read(content)
    assert essence(problem) == essence(EXPECTED) and "sheet 'Data' (--sheet picks 'About', 'Old')" in problem.notices[0]
    assert read(content, sheet="old").rows() == read(content, sheet=3).rows() == [[7]]
    with pytest.raises(InputError, match="no sheet 'New'; there are 'About'"):
        read(content, sheet="New")


def test_dates_and_booleans():
    problem = read(workbook(S=[["id", "t"], [date(2024, 1, 5), True], [date(2024, 1, 6), 2.0]]), "identify")
    assert (problem.scenarios, problem.rows()) == (("2024-01-05", "2024-01-06"), [["TRUE"], ["2"]])


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        (["z", 1, 3], {}, r"row 5 \(scenario 'z'\), column 'b': the number is missing"),
        (["z", 1, 3, "=C2+1"], {"empty": 0}, "row 5, column D: the formula has no stored value"),
        (["z", 1, 3, "#DIV/0!"], {}, "row 5, column D: the cell holds the error '#DIV/0!'"),
        (["z", 1, 3, "1,5"], {}, "has a decimal comma"),
        (["z", 1, 3, 4], {"delimiter": ";"}, "--delimiter does not apply to a workbook"),
    ],
)
def test_bad_cells(row, options, message):
    with pytest.raises(InputError, match=message):
        read(workbook(S=[*TABLE, row]), **options)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda xml: xml[:-40], "not a readable workbook"),
        (lambda xml: b'<!DOCTYPE w [<!ENTITY a "b">]>' + xml, "declares XML entities"),
        (lambda xml: xml.replace(b'<row r="4"', b'<row r="999999999"'), "past the limit of 1,000 scenarios"),
        (lambda xml: xml + b" " * 200_000, "unpacks to"),
    ],
)
def test_damaged_and_oversized_workbooks(monkeypatch, edit, message):
    monkeypatch.setattr(limits, "MAX_SCENARIOS", 1_000)
    monkeypatch.setattr(limits, "MAX_WORKBOOK_BYTES", 100_000)
    source = zipfile.ZipFile(io.BytesIO(workbook(S=TABLE)))
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, edit(source.read(name)) if "sheet1" in name else source.read(name))
    with pytest.raises(TooLarge if "limit" in message else InputError, match=message):
        read(file.getvalue())


def test_without_openpyxl_the_message_gives_the_command(monkeypatch):
    content = workbook(S=TABLE)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r"pip install \".\[xlsx\]\""):
        read(content)


def edited(rows, edit):
    book = openpyxl.load_workbook(io.BytesIO(workbook(S=rows)))
    edit(book.active)
    book.save(file := io.BytesIO())
    return file.getvalue()


def storing(content, *values):
    """As XlsxWriter writes formulas: with a value, 0 by default, in a file that asks to be recalculated."""
    source = zipfile.ZipFile(io.BytesIO(content))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as target:
        for name in source.namelist():
            xml = source.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            for value in values:
                xml = xml.replace(b"<v></v>", b"<v>%d</v>" % value, 1)
            target.writestr(name, xml)
    return file.getvalue()


def test_a_stored_zero_is_not_taken_for_a_result():
    content = workbook(S=[["id", "a", "b"], ["x", 1, "=B2+1"], ["y", 2, "=B3+1"]])
    for options in ({}, {"transpose": True}, {"long": "id,a,b"}):
        with pytest.raises(InputError, match="row 2, column C: the formula has no stored value"):
            read(storing(content, 0, 0), **options)
    assert read(storing(content, 0, 0), ignore="b").rows() == [[1], [2]]
    assert read(storing(content, 2, 3)).rows() == [[1, 2], [2, 3]]
    with pytest.warns(UserWarning, match="row 3, column C: the formula stores 0"):
        read(storing(content, 2, 0))


def test_an_error_is_no_label():
    content = workbook(S=[["id", "a", "b"], ["x", "u", "#N/A"], ["y", "u", "v"]])
    with pytest.raises(InputError, match="row 2, column C: the cell holds the error '#N/A'"):
        read(content, "identify")
    assert read(content, "identify", empty="w").rows() == [["u", "w"], ["u", "v"]]


def test_durations_count_their_seconds():
    rows = [["id", "a", "b"], ["x", timedelta(hours=26), time(0, 1, 30)], ["y", timedelta(seconds=1.5), 1.5]]
    problem = read(edited(rows, lambda sheet: setattr(sheet["C3"], "number_format", "h:mm:ss")))
    assert problem.rows() == [[93_600, 90], [1.5, 129_600]] and "durations in seconds" in problem.notices[0]
    assert read(workbook(S=[["at", "a"], [time(9), 1], [time(10), 2]])).scenarios == ("09:00:00", "10:00:00")


def test_merged_cells_share_their_value():
    rows = [["Prices"], ["id", "a", "b"], ["x", 1, 2], ["y", None, 3], ["z", 4, None]]
    problem = read(edited(rows, lambda sheet: [sheet.merge_cells(span) for span in ("A1:C1", "B3:B4", "B5:C5")]))
    assert problem.rows() == [[1, 2], [1, 3], [4, 4]] and "merged cells" in problem.notices[0]


def test_hidden_rows_and_columns_are_read_with_a_warning():
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["D"].hidden = True

    with pytest.warns(UserWarning) as caught:
        assert essence(read(edited(TABLE, hide))) == essence(EXPECTED)
    assert all(text in " ".join(str(one.message) for one in caught) for text in ("--skip 3", "hides column D"))
    assert read(edited(TABLE, hide), skip=3, ignore="b").boxes == ("a",)
