// What the page shows: the overview, a failure, or one node's routes.

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan").textContent);
const WORKING = "#1F5FB0", BACKUP = "#E8850C", FULL = "#A84400", CUT = "#D32F2F";

const tail = (arc) => plan.links[arc >> 1].ends[arc & 1];
const head = (arc) => tail(arc ^ 1);
const endOf = (route, path) => (path.length ? head(path.at(-1)) : route.source);
const pathText = (route, path) => [route.source, ...path.map(head)].map((n) => plan.names[n]).join(" → ");
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const unitsOf = (routes) => total(routes.map((route) => route.units));

const SOURCE = ["Source", (route) => plan.names[route.source]];
const UNITS = ["Units", (route) => route.units];
const WORKING_PATH = ["Working path", (route) => pathText(route, route.working)];
const BACKUP_PATH = [plan.reroutes ? "Detour" : "Backup", (route) => pathText(route, route.backup)];
const PATHS = plan.reroutes ? [WORKING_PATH] : [WORKING_PATH, BACKUP_PATH];
const DUST = 1e-5;

const map = networkMap(
  document.querySelector("#map svg"),
  (link) => (link === undefined ? showOverview() : showFailure(Number(link))),
  showNode,
);

function loadOn(routes, path) {
  const load = new Map();
  for (const route of routes) {
    for (const arc of route[path].flatMap((a) => (plan.symmetric ? [a, a ^ 1] : [a]))) {
      load.set(arc, (load.get(arc) ?? 0) + route.units);
    }
  }
  return [...load].map(([arc, units]) => ({ arc, units }));
}

function showDetail(title, ...parts) {
  const back = make("button", "← Overview");
  back.onclick = showOverview;
  byId("detail").replaceChildren(back, make("h2", title), ...parts);
  byId("detail").hidden = false;
  byId("overview").hidden = true;
  byId("side").scrollTop = 0;
}

function showOverview() {
  byId("detail").hidden = true;
  byId("overview").hidden = false;
  byId("failure").value = "";
  map.highlight([]);
}

// Each detour counts as a route with that backup. What their units leave behind is reused.
function outcomeOf(failure) {
  const [hit, lost] = [failure.moved, failure.lost].map((list) => list.map((r) => plan.routes[r]));
  if (!plan.reroutes) return { moved: hit, lost, freed: new Map() };
  const carried = new Map();
  for (const [r, units] of failure.detours) carried.set(r, (carried.get(r) ?? 0) + units);
  const stranded = failure.moved
    .map((r) => ({ ...plan.routes[r], units: plan.routes[r].units - carried.get(r) }))
    .filter((route) => route.units > DUST);
  const moved = failure.detours
    .map(([r, units, backup]) => ({ ...plan.routes[r], units, backup }))
    .filter((route) => String(route.backup) !== String(route.working));
  const freed = loadOn([...moved, ...lost, ...stranded], "working");
  return { moved, lost: [...lost, ...stranded], freed: new Map(freed.map(({ arc, units }) => [arc, units])) };
}

function showFailure(i) {
  const failure = plan.failures[i];
  const { moved, lost, freed } = outcomeOf(failure);
  const relocated = moved.filter((route) => endOf(route, route.working) !== endOf(route, route.backup));
  const arcs = loadOn(moved, "backup").map(({ arc, units }) => {
    const spare = plan.links[arc >> 1].spare[arc & 1], used = units - (freed.get(arc) ?? 0);
    const fill = used < DUST ? 0 : Math.abs(used - spare) < DUST ? 1 : used / spare;
    return { arc, units, used, spare, fill };
  });
  const ways = plan.reroutes ? "detours" : "backups";
  let text = `${count(unitsOf(moved))} units move to their ${ways}`;
  text += plan.servers.length ? `, ${count(unitsOf(relocated))} of them to another server.` : ".";
  if (!moved.length) text = "No request moves.";
  const warnings = [
    lost.length && `${count(unitsOf(lost))} units are lost.`,
    !failure.planned && "The plan was not designed for this failure.",
  ];
  showDetail(
    `Failure of ${failure.name}`,
    make("p", text),
    ...warnings.filter(Boolean).map((warning) => make("p", warning, "warning")),
    make("p", moved.length ? `Arrows are ${ways}: thicker for more units, dark where the spare is full.` : "", "hint"),
    table("Requests that move", [
      SOURCE, UNITS,
      ["From", (route) => plan.names[endOf(route, route.working)]],
      ["To", (route) => plan.names[endOf(route, route.backup)]],
      BACKUP_PATH,
    ], moved, { sortBy: 1 }),
    table("Requests that are lost", [SOURCE, UNITS, WORKING_PATH], lost, { sortBy: 1 }),
    table("Spare capacity in use", [
      ["Arc", ({ arc }) => `${plan.names[tail(arc)]} → ${plan.names[head(arc)]}`],
      ["Link", ({ arc }) => plan.links[arc >> 1].id],
      ["Used", (row) => row.used], ["Spare", (row) => row.spare], ["Full", (row) => row.fill, "bar"],
    ], arcs.filter((row) => row.fill), { sortBy: 4 }),
  );
  byId("failure").value = i;
  const most = arcs.reduce((largest, { units }) => Math.max(largest, units), 1);
  map.highlight([
    ...arcs.map(({ arc, units, fill }) => ({ arc, width: 2 + 4 * units / most, color: fill > 1 ? CUT : fill === 1 ? FULL : BACKUP })),
    ...failure.links.map((link) => ({ arc: 2 * link, color: CUT, width: 3, dashed: true, crossed: true })),
  ], moved.flatMap((route) => [route.source, endOf(route, route.backup)]), failure.site);
}

