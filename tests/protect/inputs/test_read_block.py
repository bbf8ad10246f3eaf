"""Files as people and programs save them, what is said of them, and --columns."""

import shlex
import shutil

import openpyxl
import pytest
from click.testing import CliRunner
from helpers import ROOT, run

import anycast_protect as ap
from anycast_protect.cli import cli
from anycast_protect.inputs.size import LIMITS

TABLES = ROOT / "tests/data/tables"
KM = "--cost km --unit 10"
GIVEN = f"--servers Aalen,Celle --demands traffic.csv {KM}"
LINKS = (TABLES / "links.csv").read_text().splitlines()[1:]


@pytest.fixture(autouse=True)
def in_the_folder(monkeypatch):
    monkeypatch.chdir(TABLES)


def output(command):
    done = CliRunner().invoke(cli, shlex.split(command), catch_exceptions=False)
    return done.output


def links(tmp_path, header, *columns):
    """The links of links.csv, with further columns."""
    rows = [",".join(cells) for cells in zip(LINKS, *(c.split(",") for c in columns), strict=True)]
    (path := tmp_path / "links.csv").write_text("\n".join([header, *rows]))
    return path


def solve(network, **options):
    usual = {"servers": "Aalen,Celle", "demands": "traffic.csv", "cost": "km", "unit": 10}
    return ap.solve(network, **usual | options)


def above(result):
    return result.summary().partition("Network  ")[0]


@pytest.mark.parametrize(
    ("command", "cost", "said"),
    [
        (f"len-fibre-km.xlsx {KM}", "6,425", "km = 'Fibre length (km)'"),
        (f"len-metres.xlsx {KM}", "6,425", "Converted from m to km"),
        (f"len-miles.xlsx {KM}", "6,425", "Converted from miles to km"),
        (f"struck.xlsx {KM}", "6,425", "crossed out is left out: rows 4"),
        (f"struck-run.xlsx {KM}", "6,425", "text in B2 (read as '40')"),
        (f"two-rows.xlsx {KM}", "6,425", "source = 'A end Site'"),
        (f"unit-row.xlsx {KM}", "6,425", "7 rows"),
        (f"pivot.xlsx {KM}", "6,425", "read as the name above them, in row 3, row 6"),
        (f"nb-cables-unit.csv {GIVEN}", "6,425", "its unit = 'length_unit'"),
        (f"nb-miles.csv {GIVEN}", "6,425", '--columns "id=cid"'),
        (f"nb-import.csv {GIVEN}", "6,425", "source = 'side_a_device'"),
        (f"nb-cell-unit.csv {GIVEN}", "6,425", "km = 'Length'"),
        (f"provenance.csv {GIVEN}", "6,425", "Not used: 'Source'"),
        (f"total-count2.xlsx {GIVEN}", "6,425", "Left out 'Total' (row 9)"),
        (f"xml2003.xls {GIVEN}", "6,425", "7 rows"),
        (f"html.xls {GIVEN}", "6,425", "7 rows"),
        (f"g-ew.xlsx {GIVEN}", "6,425", "East and west differ"),
        (f"g-tail.json {GIVEN}", "6,425", "6 nodes"),
        (f"g-adddrop.json {GIVEN}", "6,425", "5 nodes"),
        (f"g-plain.json --servers 'trx Aalen,trx Celle' --demands traffic.csv {KM}", "6,425", ""),
        (f"g-plain.json --demands g-services.json --scheme csp {KM}", "8,665", "3 requests"),
        (f"zeros.xlsx --servers 003,17 --demands zeros-traffic.csv {KM}", "6,425", "003 - 010"),
        (f"duct.csv {GIVEN}", "6,425", "Check the shared risks: none are known"),
        (f"duct.csv {GIVEN} --columns srlg=Duct", "7,515", "srlg = 'Duct'"),
        (f"links.csv {GIVEN} --srlg srlg-first.csv", "7,515", "in line 3, line 5"),
        (f"links.csv {GIVEN} --srlg srlg-first-n.csv", "7,985", "10 failures"),
        (f"links.csv {GIVEN} --links offers-total.csv", "5,070", "Left out 'Total' (line 4)"),
        (f"links.csv --demands remarks.csv --scheme csp {KM}", "8,665", "Not used: 'Remarks'"),
        (
            f"links.csv --servers Aalen,Celle --demands periods-typo.csv --periods period {KM}",
            "19,275",
            "'day.' is read as 'day'",
        ),
        ("xls_merged.xls --gap 0", "150", "D2:D3"),
        ("xls_hidden_row.xls", "200", "hidden rows count like the others: 2"),
        ("float_noise_volume.xlsx --unit 10", "44", "11 units"),
        ("float_noise_installed.xlsx --unit 10 --installed installed", "0", ""),
        ("two_row_header_grouped.xlsx", "200", "km = 'km'"),
        ("totals_row_nodes.xlsx", "150", "Left out 'Total' (row 6)"),
        ("totals_row_traffic_local.xlsx", "200", "Left out 'Ergebnis' (row 4)"),
        ("time_titles.xlsx --periods 08:00,20:00", "155", "\n20:00 "),
        ("time_cells.xlsx --periods hour", "125", "\n08:00 "),
        ("gnpy_west_only.xlsx --unit 100 --cost km --protection none", "80", "that is 80 km"),
        ("gnpy_ring_twins.xlsx --unit 100 --cost km", "300", "2 nodes, 2 links"),
        ("gnpy_service_no_id.xlsx --unit 100", "3", "left out: sheet 'Service', row 7"),
    ],
)
def test_files_as_they_come(command, cost, said):
    text = output(f"solve {command}")
    assert f" {cost} (" in text.partition("\nCost  ")[2].splitlines()[0]
    assert said in text


