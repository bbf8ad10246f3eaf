// The map: zooming, clicks, and arcs drawn over it. Parallel links are one line, which has the
// number of the first.

const MANY_LABELS = 3000;  // with more, measuring and placing them is slow

function networkMap(frame, onLine, onNode) {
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
  const lines = indexed("link"), nodes = indexed("node");
  const targets = shape("g", { class: "targets", fill: "none" });
  const overlay = shape("g", { class: "overlay", fill: "none", "stroke-linecap": "round", "stroke-linejoin": "round" });
  svg.querySelector(".nodes").before(targets, overlay);
  const symbolScale = Math.max(0.45, Math.min(1, Math.sqrt(60 / nodes.length)));

  lines.forEach((line, i) => {
    line.style.setProperty("--w", line.getAttribute("stroke-width"));
    const target = shape("path", { d: line.getAttribute("d"), "data-cut": i });
    target.append(line.firstElementChild.cloneNode(true));
    targets.append(target);
  });

  // A text shrinks towards its node, or towards its own middle. The most important come first.
  const boxes = nodes.map((node) => node.getBBox());
  const centres = boxes.map((box) => [box.x + box.width / 2, box.y + box.height / 2]);
  const texts = [...svg.querySelectorAll("text")];
  const measured = texts.slice(0, MANY_LABELS).map((element) => element.getComputedTextLength());
  const labels = texts.map((element, i) => {
    const size = Number(element.getAttribute("font-size")), node = Number(element.dataset.name);
    const x = Number(element.getAttribute("x")), y = element.getAttribute("y") - 0.35 * size;
    const [ox, oy] = centres[node] ?? [x, y];
    element.style.transformOrigin = `${ox}px ${oy}px`;
    const guess = element.textContent.length * size * (element.hasAttribute("font-weight") ? 0.62 : 0.55);
    const width = measured[i] || guess, radius = (boxes[node]?.height ?? 0) / 2;
    return { element, node, ox, oy, dx: x - ox, dy: y - oy, width, height: 0.85 * size, radius, crowded: element.matches(".crowded") };
  });

  const view = svg.viewBox.baseVal, whole = { x: 0, y: 0, width: view.width, height: view.height };
  let k = 1, drawn = [], marked = new Set();

  // An enlarged text that would pass the map's edge moves inwards, and from beside its node to below it.
  function offsetOf({ ox, oy, dx, dy, width, height, radius }) {
    const within = (offset, origin, size, most) =>
      Math.max(size / 2 + 3 - origin / k, Math.min(offset, (most - origin) / k - size / 2 - 3));
    const x = within(dx, ox, width, whole.width), clear = radius + 0.8 * height;
    const coversNode = radius && x !== dx && Math.abs(dy) < radius && Math.abs(x) < width / 2 + radius;
    return [x, within(coversNode ? (oy < whole.height * 0.9 ? clear : -clear) : dy, oy, 1.4 * height, whole.height)];
  }

  // Shows each text that covers no more important one. Crowded ones wait until the map is enlarged.
  function showLabels() {
    const isClose = view.width < whole.width / 2.4, cell = 3 * k, taken = new Set();
    const isWanted = (label) => marked.has(label.node);
    for (const label of [...labels.filter(isWanted), ...labels.filter((other) => !isWanted(other))]) {
      const [dx, dy] = offsetOf(label);
      label.element.style.translate = `${k * (dx - label.dx)}px ${k * (dy - label.dy)}px`;
      const left = (label.ox + k * (dx - label.width / 2)) / cell, top = (label.oy + k * (dy - label.height / 2)) / cell;
      const cells = [];
      let isShown = isClose || isWanted(label) || !label.crowded;
      for (let x = Math.round(left); isShown && x < Math.round(left + label.width / 3); x++) {
        for (let y = Math.round(top); y < Math.round(top + label.height / 3); y++) cells.push(x * 1e6 + y);
      }
      isShown &&= !cells.some((one) => taken.has(one));
      if (isShown) cells.forEach((one) => taken.add(one));
      label.element.classList.toggle("hidden", !isShown);
    }
  }

  // On a small screen, symbols are enlarged so that they can be read.
  let pending = 0;
  function setView(box) {
    Object.assign(view, box);
    const { width, height } = svg.getBoundingClientRect();
    const fit = Math.min(width / whole.width, height / whole.height) || 1;
    k = (view.width / whole.width) ** 0.8 * Math.max(1, 0.65 / fit);
    svg.style.setProperty("--k", k);
    redraw();
    clearTimeout(pending);
    if (labels.length < MANY_LABELS) showLabels();
    else pending = setTimeout(showLabels, 150);
  }
  function zoom(factor, at = { x: view.x + view.width / 2, y: view.y + view.height / 2 }) {
    const width = Math.min(whole.width, Math.max(whole.width / 60, view.width / factor)), f = width / view.width;
    setView(width === whole.width ? whole
      : { x: at.x - (at.x - view.x) * f, y: at.y - (at.y - view.y) * f, width, height: view.height * f });
  }
  const inMap = ({ x, y }) => new DOMPoint(x, y).matrixTransform(svg.getScreenCTM().inverse());

  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, inMap(event));
  }, { passive: false });

  // One finger or the mouse drags. Two fingers also zoom, by how far they part.
  const pointers = new Map();
  let travelled = 0;
  function grip() {
    const [one, other = one] = pointers.values();
    return { x: (one.x + other.x) / 2, y: (one.y + other.y) / 2, span: Math.hypot(one.x - other.x, one.y - other.y) };
  }
  svg.onpointerdown = (event) => {
    if (event.isPrimary) pointers.clear();
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, event);
  };
  svg.onpointermove = (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = grip();
    pointers.set(event.pointerId, event);
    const now = grip(), from = inMap(before), to = inMap(now);
    travelled += Math.hypot(now.x - before.x, now.y - before.y);
    view.x -= to.x - from.x;
    view.y -= to.y - from.y;
    if (before.span && now.span) zoom(now.span / before.span, inMap(now));
  };
  for (const kind of ["pointerup", "pointercancel"]) addEventListener(kind, (event) => pointers.delete(event.pointerId));
  svg.onclick = (event) => {
    const { cut, link, node } = event.target.dataset;
    if (travelled > 5) return;
    if (node !== undefined) onNode(Number(node));
    else onLine(Number(cut ?? link));
  };
  frame.onkeydown = (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    const factor = { "+": 1.6, "=": 1.6, "-": 1 / 1.6, 0: 1e-9 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(step || factor)) return;
    event.preventDefault();
    if (factor) return zoom(factor);
    view.x += step[0] * view.width / 8;
    view.y += step[1] * view.height / 8;
  };
  addEventListener("resize", () => zoom(1));

  // An arc runs beside its line, on the right, with an arrowhead half way. A cut is crossed out.
  function stroke({ arc, color, width, dashed, crossed, lane = 1 }) {
    const segments = lines[arc >> 1].getAttribute("d").split("M").slice(1);
    const unit = k * symbolScale, side = crossed ? 0 : 4 * lane;
    let path = "", mark = "";
    for (const segment of segments) {
      const [x1, y1, x2, y2] = segment.match(/-?[\d.]+/g).map(Number);
      const length = (Math.hypot(x2 - x1, y2 - y1) || 1) * (arc & 1 ? -1 : 1);
      const dx = unit * (x2 - x1) / length, dy = unit * (y2 - y1) / length;
      const at = (x, y, along = 0, across = 0) =>
        `${x + along * dx - (side + across) * dy} ${y + along * dy + (side + across) * dx}`;
      const mx = (x1 + x2) / 2, my = (y1 + y2) / 2;
      path += `M${at(x1, y1)} L${at(x2, y2)}`;
      if (crossed) mark += `M${at(mx, my, -9, -9)} L${at(mx, my, 9, 9)} M${at(mx, my, -9, 9)} L${at(mx, my, 9, -9)}`;
      else if (lane) mark += `M${at(mx, my, -5, -6)} L${at(mx, my, 4, 0)} L${at(mx, my, -5, 6)}`;
    }
    const line = shape("path", { d: path, stroke: color, "data-arc": arc }), sign = shape("path", { d: mark, stroke: color });
    if (dashed) line.setAttribute("stroke-dasharray", `${5 * unit} ${7 * unit}`);
    line.style.setProperty("--w", width * symbolScale);
    sign.style.setProperty("--w", 3 * symbolScale);
    return [line, sign];
  }
  function redraw() {
    overlay.replaceChildren(...drawn.flatMap(stroke));
  }

  setView(whole);
  return {
    zoom,
    showAll: () => setView(whole),
    highlight(arcs, involved = [], down = []) {
      marked = new Set([...involved, ...down]);
      drawn = arcs;
      svg.classList.toggle("focused", arcs.length + marked.size > 0);
      nodes.forEach((node, i) => {
        node.classList.toggle("involved", marked.has(i));
        node.classList.toggle("down", down.includes(i));
      });
      redraw();
      showLabels();
    },
  };
}

