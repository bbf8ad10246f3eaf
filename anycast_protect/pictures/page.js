// The overview's tables, and the controls.

function showOrder({ items, links, sizes, nodes }) {
  const figure = (name) => (i) => links[i][name];
  const [[, id], [, between]] = LINK;
  const hasParallels = bundles.some((members) => members.length > 1);
  const linkName = (i) => (hasParallels ? `${between(i)} (${id(i)})` : between(i));
  byId("order").append(
    table("To buy", [["What", (item) => item[0]], ["Count", (item) => item[1]], ["Price", (item) => item[2]]], items),
    table("Links, in units", [
      ["Link", linkName], ["Installed", figure("installed")], ["Bought", figure("bought")],
      ...(sizes.length ? [["Modules", (i) => links[i].modules.replaceAll(", ", ",\n")]] : []),
      ["Needed", figure("needed")], ["Utilisation", figure("utilisation"), "bar"],
    ], [...links.keys()], { pick: showLink, sortBy: 2 }),
  );
  byId("ends").append(table("New modules that end at each node", [
    ["Node", (node) => plan.names[node]], ...sizes.map((size, i) => [`Of ${size}`, (node) => nodes[node][i]]),
  ], [...nodes.keys()].filter((node) => total(nodes[node])), { pick: showNode }));
}

const starting = plan.names.map(() => 0);
for (const route of plan.routes) starting[route.source] += route.units;
for (const [source, , units] of plan.unserved) starting[source] += units;
const toSource = (route) => showNode(route.source);

byId("left-out").append(
  table("Unserved: no path at all", [
    ["Source", ([source]) => plan.names[source]], ["Target", ([, target]) => plan.names[target] ?? "any server"],
    ["Units", ([, , units]) => units],
  ], plan.unserved, { pick: ([source]) => showNode(source), sortBy: 2 }),
  table("Exposed: cannot survive every failure", [
    SOURCE, UNITS, ["To", (route) => plan.names[endOf(route, route.working)]],
    ["Lost with", (route) => route.exposed.map((f) => plan.failures[f].name).join(", ")],
  ], plan.routes.filter((route) => route.exposed.length), { pick: toSource, sortBy: 1 }),
);
byId("servers").append(table("Servers", [
  ["Server", ([node]) => plan.names[node]], ["Normal load", (s) => s[1]], ["Worst case", (s) => s[2]],
], plan.servers, { pick: ([node]) => showNode(node), sortBy: 1 }));
if (plan.order) showOrder(plan.order);
byId("links").append(table(plan.order ? "Working and spare" : "Links", LINK, [...plan.links.keys()], { pick: showLink, sortBy: 4 }));
byId("nodes").append(table("Nodes", [
  ["Node", (node) => plan.names[node]], ["Units that start here", (node) => starting[node]],
], [...plan.names.keys()], { pick: showNode, sortBy: 1 }));
byId("routes").append(table("Routes", [SOURCE, UNITS, ...PATHS], plan.routes, { pick: toSource }));

plan.failures.forEach((failure, i) => byId("failure").append(new Option(failure.name, i)));
byId("failure").onchange = ({ target }) => (target.value ? showFailure(Number(target.value)) : showOverview());
byId("zoom-in").onclick = () => map.zoom(1.6);
byId("zoom-out").onclick = () => map.zoom(1 / 1.6);
byId("reset").onclick = () => { map.showAll(); showOverview(); };
document.onkeydown = (event) => { if (event.key === "Escape") showOverview(); };
