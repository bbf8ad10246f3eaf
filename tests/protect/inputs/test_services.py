"""Tables of services, and traffic by service and period."""

import pytest
from helpers import OPERATOR, OPERATORS_TRAFFIC, network, run

import anycast_protect as ap
from anycast_protect.plugin import FEATURES, Method

RING = network("AB BC CD DA")
SERVICES = "service,servers,scheme,down\nvideo,C,spr-a,8\nleased,,csp,1\n"
HEADER = "source,target,service,period,units\n"


def solve(folder, rows, services=SERVICES, **options):
    (folder / "services.csv").write_text(services)
    (folder / "demands.csv").write_text(rows)
    files = {name: folder / f"{name}.csv" for name in ("services", "demands")}
    return ap.solve(RING, **files, **{"periods": "period"} | options)


def traffic(plan):
    return {(d.source, d.service, d.period): d.units for d in plan.spec.demands}


def test_periods_may_be_rows_columns_files_or_mappings(tmp_path):
    expected = {("A", "video", "day"): 1, ("A", "video", "night"): 3, ("B", "leased", "day"): 2}
    rows = "A,,video,day,1\nA,,Video,night,3\nB,D,leased,Day,2\n"
    assert traffic(solve(tmp_path, HEADER + rows)) == expected
    wide = "source,target,service,day,night\nA,,video,1,3\nB,D,leased,2,\n"
    assert traffic(solve(tmp_path, wide, periods="day,night")) == expected
    files = {"day": "A,,video,1\nB,D,leased,2\n", "night": "A,,video,3\n"}
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text("source,target,service,units\n" + text)
    paths, services = [tmp_path / f"{name}.csv" for name in files], tmp_path / "services.csv"
    assert traffic(ap.solve(RING, services=services, demands=paths, periods="files")) == expected
    nested = {"video": {"A": {"day": 1, "night": 3}}, "leased": {("B", "D"): {"day": 2}}}
    plan = ap.solve(RING, services=services, demands=nested, periods=["day", "night"])
    assert traffic(plan) == expected


def test_an_empty_cell_takes_the_commands_option(tmp_path):
    services = "service,servers,protection\nvideo,,\nbulk,B,none\n"
    rows = HEADER + "A,,video,day,1\nA,,bulk,day,1\n"
    plan = solve(tmp_path, rows, services, servers="C", protection="dedicated", max_hops=3)
    assert [(s.servers, s.protection, s.max_hops) for s in plan.spec.services] == [
        (("C",), "dedicated", 3),
        (("B",), "none", 3),
    ]


@pytest.mark.parametrize(
    ("row", "services", "file", "words"),
    [
        ("A,,vidoe,day,1", SERVICES, "demands", "'vidoe' is none of the services"),
        ("A,C,video,day,1", SERVICES, "demands", "has a target, but any server"),
        ("A,,leased,day,1", SERVICES, "demands", "has no target"),
        ("A,,video,,1", SERVICES, "demands", "period"),
        ("A,,video,day,1", SERVICES.replace(",C,", ",Z,"), "services", "'Z'"),
        ("A,,video,day,1", SERVICES.replace("spr-a", "spra"), "services", "scheme"),
        ("A,,video,day,1", SERVICES.replace(",8", ",0.5"), "services", "whole"),
        ("A,,video,day,1", SERVICES.replace(",C,", ",,"), "services", "has no servers"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, services, file, words):
    with pytest.raises(ap.InputError, match=words) as caught:
        solve(tmp_path, f"{HEADER}{row}\nB,D,leased,day,2\n", services)
    assert caught.value.file.endswith(f"{file}.csv") and caught.value.place == "line 2"


def test_without_the_options_a_notice_names_them(tmp_path):
    (tmp_path / "d.csv").write_text(HEADER + "A,C,x,day,1\nA,C,x,night,2\n")
    plan = ap.solve(RING, demands=tmp_path / "d.csv", scheme="csp")
    assert plan.to_dict()["format_version"] == 1 and plan.spec.demands[0].units == 3
    assert "--services" in (notices := " ".join(plan.notices)) and "--periods 'period'" in notices


def test_preemptible_traffic_needs_other_services():
    with pytest.raises(ap.InputError, match="rides on the spare of other services"):
        ap.solve(RING, servers="C", demands={"A": 1}, protection="preemptible")


@pytest.mark.parametrize("method", ["ilp", "cg", "cg-mip", "h1", "h2"])
def test_the_papers_methods_refuse(method):
    with pytest.raises(ap.UnsupportedError, match="services"):
        ap.solve(OPERATOR, **OPERATORS_TRAFFIC, method=method)
    with pytest.raises(ap.UnsupportedError, match="periods"):
        ap.solve(RING, servers="C", demands={"A": {"day": 1}}, periods=["day"], method=method)


def test_so_does_an_older_plugin_that_accepts_everything():
    class Older(Method):
        features = frozenset(FEATURES)

        def refusal(self, problem):
            return None

        def solve(self, problem, run):
            raise AssertionError("it was asked")

    with pytest.raises(ap.UnsupportedError, match="periods"):
        ap.solve(OPERATOR, **OPERATORS_TRAFFIC, method=Older())


def test_the_summary_has_a_row_for_each_service():
    flags = [part for name, value in OPERATORS_TRAFFIC.items() for part in (f"--{name}", value)]
    lines = [line.split()[:5] for line in run("solve", OPERATOR, *flags).stdout.splitlines()]
    assert ["video", "shared", "spr-a", "1:8", "230"] in lines
    assert ["bulk", "preemptible", "spr-a", "1:0", "900"] in lines


def test_an_sndlib_time_series_has_no_links_and_may_lack_pairs(tmp_path):
    nodes = "".join(
        f'<node id="{n}"><coordinates><x>0</x><y>0</y></coordinates></node>' for n in "ABCD"
    )
    for name, pairs in {"0000": ["AC", "BD"], "0005": ["AC"]}.items():
        demands = "".join(
            f'<demand id="{s}_{t}"><source>{s}</source><target>{t}</target>'
            "<demandValue>2.0</demandValue></demand>"
            for s, t in pairs
        )
        (tmp_path / f"{name}.xml").write_text(
            '<network xmlns="http://sndlib.zib.de/network" version="1.0"><networkStructure>'
            f'<nodes coordinatesType="pixel">{nodes}</nodes><links/></networkStructure>'
            f"<demands>{demands}</demands></network>"
        )
    plan = ap.solve(RING, demands=sorted(tmp_path.iterdir()), periods="files", scheme="csp")
    assert set(traffic(plan)) == {("A", None, "0000"), ("B", None, "0000"), ("A", None, "0005")}