@pytest.mark.parametrize(
    ("file", "nodes", "count"),
    [
        *(
            (f, 5, 7)
            for f in ("gephi-edges.csv", "nb-view.csv", "nb-circuits.csv", "ntm-model.csv")
        ),
        *((f"{f}.xlsx", 4, 4) for f in ("two_row_header", "totals_row_links", "lower_case_escape")),
        *((f"{f}.xlsx", 4, 4) for f in ("part_workbook2", "part_case", "module_sheet")),
        ("gnpy_yang_prefix.json", 4, 4),
        ("gnpy_side_note.xlsx", 4, 6),
    ],
)
def test_networks_as_they_come(file, nodes, count):
    network = ap.load_network(file)
    assert (len(network.nodes), len(network.links)) == (nodes, count)


@pytest.mark.parametrize(("file", "km"), [("gnpy_no_types", 110), ("gnpy_no_types_west", 90)])
def test_gnpy_without_types(file, km):
    found = ap.load_network(f"{file}.xlsx").links
    assert [
        k.attributes["length_km"] for k in found if {k.source, k.target} == {"Aare", "Bode"}
    ] == [km]


def test_an_unsaved_formula_in_an_old_workbook():
    with pytest.raises(ap.InputError, match="'Links': no value is saved for the formulas in D2"):
        ap.solve("xls_unsaved_formula.xls", installed="installed")


def test_a_long_notice_goes_into_the_workbook_whole(tmp_path):
    ap.solve("long_notice_xlsx.xlsx", unit=100).write(path := tmp_path / "order.xlsx")
    notes = " ".join(str(v) for k, v, *_ in openpyxl.load_workbook(path)["Options"].values)
    assert notes.count("Amplifier hut") == 930


def test_the_block_comes_last_and_is_all_that_an_ordinary_run_says():
    assert ap.solve("book.xlsx", cost="km", unit=10).summary().split("\n\n")[-1].splitlines() == [
        "Read",
        "  links    book.xlsx, sheet 'Links', 7 rows: source = 'From', target = 'To', "
        "km = 'Length (km)'.",
        "  nodes    book.xlsx, sheet 'Cities', 5 rows: node = 'City', longitude = 'Longitude', "
        "latitude = 'Latitude', server = 'Data centre'.",
        "  traffic  book.xlsx, sheet 'Traffic', 3 rows: source = 'City', volume = 'Gb/s'.",
        "  volumes  Units are volume divided by 10. No rounding was needed.",
    ]
    assert "Note" not in output("solve book.xlsx --cost km --unit 10")


