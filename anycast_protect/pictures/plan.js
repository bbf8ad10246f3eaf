// The plan's data, what follows from it, and the columns in which it is shown.

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan").textContent);
const DUST = 1e-5;

const tail = (arc) => plan.links[arc >> 1].ends[arc & 1];
const head = (arc) => tail(arc ^ 1);
const endOf = (route, path) => (path.length ? head(path.at(-1)) : route.source);
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const unitsOf = (routes) => total(routes.map((route) => route.units));
const kmOf = (path) => (hasLengths ? total(path.map((arc) => plan.links[arc >> 1].km ?? NaN)) : NaN);
const hasLengths = plan.links.some((link) => link.km !== null);
const rounded = (value, digits) => Number(value.toFixed(digits));
const inKm = (km) => rounded(km, km < 10 ? 2 : 0);
const inMs = (km) => rounded(km * plan.msPerKm, 2);

const arcText = (arc) => `${plan.names[tail(arc)]} → ${plan.names[head(arc)]}`;
const endsText = (link) => plan.links[link].ends.map((node) => plan.names[node]).join(" – ");
const pathText = (route, path) => [route.source, ...path.map(head)].map((n) => plan.names[n]).join(" → ");

// For each link, all that join the same two nodes.
const bundles = (() => {
  const between = new Map();
  return plan.links.map((link, i) => {
    const key = String([...link.ends].sort());
    if (!between.has(key)) between.set(key, []);
    between.get(key).push(i);
    return between.get(key);
  });
})();

// The arc of the bundle's first link that runs the same way.
function drawnArc(arc) {
  const first = 2 * bundles[arc >> 1][0];
  return first + (tail(first) !== tail(arc));
}

const occupied = (path) => path.flatMap((arc) => (plan.symmetric ? [arc, arc ^ 1] : [arc]));

function loadOn(routes, path, arcOf = (arc) => arc) {
  const load = new Map();
  for (const route of routes) {
    for (const arc of occupied(route[path]).map(arcOf)) load.set(arc, (load.get(arc) ?? 0) + route.units);
  }
  return [...load].map(([arc, units]) => ({ arc, units }));
}

// For a table that shows only one of a route's two paths.
function mergedBy(role, routes) {
  const merged = new Map();
  for (const route of routes) {
    const key = String(route[role]);
    merged.set(key, { ...route, units: route.units + (merged.get(key)?.units ?? 0) });
  }
  return [...merged.values()];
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

const pathColumns = (heading, role) => [
  [heading, (route) => pathText(route, route[role])],
  ["km", (route) => inKm(kmOf(route[role]))],
  ["ms", (route) => inMs(kmOf(route[role]))],
];
const SOURCE = ["Source", (route) => plan.names[route.source]];
const UNITS = ["Units", (route) => route.units];
const WORKING_PATH = pathColumns("Working path", "working");
const BACKUP_PATH = pathColumns(plan.reroutes ? "Detour" : "Backup", "backup");
const STRETCH = ["Times the shortest", (route) => rounded(kmOf(route.working) / (route.shortest || NaN), 2)];
const PATHS = [...WORKING_PATH, STRETCH, ...(plan.reroutes ? [] : BACKUP_PATH)];
const LINK = [
  ["Link", (i) => plan.links[i].id],
  ["Between", endsText],
  ["Working", (i) => total(plan.links[i].working)],
  ["Spare", (i) => total(plan.links[i].spare)],
  ["Total", (i) => total(plan.links[i].working) + total(plan.links[i].spare)],
  ["km", (i) => inKm(kmOf([2 * i]))],
];

