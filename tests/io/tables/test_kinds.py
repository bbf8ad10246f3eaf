"""One network, written in the ways that tables go wrong."""

import pytest
from openpyxl.styles import Font
from openpyxl.worksheet.table import Table

from sndlib_io import InputError, read_demands, read_network
from sndlib_io.tables.formats import shown

ROWS = [["Bonn", "Ulm", 340], ["Ulm", "Kiel", 700], ["Kiel", "Trier", 560], ["Trier", "Bonn", 120]]
HEADER = ["From", "To", "km"]


def text(header, row="{a},{b},{km}", before="", after=""):
    rows = (
        row.format(a=a, b=b, km=km, m=km * 1000, n=n, next=n + 1)
        for n, (a, b, km) in enumerate(ROWS, 1)
    )
    return "\n".join(filter(None, [before, header, *rows, after]))


def links(network):
    def km(link):
        return next(filter(None, map(link.attributes.get, ("length_km", "km", "Length"))))

    return [[link.source, link.target, km(link)] for link in network.links]


def checks(network):
    return " ".join(notice for notice in network.notices if notice.startswith("Check"))


@pytest.mark.parametrize(
    "content",
    [
        text("From,To,Route length [km]"),
        text("From,To,Span_length_m", "{a},{b},{m}"),
        text("Von;Nach;Länge (m)", "{a};{b};{m},0"),
        text("From,To,Strecke in km"),
        text("From,To,routeKm"),
        text("From,To,km", before="Source,Lengths by OTDR"),
        text("From,To,Length / km"),
        text("From,To,Length (m),Air distance (km)", '{a},{b},"{m:,}",1'),
        text("From,To,Span (miles),Span (km)", "{a},{b},1,{km}"),
        text("From,To,Length", "{a},{b},{m}", after="Note: all lengths are in metres"),
        text("From,To,Length,Capacity\nname,name,m,Gb/s", "{a},{b},{m},100"),
        text("Start,End,Fibre\nsite,site,length (km)"),
        text("Device A,Port A,Device B,Port B,km", "{a},p{n},{b},p{next},{km}"),
        text("From,To,km", after="Total,4 links,1720 km\nAverage,,430\nChecked by planning"),
        text("From,To,Cost per km,Loss (dB/km),Depth (m),Fibre km", "{a},{b},3,0.2,1.5,{km}"),
        text("From,To,Route", "{a},{b},{km}km"),
        text("From,To,Length,Unit", "{a},{b},{m},Meters"),
        text("From,To,Length (km),UoM", "{a},{b},{m},m"),
        text("From,To,Length\n,,m", "{a},{b},{m}"),
        text("From,To,Length\n-,-,[m]", "{a},{b},{m}"),
        text("From,To,Fibre,\n,,km,pairs", "{a},{b},{km},12"),
        text("A end,,Z end,,Length (km)\nSite,Port,Site,Port,", "{a},p{n},{b},q{n},{km}"),
        text("Nr,Von,Nach,km", "{n},{a},{b},{km}", before="Netzplan"),
        text("Estado,Origen,Destino,Distancia", "ok,{a},{b},{km}", after="Suma,,,1720"),
        text("Source,From,To,km", "survey,{a},{b},{km}"),
        text("From,To,km,Target", "{a},{b},{km},Q{n} 2027"),
        text("From,To,km", after="Gesamt,,1720"),
        text("From,To,km", after=",,1720"),
        text("From,To,km", after="Total:,4,1720\n* measured by OTDR\nSource: survey"),
        text("From,To,km", "{a},{b},{km}\n{a} Total,,{km}", after="Grand Total,,1720"),
    ],
)
def test_one_network(saved, content):
    network = read_network(saved(content))
    assert links(network) == ROWS
    assert "ids" in checks(network) or not checks(network)


def test_a_total_in_an_unknown_word_is_told_by_its_figures(saved):
    network = read_network(saved(text("From,To,km", after="Kokku,4,1720")))
    assert links(network) == ROWS and "line 6: 'Kokku,4,1720' adds up" in checks(network)
    assert "Left out 'Kokku' (line 6)" in network.notices[0]
    with pytest.raises(InputError, match="no node 'Kiell'"):
        read_demands(saved("City,Gb/s\nBonn,1\nUlm,2\nKiell,3"), network)
    assert len(read_demands(saved("City,Gb/s\nBonn,1\nUlm,2\nKiel,3"), network)) == 3


