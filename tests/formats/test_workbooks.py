import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from osmt.formats import load, read
from osmt.formats.sources import workbook as reader
from osmt.support.errors import InstanceError

HEADER = ["Item", "Buyer", "p", "Price"]


def workbook(*rows):
    book = openpyxl.Workbook()
    book.active.append(["Some notes", "come first"])
    sheet = book.create_sheet("Edges")
    for row in rows:
        sheet.append(row)
    return book


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def with_rows(xml):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(saved(workbook(HEADER)))) as source,
        zipfile.ZipFile(stream, "w") as target,
    ):
        for name in source.namelist():
            part = source.read(name)
            target.writestr(
                name, part.replace(b"</sheetData>", xml + b"</sheetData>") if "sheet2" in name else part
            )
    return stream.getvalue()


def test_the_sheet_with_the_edges_is_read():
    book = workbook(["Title"], [], HEADER, ["007", 12, 0.4, 4.737], [], [8, "NA", "40%", "1.200,50"])
    book["Edges"]["A6"].number_format = "000"
    instance = read(saved(book), "shop.xlsx")
    assert instance.edges == (("007", "12", 0.4, 4.737), ("008", "NA", 0.4, 1200.5))
    assert "only 'Edges' was read" in instance.notices[1]


def test_a_fault_names_its_sheet():
    with pytest.raises(InstanceError, match=r"Sheet 'Edges', row 3, column 'p': .*error, '#DIV/0!'"):
        read(saved(workbook(HEADER, [], ["a", "x", "#DIV/0!", 1])), "a.xlsx")


def test_a_formula_with_no_result_is_refused():
    with pytest.raises(InstanceError, match=r"'=1\+1' was not computed"):
        read(saved(workbook(["item", "buyer", "timeout"], ["a", "x", "=1+1"])), "a.xlsx")


def test_a_wrong_stated_size_cuts_nothing_off():
    row = b'<row r="9"><c r="A9"><v>1</v></c><c><v>2</v></c><c><v>0.5</v></c><c><v>3</v></c></row>'
    assert read(with_rows(row), "a.xlsx").edges == (("1", "2", 0.5, 3),)


def test_a_broken_sheet():
    with pytest.raises(InstanceError, match="damaged"):
        read(with_rows(b"<row"), "a.xlsx")


def test_an_error_that_we_did_not_expect_is_not_blamed_on_the_file(monkeypatch):
    monkeypatch.setattr(reader, "_read_sheets", divmod)  # which the worker calls with too few arguments
    with pytest.raises(InstanceError, match=r"osmt failed .*TypeError"):
        read(saved(workbook(HEADER)), "a.xlsx")


def test_a_workbook_that_unpacks_too_far():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for part in range(151):
            archive.writestr(f"{part}.xml", bytes(2**20))
    with pytest.raises(InstanceError, match="unpacks to more than the limit of 150 MB"):
        read(stream.getvalue(), "a.xlsx")


def test_the_most_items_load_however_they_are_spelled():
    book = workbook(["Title"], HEADER, *([u, "x", 0.5, 1] for u in range(1, 5001)))
    book["Edges"]["A9"].number_format = "000"
    for name in ("007", " 8 ", "9"):
        book["Edges"].append([name, "y", 0.5, 1])
    assert len(read(saved(book), "a.xlsx").offline) == 5000


@pytest.mark.parametrize("suffix", [".xlsx", ".ods", ".xls"])
def test_what_libreoffice_saves(suffix):
    """A title, merged cells, percentages, a formula, a hidden row and a total."""
    instance = load(Path(__file__).parent / "frozen" / f"libreoffice{suffix}")
    assert instance.edges == (
        ("lamp", "student", 0.5, 10),
        ("lamp", "family", 0.25, 12.5),
        ("oak desk", "family", 0.125, 1200),
        ("sofa", "teacher", 0.01, 100_000),
    )
    said = " ".join(instance.notices)
    assert all(part in said for part in ("hidden rows are read too", "'Spring sale'", "Row 7 holds totals"))


def test_a_sheet_can_be_chosen_and_may_hold_a_matrix_anywhere():
    book = workbook(HEADER, ["a", "x", 0.5, 1])
    sheet = book.create_sheet("Chances")
    for row in ([], [None, None, "Item", "x", "y"], [None, None, "b", None, 0.25]):
        sheet.append(row)
    assert read(saved(book), "a", sheet="chances").edges == (("b", "y", 0.25, 1),)
    with pytest.raises(InstanceError, match="no sheet named 'Offers'; the sheets are 'Sheet', 'Edges'"):
        read(saved(book), "a", sheet="Offers")


def test_a_cell_in_the_far_corner_does_not_fill_the_memory():
    with pytest.raises(InstanceError, match="limit"):
        read(with_rows(b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'), "a.xlsx")


def test_the_memory_is_guarded(monkeypatch):
    monkeypatch.setattr(reader, "_MAX_MEGABYTES", 200)
    assert len(read(saved(workbook(HEADER, ["a", "x", 0.5, 1])), "a.xlsx").edges) == 1
    with pytest.raises(InstanceError, match="more than 200 MB of memory"):
        read(with_rows(b'<row r="100000"><c r="GR100000"><v>1</v></c></row>'), "a.xlsx")
