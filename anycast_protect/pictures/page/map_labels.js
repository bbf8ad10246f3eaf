// Which of the map's texts are shown at each zoom, and where.

const MANY_LABELS = 3000;  // with more, measuring and placing them is slow

// `boxes` are the nodes' own, and `whole` is the map's.
function mapLabels(svg, boxes, whole) {
  // A text shrinks towards its node, or towards its own middle. The most important come first.
  const texts = [...svg.querySelectorAll("text")];
  const measured = texts.slice(0, MANY_LABELS).map((element) => element.getComputedTextLength());
  const labels = texts.map((element, i) => {
    const size = Number(element.getAttribute("font-size")), node = Number(element.dataset.name), box = boxes[node];
    const x = Number(element.getAttribute("x")), y = element.getAttribute("y") - 0.35 * size;
    const [ox, oy] = box ? [box.x + box.width / 2, box.y + box.height / 2] : [x, y];
    element.style.transformOrigin = `${ox}px ${oy}px`;
    const guess = element.textContent.length * size * (element.hasAttribute("font-weight") ? 0.62 : 0.55);
    const width = measured[i] || guess, radius = (box?.height ?? 0) / 2;
    return { element, node, ox, oy, dx: x - ox, dy: y - oy, width, height: 0.85 * size, radius, crowded: element.matches(".crowded") };
  });

  // An enlarged text that would pass the map's edge moves inwards, and from beside its node to below it.
  function offsetOf({ ox, oy, dx, dy, width, height, radius }, k) {
    const within = (offset, origin, size, most) =>
      Math.max(size / 2 + 3 - origin / k, Math.min(offset, (most - origin) / k - size / 2 - 3));
    const x = within(dx, ox, width, whole.width), clear = radius + 0.8 * height;
    const coversNode = radius && x !== dx && Math.abs(dy) < radius && Math.abs(x) < width / 2 + radius;
    return [x, within(coversNode ? (oy < whole.height * 0.9 ? clear : -clear) : dy, oy, 1.4 * height, whole.height)];
  }

  // Shows each text that covers no more important one. Crowded ones wait until the map is enlarged.
  // Symbols are drawn at `k` times their size, and the names of the `wanted` nodes come first.
  function place(k, wanted) {
    const isClose = svg.viewBox.baseVal.width < whole.width / 2.4, cell = 3 * k, taken = new Set();
    const isWanted = (label) => wanted.has(label.node);
    const inOrder = [...labels.filter(isWanted), ...labels.filter((other) => !isWanted(other))];
    for (const label of inOrder) {
      const [dx, dy] = offsetOf(label, k);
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

  let pending = 0;
  return (k, wanted) => {
    clearTimeout(pending);
    if (labels.length < MANY_LABELS) place(k, wanted);
    else pending = setTimeout(place, 150, k, wanted);
  };
}