def test_what_an_option_uses_is_not_called_unused(tmp_path):
    book = openpyxl.load_workbook("book.xlsx")
    for name, cells in (("Tray", "a,,b,,,b,a"), ("Price", "1234567"), ("Owner", "xxxxxxx")):
        column, values = book["Links"].max_column + 1, cells.split(",") if "," in cells else cells
        for row, value in enumerate([name, *values], 1):
            book["Links"].cell(row, column, value)
    book.create_sheet("Services").append(["service", "protection"])
    book["Services"].append(["gold", "dedicated"])
    book.create_sheet("Minutes").append(["of the last meeting"])
    book.save(path := tmp_path / "book.xlsx")
    other = shutil.copy(path, tmp_path / "same.xlsx")
    options = {"services": path, "srlg": f"{other}#Links", "cost": "Price", "columns": "srlg=Tray"}
    notices = ap.solve(path, **options).notices
    assert "srlg = 'Tray', cost = 'Price'. Not used: 'Owner'." in notices[0]
    assert [n.rpartition(".xlsx, ")[2] for n in notices if "nothing" in n] == ["sheet 'Minutes'."]
    assert sum(notice.startswith("Read traffic") for notice in notices) == 1


def test_a_sheet_of_traffic_that_is_replaced_is_not_read():
    notices = "\n".join(ap.solve("book.xlsx", requests=3).notices)
    assert "Read traffic" not in notices and "nothing from: book.xlsx, sheet 'Traffic'" in notices


def test_a_table_of_links_is_its_own_table_of_ducts_beside_candidates():
    result = ap.solve(
        "ducts.csv",
        servers="DC",
        requests=3,
        srlg="ducts.csv",
        links="ducts-offers.csv",
        allow_unprotected=True,
    )
    assert result.spec.groups == {"d1": ("L2", "L3")}
    assert "not used" not in "".join(result.notices).lower()


@pytest.mark.parametrize(
    "columns",
    [
        "source=Hier,target=Dort,km=Weg,id=Faser,srlg=Rohr,volume=Gb/s",
        {"source": "hier", "target": "DORT", "km": "Weg (km)", "link": "Faser", "srlg": ["Rohr"]},
    ],
)
def test_columns(tmp_path, columns):
    path = links(
        tmp_path, "Hier,Dort,Weg (km),km,Faser,Rohr", "1,1,1,1,1,1,1", "a,b,c,d,e,f,g", "E,,N,,,N,E"
    )
    result = solve(path, columns=columns)
    assert (result.cost, result.spec.groups) == (7515, {"E": ("a", "g"), "N": ("c", "f")})
    assert above(result) == "" and "Not used: 'km'." in result.notices[0]


def test_columns_in_a_case_file_a_study_and_the_other_commands(tmp_path):
    path = links(tmp_path, "From,To,Weg,Rohr", "E,,N,,,N,E")
    shutil.copy("traffic.csv", tmp_path)
    (case := tmp_path / "case.toml").write_text(
        'network = "links.csv"\nservers = "Aalen,Celle"\ndemands = "traffic.csv"\ncost = "km"\n'
        'unit = 10\n[columns]\nkm = "Weg"\nsrlg = ["Rohr"]\n'
    )
    assert ap.solve(case).cost == 7515
    assert output(f"study {case} -o {tmp_path}/out")
    assert ",7515," in (tmp_path / "out/results.csv").read_text()
    assert "km = 'Weg', srlg = 'Rohr'" in output(
        f"info {path} --columns km=Weg --columns srlg=Rohr"
    )
    output(f"convert {path} {tmp_path}/net.graphml --columns km=Weg")
    solve(tmp_path / "net.graphml").write(plan := tmp_path / "plan.json")
    assert "srlg N" in output(f"verify {plan} --srlg {path} --columns srlg=Rohr")


def test_roles_for_traffic_periods_services_and_what_is_installed(tmp_path):
    (traffic := tmp_path / "t.csv").write_text(
        "Ort,Wann,Art,Min,Max\nBorna,1,a,1,40\nEssen,2,a,1,20"
    )
    (services := tmp_path / "s.csv").write_text("Art,Schutz\na,none")
    columns = "source=Ort,period=Wann,service=Art,volume=Max,protection=Schutz,installed=Lit"
    network = links(tmp_path, "From,To,km,Lit", "0,40,0,0,0,0,0")
    result = solve(network, demands=traffic, services=services, columns=columns)
    assert (result.spec.periods, result.cost) == (("1", "2"), 2 * 320)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("km=Lenght (km)", "no table has. Did you mean 'Length .km.'"),
        ("kn=Length", "has no role 'kn'"),
        ("Length", "Write it like"),
        ("km=To,id=to", "two roles"),
        ("latitude=Length", "which its table has no use for"),
        (["km=Length"], "Give a dictionary"),
    ],
)
def test_bad_columns(columns, message):
    with pytest.raises(ap.InputError, match=message):
        solve("links.csv", cost="hops", columns=columns)


