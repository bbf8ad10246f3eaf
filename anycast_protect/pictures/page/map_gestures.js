// The wheel, the mouse, fingers and keys on the map.

const ZOOM_STEP = 1.6, WHEEL_STEP = 1.25;
const CLICK_PIXELS = 5;  // a pointer that travels further drags

// `move` takes distances on the map. `zoom` takes a factor, and the point of the map that stays put.
function mapGestures(frame, svg, { move, zoom, onClick }) {
  const inMap = ({ x, y }) => new DOMPoint(x, y).matrixTransform(svg.getScreenCTM().inverse());

  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(event.deltaY < 0 ? WHEEL_STEP : 1 / WHEEL_STEP, inMap(event));
  }, { passive: false });

  // The mouse or fingers drag, and two fingers also zoom, by how far they part. Where the style sheet
  // lets the page scroll under the map, one finger is left to do that.
  const pointers = new Map();
  let travelled = 0;
  const scrollsPage = ({ pointerType }) =>
    pointerType === "touch" && pointers.size === 1 && getComputedStyle(svg).touchAction !== "none";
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
    if (scrollsPage(event)) return;
    const now = grip(), from = inMap(before), to = inMap(now);
    travelled += Math.hypot(now.x - before.x, now.y - before.y);
    move(from.x - to.x, from.y - to.y);
    if (before.span && now.span) zoom(now.span / before.span, inMap(now));
  };
  for (const kind of ["pointerup", "pointercancel"]) addEventListener(kind, (event) => pointers.delete(event.pointerId));
  svg.addEventListener("touchmove", (event) => {
    if (event.touches.length > 1 && event.cancelable) event.preventDefault();
  }, { passive: false });
  svg.onclick = (event) => { if (travelled <= CLICK_PIXELS) onClick(event.target); };

  frame.onkeydown = (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    const factor = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP, 0: 1e-9 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(step || factor)) return;
    event.preventDefault();
    const { width, height } = svg.viewBox.baseVal;
    if (factor) zoom(factor);
    else move(step[0] * width / 8, step[1] * height / 8);
  };
}