def test_a_node_may_be_called_total(saved):
    network = read_network(saved("From,To\nTotal,Ulm\nUlm,Kiel\nKiel,Total"))
    assert len(read_demands(saved("City,Gb/s\nUlm,1\nKiel,2\nTotal,3"), network)) == 3


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        (
            text("From,To,km", after="Links,4 in all,1"),
            "line 6: 'Links,4 in all,1' is read as a link",
        ),
        (text("From,To,km", "n{n},{b},{km}"), "no name under 'From' (n1, n2, n3 and 1 more)"),
        (
            text("From,To,km", before="Bonn,Kiel,500"),
            "(line 1) may be data, but is above the header",
        ),
    ],
)
def test_signs_of_a_misreading(saved, content, doubt):
    assert doubt in checks(read_network(saved(content)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (text("From,To,Length,Length unit", "{a},{b},{km},versts"), "line 2: .* 'versts'"),
        (text("From,To,km", after=",Ulm,5"), "line 6: the source cell is empty"),
        (text("From,To,km", after="Lyon"), "line 6: the target cell is empty"),
    ],
)
def test_refusals(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_network(saved(content))


def test_no_row_vanishes(saved):
    network = read_network(saved(text("From,To,km", after="# Bonn,Kiel,500")))
    assert "4 rows" in network.notices[0] and "Left out '# Bonn' (line 6)" in network.notices[0]


def strike(*cells):
    return lambda book: [setattr(book["T"][cell], "font", Font(strike=True)) for cell in cells]


def test_what_is_crossed_out(saved):
    rows = [[*HEADER, "Old km"], *([*row, 1] for row in ROWS), ["Bonn", "Kiel", 5, None]]
    network = read_network(saved({"T": rows}, strike("A6", "B6", *(f"D{n}" for n in range(1, 6)))))
    assert links(network) == ROWS and "rows 6; columns D." in checks(network)
    with pytest.raises(InputError, match="crossed out in C3, but the rest of its row is not"):
        read_network(saved({"T": rows}, strike("C3")))


def test_notes_beside_a_table(saved):
    rows = [HEADER, [*ROWS[0], None, "to be measured"], *ROWS[1:], [None] * 4 + ["ask the carrier"]]
    network = read_network(saved({"T": rows}))
    assert links(network) == ROWS and "Left out 'ask the carrier' (row 6)" in network.notices[0]


def test_several_tables_on_one_sheet(saved):
    traffic = [["City", "Gb/s"], ["Ulm", 4], ["Kiel", 5], ["Kõik", 9], []]
    rows = [[*row, None, *more] for row, more in zip([HEADER, *ROWS], traffic, strict=True)]

    def tables(book):
        book["Plan"].add_table(Table(displayName="Fibres", ref="A1:C5"))
        book["Plan"].add_table(Table(displayName="Forecast", ref="E1:F4", totalsRowCount=1))

    network = read_network(path := saved({"Plan": rows}, tables))
    assert links(network) == ROWS and not checks(network)
    assert network.demands == read_demands(f"{path}#plan/forecast", network)
    assert [demand.value for demand in network.demands] == [4, 5]


@pytest.mark.parametrize("code", ['0 "m"', r"#,##0\ \m", '#,##0.0," km"'])
def test_a_unit_in_the_number_format(saved, code):
    def formatted(book):
        for cell in book["T"]["C"]:
            cell.number_format = code

    rows = [["From", "To", "Length"], *([a, b, km * 1000] for a, b, km in ROWS)]
    assert links(read_network(saved({"T": rows}, formatted))) == ROWS


@pytest.mark.parametrize(
    ("number", "code", "expected"),
    [
        (3, "000", "003"),
        (3, '"N-"00', "N-03"),
        (1003, "00-000", "01-003"),
        (2.46, "0", "2.46"),
        (0.5, "0%", "0.5"),
        (100 * 1.1, "General", "110"),
        (1500, "#,##0,", "1500"),
        (1 / 3, "h:mm", "8:00"),
        (5 / 6, "h:mm AM/PM", "8:00 PM"),
        (1, "[h]:mm", "24:00"),
        (46143, "[$-409]mmm\\-yy;@", "May-26"),
        (46143, "dd.mm", "2026-05-01"),
        (46143.5, "hh:mm", "2026-05-01 12:00"),
    ],
)
def test_a_number_as_the_sheet_shows_it(number, code, expected):
    assert shown(number, code) == expected


def test_markup_that_is_called_xls(tmp_path):
    rows = "".join(f"<tr><td>{a}<td><b>{b}</b><td><s>1</s>{km}" for a, b, km in ROWS)
    header = "<tr><th rowspan=2>From<th rowspan=2>To<th>Length<tr><th>km"
    (path := tmp_path / "export.xls").write_text(f"<html><table>{header}{rows}</table>")
    assert links(read_network(path)) == ROWS
