// What the side panel shows in place of the overview: a link, parallel links, a failure or a node.

const WORKING = "#1F5FB0", BACKUP = "#E8850C", FULL = "#A84400", CUT = "#D32F2F", CHOSEN = "#1D2733";

const map = networkMap(byId("map"), (line) => (Number.isNaN(line) ? showOverview() : showBundle(line)), showNode);
let origin = null;  // where the reader left the overview
let showAgain = showOverview;  // the present view, for when another service or period is chosen

function showDetail(title, ...parts) {
  const heading = Object.assign(make("h2", title), { tabIndex: -1 });
  const { activeElement } = document, isInPanel = byId("side").contains(activeElement);
  origin ??= { focus: isInPanel ? activeElement : null, side: byId("side").scrollTop, page: scrollY };
  byId("detail").replaceChildren(button("← Overview", showOverview), heading, ...parts.filter(Boolean));
  setDetailed(true);
  showSpectrum(false);
  byId("side").scrollTop = 0;
  scrollTo(0, 0);
  if (activeElement.tagName !== "SELECT") heading.focus({ preventScroll: true });
}

function showOverview() {
  setDetailed(false);
  showAgain = showOverview;
  showChoice();
  if (origin?.focus) {
    origin.focus.focus({ preventScroll: true });
    byId("side").scrollTop = origin.side;
    scrollTo(0, origin.page);
  }
  origin = null;
}

// Where only some traffic is chosen, the map shows its working paths in place of the capacities.
function showChoice() {
  const isAll = chosen.service === null && chosen.period === null, routes = isAll ? [] : plan.routes.filter(isChosen);
  const whose = chosen.service === null ? "" : ` of ${plan.services[chosen.service].name}`;
  const peak = chosen.period === null && plan.periods.length > 1 ? ", each arc at its peak" : during(chosen.period);
  byId("choice").hidden = isAll;
  byId("choice").textContent = `The arrows are the working load${whose}${peak}: thicker for more. The tables of nodes and routes list only this traffic.`;
  map.highlight(arrows(loadOn(routes, "working", drawnArc), () => WORKING));
}

function arrows(load, colorOf) {
  const most = [...load.values()].reduce((largest, units) => Math.max(largest, units), 1);
  return [...load].map(([arc, units]) => ({ arc, width: 2 + 4 * units / most, color: colorOf(arc) }));
}
const lanes = (routes, role, look) => [...loadOn(routes, role, drawnArc).keys()].map((arc) => ({ arc, ...look }));

function setDetailed(isDetailed) {
  byId("detail").hidden = !isDetailed;
  byId("overview").hidden = isDetailed;
  byId("failure").value = "";
  document.body.classList.toggle("detailed", isDetailed);
}

function actions(...buttons) {
  const row = make("div", undefined, "actions");
  row.append(...buttons);
  return row;
}

const cutMarks = (failure) =>
  failure.links.map((link) => ({ arc: drawnArc(2 * link), color: CUT, width: 3, dashed: true, crossed: true }));
const chosenMark = (link) => ({ arc: drawnArc(2 * link), color: CHOSEN, width: 7, lane: 0 });
const sitesOf = (failures) => failures.map((failure) => failure.site).filter((site) => site !== null);

function showBundle(first) {
  const members = bundles[first];
  if (members.length === 1) return showLink(first);
  showAgain = () => showBundle(first);
  showDetail(
    `${endsText(first)}: ${members.length} parallel links`,
    table(linksTitle("Choose one"), LINK.filter(([heading]) => heading !== "Between"), members, { pick: showLink }),
  );
  map.highlight([chosenMark(first)], plan.links[first].ends);
}

// Why an arc has its spare; with periods, also why it has none.
function reasonFor(arc) {
  const link = plan.links[arc >> 1], spare = link.spare[arc & 1], cause = link.sizedBy[arc & 1];
  const period = link.sizedIn[arc & 1] ?? 0, box = make("div", undefined, "reason");
  const who = `${arcText(arc)} holds ${amount(spare, "spare")}`;
  const crossing = (routes) => routes.filter((route) => takes(route, "backup", arc));
  let routes = crossing(routesIn[period].filter(hasOwnBackup));
  if (spare < DUST) {
    if (!during(period) || !link.working[arc & 1]) return null;
    box.append(make("p", `${arcText(arc)} is sized by the normal traffic${during(period)}. No failure needs more.`));
  } else if (cause !== null) {
    const failure = plan.failures[cause], { moved, freed } = outcomeOf(failure, period);
    routes = [...new Set([...routes, ...crossing(moved)])];
    const sent = loadOf(moved, "backup", arc);
    const less = freed.has(arc) ? `, which sends ${count(sent)} this way and takes ${count(freed.get(arc))} off it` : "";
    box.append(
      make("p", `${who} for the failure of ${failure.name}${during(period)}${less}. No failure needs more.`),
      actions(button(`Replay the failure of ${failure.name}`, () => showFailure(cause, arc >> 1, period))),
    );
  } else if (routes.length) {
    box.append(make("p", `${who}${during(period)}. Under dedicated protection every backup has its own, so no one failure sets that.`));
  } else {
    box.append(make("p", `${who}, which no failure needs.`));
  }
  const columns = [SOURCE, UNITS, ...LABELS, ...BACKUP_PATH];
  return [box, table(`The ${WAYS} that fill the spare of ${arcText(arc)}`, columns, mergedBy("backup", spare < DUST ? [] : routes), { sortBy: 1 })];
}