def test_a_refusal_shows_the_columns_that_settle_it(tmp_path):
    (traffic := tmp_path / "t.csv").write_text("City,Low,High\nBorna,10,40\nDorum,5,30\nEssen,5,20")
    with pytest.raises(ap.InputError, match='--columns "volume=Low"'):
        solve("links.csv", demands=traffic)
    with pytest.raises(ap.InputError, match='--columns "km=Weg"'):
        solve(links(tmp_path, "From,To,Weg"))


def test_fallbacks_are_told_above_the_result(tmp_path):
    def told(header, *columns, **options):
        return above(solve(links(tmp_path, header, *columns), nodes="book.xlsx#Cities", **options))

    assert '--columns "km=Weg"' in told("From,To,Weg")
    assert "'Route length', 'Cable length'" in told(
        "From,To,Route length,Cable length", "1,2,3,4,5,6,7"
    )
    assert told("From,To,Capacity") == told("From,To,Weg", columns="ignore=Weg")
    assert "Fallback: Kilometres come from great-circle" in told("From,To,Capacity")
    assert "No length is given for L2" in told("From,To,Price,km", "410,,215,340,470,320,560")
    assert "times the great circles" in told("From,To,Price,Length", ",".join(["400000"] * 7))
    assert told("From,To,km,Duct", "E,,N,,,N,E", columns="ignore=Duct") == ""
    assert '--columns "srlg=Rohr"' in told("From,To,km,Rohr", "E,,N,,,N,E")
    assert "'Shared duct'" in told("From,To,km,srlg,Shared duct", "a,,a,,,,", "E,,N,,,N,E")
    assert told("From,To,km,Status,Duct", "a,a,b,b,c,c,d", "yes,no,yes,,,,") == ""


def test_rounding_that_adds_much_is_a_check():
    assert "a volume of 90 became 120 (+33.3%)" in above(solve("links.csv", unit=40))
    assert above(solve("links.csv", unit=7)) == ""


def test_a_flag_switches_off_what_a_case_file_switches_on(tmp_path):
    (tmp_path / "spur.csv").write_text("source,target\nA,B\nB,C")
    (case := tmp_path / "case.toml").write_text(
        'network = "spur.csv"\nservers = "A"\nrequests = 2\nallow_unprotected = true'
    )
    assert "exposed" in output(f"solve {case}")
    assert "cannot be protected" in run("solve", case, "--no-allow-unprotected", status=1).stderr


@pytest.mark.parametrize(
    "text",
    [
        "from,to,units\nAalen,Borna,1\nAalen,Celle,1\nBorna,Celle,1\nCelle,Essen,1\nEssen,Lyon,1",
        ",Aalen,Borna,Celle\nDorum,1,2,3\nLyon,1,2,3",
    ],
)
def test_too_many_demands_are_refused_before_their_names_are_looked_up(tmp_path, monkeypatch, text):
    monkeypatch.setitem(LIMITS, "demands", 2)
    (path := tmp_path / "t.csv").write_text(text)
    with pytest.raises(ap.UnsupportedError, match="there are over 2 demands"):
        solve("links.csv", demands=path, scheme="csp")
    with pytest.raises(ap.InputError, match="no node 'Lyon'"):  # anycast pools them
        solve("links.csv", demands=path)


def test_nodes_and_shared_risks_may_come_through_a_pipe():
    ducts = (TABLES / "srlg-first.csv").read_text()
    assert "7,515" in run("solve", "links.csv", *GIVEN.split(), "--srlg", "-", input=ducts).stdout
    facts = run("info", "links.csv", "--nodes", "-", input="node,server\nAalen,yes").stdout
    assert "Servers      Aalen" in facts
