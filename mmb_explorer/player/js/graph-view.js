// One SVG panel: draws a scene on a stage, and turns the pointer into picks, drags and pans.

import { iconButton, svg } from "./dom.js";
import { distanceBetween, edgeShape } from "./geometry.js";
import { drawEdge, drawNode } from "./shapes.js";

const EDGE_ORDER = [
  "discarded",
  "missing",
  "plain",
  "right",
  "extra",
  "wrong",
  "lit",
  "open",
  "blocked",
  "separated",
  "conflict",
];
const MOST_KEPT_SHAPES = 4000;
const PICK_PIXELS = 11;
const DRAG_PIXELS = 4;

export function zoomButtons(stage) {
  return [
    iconButton("minus", "Zoom out", () => stage.zoom(1 / 1.3), "-"),
    iconButton("plus", "Zoom in", () => stage.zoom(1.3), "+"),
    iconButton("fit", "Fit the whole graph", () => stage.look(null), "0"),
  ];
}

export class GraphView {
  // Handlers, all optional: onEdge(edge, end or null), onNode(id), onDrop().
  constructor(stage, handlers = {}) {
    Object.assign(this, { stage, handlers, scene: { nodes: [], edges: [] }, drawn: new Map() });
    this.edgeLayer = svg("g");
    this.nodeLayer = svg("g");
    this.element = svg("svg", { class: "graph", role: "img" }, this.edgeLayer, this.nodeLayer);
    this.element.onpointerdown = (event) => this.press(event);
    this.element.onpointermove = (event) => (this.grip ? this.pull(event) : this.hover(event));
    this.element.onpointerup = (event) => this.release(event);
    this.element.onpointercancel = () => (this.grip = null);
    this.element.onpointerleave = () => this.trace([]);
    this.element.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  // Elements are kept from frame to frame, so a step builds only the shapes that are new.
  draw(scene = this.scene) {
    const { boxes, router, version } = this.stage;
    if (version !== this.version || this.drawn.size > MOST_KEPT_SHAPES) this.drawn.clear();
    Object.assign(this, { scene, version });
    const reuse = (look, create) => {
      const key = JSON.stringify(look);
      if (!this.drawn.has(key)) this.drawn.set(key, create());
      return this.drawn.get(key);
    };
    this.trace([]);
    this.edges = scene.edges.toSorted((p, q) => layerOf(p) - layerOf(q));
    this.edgeElements = this.edges.map((edge) => {
      const create = () => drawEdge(boxes[edge.a], boxes[edge.b], router.bend(edge), edge);
      const element = reuse({ ...edge, style: layerOf(edge) }, create);
      if (!element.classList.contains(`style-${edge.style}`)) {
        element.setAttribute("class", `edge style-${edge.style}`);
      }
      return element;
    });
    const nodes = scene.nodes.map((node) => reuse(node, () => drawNode(boxes[node.id], node)));
    showOnly(this.edgeLayer, this.edgeElements);
    showOnly(this.nodeLayer, nodes);
    this.element.classList.toggle("dense", scene.edges.length > 60);
    this.aim();
  }

  aim() {
    const { x, y, width, height } = this.stage.view();
    const viewBox = `${x} ${y} ${width} ${height}`;
    if (this.element.getAttribute("viewBox") !== viewBox) {
      this.element.setAttribute("viewBox", viewBox);
    }
  }

  pointAt({ clientX, clientY }) {
    const toStage = this.element.getScreenCTM().inverse();
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(toStage);
    return [x, y];
  }

  nodeAt([x, y]) {
    return this.scene.nodes.find(({ id }) => {
      const box = this.stage.boxes[id];
      return Math.abs(x - box.x) <= box.w / 2 && Math.abs(y - box.y) <= box.h / 2;
    })?.id;
  }

  // The nearest edge wins, which wide invisible strokes could not promise in a crowd.
  edgeAt(point) {
    const { boxes } = this.stage;
    let [found, least] = [null, PICK_PIXELS / this.stage.view().scale];
    for (const edge of this.edges ?? []) {
      const [a, b, bend] = [boxes[edge.a], boxes[edge.b], this.stage.router.bend(edge)];
      const distance = distanceToCurve(point, a, b, bend) + (edge.style === "faded" ? 2 : 0);
      if (distance <= least && edge.style !== "separated") [found, least] = [edge, distance];
    }
    if (!found) return null;
    const bend = this.stage.router.bend(found);
    const { tips } = edgeShape(boxes[found.a], boxes[found.b], bend, ...found.marks);
    const gaps = tips.map((tip) => distanceBetween(tip.point, point));
    const end = gaps[0] <= gaps[1] ? 0 : 1;
    return { edge: found, end: gaps[end] < Math.min(18, gaps[1 - end] / 2) ? end : null };
  }

  hover(event) {
    const point = this.pointAt(event);
    const node = this.nodeAt(point);
    const hit = node == null && this.handlers.onEdge ? this.edgeAt(point) : null;
    const traced = (edge) => edge === hit?.edge || edge.a === node || edge.b === node;
    this.trace(this.edgeElements?.filter((_, i) => traced(this.edges[i])) ?? []);
    this.element.classList.toggle("pointing", !!hit || (node != null && !!this.handlers.onNode));
  }

  trace(elements) {
    for (const element of this.traced ?? []) element.classList.remove("traced");
    for (const element of elements) element.classList.add("traced");
    this.traced = elements;
  }

  press(event) {
    if (event.button !== 0) return;
    const point = this.pointAt(event);
    const node = this.nodeAt(point);
    const box = this.stage.boxes[node];
    const offset = box && [box.x - point[0], box.y - point[1]];
    this.grip = { node, offset, from: [event.clientX, event.clientY], pulled: false };
    this.element.setPointerCapture(event.pointerId);
  }

  pull(event) {
    const { grip } = this;
    const to = [event.clientX, event.clientY];
    if (!grip.pulled && distanceBetween(grip.from, to) < DRAG_PIXELS) return;
    if (grip.offset && this.handlers.onDrop) {
      this.stage.drag(
        grip.node,
        this.pointAt(event).map((v, axis) => v + grip.offset[axis]),
      );
    } else {
      this.stage.pan(to[0] - grip.from[0], to[1] - grip.from[1]);
    }
    Object.assign(grip, { from: to, pulled: true });
  }

  release(event) {
    const { grip, handlers } = this;
    this.grip = null;
    if (!grip) return;
    if (grip.pulled) {
      if (!grip.offset || !handlers.onDrop) return;
      this.stage.drop();
      handlers.onDrop();
    } else if (grip.node != null) {
      handlers.onNode?.(grip.node);
    } else {
      const hit = this.edgeAt(this.pointAt(event));
      if (hit) handlers.onEdge?.(hit.edge, hit.end);
    }
  }

  // A bare wheel must go on scrolling the page. A pinch arrives as a wheel with Ctrl.
  wheel(event) {
    if (!event.ctrlKey && !event.metaKey && !this.element.closest(".presenting")) return;
    event.preventDefault();
    const turn = Math.max(-40, Math.min(40, event.deltaY));
    this.stage.zoom(Math.exp(-turn / 200), this.pointAt(event));
  }
}

// Most edges fade and return at each step, so both looks share a layer and an element.
function layerOf({ style }) {
  return EDGE_ORDER.indexOf(style === "faded" ? "plain" : style);
}

function showOnly(layer, elements) {
  const wanted = new Set(elements);
  for (const child of [...layer.children]) if (!wanted.has(child)) child.remove();
  let next = layer.firstChild;
  for (const element of elements) {
    if (element === next) next = next.nextSibling;
    else layer.insertBefore(element, next);
  }
}

function distanceToCurve([x, y], a, b, bend) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const length = Math.hypot(dx, dy) || 1;
  const t = ((x - a.x) * dx + (y - a.y) * dy) / length ** 2;
  if (t < 0 || t > 1) return Infinity;
  const aside = ((y - a.y) * dx - (x - a.x) * dy) / length;
  return Math.abs(aside - 3 * t * (1 - t) * (bend[0] * (1 - t) + bend[1] * t));
}