// A row for each period, and a column for each service.
function sharesOf(link, routes) {
  if (plan.services.length * plan.periods.length === 1) return null;
  const groups = byPeriod(routes), load = (some) => loadOf(some, "working", 2 * link) + loadOf(some, "working", 2 * link + 1);
  return table(`Working load (${AMOUNT.toLowerCase()}, both directions)`, [
    ["Period", (period) => plan.periods[period] ?? NaN],
    ...plan.services.map(({ name }, service) => [name, (period) => (name ? load(groups[period].filter((route) => route.service === service)) : NaN)]),
    ["All", (period) => load(groups[period])],
  ], [...groups.keys()]);
}

function showLink(i) {
  const link = plan.links[i], arcs = [2 * i, 2 * i + 1], order = plan.order?.links[i];
  const all = plan.routes.filter((route) => route.working.some((arc) => arc >> 1 === i));
  const crossing = mergedBy("working", all.filter(isChosen));
  showAgain = () => showLink(i);
  const reasons = arcs.map(reasonFor).filter(Boolean);
  const facts = [
    order?.isRejected && "It is a candidate, and the plan does not build it.",
    `It holds ${count(capacityOf(i, "working"))} working and ${count(capacityOf(i, "spare"))} spare (${plan.forLinks}).`,
    order && `It needs ${count(order.needed)} of ${count(order.installed)} installed and ${count(order.bought)} new${order.modules ? ` (${order.modules})` : ""}.`,
    link.km !== null && `${count(inKm(link.km))} km, ${count(inMs(link.km))} ms one way.`,
    !all.length && "No working path crosses it.",
  ];
  showDetail(
    `Link ${link.id} (${endsText(i)})`,
    make("p", facts.filter(Boolean).join(" ")),
    ...reasons.map(([box]) => box),
    actions(
      button("Cut this link", () => showFailure(i, i)),
      ...(bundles[i].length > 1 ? [button(`All ${bundles[i].length} parallel links`, () => showBundle(bundles[i][0]))] : []),
    ),
    make("p", "On the map, the working paths that cross it are blue, and the failures that set its spare are red.", "hint"),
    table("Capacity", [
      ["Direction", arcText], ["Working", (arc) => link.working[arc & 1]], ["Spare", (arc) => link.spare[arc & 1]],
      ["Total", (arc) => link.working[arc & 1] + link.spare[arc & 1]],
    ], arcs),
    all.length && sharesOf(i, all),
    table("Working paths that cross it", [SOURCE, UNITS, ...LABELS, ...WORKING_PATH], crossing, { sortBy: 1, pick: (route) => showNode(route.source) }),
    ...reasons.map(([, routes]) => routes),
  );
  const causes = link.sizedBy.filter((cause) => cause !== null).map((cause) => plan.failures[cause]);
  map.highlight([
    chosenMark(i),
    ...lanes(crossing, "working", { color: WORKING, width: 3, lane: 1.5 }),
    ...causes.flatMap(cutMarks),
  ], [...link.ends, ...crossing.map((route) => route.source)], sitesOf(causes));
}

function hardestPeriod(failure) {
  const units = byPeriod([...failure.moved, ...failure.lost].map((r) => plan.routes[r]).filter(isOfService)).map(unitsOf);
  return units.indexOf(Math.max(...units));
}

