// The overview's tables, and the controls.

function showOrder({ items, links, sizes, nodes }) {
  const figure = (name) => (i) => links[i][name];
  const [[, id], [, between]] = LINK;
  const hasParallels = bundles.some((members) => members.length > 1);
  const linkName = (i) => (hasParallels ? `${between(i)} (${id(i)})` : between(i));
  byId("order").append(
    table("To buy", [["What", (item) => item[0]], ["Count", (item) => item[1]], ["Price", (item) => item[2]]], items),
    table(linksTitle("Links"), [
      ["Link", linkName], ["Installed", figure("installed")], ["Bought", figure("bought")],
      ["Needed", figure("needed")], ["Used", figure("utilisation"), "bar"],
      ["Modules", (i) => links[i].modules || NaN, "line"],
    ], [...links.keys()], { pick: showLink, sortBy: 2 }),
  );
  byId("ends").append(table("New modules that end at each node", [
    ["Node", (node) => plan.names[node]], ...sizes.map((size, i) => [`Of ${size}`, (node) => nodes[node][i]]),
  ], [...nodes.keys()].filter((node) => total(nodes[node])), { pick: showNode }));
}

// The tables that follow the choice of service and period.
function showTraffic() {
  const routes = plan.routes.filter(isChosen), unserved = plan.unserved.filter(isChosen);
  const toSource = { pick: (item) => showNode(item.source) }, starting = plan.names.map(() => []);
  for (const item of [...routes, ...unserved]) starting[item.source].push(item);
  byId("left-out").replaceChildren(
    table("Unserved: no path at all", [
      SOURCE, ["Target", ({ target }) => plan.names[target] ?? "any server"], UNITS, ...LABELS,
    ], unserved, { ...toSource, sortBy: 2 }),
    table("Exposed: cannot survive every failure", [
      SOURCE, UNITS, ...LABELS, ["To", (route) => plan.names[endOf(route, route.working)]],
      ["Lost with", (route) => route.exposed.map((f) => plan.failures[f].name).join(", ")],
    ], routes.filter((route) => route.exposed.length), { ...toSource, sortBy: 1 }),
  );
  byId("nodes").replaceChildren(table("Nodes", [
    ["Node", (node) => plan.names[node]], [`${AMOUNT} from here`, (node) => peakUnits(starting[node])],
  ], [...plan.names.keys()], { pick: showNode, sortBy: 1 }));
  byId("routes").replaceChildren(table("Routes", [SOURCE, UNITS, ...LABELS, ...PATHS], routes, toSource));
  const segments = plan.lightpaths.filter(([, route]) => isChosen(plan.routes[route]));
  byId("lightpaths").replaceChildren(table("Lightpaths", [
    ["Lightpath", (s) => s[0]], ["Role", (s) => s[2]], ["Wavelength", (s) => s[3]], ["THz", (s) => s[4].toFixed(2)],
    ["km", (s) => inKm(kmOf(s[5]))], ["Path", (s) => pathText({ source: tail(s[5][0]) }, s[5]), "line"],
  ], segments, { pick: ([, route]) => showNode(plan.routes[route].source) }));
}

// The spectrum takes the place of the map.
function showSpectrum(isShown) {
  document.body.classList.toggle("spectrum", isShown);
  byId("show-spectrum").setAttribute("aria-pressed", isShown);
}

function offerChoice(kind, names) {
  const select = Object.assign(byId(kind), { hidden: names.length < 2 });
  names.forEach((name, i) => select.append(new Option(name, i)));
  select.onchange = () => {
    chosen[kind] = select.value ? Number(select.value) : null;
    showTraffic();
    showAgain();
  };
}

showTraffic();
byId("servers").append(table(inVolume ? "Servers (volume)" : "Servers", [
  ["Server", ([node]) => plan.names[node]], ["Normal load", (s) => s[1]], ["Worst case", (s) => s[2]],
], plan.servers, { pick: ([node]) => showNode(node), sortBy: 1 }));
if (plan.order) showOrder(plan.order);
byId("links").append(table(linksTitle(plan.order ? "Working and spare" : "Links"), LINK, [...plan.links.keys()], { pick: showLink, sortBy: 4 }));

offerChoice("service", plan.services.map(({ name }) => name));
offerChoice("period", plan.periods);
plan.failures.forEach((failure, i) => byId("failure").append(new Option(failure.name, i)));
byId("failure").onchange = ({ target }) => (target.value ? showFailure(Number(target.value)) : showOverview());
byId("show-spectrum").hidden = !byId("spectrum").children.length;
byId("show-spectrum").onclick = () => showSpectrum(!document.body.classList.contains("spectrum"));
byId("zoom-in").onclick = () => map.zoom(1.6);
byId("zoom-out").onclick = () => map.zoom(1 / 1.6);
byId("reset").onclick = () => { map.showAll(); showOverview(); };
document.onkeydown = (event) => { if (event.key === "Escape") showOverview(); };
