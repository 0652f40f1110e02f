// The line and the two marks of an edge. frames/layout/curves.py does the same for the exports.

export const NODE_HEIGHT = 30;
export const LABEL_PADDING = 14;
export const CORNER = 12;
export const CIRCLE_RADIUS = 5.5;
export const ARROW_HALF_WIDTH = 5.8;
export const LABEL_FONT = 'Arial, Helvetica, "Liberation Sans", "Source Sans", sans-serif';
const BOUNDS_MARGIN = 22;
const MARK_LENGTH = { tail: 13.5, circle: 2 * CIRCLE_RADIUS, arrow: 13.5 };
const MARK_GAP = { tail: 0, circle: 2, arrow: 1.5 };
const CLEARANCE = 5;
// A line that shows a missing edge keeps well away from the pattern that it belongs to.
export const WIDE_CLEARANCE = 20;
const SAMPLE_STEP = 10;
const MOST_SAMPLES = 120;
const BEND_COST = 0.03;
const MARK_COST = 8;
const MARK_ROOM = 14;
const THROUGH_COST = 20;
const BEND_SIZES = [16, 30, 46, 64, 88, 120, 160, 220];
const BEND_SIDES = [0, ...BEND_SIZES.flatMap((size) => [size, -size])];
const severity = ([p, q]) => Math.max(Math.abs(p), Math.abs(q)) + Math.abs(p - q) / 2;
// The gentlest first, and an even arc before a lopsided one.
const BENDS = BEND_SIDES.flatMap((p) => BEND_SIDES.map((q) => [p, q])).sort(
  (one, other) => severity(one) - severity(other),
);

let labelRuler;

export function labelWidth(name) {
  labelRuler ??= document.createElement("canvas").getContext("2d");
  labelRuler.font = `16px ${LABEL_FONT}`;
  return labelRuler.measureText(name).width;
}

export function nodeBox(name, x, y) {
  return { x, y, w: Math.max(38, Math.round(labelWidth(name) + LABEL_PADDING)), h: NODE_HEIGHT };
}

export function boundsOf(boxes) {
  let [left, top, right, bottom] = boxes.length ? [1e9, 1e9, -1e9, -1e9] : [0, 0, 0, 0];
  for (const { x, y, w, h } of boxes) {
    left = Math.min(left, x - w / 2);
    right = Math.max(right, x + w / 2);
    top = Math.min(top, y - h / 2);
    bottom = Math.max(bottom, y + h / 2);
  }
  return {
    left: left - BOUNDS_MARGIN,
    top: top - BOUNDS_MARGIN,
    width: right - left + 2 * BOUNDS_MARGIN,
    height: bottom - top + 2 * BOUNDS_MARGIN,
  };
}

function curveBetween(a, b, bend) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const length = Math.hypot(dx, dy) || 1;
  return (t) => {
    const aside = (3 * t * (1 - t) * (bend[0] * (1 - t) + bend[1] * t)) / length;
    return [a.x + dx * t - dy * aside, a.y + dy * t + dx * aside];
  };
}

// Where the two marks of an edge would have their centres.
export function markSpots(a, b, bend) {
  const at = curveBetween(a, b, bend);
  const spot = (box, inner) => at(bisect((t) => distanceToBox(at(t), box) > 7, inner, 1 - inner));
  return [spot(a, 0), spot(b, 1)];
}

// The gentlest curve that misses the other nodes and, after that, the marks already `taken`
// at its two ends. Where none does, the one that touches least.
export function chooseBend(a, b, boxes, { clearance = CLEARANCE, taken = [[], []] } = {}) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const length = Math.hypot(dx, dy);
  if (!length) return BENDS[0];
  const count = Math.min(MOST_SAMPLES, Math.ceil(length / SAMPLE_STEP));
  const obstacles = obstaclesAlong(a, b, boxes, count, clearance);
  const { left, top, width, height } = boundsOf(boxes);
  let [best, least] = [BENDS[0], Infinity];
  BENDS.forEach((bend, rank) => {
    let cost = rank * BEND_COST;
    for (let i = 1; i < count && cost < least; i++) {
      const t = i / count;
      const aside = (3 * t * (1 - t) * (bend[0] * (1 - t) + bend[1] * t)) / length;
      const x = a.x + dx * t - dy * aside;
      const y = a.y + dy * t + dx * aside;
      if (x < left || x > left + width || y < top || y > top + height) cost += THROUGH_COST;
      for (const box of obstacles[i]) {
        const gap = Math.max(Math.abs(x - box.x) - box.w / 2, Math.abs(y - box.y) - box.h / 2);
        if (gap < clearance) cost += gap < 0 ? THROUGH_COST : 1;
      }
    }
    if (cost >= least) return;
    markSpots(a, b, bend).forEach((spot, end) => {
      const nearest = Math.min(MARK_ROOM, ...taken[end].map((p) => distanceBetween(p, spot)));
      cost += MARK_COST * (1 - nearest / MARK_ROOM);
    });
    if (cost < least) [best, least] = [bend, cost];
  });
  return best;
}

