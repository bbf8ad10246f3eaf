// What the side panel shows in place of the overview: a link, parallel links, a failure or a node.

const WORKING = "#1F5FB0", BACKUP = "#E8850C", FULL = "#A84400", CUT = "#D32F2F", CHOSEN = "#1D2733";
const WAYS = plan.reroutes ? "detours" : "backups";

const map = networkMap(byId("map"), (line) => (Number.isNaN(line) ? showOverview() : showBundle(line)), showNode);
let origin = null;  // where the reader left the overview

function showDetail(title, ...parts) {
  const heading = Object.assign(make("h2", title), { tabIndex: -1 });
  const { activeElement } = document, isInPanel = byId("side").contains(activeElement);
  origin ??= { focus: isInPanel ? activeElement : null, side: byId("side").scrollTop, page: scrollY };
  byId("detail").replaceChildren(button("← Overview", showOverview), heading, ...parts.filter(Boolean));
  setDetailed(true);
  byId("side").scrollTop = 0;
  scrollTo(0, 0);
  if (activeElement !== byId("failure")) heading.focus({ preventScroll: true });
}

function showOverview() {
  setDetailed(false);
  map.highlight([]);
  if (origin?.focus) {
    origin.focus.focus({ preventScroll: true });
    byId("side").scrollTop = origin.side;
    scrollTo(0, origin.page);
  }
  origin = null;
}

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
  showDetail(
    `${endsText(first)}: ${members.length} parallel links`,
    table("Choose one", LINK.filter(([heading]) => heading !== "Between"), members, { pick: showLink }),
  );
  map.highlight([chosenMark(first)], plan.links[first].ends);
}

// Why an arc has its spare.
function reasonFor(arc) {
  const link = plan.links[arc >> 1], spare = link.spare[arc & 1], cause = link.sizedBy[arc & 1];
  if (spare < DUST) return null;
  const box = make("div", undefined, "reason"), who = `${arcText(arc)} holds ${counted(spare, "spare unit")}`;
  const crossing = (routes) => routes.filter((route) => occupied(route.backup).includes(arc));
  let routes = [];
  if (cause !== null) {
    const failure = plan.failures[cause], { moved, freed } = outcomeOf(failure);
    routes = crossing(moved);
    const less = freed.has(arc) ? `, which sends ${count(unitsOf(routes))} this way and takes ${count(freed.get(arc))} off it` : "";
    box.append(
      make("p", `${who} for the failure of ${failure.name}${less}. No failure needs more.`),
      actions(button(`Replay the failure of ${failure.name}`, () => showFailure(cause, arc >> 1))),
    );
  } else if (plan.dedicated) {
    routes = crossing(plan.routes.filter((route) => String(route.backup) !== String(route.working)));
    box.append(make("p", `${who}. Under dedicated protection every backup has its own, so no one failure sets that.`));
  } else {
    box.append(make("p", `${who}, which no failure needs.`));
  }
  return [box, table(`The ${WAYS} that fill the spare of ${arcText(arc)}`, [SOURCE, UNITS, ...BACKUP_PATH], mergedBy("backup", routes), { sortBy: 1 })];
}

function showLink(i) {
  const link = plan.links[i], arcs = [2 * i, 2 * i + 1], order = plan.order?.links[i];
  const crossing = mergedBy("working", plan.routes.filter((route) => route.working.some((arc) => arc >> 1 === i)));
  const reasons = arcs.map(reasonFor).filter(Boolean);
  const facts = [
    `${count(total(link.working))} working and ${count(total(link.spare))} spare units.`,
    order && `It needs ${count(order.needed)} of ${count(order.installed)} installed and ${count(order.bought)} new${order.modules ? ` (${order.modules})` : ""}.`,
    link.km !== null && `${count(inKm(link.km))} km, ${count(inMs(link.km))} ms one way.`,
    !crossing.length && "No working path crosses it.",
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
    table("Working paths that cross it", [SOURCE, UNITS, ...WORKING_PATH], crossing, { sortBy: 1, pick: (route) => showNode(route.source) }),
    ...reasons.map(([, routes]) => routes),
  );
  const causes = link.sizedBy.filter((cause) => cause !== null).map((cause) => plan.failures[cause]);
  map.highlight([
    chosenMark(i),
    ...loadOn(crossing, "working", drawnArc).map(({ arc }) => ({ arc, color: WORKING, width: 3, lane: 1.5 })),
    ...causes.flatMap(cutMarks),
  ], [...link.ends, ...crossing.map((route) => route.source)], sitesOf(causes));
}

