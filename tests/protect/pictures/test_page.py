"""The HTML page, in a real browser."""

import shutil
from collections import Counter

import networkx as nx
import pytest
from helpers import small_order
from shared_files import DATA

import anycast_protect as ap

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    if BROWSER is None:
        pytest.skip("needs Chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=OFFLINE)


@pytest.fixture
def show(browser, tmp_path):
    page, errors, requests = browser.new_page(offline=True, has_touch=True), [], []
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
    """The lines under a row, such as its paths, follow its cells."""
    found = []
    for line in page.locator(f"div:has(> h3:text-is('{title}')) tbody tr").all_inner_texts():
        if "\t" in line:
            found.append(line.split("\t"))
        else:
            found[-1].append(line.partition(": ")[2])
    return found


LINKS = "Links (units, both directions)"


def test_a_link_says_why_it_has_its_capacity(show, eu):
    page, (i, link) = show(eu), max(enumerate(eu.links), key=lambda entry: entry[1].forward.spare)
    page.click(f'[data-cut="{i}"]')
    assert page.inner_text("#detail h2").startswith(f"Link {link.id} (")
    arc = link.forward
    assert rows(page, "Capacity")[0][1:] == [str(n) for n in (arc.working, arc.spare, arc.total)]
    crossing = Counter()
    for route in eu.routes:
        if link.id in route.working.links:
            crossing[route.working] += route.units
    shown = sorted(row[:2] for row in rows(page, "Working paths that cross it"))
    assert shown == sorted([path.nodes[0], str(units)] for path, units in crossing.items())
    name = f"{link.source} → {link.target}"
    assert (
        sum(int(row[1]) for row in rows(page, f"The backups that fill the spare of {name}"))
        == arc.spare
    )
    page.click(".reason button")
    assert page.inner_text("#detail h2").startswith(f"Failure of {arc.sized_by} (")
    assert [name, link.id, str(arc.spare), str(arc.spare), "100%"] in rows(
        page, "Spare capacity in use"
    )


def test_a_link_can_be_cut(show, eu):
    page = show(eu)
    page.click('[data-cut="40"]')
    page.click("text=Cut this link")
    assert page.inner_text("#detail h2") == "Failure of link L41 (Vienna - Zagreb)"
    moved = [route for route in eu.routes if "L41" in route.working.links]
    assert moved
    assert sorted([*row[:3], row[-1]] for row in rows(page, "Requests that move")) == sorted(
        [
            r.source,
            str(r.units),
            " → ".join(dict.fromkeys([r.working.nodes[-1], r.backup.nodes[-1]])),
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
    assert sorted(row[-2] for row in rows(page, "Routes from here")) == sorted(expected) != []
    km = {r["working_path"].replace(">", "→"): r["working_km"] for r in eu.route_records()}
    for _, shown, delay, _, path, _ in rows(page, "Routes from here"):
        assert (shown, float(delay)) == (
            f"{km[path]:,.0f}",
            pytest.approx(km[path] / 200, abs=0.006),
        )


def test_tables_sort_by_number_both_ways(show, eu):
    page = show(eu)
    for descending in (True, False):
        page.click("#links th:has-text('Spare')")
        spare = [int(row[3]) for row in rows(page, LINKS)]
        assert spare == sorted((link.spare for link in eu.links), reverse=descending)


def test_names_stay_text_in_the_page(show, hostile):
    page = show(hostile)
    page.click('[data-node="0"]')
    assert page.inner_text("#detail h2") == hostile.spec.nodes["A"]
    page.select_option("#failure", "0")
    assert rows(page, "Requests that move")[0][:3] == [
        hostile.spec.nodes["A"],
        "2",
        hostile.spec.nodes["B"],
    ]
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
    assert ["A \N{EN DASH} B", "20", "50", "60", "86%", "1 x 50"] in rows(
        page, "Links (volume, one direction)"
    )
    assert ["A", "1", "1"] in rows(page, "New modules that end at each node")


def test_five_hundred_nodes(show):
    grid = nx.grid_2d_graph(25, 20)
    nx.set_node_attributes(grid, {node: node for node in grid}, "pos")
    servers = [node for node in grid if node[0] % 6 == node[1] % 6 == 2]
    page = show(ap.solve(grid, servers=servers, requests=2000, method="h2"))
    assert len(rows(page, LINKS)) == 100
    assert page.locator("[data-name]:visible").count() == len(servers)
    page.click("#links .more")
    assert len(rows(page, LINKS)) == grid.size()
    page.click("#links tbody tr")
    assert rows(page, "Working paths that cross it")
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


def test_everything_is_listed_and_parallel_links_can_be_told_apart(show, pacific):
    page = show(pacific)
    assert len(rows(page, "Unserved: no path at all")) == 12
    assert rows(page, "Exposed: cannot survive every failure") == [
        ["M", "1", "T", "link L5 (L - M)"]
    ]
    assert " more" not in page.inner_text("#side")
    page.dispatch_event('[data-cut="0"]', "click")
    assert [row[0] for row in sorted(rows(page, "Choose one (units, both directions)"))] == [
        "L0",
        "L1",
        "L2",
    ]
    page.click("#detail tr:has-text('L1')")
    page.click("text=Cut this link")
    assert page.inner_text("#detail h2") == "Failure of link L1 (S - T)"


def view(page):
    return [float(value) for value in page.get_attribute("#map svg", "viewBox").split()]


def test_the_keyboard_reaches_links_and_moves_the_map(show, eu):
    page = show(eu)
    whole = view(page)
    page.focus("#reset")
    for key in ("Tab", "+", "ArrowRight"):
        page.keyboard.press(key)
    left, _, width, _ = view(page)
    assert width < whole[2] and left + width / 2 > whole[2] / 2
    page.focus("#links tbody tr")
    row = page.evaluate("document.activeElement.innerText")
    for key in ("Enter", "Tab", "Enter"):
        page.keyboard.press(key)
    assert page.inner_text("#detail h2").startswith("Failure of link")
    page.keyboard.press("Escape")
    assert page.evaluate("document.activeElement.innerText") == row


def test_a_phone_needs_no_sideways_scrolling_and_can_pinch(show, eu):
    page = show(eu)
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    session, whole = page.context.new_cdp_session(page), view(page)
    for kind, apart in (("touchStart", 20), ("touchMove", 40), ("touchMove", 60), ("touchEnd", 0)):
        fingers = [{"x": 180 + side * apart, "y": 250, "id": side + 1} for side in (-1, 1) if apart]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert view(page)[2] == pytest.approx(whole[2] / 3, rel=0.05)
    assert page.is_visible("#summary")
    page.tap("#links tbody tr")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.is_visible(".reason, #detail .actions")


def test_a_service_and_a_period_can_be_chosen(show, operator):
    page = show(operator)
    page.select_option("#service", label="video")
    page.select_option("#period", label="evening")
    own = [r for r in operator.routes if (r.service, r.period) == ("video", "evening")]
    assert sorted(row[:4] for row in rows(page, "Routes")) == sorted(
        [route.source, str(10 * route.units), "video", "evening"] for route in own
    )
    used = {link for route in own for link in route.working.links}
    assert page.locator(".overlay [data-arc]").count() == 2 * len(used)  # up and down


def test_a_link_says_which_period_and_failure_size_it(show, operator):
    page, replayed = show(operator), 0
    for i, link in enumerate(operator.links):
        if arc := link.forward if link.forward.sized_by else None:
            page.evaluate(f"showLink({i})")
            reason = page.inner_text(".reason:visible >> nth=0")
            assert f"failure of {arc.sized_by} (" in reason and f"period {arc.sized_in}" in reason
            page.click(".reason button >> nth=0")
            full = [link.id, f"{10 * arc.spare:,}", f"{10 * arc.spare:,}", "100%"]
            assert [f"{link.source} → {link.target}", *full] in rows(page, "Spare capacity in use")
            replayed += 1
    assert replayed > 5


def test_a_plain_plan_offers_no_such_choice(show, eu):
    page = show(eu)
    assert not page.is_visible("#service") and not page.is_visible("#period")


_CLIPPED = """() => {
  const frame = document.querySelector("#map svg").getBoundingClientRect();
  return [...document.querySelectorAll("#map text:not(.hidden)")].filter((text) => {
    const box = text.getBoundingClientRect();
    return box.width && (box.left < frame.left || box.right > frame.right);
  }).map((text) => text.textContent);
}"""
_TOO_WIDE = """() => [...document.querySelectorAll("#detail .scroll")]
  .filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.innerText)"""


@pytest.mark.parametrize("width", [320, 390, 1100])
def test_no_label_is_clipped_and_no_column_is_cut_off(show, operator, width):
    page = show(operator)
    page.set_viewport_size({"width": width, "height": 740})
    page.click("#reset")
    assert page.is_visible("#map text:text-is('Lisboa')")
    assert page.evaluate(_CLIPPED) == []
    for view in ("showLink(1)", "showNode(2)", "showFailure(1)"):
        page.evaluate(view)
        assert page.evaluate(_TOO_WIDE) == [] == page.evaluate(_CLIPPED)
    path, table = (page.locator(f"#detail {part}").first for part in (".path td", "table"))
    assert path.bounding_box()["width"] == pytest.approx(table.bounding_box()["width"], abs=2)


def test_the_spectrum_takes_the_place_of_the_map(show):
    page = show(ap.load_result(DATA / "plan-v6.json"))
    assert page.locator("#lightpaths tbody tr.pick:not(.path)").count() == 10
    assert "191.40" in page.inner_text("#lightpaths") and not page.is_visible("#spectrum svg")
    page.click("#show-spectrum")
    assert page.is_visible("#spectrum svg") and not page.is_visible("#map")
    page.select_option("#failure", "0")
    assert page.is_visible("#map")


def test_without_wavelengths_there_is_no_spectrum(show):
    assert not show(ap.load_result(DATA / "plan-v1.json")).is_visible("#show-spectrum")
