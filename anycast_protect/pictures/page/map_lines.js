// The geometry of the map's lines. A point is [x, y], and a segment a list of points.

const distance = ([x1, y1], [x2, y2]) => Math.hypot(x2 - x1, y2 - y1);

const segmentsIn = (path) => path.split("M").slice(1).map((steps) =>
  [...steps.matchAll(/(-?[\d.]+) (-?[\d.]+)/g)].map(([, x, y]) => [Number(x), Number(y)]));

function direction(from, to) {
  const length = distance(from, to);
  return length ? [(to[0] - from[0]) / length, (to[1] - from[1]) / length] : [1, 0];
}

// The segment moved to its right. Bends that are smaller than that move are left out, or they would become loops.
function beside(segment, offset) {
  if (!offset) return segment;
  const kept = [segment[0]], end = segment.at(-1), least = 1.5 * offset;
  for (const point of segment) if (Math.min(distance(point, kept.at(-1)), distance(point, end)) > least) kept.push(point);
  kept.push(end);
  return kept.map((point, i) => {
    const ways = [kept[i - 1] && direction(kept[i - 1], point), kept[i + 1] && direction(point, kept[i + 1])].filter(Boolean);
    const [dx, dy] = direction([0, 0], [0, 1].map((axis) => total(ways.map((way) => way[axis]))));
    return [point[0] - offset * dy, point[1] + offset * dx];
  });
}

// The point half way along, and the direction from `reach` before it to `reach` after.
function middleOf(segment, reach) {
  const steps = segment.slice(1).map((point, i) => distance(segment[i], point)), half = total(steps) / 2;
  function after(left) {
    let i = 0;
    while (i < steps.length - 1 && left > steps[i]) left -= steps[i++];
    return direction(segment[i], segment[i + 1]).map((step, axis) => segment[i][axis] + left * step);
  }
  const [x, y] = after(half), [dx, dy] = direction(after(Math.max(0, half - reach)), after(Math.min(2 * half, half + reach)));
  return { x, y, dx, dy };
}

