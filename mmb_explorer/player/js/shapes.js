// Nodes and edges as SVG. Their colours come from classes: see css/graph.css.

import { svg } from "./dom.js";
import {
  ARROW_HALF_WIDTH,
  CIRCLE_RADIUS,
  CORNER,
  LABEL_FONT,
  LABEL_PADDING,
  acrossTip,
  edgeShape,
  labelWidth,
  tipCentre,
} from "./geometry.js";

const coordinates = (...points) => points.map((p) => p.map((v) => v.toFixed(1))).join(" ");

export function drawNode(box, { name, role = "plain", emphasis = "plain", visiting = false }) {
  const { w: width, h: height } = box;
  const outline = { class: "body", x: -width / 2, y: -height / 2, width, height, rx: CORNER };
  const room = box.w - LABEL_PADDING + 4;
  const squeeze = labelWidth(name) > room && { textLength: room, lengthAdjust: "spacingAndGlyphs" };
  return svg(
    "g",
    {
      class: `node role-${role} is-${emphasis}${visiting ? " visiting" : ""}`,
      transform: `translate(${coordinates([box.x, box.y])})`,
      "data-name": name,
    },
    svg("rect", outline),
    svg("text", { y: 5.6, "font-family": LABEL_FONT, ...squeeze }, name),
  );
}

export function drawEdge(a, b, bend, edge) {
  const { marks, style = "plain", halos = [], assumed = [], barred } = edge;
  const { curve, tips, middle } = edgeShape(a, b, bend, ...marks);
  const d = `M${coordinates(curve[0])}C${coordinates(...curve.slice(1))}`;
  const [x, y] = middle;
  return svg(
    "g",
    { class: `edge style-${style}` },
    tips.map((tip, end) => halos[end] && drawHalo(halos[end], tipCentre(tip))),
    svg("path", { class: "line", d }),
    tips.map((tip, end) => drawMark(tip, marks[end], halos[end])),
    tips.map((tip, end) => assumed[end] && knowledgeLabel(tip, curve[1 + end])),
    barred != null &&
      svg("path", { class: "bar", d: `M${coordinates(...acrossTip(tips[barred], 12))}` }),
    style === "separated" &&
      svg("path", { class: "bar", d: `M${x - 6},${y - 6}l12,12m0,-12l-12,12` }),
  );
}

// Square, because from the back of a room a round one would pass for a circle mark.
function drawHalo(kind, [x, y]) {
  return svg("rect", { class: `halo ${kind}`, x: x - 12, y: y - 12, width: 24, height: 24, rx: 3 });
}

function disc(kind, [x, y], r) {
  return svg("circle", { class: kind, cx: x.toFixed(1), cy: y.toFixed(1), r });
}

function drawMark(tip, mark, halo) {
  const kind = `mark ${mark} ${halo || ""}`;
  if (mark === "circle") return disc(kind, tipCentre(tip), CIRCLE_RADIUS);
  if (mark === "tail")
    return svg("path", { class: kind, d: `M${coordinates(tip.base, tip.point)}` });
  const d = `M${coordinates(tip.point, ...acrossTip(tip, ARROW_HALF_WIDTH))}Z`;
  return svg("path", { class: kind, d });
}

function knowledgeLabel({ base }, along) {
  const [[x, y]] = acrossTip({ base, point: along }, 14);
  const [dx, dy] = [along[0] - base[0], along[1] - base[1]];
  const ahead = 9 / (Math.hypot(dx, dy) || 1);
  return svg("text", { class: "assumed", x: x + dx * ahead, y: y + dy * ahead + 4 }, "K");
}
