// The page of `info`: tables of what was found, each row of which is a place on the map.

const NEAR = 25;  // the zoom at which a single node is shown
const findings = JSON.parse(byId("survey").textContent), [allLinks, allNodes] = findings.slice(-2).map(({ rows }) => rows);
for (const { headings, rows } of findings) {
  for (const row of rows) row.text = row.cells.map((cell, i) => `${headings[i]}: ${cellText(cell ?? NaN)}`).join(" · ");
}
const ADVICE = byId("chosen").textContent;

// Nothing fades, since the other findings explain the chosen one.
function choose(row) {
  byId("chosen").textContent = row?.text ?? ADVICE;
  const arcs = row?.links.map((link) => ({ arc: 2 * link, color: "#1D273355", width: 12, lane: 0 }));
  map.mark(row ? { arcs, involved: row.nodes, groups: row.groups, fades: false } : null);
}

const map = networkMap(byId("map"), { onLine: (line) => choose(allLinks[line]), onNode: (node) => choose(allNodes[node]), onMove() {} });

function pick(row) {
  choose(row);
  map.goTo(row.nodes, row.groups ? { groups: row.groups, near: NEAR } : { links: row.links, near: NEAR });
  byId("picture").scrollIntoView({ block: "nearest" });
}

byId("findings").append(...findings.map(({ title, headings, rows }) =>
  table(`${title} (${count(rows.length)})`, headings.map((heading, i) => [heading, ({ cells }) => cells[i] ?? NaN]), rows, { pick })));
byId("zoom-in").onclick = () => map.zoomBy(ZOOM_STEP);
byId("zoom-out").onclick = () => map.zoomBy(1 / ZOOM_STEP);
byId("reset").onclick = () => { choose(null); map.setPosition({}); };
map.setPosition({});