// `from` is the link that the reader came from, if any.
function showFailure(i, from = i < plan.links.length ? i : null) {
  const failure = plan.failures[i];
  const { moved, lost, freed } = outcomeOf(failure);
  const relocated = moved.filter((route) => endOf(route, route.working) !== endOf(route, route.backup));
  const arcs = loadOn(moved, "backup").map(({ arc, units }) => {
    const spare = plan.links[arc >> 1].spare[arc & 1], used = units - (freed.get(arc) ?? 0);
    const fill = used < DUST ? 0 : Math.abs(used - spare) < DUST ? 1 : used / spare;
    return { arc, used, spare, fill };
  });
  let text = `${count(unitsOf(moved))} units move to their ${WAYS}`;
  text += plan.servers.length ? `, ${count(unitsOf(relocated))} of them to another server.` : ".";
  if (!moved.length) text = lost.length ? "No request moves." : "It hits no working path, so no request moves.";
  const warnings = [
    lost.length && `${count(unitsOf(lost))} units are lost.`,
    !failure.planned && "The plan was not designed for this failure.",
  ];
  showDetail(
    `Failure of ${failure.name}`,
    make("p", text),
    ...warnings.filter(Boolean).map((warning) => make("p", warning, "warning")),
    from !== null && actions(button(`Why link ${plan.links[from].id} has its capacity`, () => showLink(from))),
    moved.length && make("p", `Arrows are ${WAYS}: thicker for more units, dark where the spare is full.`, "hint"),
    table("Requests that move", [
      SOURCE, UNITS,
      ["From", (route) => plan.names[endOf(route, route.working)]],
      ["To", (route) => plan.names[endOf(route, route.backup)]],
      ...BACKUP_PATH,
    ], moved, { sortBy: 1 }),
    table("Requests that are lost", [SOURCE, UNITS, ...WORKING_PATH], lost, { sortBy: 1 }),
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
  const drawn = loadOn(moved, "backup", drawnArc), most = drawn.reduce((largest, { units }) => Math.max(largest, units), 1);
  map.highlight([
    ...drawn.map(({ arc, units }) => ({ arc, width: 2 + 4 * units / most, color: colorOf(fullest.get(arc)) })),
    ...cutMarks(failure),
  ], moved.flatMap((route) => [route.source, endOf(route, route.backup)]), sitesOf([failure]));
}

function showNode(node) {
  const own = plan.routes.filter((route) => route.source === node);
  const served = plan.routes.filter((route) => route.source !== node && endOf(route, route.working) === node);
  const shown = own.some((route) => route.working.length + route.backup.length) ? own : served;
  const unserved = total(plan.unserved.filter(([source]) => source === node).map(([, , units]) => units));
  const fatal = [...new Set(own.flatMap((route) => route.exposed))];
  showDetail(
    plan.names[node],
    make("p", `${count(unitsOf(own) + unserved)} units start here, and ${count(unitsOf(served))} come here from other nodes.`),
    unserved && make("p", `${count(unserved)} of its units are unserved: they have no path at all.`, "warning"),
    fatal.length && make("p", `It is exposed to ${fatal.map((f) => plan.failures[f].name).join(", ")}.`, "warning"),
    shown.length && make("p", plan.reroutes ? "Working paths are blue. Cut a link for the detours round it."
      : "Working paths are blue; backups are orange and dashed.", "hint"),
    table("Routes from here", [UNITS, ...PATHS], own, { sortBy: 0 }),
    table("Routes to here", [UNITS, ...PATHS], served, { sortBy: 0 }),
    table("Its links", LINK, [...plan.links.keys()].filter((i) => plan.links[i].ends.includes(node)), { pick: showLink, sortBy: 4 }),
  );
  map.highlight([
    ...loadOn(plan.reroutes ? [] : shown, "backup", drawnArc).map(({ arc }) => ({ arc, color: BACKUP, width: 3, dashed: true, lane: 2.2 })),
    ...loadOn(shown, "working", drawnArc).map(({ arc }) => ({ arc, color: WORKING, width: 4, lane: 0.6 })),
  ], [node, ...shown.flatMap((route) => [route.source, endOf(route, route.working), endOf(route, route.backup)])]);
}

