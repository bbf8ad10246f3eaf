"""SVG and PNG maps, and the HTML page in a real browser."""

import shutil
from collections import Counter

import networkx as nx
import pytest
from helpers import network, small_order
from lxml import etree
from matplotlib.image import imread

import anycast_protect as ap

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
HOSTILE = [
    "<script>window.hacked=1</script>",
    '"><img src=x onerror="window.hacked=1">',
    r"$\x$ <!--",
]


@pytest.fixture(scope="module")
def hostile():
    ring = network("AB BC CA")
    ring.name = "</title>" + HOSTILE[0]
    for node, label in zip(ring.nodes, HOSTILE, strict=True):
        node.label = label
    return ap.solve(ring, servers="B", demands={"A": 2})


def test_svg_has_the_map_and_its_legend(tmp_path, eu):
    eu.write(tmp_path / "plan.svg")
    picture = etree.parse(tmp_path / "plan.svg")
    texts = {text.text: float(text.get("y")) for text in picture.iter("{*}text")}
    assert texts["Oslo"] < texts["Paris"] < texts["Athens"] < texts["Share that is spare"]
    assert texts.keys() >= {*eu.spec.nodes, "server", "unused"}
    widths = {
        int(p.get("data-link")): float(p.get("stroke-width"))
        for p in picture.xpath("//*[@data-link]")
    }
    by_capacity = sorted(range(41), key=lambda i: eu.links[i].total)
    assert [widths[i] for i in by_capacity] == sorted(widths.values())


def test_png_shows_the_servers(tmp_path, eu):
    eu.write(tmp_path / "plan.png")
    pixels = (imread(tmp_path / "plan.png")[..., :3] * 255).round()
    assert (pixels == (0xC2, 0x18, 0x5B)).all(axis=2).sum() > 6 * 30**2


def test_names_stay_text_in_svg_and_png(tmp_path, hostile):
    hostile.write(tmp_path / "plan.svg")
    hostile.write(tmp_path / "plan.png")
    picture = etree.parse(tmp_path / "plan.svg")
    assert set(HOSTILE) <= {title.text for title in picture.iter("{*}title")}
    assert not list(picture.iter("{*}script", "{*}img"))


@pytest.fixture(scope="module")
def browser():
    if BROWSER is None:
        pytest.skip("needs Chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=OFFLINE)


@pytest.fixture
def show(browser, tmp_path):
    page, errors, requests = browser.new_page(offline=True), [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))

    def load(result):
        result.write(tmp_path / "plan.html")
        page.goto((tmp_path / "plan.html").as_uri())
        return page

    yield load
    page.close()
    assert not errors and len(requests) == 1


def rows(page, title):
    lines = page.locator(f"div:has(> h3:text-is('{title}')) tbody tr").all_inner_texts()
    return [line.split("\t") for line in lines]


def test_clicking_a_link_cuts_it(show, eu):
    page = show(eu)
    page.click('[data-cut="40"]')
    assert page.inner_text("#detail h2") == "Failure of link L41 (Vienna - Zagreb)"
    moved = [route for route in eu.routes if "L41" in route.working.links]
    assert moved
    assert sorted(rows(page, "Requests that move")) == sorted(
        [
            r.source,
            str(r.units),
            r.working.nodes[-1],
            r.backup.nodes[-1],
            " → ".join(r.backup.nodes),
        ]
        for r in moved
    )
    load = Counter()
    for route in moved:
        for u, v in nx.utils.pairwise(route.backup.nodes):
            load[f"{u} → {v}"] += route.units
    arcs = rows(page, "Spare capacity in use")
    assert {arc: int(used) for arc, _, used, *_ in arcs} == load
    assert all(
        abs(100 * int(used) / int(spare) - int(full[:-1])) <= 0.5 for *_, used, spare, full in arcs
    )
    assert page.locator(".overlay [data-arc]").count() == len(load) + 1
    page.keyboard.press("Escape")
    assert page.is_visible("#summary") and not page.locator(".overlay *").count()


def test_clicking_a_source_shows_its_routes(show, eu):
    page = show(eu)
    page.click(f'[data-node="{list(eu.spec.nodes).index("Athens")}"]')
    expected = [" → ".join(r.working.nodes) for r in eu.routes if r.source == "Athens"]
    assert sorted(row[1] for row in rows(page, "Routes from here")) == sorted(expected) != []


def test_tables_sort_by_number_both_ways(show, eu):
    page = show(eu)
    for descending in (True, False):
        page.click("#links th:has-text('Spare')")
        spare = [int(row[3]) for row in rows(page, "Links")]
        assert spare == sorted((link.spare for link in eu.links), reverse=descending)


def test_names_stay_text_in_the_page(show, hostile):
    page = show(hostile)
    page.click('[data-node="0"]')
    assert page.inner_text("#detail h2") == HOSTILE[0]
    page.select_option("#failure", "0")
    assert rows(page, "Requests that move")[0][:3] == [HOSTILE[0], "2", HOSTILE[1]]
    assert page.evaluate("window.hacked") is None
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


def test_the_page_says_what_to_order(show, tmp_path):
    page = show(small_order(tmp_path))
    assert rows(page, "To buy") == [
        ["Modules of 50", "1", "3"],
        ["Modules of 200", "1", "5"],
        ["Build link A-C (A - C)", "1", "2"],
        ["Open site C", "1", "10"],
    ]
    assert ["2", "5", "1 x 50", "6", "86%"] in [row[1:] for row in rows(page, "Links, in units")]
    assert ["A", "1", "1"] in rows(page, "New modules that end at each node")


def test_five_hundred_nodes(show):
    grid = nx.grid_2d_graph(25, 20)
    nx.set_node_attributes(grid, {node: node for node in grid}, "pos")
    servers = [node for node in grid if node[0] % 6 == node[1] % 6 == 2]
    page = show(ap.solve(grid, servers=servers, requests=2000, method="h2"))
    assert len(rows(page, "Links")) == 100
    assert page.locator("[data-name]:visible").count() == len(servers)
    page.click("#links tbody tr")
    assert rows(page, "Requests that move")
    page.click("#zoom-in", click_count=2)
    assert page.locator("[data-name]:visible").count() == 500


@pytest.mark.parametrize("routing", ["integer", "continuous"])
def test_the_page_replays_detours(show, routing):
    plan = ap.solve(
        "eu-base", requests=60, protection="reconfiguration", routing=routing, method="search"
    )
    page = show(plan)
    for i, link in list(enumerate(plan.links))[::6]:
        page.select_option("#failure", str(i))
        detours = [
            " → ".join(detour.path.nodes)
            for route in plan.routes
            for detour in route.detours
            if detour.failure == f"link {link.id}" and detour.path != route.working
        ]
        assert sorted(row[-1] for row in rows(page, "Requests that move")) == sorted(detours)
        assert not page.locator("#detail .warning").count()