function showNode(node) {
  const own = plan.routes.filter((route) => route.source === node);
  const served = plan.routes.filter((route) => route.source !== node && endOf(route, route.working) === node);
  const shown = own.some((route) => route.working.length + route.backup.length) ? own : served;
  showDetail(
    plan.names[node],
    make("p", `${count(unitsOf(own))} units start here, and ${count(unitsOf(served))} come here from other nodes.`),
    make("p", !shown.length ? "" : plan.reroutes ? "Working paths are blue. Click a link for the detours round it."
      : "Working paths are blue; backups are orange and dashed.", "hint"),
    table("Routes from here", [UNITS, ...PATHS], own, { sortBy: 0 }),
    table("Routes to here", [UNITS, ...PATHS], served, { sortBy: 0 }),
  );
  byId("failure").value = "";
  map.highlight([
    ...loadOn(plan.reroutes ? [] : shown, "backup").map(({ arc }) => ({ arc, color: BACKUP, width: 3, dashed: true, lane: 2.2 })),
    ...loadOn(shown, "working").map(({ arc }) => ({ arc, color: WORKING, width: 4, lane: 0.6 })),
  ], [node, ...shown.flatMap((route) => [route.source, endOf(route, route.working), endOf(route, route.backup)])]);
}

function showOrder({ items, links, sizes, nodes }) {
  const figure = (name) => (i) => links[i][name];
  const [[, id], [, between]] = LINK;
  const pair = (i) => String([...plan.links[i].ends].sort());
  const hasParallels = new Set(links.map((_, i) => pair(i))).size < links.length;
  const linkName = (i) => (hasParallels ? `${between(i)} (${id(i)})` : between(i));
  byId("order").append(
    table("To buy", [["What", (item) => item[0]], ["Count", (item) => item[1]], ["Price", (item) => item[2]]], items),
    table("Links, in units", [
      ["Link", linkName], ["Installed", figure("installed")], ["Bought", figure("bought")],
      ...(sizes.length ? [["Modules", (i) => links[i].modules.replaceAll(", ", ",\n")]] : []),
      ["Needed", figure("needed")], ["Utilisation", figure("utilisation"), "bar"],
    ], [...links.keys()], { pick: showFailure, sortBy: 2 }),
  );
  byId("ends").append(table("New modules that end at each node", [
    ["Node", (node) => plan.names[node]], ...sizes.map((size, i) => [`Of ${size}`, (node) => nodes[node][i]]),
  ], [...nodes.keys()].filter((node) => total(nodes[node])), { pick: showNode }));
}

byId("servers").append(table("Servers", [
  ["Server", ([node]) => plan.names[node]], ["Normal load", (s) => s[1]], ["Worst case", (s) => s[2]],
], plan.servers, { pick: ([node]) => showNode(node), sortBy: 1 }));
const LINK = [
  ["Link", (i) => plan.links[i].id],
  ["Between", (i) => plan.links[i].ends.map((node) => plan.names[node]).join(" – ")],
];
if (plan.order) showOrder(plan.order);
byId("links").append(table(plan.order ? "Working and spare" : "Links", [
  ...LINK,
  ["Working", (i) => total(plan.links[i].working)],
  ["Spare", (i) => total(plan.links[i].spare)],
  ["Total", (i) => total(plan.links[i].working) + total(plan.links[i].spare)],
], [...plan.links.keys()], { pick: showFailure, sortBy: 4 }));
byId("routes").append(table("Routes", [SOURCE, UNITS, ...PATHS], plan.routes,
  { pick: (route) => showNode(route.source) }));

plan.failures.forEach((failure, i) => byId("failure").append(new Option(failure.name, i)));
byId("failure").onchange = ({ target }) => (target.value ? showFailure(Number(target.value)) : showOverview());
byId("zoom-in").onclick = () => map.zoom(1.6);
byId("zoom-out").onclick = () => map.zoom(1 / 1.6);
byId("reset").onclick = () => { map.showAll(); showOverview(); };
document.onkeydown = (event) => { if (event.key === "Escape") showOverview(); };
