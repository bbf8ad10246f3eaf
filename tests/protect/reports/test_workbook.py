"""`-o order.xlsx`, read with another library than wrote it."""

import openpyxl
import pytest
from helpers import network, run, small_order

import anycast_protect as ap


def written(result, folder):
    result.write(folder / "order.xlsx")
    return openpyxl.load_workbook(folder / "order.xlsx")


def records(sheet):
    """Down to the total."""
    titles, *rows = sheet.iter_rows(values_only=True)
    rows = rows[: next((i for i, row in enumerate(rows) if not any(row)), len(rows))]
    return [dict(zip(titles, row, strict=True)) for row in rows]


def test_an_order_lists_its_items_and_where_they_go(tmp_path):
    book = written(small_order(tmp_path), tmp_path)
    assert book.sheetnames == ["Order", "Links", "Nodes", "Routes", "Options"]
    assert [
        (r["Item"], r["Count"], r["Unit price"], r["Price"]) for r in records(book["Order"])
    ] == [
        ("Modules of 50", 1, 3, 3),
        ("Modules of 200", 1, 5, 5),
        ("Build link A-C (A - C)", 1, 2, 2),
        ("Open site C", 1, 10, 10),
        ("Total", None, None, 20),
    ]
    links = {row["Link"]: row for row in records(book["Links"])}
    shown = ("Needed", "Installed", "Bought", "Modules of 50", "Price")
    assert [links["L0"][title] for title in shown] == [60, 20, 50, 1, 3]
    assert (links["A-C"]["Candidate"], links["Total"]["Price"]) == ("built", 10)
    assert records(book["Nodes"])[-1]["Ends of 200"] == 2
    assert sum(row["Volume"] for row in records(book["Routes"])) == 60
    assert ("modules", "50:3,200:5") in book["Options"].iter_rows(values_only=True)
    assert {sheet.freeze_panes for sheet in book} == {"A2"}
    assert book["Order"]["E2"].number_format == "#,##0"


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"cost": "km", "modules": "4:1.5,16:4.25"},
        {"server_cost": 2.5, "site_cost": 7, "keep_sites": "B"},
        {"protection": "restoration", "routing": "continuous"},
        {"installed": "km"},
    ],
    ids=str,
)
def test_the_lines_add_up_to_the_cost(options, tmp_path):
    ring = network("AB BC CD DA AC", km=[10, 20, 35, 40, 55])
    result = ap.solve(ring, servers="B,D", demands={"A": 7, "C": 5}, method="search", **options)
    *lines, total = records(written(result, tmp_path)["Order"])
    assert sum(line["Price"] for line in lines) == pytest.approx(result.cost)
    assert total["Price"] == result.cost
    for line in lines if result.cost else ():
        assert line["Price"] == pytest.approx(line["Count"] * line["Unit price"])


def test_routes_say_their_service_and_period(operator, tmp_path):
    routes = records(written(operator, tmp_path)["Routes"])
    assert sorted((r["Service"], r["Period"], r["Volume"]) for r in routes) == sorted(
        (route.service, route.period, 10 * route.units) for route in operator.routes
    )


def test_names_stay_text(tmp_path):
    names = ["=1+1", "<r><t>x</t></r>", "http://example.org", "007", "{=A1}"]
    ring = network("AB BC CD DE EA")
    for node, name in zip(ring.nodes, names, strict=True):
        node.label = name
    book = written(ap.solve(ring, servers="B", demands={"A": 1}), tmp_path)
    assert [row["Node"] for row in records(book["Nodes"])] == names
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert not any(cell.hyperlink for cell in cells)


def test_a_cell_that_excel_would_cut_short_is_refused(tmp_path):
    pair = network("AB AB")
    pair.nodes[0].label = "x" * 40_000
    with pytest.raises(ap.InputError, match="40,000 characters"):
        ap.solve(pair, servers="B", demands={"A": 1}).write(tmp_path / "order.xlsx")
    assert not (tmp_path / "order.xlsx").exists()


def test_a_saved_plan_gives_the_same_workbook(tmp_path):
    run("solve", "eu-base", "--requests", 9, "-o", "plan.json", "-o", "one.xlsx", cwd=tmp_path)
    run("convert", "plan.json", "two.xlsx", cwd=tmp_path)
    one, two = (openpyxl.load_workbook(tmp_path / f"{name}.xlsx") for name in ("one", "two"))
    for name in ("Links", "Nodes", "Routes"):
        assert records(one[name]) == records(two[name]) != []
    assert "cannot be read back" in run("verify", "one.xlsx", cwd=tmp_path, status=2).stderr
