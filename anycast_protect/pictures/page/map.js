// The map: the part of it in view, and marks drawn over it. Parallel links of one course are one line,
// which has the number of the first.

const MOST_ZOOM = 60;
const NODES_AROUND = 40;  // in view when the map goes to a place: more give context, and fewer are easier to read
const LEAST_ZOOM = 1.3;  // less is not worth losing the edges of the map for

// `onLine` gets NaN for a click on nothing. `onMove` follows every change of the part in view.
function networkMap(frame, { onLine, onNode, onMove }) {
  const svg = frame.querySelector("svg");
  const shape = (tag, attributes) => {
    const element = document.createElementNS(svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return element;
  };
  const indexed = (kind) => {
    const found = [];
    for (const element of svg.querySelectorAll(`[data-${kind}]`)) found[element.dataset[kind]] = element;
    return found;
  };
  const lines = indexed("link"), nodes = indexed("node"), areas = indexed("group");
  const targets = shape("g", { class: "targets", fill: "none" });
  const overlay = shape("g", { class: "overlay", fill: "none", "stroke-linecap": "round", "stroke-linejoin": "round" });
  svg.querySelector(".nodes").before(targets, overlay);
  const symbolScale = Math.max(0.45, Math.min(1, Math.sqrt(60 / nodes.length)));
  svg.style.setProperty("--faded", 0.16 / symbolScale);  // thinner lines fade less

  for (const path of svg.querySelectorAll("path[stroke-width]")) path.style.setProperty("--w", path.getAttribute("stroke-width"));
  const ways = lines.map((line) => segmentsIn(line.getAttribute("d")));
  lines.forEach((line, i) => {
    const target = shape("path", { d: line.getAttribute("d"), "data-cut": i });
    target.append(line.firstElementChild.cloneNode(true));
    targets.append(target);
  });

  const view = svg.viewBox.baseVal, whole = { width: view.width, height: view.height };
  const boxes = nodes.map((node) => node.getBBox());
  const centreOf = ({ x, y, width, height }) => ({ x: x + width / 2, y: y + height / 2 });
  const placeLabels = mapLabels(svg, boxes, whole);
  let k = 1, marks = {}, marked = new Set();

  // The view never leaves the map.
  const within = (value, least, most) => Math.max(least, Math.min(value, most));
  function moveTo(x, y) {
    view.x = within(x, 0, whole.width - view.width);
    view.y = within(y, 0, whole.height - view.height);
  }
  const position = () => ({ zoom: whole.width / view.width, ...centreOf(view) });

  // On a small screen, symbols are enlarged so that they can be read.
  function setPosition({ zoom = 1, x = whole.width / 2, y = whole.height / 2 }) {
    zoom = within(zoom, 1, MOST_ZOOM);
    Object.assign(view, { width: whole.width / zoom, height: whole.height / zoom });
    moveTo(x - view.width / 2, y - view.height / 2);
    const { width, height } = svg.getBoundingClientRect();
    const fit = Math.min(width / whole.width, height / whole.height) || 1;
    k = zoom ** -0.8 * Math.max(1, 0.65 / fit);
    svg.style.setProperty("--k", k);
    redraw();
  }

  function zoomBy(factor, at = position()) {
    const now = position(), zoom = within(now.zoom * factor, 1, MOST_ZOOM), f = now.zoom / zoom;
    setPosition({ zoom, x: at.x + (now.x - at.x) * f, y: at.y + (now.y - at.y) * f });
    onMove();
  }

  // Brings these nodes to the middle, near enough to read, with all of these lines and areas. A reader who is
  // nearer stays so, if they fit.
  function goTo(places, { links = [], groups = [], near = Math.sqrt(nodes.length / NODES_AROUND) } = {}) {
    const corners = [...links.map((i) => lines[i]), ...groups.map((i) => areas[i])].filter(Boolean).map((path) => path.getBBox())
      .flatMap(({ x, y, width, height }) => [{ x, y }, { x: x + width, y: y + height }]);
    const points = [...places.map((node) => centreOf(boxes[node])), ...corners];
    if (!points.length) return;
    const [[left, right], [top, bottom]] = ["x", "y"].map((axis) => {
      const values = points.map((point) => point[axis]);
      return [Math.min(...values), Math.max(...values)];
    });
    const fitting = 0.8 * Math.min(whole.width / (right - left), whole.height / (bottom - top));
    const zoom = Math.min(fitting, Math.max(position().zoom, near));
    setPosition({ zoom: zoom < LEAST_ZOOM ? 1 : zoom, x: (left + right) / 2, y: (top + bottom) / 2 });
  }

  // An arc runs beside its line, on the right, with an arrowhead half way. A cut is crossed out.
  function stroke({ arc, color, width, dashed, crossed, lane = 1 }) {
    const unit = k * symbolScale, side = crossed ? 0 : 4 * lane;
    let path = "", mark = "";
    for (const segment of ways[arc >> 1]) {
      const points = beside(arc & 1 ? [...segment].reverse() : segment, side * unit), { x, y, dx, dy } = middleOf(points, 6 * unit);
      const at = (along, across) => `${x + unit * (along * dx - across * dy)} ${y + unit * (along * dy + across * dx)}`;
      path += `M${points.map((point) => point.join(" ")).join(" L")}`;
      if (crossed) mark += `M${at(-9, -9)} L${at(9, 9)} M${at(-9, 9)} L${at(9, -9)}`;
      else if (lane) mark += `M${at(-5, -6)} L${at(4, 0)} L${at(-5, 6)}`;
    }
    const line = shape("path", { d: path, stroke: color, "data-arc": arc }), sign = shape("path", { d: mark, stroke: color });
    if (dashed) line.setAttribute("stroke-dasharray", `${5 * unit} ${7 * unit}`);
    line.style.setProperty("--w", width * symbolScale);
    sign.style.setProperty("--w", 3 * symbolScale);
    return [line, sign];
  }

  function diamond(node) {
    const { x, y } = centreOf(boxes[node]), r = k * (0.75 * boxes[node].width + 7 * symbolScale);
    return shape("path", { d: `M${x - r} ${y} L${x} ${y - r} L${x + r} ${y} L${x} ${y + r}Z`, "data-regenerator": node });
  }

  function redraw() {
    overlay.replaceChildren(...(marks.arcs ?? []).flatMap(stroke), ...[...new Set(marks.regenerators)].map(diamond));
    placeLabels(k, marked);
  }

  // Marks are `arcs` to draw, and lists of nodes: `involved`, `down`, `regenerators` and `idle`. `sizes`
  // scales each node, and `groups` are the areas that stand out. The rest fades, unless `fades` is false.
  // With null, the map is as it was drawn.
  function mark(given) {
    marks = given ?? {};
    const [involved, down, idle] = [marks.involved, marks.down, marks.idle].map((list) => new Set(list));
    marked = new Set([...involved, ...down, ...(marks.regenerators ?? [])]);
    svg.classList.toggle("focused", given !== null && marks.fades !== false);
    areas.forEach((area, i) => area.classList.toggle("down", marks.groups?.includes(i) ?? false));
    nodes.forEach((node, i) => {
      node.classList.toggle("involved", involved.has(i));
      node.classList.toggle("down", down.has(i));
      node.classList.toggle("idle", idle.has(i));
      node.style.setProperty("--size", marks.sizes?.[i] ?? 1);
    });
    redraw();
  }

  mapGestures(frame, svg, {
    zoom: zoomBy,
    move(dx, dy) {
      moveTo(view.x + dx, view.y + dy);
      onMove();
    },
    onClick: ({ dataset: { cut, link, node } }) => (node === undefined ? onLine(Number(cut ?? link)) : onNode(Number(node))),
  });
  addEventListener("resize", () => setPosition(position()));
  return { position, setPosition, zoomBy, goTo, mark };
}