// Bending moves a sample sideways only, so it can meet just the boxes that are abreast of it.
function obstaclesAlong(a, b, boxes, count, clearance) {
  const length = Math.hypot(b.x - a.x, b.y - a.y);
  const [ux, uy] = [(b.x - a.x) / length, (b.y - a.y) / length];
  const widestSwing = 0.75 * BEND_SIZES.at(-1);
  const obstacles = Array.from({ length: count }, () => []);
  for (const box of boxes) {
    if (box === a || box === b) continue;
    const [halfX, halfY] = [box.w / 2 + clearance, box.h / 2 + clearance];
    const aside = Math.abs((box.y - a.y) * ux - (box.x - a.x) * uy);
    if (aside > widestSwing + halfX * Math.abs(uy) + halfY * Math.abs(ux)) continue;
    const along = (box.x - a.x) * ux + (box.y - a.y) * uy;
    const reach = halfX * Math.abs(ux) + halfY * Math.abs(uy);
    const first = Math.max(1, Math.floor(((along - reach) / length) * count));
    const last = Math.min(count - 1, Math.ceil(((along + reach) / length) * count));
    for (let i = first; i <= last; i++) obstacles[i].push(box);
  }
  return obstacles;
}

// Each tip reaches from `base`, where the line stops, to `point`, at the node.
export function edgeShape(a, b, bend, markA, markB) {
  const at = curveBetween(a, b, bend);
  const end = (box, mark, inner, outer) => {
    const leaves = bisect((t) => distanceToBox(at(t), box) > MARK_GAP[mark], inner, outer);
    const point = at(leaves);
    const stops = bisect((t) => distanceBetween(at(t), point) > MARK_LENGTH[mark], leaves, outer);
    return { stops, point, base: at(stops) };
  };
  const tips = [end(a, markA, 0, 1), end(b, markB, 1, 0)];
  // A cubic is fixed by four of its points; these weights turn them into control points.
  const onCurve = [0, 1, 2, 3].map((i) => at((tips[0].stops * (3 - i) + tips[1].stops * i) / 3));
  const control = (weights) =>
    [0, 1].map((axis) => weights.reduce((sum, w, i) => sum + w * onCurve[i][axis], 0) / 6);
  const curve = [tips[0].base, control([-5, 18, -9, 2]), control([2, -9, 18, -5]), tips[1].base];
  return { curve, tips, middle: at((tips[0].stops + tips[1].stops) / 2) };
}

export function tipCentre({ point, base }) {
  return [(point[0] + base[0]) / 2, (point[1] + base[1]) / 2];
}

export function acrossTip({ point, base }, halfWidth) {
  const scale = halfWidth / (distanceBetween(point, base) || 1);
  const [dx, dy] = [(point[0] - base[0]) * scale, (point[1] - base[1]) * scale];
  return [
    [base[0] - dy, base[1] + dx],
    [base[0] + dy, base[1] - dx],
  ];
}

export function distanceBetween(p, q) {
  return Math.sqrt((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2);
}

function distanceToBox([x, y], box) {
  const dx = Math.max(Math.abs(x - box.x) - box.w / 2 + CORNER, 0);
  const dy = Math.max(Math.abs(y - box.y) - box.h / 2 + CORNER, 0);
  return Math.sqrt(dx * dx + dy * dy) - CORNER;
}

function bisect(isPast, before, after) {
  for (let i = 0; i < 14; i++) {
    const middle = (before + after) / 2;
    if (isPast(middle)) after = middle;
    else before = middle;
  }
  return after;
}