// `from` is the link that the reader came from, if any.
function showFailure(i, from = i < plan.links.length ? i : null, period = chosen.period ?? hardestPeriod(plan.failures[i])) {
  const failure = plan.failures[i], outcome = outcomeOf(failure, period), arcs = spareInUse(outcome, period);
  const isDropped = (route) => protectionOf(route) === "preemptible";
  const moved = outcome.moved.filter(isOfService), lost = outcome.lost.filter((route) => isOfService(route) && !isDropped(route));
  const dropped = unitsOf(routesIn[period].filter((route) => isOfService(route) && isDropped(route)));
  const relocated = moved.filter((route) => endOf(route, route.working) !== endOf(route, route.backup));
  const endsOf = (route) => [endOf(route, route.working), endOf(route, route.backup)];
  showAgain = () => showFailure(i, from);
  let text = `It moves ${amount(unitsOf(moved))} to ${WAYS}`;
  text += plan.servers.length ? `, and ${count(unitsOf(relocated))} of that to another server.` : ".";
  if (!moved.length) text = lost.length ? "No request moves." : "It hits no working path, so no request moves.";
  const warnings = [
    lost.length && `It loses ${amount(unitsOf(lost))}.`,
    !failure.planned && "The plan was not designed for this failure.",
  ];
  showDetail(
    `Failure of ${failure.name}${during(period)}`,
    make("p", text),
    dropped && make("p", `It may drop ${amount(dropped, "preemptible")}.`),
    ...warnings.filter(Boolean).map((warning) => make("p", warning, "warning")),
    from !== null && actions(button(`Why link ${plan.links[from].id} has its capacity`, () => showLink(from))),
    moved.length && make("p", `Arrows are ${WAYS}: thicker for more, dark where the spare is full.`, "hint"),
    table("Requests that move", [
      SOURCE, UNITS, LABELS[0],
      [plan.servers.length ? "Server" : "Target", (route) => [...new Set(endsOf(route))].map((end) => plan.names[end]).join(" → ")],
      ...BACKUP_PATH,
    ], moved, { sortBy: 1 }),
    table("Requests that are lost", [SOURCE, UNITS, LABELS[0], ...WORKING_PATH], lost, { sortBy: 1 }),
    table("Spare capacity in use", [
      ["Arc", ({ arc }) => arcText(arc)],
      ["Link", ({ arc }) => plan.links[arc >> 1].id],
      ["Used", (row) => row.used], ["Spare", (row) => row.spare], ["Full", (row) => row.fill, "bar"],
    ], arcs.filter((row) => row.fill), { sortBy: 4, pick: ({ arc }) => showLink(arc >> 1) }),
  );
  byId("failure").value = i;
  const fullest = new Map();
  for (const { arc, fill } of arcs) fullest.set(drawnArc(arc), Math.max(fill, fullest.get(drawnArc(arc)) ?? 0));
  const colorOf = (fill) => (fill > 1 ? CUT : fill === 1 ? FULL : BACKUP);
  map.highlight([
    ...arrows(loadOn(moved, "backup", drawnArc), (arc) => colorOf(fullest.get(arc))),
    ...cutMarks(failure),
  ], moved.flatMap((route) => [route.source, endOf(route, route.backup)]), sitesOf([failure]));
}

function showNode(node) {
  const routes = plan.routes.filter(isChosen), own = routes.filter((route) => route.source === node);
  const served = routes.filter((route) => route.source !== node && endOf(route, route.working) === node);
  const shown = own.some((route) => route.working.length + route.backup.length) ? own : served;
  const leftOut = plan.unserved.filter((demand) => demand.source === node && isChosen(demand)), unserved = peakUnits(leftOut);
  const when = chosen.period === null && plan.periods.length > 1 ? ", at the most" : during(chosen.period);
  showAgain = () => showNode(node);
  const fatal = [...new Set(own.flatMap((route) => route.exposed))];
  showDetail(
    plan.names[node],
    make("p", `It is the source of ${amount(peakUnits([...own, ...leftOut]))}, and receives ${count(peakUnits(served))} from other nodes${when}.`),
    unserved && make("p", `There is no path at all for ${amount(unserved)}.`, "warning"),
    fatal.length && make("p", `It is exposed to ${fatal.map((f) => plan.failures[f].name).join(", ")}.`, "warning"),
    shown.length && make("p", shown.every(reroutes) ? "Working paths are blue. Cut a link for the detours round it."
      : "Working paths are blue; backups are orange and dashed.", "hint"),
    table("Routes from here", [UNITS, ...LABELS, ...PATHS], own, { sortBy: 0 }),
    table("Routes to here", [UNITS, ...LABELS, ...PATHS], served, { sortBy: 0 }),
    table(linksTitle("Its links"), LINK, [...plan.links.keys()].filter((i) => plan.links[i].ends.includes(node)), { pick: showLink, sortBy: 4 }),
  );
  map.highlight([
    ...lanes(shown.filter((route) => !reroutes(route)), "backup", { color: BACKUP, width: 3, dashed: true, lane: 2.2 }),
    ...lanes(shown, "working", { color: WORKING, width: 4, lane: 0.6 }),
  ], [node, ...shown.flatMap((route) => [route.source, endOf(route, route.working), endOf(route, route.backup)])]);
}

