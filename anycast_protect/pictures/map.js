// The map: zooming, clicks, and arcs drawn over it.

function networkMap(svg, onLink, onNode) {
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
  const links = indexed("link"), nodes = indexed("node"), names = indexed("name");
  const targets = shape("g", { class: "targets", fill: "none" });
  const overlay = shape("g", { class: "overlay", fill: "none", "stroke-linecap": "round", "stroke-linejoin": "round" });
  svg.querySelector(".nodes").before(targets, overlay);
  const symbolScale = Math.max(0.45, Math.min(1, Math.sqrt(60 / nodes.length)));

  links.forEach((link, i) => {
    link.style.setProperty("--w", link.getAttribute("stroke-width"));
    const target = shape("path", { d: link.getAttribute("d"), "data-cut": i });
    target.append(link.firstElementChild.cloneNode(true));
    targets.append(target);
  });
  nodes.forEach((node, i) => {
    const box = node.getBBox();
    names[i].style.transformOrigin = `${box.x + box.width / 2}px ${box.y + box.height / 2}px`;
  });

  const view = svg.viewBox.baseVal, whole = { x: 0, y: 0, width: view.width, height: view.height };
  let k = 1, drawn = [], drag = null;

  function setView(box) {
    Object.assign(view, box);
    k = (view.width / whole.width) ** 0.8;
    svg.style.setProperty("--k", k);
    svg.classList.toggle("close", view.width < whole.width / 2.4);
    redraw();
  }
  function zoom(factor, at = { x: view.x + view.width / 2, y: view.y + view.height / 2 }) {
    const width = Math.min(whole.width, Math.max(whole.width / 40, view.width / factor)), f = width / view.width;
    setView(width === whole.width ? whole
      : { x: at.x - (at.x - view.x) * f, y: at.y - (at.y - view.y) * f, width, height: view.height * f });
  }
  const inMap = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());

  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, inMap(event));
  }, { passive: false });
  svg.onpointerdown = (event) => { drag = { from: inMap(event), x: event.clientX, y: event.clientY, moved: false }; };
  svg.onpointermove = (event) => {
    if (!drag || !event.buttons) return;
    drag.moved ||= Math.hypot(event.clientX - drag.x, event.clientY - drag.y) > 4;
    if (!drag.moved) return;
    const now = inMap(event);
    view.x -= now.x - drag.from.x;
    view.y -= now.y - drag.from.y;
  };
  svg.onclick = (event) => {
    const { cut, link, node } = event.target.dataset, moved = drag?.moved;
    drag = null;
    if (moved) return;
    if (node !== undefined) onNode(Number(node));
    else onLink(cut ?? link);
  };

  // An arc runs beside its link, on the right, with an arrowhead half way. A cut is crossed out.
  function stroke({ arc, color, width, dashed, crossed, lane = 1 }) {
    const [x1, y1, cx, cy, x2, y2] = links[arc >> 1].getAttribute("d").match(/-?[\d.]+/g).map(Number);
    const unit = k * symbolScale, length = (Math.hypot(x2 - x1, y2 - y1) || 1) * (arc & 1 ? -1 : 1);
    const dx = unit * (x2 - x1) / length, dy = unit * (y2 - y1) / length, side = crossed ? 0 : 4 * lane;
    const at = (x, y, along = 0, across = 0) =>
      `${x + along * dx - (side + across) * dy} ${y + along * dy + (side + across) * dx}`;
    const mx = (x1 + 2 * cx + x2) / 4, my = (y1 + 2 * cy + y2) / 4;
    const mark = crossed
      ? `M${at(mx, my, -9, -9)} L${at(mx, my, 9, 9)} M${at(mx, my, -9, 9)} L${at(mx, my, 9, -9)}`
      : `M${at(mx, my, -5, -6)} L${at(mx, my, 4, 0)} L${at(mx, my, -5, 6)}`;
    const line = shape("path", { d: `M${at(x1, y1)} Q${at(cx, cy)} ${at(x2, y2)}`, stroke: color, "data-arc": arc });
    const sign = shape("path", { d: mark, stroke: color });
    if (dashed) line.setAttribute("stroke-dasharray", `${5 * unit} ${7 * unit}`);
    line.style.setProperty("--w", width * symbolScale);
    sign.style.setProperty("--w", 3 * symbolScale);
    return [line, sign];
  }
  function redraw() {
    overlay.replaceChildren(...drawn.flatMap(stroke));
  }

  return {
    zoom,
    showAll: () => setView(whole),
    highlight(arcs, involved = [], down = null) {
      const marked = new Set(involved);
      drawn = arcs;
      svg.classList.toggle("focused", arcs.length + marked.size > 0 || down !== null);
      nodes.forEach((node, i) => {
        for (const element of [node, names[i]]) element.classList.toggle("involved", marked.has(i));
        node.classList.toggle("down", i === down);
      });
      redraw();
    },
  };
}

