"""A workbook's cells read as its user sees them."""

import datetime

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from sndlib_io import InputError, Network, Node, read_demands, read_network
from sndlib_io.tables.book import read_book

NETWORK = Network(nodes=[Node("A"), Node("B"), Node("C")])
TRAFFIC = {"T": [["source", "units"], ["A", 5], ["B", 7]]}


def cells(path):
    return [line.cells for line in read_book(path, []).sheets[0].lines()]


def volumes(path, notices=None):
    return [demand.value for demand in read_demands(path, NETWORK, notices)]


def test_kinds_of_cell(saved):
    rich = CellRichText("Kö", TextBlock(InlineFont(b=True), "ln"))
    row = [rich, 7.0, 1e-7, True, datetime.date(2026, 5, 1), " a_x000D_b ", 430]

    def with_unit(book):
        book["T"]["G1"].number_format = '0 "km";[Red]0\\d'

    assert cells(saved({"T": [row]}, with_unit)) == [
        ["Köln", "7", "1e-07", "True", "2026-05-01", "a\rb", "430 km"]
    ]


def test_cells_and_rows_without_references(saved):
    patch = {' r="B2"': "", ' r="A3"': "", ' r="B3"': "", '<row r="3"': "<row"}
    assert volumes(saved(TRAFFIC, patch=patch)) == [5, 7]


@pytest.mark.parametrize(
    ("rows", "areas", "expected"),
    [
        ([["x", 1], [None, 2]], ["A1:A2"], [["x", "1"], ["x", "2"]]),
        ([["Title"], ["a", "b"]], ["A1:B1"], [["Title", ""], ["a", "b"]]),
        ([["a", None, "b"], ["c", None, "d"]], ["A1:B1", "A2:B2"], [["a", "b"], ["c", "d"]]),
        ([["a", "b"], [], ["c", "d"]], ["A1:A2", "B1:B2"], [["a", "b"], ["c", "d"]]),
    ],
)
def test_merged_ranges(saved, rows, areas, expected):
    assert cells(saved({"T": rows}, lambda b: [*map(b["T"].merge_cells, areas)])) == expected


def test_far_and_empty_cells_take_no_room(saved):
    def far(book):
        book["T"]["XFD1048576"] = "end"
        for row in range(1, 300):
            book["T"].cell(row, 16_383).font = Font(b=True)
        book["T"].merge_cells("C1:C2")

    found = cells(saved(TRAFFIC, far, {'ref="C1:C2"': 'ref="C1:XFC1048576"'}))
    assert found == [["source", "units", ""], ["A", "5", ""], ["B", "7", ""], ["", "", "end"]]


def test_hidden_rows_and_columns_count(saved):
    def hide(book):
        book["T"].row_dimensions[3].hidden = book["T"].column_dimensions["B"].hidden = True

    assert volumes(saved(TRAFFIC, hide), notices := []) == [5, 7]
    assert [notice.partition("'T', ")[2] for notice in notices[1:]] == [
        "hidden rows count like the others: 3.",
        "hidden columns count like the others: B.",
    ]


def test_a_hidden_sheet_is_read_only_by_name(saved):
    path = saved(
        {"About": [["Notes"]]} | TRAFFIC, lambda b: setattr(b["T"], "sheet_state", "hidden")
    )
    with pytest.raises(InputError, match=r"only by name, as in '.*table#T'"):
        volumes(path)
    assert volumes(f"{path}#T") == [5, 7]


def test_a_file_with_a_number_sign_in_its_name(saved):
    path = saved({"T #2": TRAFFIC["T"]})
    path = path.rename(path.with_name("plan #1.xlsx"))
    assert volumes(path) == volumes(f"{path}#T #2") == [5, 7]


@pytest.mark.parametrize(
    ("value", "flag", "expected"), [("10", "1", [10]), ("0", "0", [0]), ("0", "1", None)]
)
def test_formulas_count_by_their_saved_value(saved, value, flag, expected):
    patch = {"<v></v>": f"<v>{value}</v>", 'fullCalcOnLoad="1"': f'fullCalcOnLoad="{flag}"'}
    path = saved({"T": [["source", "units"], ["A", "=2*5"]]}, patch=patch)
    if expected:
        assert volumes(path) == expected
    else:
        with pytest.raises(InputError, match="no value is saved for the formulas in B2"):
            volumes(path)


def test_faulty_cells_matter_only_where_they_are_read(saved):
    assert volumes(saved({"T": [["source", "units", "note"], ["A", 5, "#N/A"]]})) == [5]
    network = read_network(saved({"T": [["from", "to", "load"], ["A", "B", "=1/0"]]}))
    assert "no option can use the faulty or crossed-out cells in C2" in network.notices[1]
    with pytest.raises(InputError, match=r"C2 \(#N/A\)"):
        read_network(saved({"T": [["from", "to", "srlg"], ["A", "B", "#N/A"]]}))
    with pytest.raises(InputError, match="formulas in B1, A2"):
        volumes(saved({"T": [[None, "=X!A1"], ["=X!A1", 4]]}))


@pytest.mark.parametrize(
    ("patch", "message"),
    [
        ({"<sheetData>": "<a>" * 300 + "</a>" * 300 + "<sheetData>"}, "nested deeper"),
        ({"<worksheet": '<!DOCTYPE w [<!ENTITY e SYSTEM "x">]><worksheet'}, "points outside"),
        ({"<workbook ": '<!DOCTYPE w [<!ENTITY a "b"><!ENTITY e "&a;">]><workbook '}, "plain text"),
        ({'r="B2"': 'r="ZZZ2"'}, "beyond the end"),
        ({'t="n"><v>5': 't="s"><v>-1'}, "cannot be read"),
        ({"</sheetData>": ""}, r"sheet\d.xml\), line 1: the XML is not well-formed"),
    ],
)
def test_damage_and_limits(saved, patch, message):
    with pytest.raises(InputError, match=message):
        volumes(saved(TRAFFIC, patch=patch))
