// The plan's data, what follows from it, and the columns in which it is shown.

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan").textContent);
const DUST = 1e-5 * plan.unit;

// With --unit, every amount is a volume.
const inVolume = plan.unit !== 1;
const AMOUNT = inVolume ? "Volume" : "Units";
const amount = (value, kind = "") =>
  (inVolume ? `a ${kind} volume of ${count(value)}` : `${count(value)} ${kind} unit${value === 1 ? "" : "s"}`).replace("  ", " ");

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

// A plan without services or periods has one of each, with no name.
const protectionOf = (route) => plan.services[route.service].protection;
const isRerouting = ({ protection }) => protection === "restoration" || protection === "reconfiguration";
const reroutes = (route) => isRerouting(plan.services[route.service]);
const hasOwnBackup = (route) => protectionOf(route) === "dedicated" && String(route.backup) !== String(route.working);
const [DETOUR, WAYS] = !plan.services.some(isRerouting) ? ["Backup", "backups"]
  : plan.services.every(isRerouting) ? ["Detour", "detours"] : ["Backup or detour", "backups or detours"];

// What the reader has chosen to see; null is all.
const chosen = { service: null, period: null };
const isOfService = ({ service }) => (chosen.service ?? service) === service;
const isChosen = (item) => isOfService(item) && (chosen.period ?? item.period) === item.period;
const during = (period) => (plan.periods[period] ? ` in period ${plan.periods[period]}` : "");

function byPeriod(items) {
  const groups = plan.periods.map(() => []);
  for (const item of items) groups[item.period].push(item);
  return groups;
}
const routesIn = byPeriod(plan.routes);

// Periods never occur at once, so their units do not add up.
const peakUnits = (items) => Math.max(...byPeriod(items).map(unitsOf));

// By arc, the capacity that these routes take on one of their two paths, in the period that takes most.
function loadOn(routes, role, arcOf = (arc) => arc) {
  const highest = new Map();
  for (const together of byPeriod(routes)) {
    const load = new Map();
    for (const route of together) {
      plan.services[route.service].amounts.forEach((amount, against) => {
        for (const arc of amount ? route[role].map((step) => arcOf(step ^ against)) : []) {
          load.set(arc, (load.get(arc) ?? 0) + amount * route.units);
        }
      });
    }
    for (const [arc, units] of load) highest.set(arc, Math.max(units, highest.get(arc) ?? 0));
  }
  return highest;
}

const takes = (route, role, arc) =>
  plan.services[route.service].amounts.some((amount, against) => amount && route[role].includes(arc ^ against));
const loadOf = (routes, role, arc) => loadOn(routes.filter((route) => takes(route, role, arc)), role).get(arc) ?? 0;

// For a table that shows only one of a route's two paths.
function mergedBy(role, routes) {
  const merged = new Map();
  for (const route of routes) {
    const key = String([route.service, route.period, route[role]]);
    merged.set(key, { ...route, units: route.units + (merged.get(key)?.units ?? 0) });
  }
  return [...merged.values()];
}

// Each detour counts as a route with that backup. What rerouted units leave behind is reused.
function outcomeOf(failure, period) {
  const isNow = (r) => plan.routes[r].period === period;
  const [hit, cut] = [failure.moved, failure.lost].map((list) => list.filter(isNow));
  const detours = failure.detours.filter(([r]) => isNow(r)), carried = new Map();
  for (const [r, units] of detours) carried.set(r, (carried.get(r) ?? 0) + units);
  const stranded = [...carried]
    .map(([r, units]) => ({ ...plan.routes[r], units: plan.routes[r].units - units }))
    .filter((route) => route.units > DUST);
  const diverted = detours
    .map(([r, units, backup]) => ({ ...plan.routes[r], units, backup }))
    .filter((route) => String(route.backup) !== String(route.working));
  const moved = [...hit.map((r) => plan.routes[r]).filter((route) => !reroutes(route)), ...diverted];
  const lost = [...cut.map((r) => plan.routes[r]), ...stranded];
  return { moved, lost, freed: loadOn([...moved, ...lost].filter(reroutes), "working") };
}

// For each arc that moved units take, how much of its spare is in use. Beside other services' units,
// that counts the dedicated backups which stand by.
function spareInUse({ moved, freed }, period) {
  const staying = routesIn[period].filter((route) => protectionOf(route) !== "preemptible");
  const isMoved = new Set(moved), working = loadOn(staying, "working");
  const standing = loadOn(plan.services.length > 1 ? staying.filter((r) => hasOwnBackup(r) && !isMoved.has(r)) : [], "backup");
  return [...loadOn(moved, "backup")].map(([arc, units]) => {
    const link = plan.links[arc >> 1], spare = link.spare[arc & 1];
    const load = (working.get(arc) ?? 0) + (standing.get(arc) ?? 0) + units - (freed.get(arc) ?? 0);
    const used = load - link.working[arc & 1];
    return { arc, used, spare, fill: used < DUST ? 0 : Math.abs(used - spare) < DUST ? 1 : used / spare };
  });
}

const pathColumns = (heading, role) => [
  ["km", (route) => inKm(kmOf(route[role]))],
  ["ms", (route) => inMs(kmOf(route[role]))],
  [heading, (route) => pathText(route, route[role]), "line"],
];
const SOURCE = ["Source", (route) => plan.names[route.source]];
const UNITS = [AMOUNT, (route) => route.units];
const LABELS = [
  ["Service", (route) => plan.services[route.service].name ?? NaN],
  ["Period", (route) => plan.periods[route.period] ?? NaN],
];
const WORKING_PATH = pathColumns("Working path", "working");
const BACKUP_PATH = pathColumns(DETOUR, "backup");
const STRETCH = ["Times the shortest", (route) => rounded(kmOf(route.working) / (route.shortest || NaN), 2)];
const withLength = (km) => (Number.isNaN(km) ? "" : ` (${count(inKm(km))} km, ${count(inMs(km))} ms)`);
const PATHS = [
  ...WORKING_PATH, STRETCH,
  ["Backup", (route) => (reroutes(route) ? NaN : pathText(route, route.backup) + withLength(kmOf(route.backup))), "line"],
];

// A link's working or spare capacity: that of its fuller direction, or of both together.
function capacityOf(i, kind) {
  const { working, spare, [kind]: own } = plan.links[i];
  return plan.oneDirection ? own[Number(working[1] + spare[1] > working[0] + spare[0])] : total(own);
}
const LINK = [
  ["Link", (i) => plan.links[i].id],
  ["Between", endsText],
  ["Working", (i) => capacityOf(i, "working")],
  ["Spare", (i) => capacityOf(i, "spare")],
  ["Total", (i) => capacityOf(i, "working") + capacityOf(i, "spare")],
  ["km", (i) => inKm(kmOf([2 * i]))],
];
const linksTitle = (title) => `${title} (${plan.forLinks})`;
