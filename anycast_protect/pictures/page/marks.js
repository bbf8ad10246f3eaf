// Routes, links and failures as marks for the map.

const WORKING = "#1F5FB0", BACKUP = "#E8850C", FULL = "#A84400", CUT = "#D32F2F", CHOSEN = "#1D2733";

// The arc of the first link on its line, that runs the same way.
function drawnArc(arc) {
  const first = 2 * plan.links[arc >> 1].line;
  return first + (tail(first) !== tail(arc));
}

// Thicker for more load.
function arrows(routes, role, colorOf) {
  const load = loadOn(routes, role, drawnArc), most = highest([...load.values()]);
  return [...load].map(([arc, units]) => ({ arc, width: 2 + 4 * units / most, color: colorOf(arc) }));
}

const lanes = (routes, role, look) => [...loadOn(routes, role, drawnArc).keys()].map((arc) => ({ arc, ...look }));
const cutMarks = (failure) =>
  failure.links.map((link) => ({ arc: drawnArc(2 * link), color: CUT, width: 3, dashed: true, crossed: true }));
const chosenMark = (link) => ({ arc: drawnArc(2 * link), color: CHOSEN, width: 7, lane: 0 });
const sitesOf = (failures) => failures.flatMap(({ sites }) => sites);
const areasOf = (failures) => failures.flatMap(({ area }) => area ?? []);

// Both paths of these routes, and their ends.
const routeMarks = (routes) => ({
  arcs: [
    ...lanes(routes.filter(hasBackup), "backup", { color: BACKUP, width: 3, dashed: true, lane: 2.2 }),
    ...lanes(routes, "working", { color: WORKING, width: 4, lane: 0.6 }),
  ],
  involved: routes.flatMap((route) => [route.source, endOf(route, "working"), endOf(route, "backup")]),
});
const routesKey = (routes) =>
  `Working paths are blue${routes.some(hasBackup) ? "; backups are orange and dashed" : ""}.`;

// Circles for the demand of the chosen traffic. Nodes that it neither starts nor may end at are faint.
function chosenNodeMarks(period = chosen.period) {
  if (chosen.service === null && (period === null || plan.periods.length === 1)) return {};
  const items = [...plan.routes, ...plan.unserved], all = demandAt(items);
  const own = demandAt((byPeriod(items)[period] ?? items).filter(isOfService));
  const servers = new Set(plan.servers.map(({ node }) => node)), nodes = [...plan.names.keys()];
  const serving = plan.services[chosen.service]?.servers ?? [...servers];
  const area = (demand, node) => plan.emptyCircle + at(demand, node) || 1;
  return {
    sizes: nodes.map((node) => (servers.has(node) ? 1 : Math.sqrt(area(own, node) / area(all, node)))),
    idle: nodes.filter((node) => !own.has(node) && !serving.includes(node)),
  };
}

