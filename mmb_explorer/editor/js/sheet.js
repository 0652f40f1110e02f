// The paper: draws the session in the player's shapes, and keeps the camera.

import { svg } from "../../player/js/dom.js";
import { boundsOf, chooseBend, nodeBox } from "../../player/js/geometry.js";
import { drawEdge, drawNode } from "../../player/js/shapes.js";
import { sameArc } from "./drawing.js";

const ARC_MARKS = ["tail", "arrow"];
const FIT_MARGIN = 50;
const LARGEST_FIT = 1.2;
const HANDLE_RADIUS = 9;

export class Sheet {
  centre = { x: 0, y: 0 };
  scale = 1;
  boxes = new Map();
  bends = new Map();

  constructor() {
    [this.arcLayer, this.nodeLayer, this.bandLayer] = [svg("g"), svg("g"), svg("g", { class: "band" })];
    const label =
      "Drawing of the DAG. Arrow keys select a node, and move it with Shift. N adds a node, " +
      "C starts an arc, A selects an arc, T marks the target and L a latent.";
    const attributes = { class: "graph", role: "application", tabindex: 0, "aria-label": label };
    this.element = svg("svg", attributes, this.arcLayer, this.nodeLayer, this.bandLayer);
    this.observer = new ResizeObserver(() => this.fit());
    this.observer.observe(this.element);
  }

  dispose() {
    this.observer.disconnect();
  }

  draw(session) {
    const { drawing } = session;
    if (drawing !== this.drawing || this.carried) {
      this.boxes = new Map(drawing.nodes.map(({ name, x, y }) => [name, nodeBox(name, x, y)]));
      const all = [...this.boxes.values()];
      const bend = (arc) => chooseBend(...arc.map((name) => this.boxes.get(name)), all);
      this.bends = new Map(drawing.arcs.map((arc) => [arc, bend(arc)]));
    }
    Object.assign(this, { session, drawing, carried: false });
    this.arcLayer.replaceChildren(...drawing.arcs.map((arc) => this.arcShape(arc)));
    this.nodeLayer.replaceChildren(...drawing.nodes.map((node) => this.nodeShape(node)));
    this.bandLayer.replaceChildren();
    this.element.classList.toggle("dense", drawing.arcs.length > 60);
    const selected = this.boxes.get(session.node);
    if (!selected) return;
    if (!this.shows(selected)) this.fit();
    if (session.connectingFrom !== null) this.showBand(session.connectingFrom, selected);
  }

  arcShape(arc) {
    const { refusal, arc: selected } = this.session;
    let style = selected && sameArc(arc, selected) ? "lit" : "plain";
    if (refusal?.arcs.some((other) => sameArc(arc, other))) style = "conflict";
    const [from, to] = arc.map((name) => this.boxes.get(name));
    const shape = drawEdge(from, to, this.bends.get(arc), { marks: ARC_MARKS, style });
    shape.append(svg("path", { class: "reach", d: shape.querySelector(".line").getAttribute("d") }));
    return Object.assign(shape, { arc });
  }

  nodeShape({ name, latent }) {
    const box = this.boxes.get(name);
    const role = name === this.drawing.target ? "target" : latent ? "latent" : "plain";
    const selected = name === this.session.node;
    const shape = drawNode(box, { name, role, visiting: selected });
    const handle = svg(
      "g",
      { class: "handle", transform: `translate(${box.w / 2 + HANDLE_RADIUS - 2},0)` },
      svg("circle", { r: HANDLE_RADIUS }),
      svg("path", { d: "M-5,0h10M0,-5v10" }),
    );
    shape.classList.toggle("selected", selected);
    shape.append(handle);
    return shape;
  }

  /** Follow a drag by redrawing only what it moves. */
  carry(name, point) {
    this.carried = true;
    Object.assign(this.boxes.get(name), point);
    const shape = [...this.nodeLayer.children].find((node) => node.dataset.name === name);
    shape.setAttribute("transform", `translate(${point.x},${point.y})`);
    for (const old of [...this.arcLayer.children]) {
      if (old.arc.includes(name)) old.replaceWith(this.arcShape(old.arc));
    }
  }

  /** The arc that letting go at `point` would make. */
  showBand(from, point) {
    const over = this.nodeAt(point);
    const tip = this.boxes.get(over) ?? { x: point.x, y: point.y, w: 2, h: 2 };
    const edge = { marks: ARC_MARKS, style: "open" };
    const band = over === from ? [] : [drawEdge(this.boxes.get(from), tip, [0, 0], edge)];
    this.bandLayer.replaceChildren(...band);
  }

  partAt(element) {
    return {
      name: element.closest(".node")?.dataset.name ?? null,
      arc: element.closest(".edge")?.arc ?? null,
      isHandle: element.closest(".handle") !== null,
    };
  }

  /** With some slack, so that an arc dropped just short of a node still lands. */
  nodeAt({ x, y }) {
    for (const [name, box] of this.boxes) {
      if (Math.abs(x - box.x) <= box.w / 2 + 12 && Math.abs(y - box.y) <= box.h / 2 + 10) return name;
    }
    return null;
  }

  pointAt({ clientX, clientY }) {
    const inverse = this.element.getScreenCTM().inverse();
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(inverse);
    return { x: Math.round(x), y: Math.round(y) };
  }

  pixelsOf(name) {
    const { x, y } = this.boxes.get(name);
    const view = this.view();
    return { left: (x - view.x) * this.scale, top: (y - view.y) * this.scale };
  }

  shows({ x, y }) {
    const view = this.view();
    return x > view.x && x < view.x + view.width && y > view.y && y < view.y + view.height;
  }

  view() {
    const width = (this.element.clientWidth || 1) / this.scale;
    const height = (this.element.clientHeight || 1) / this.scale;
    return { x: this.centre.x - width / 2, y: this.centre.y - height / 2, width, height };
  }

  fit() {
    const { left, top, width, height } = boundsOf([...this.boxes.values()]);
    const { clientWidth, clientHeight } = this.element;
    const scale = Math.min(clientWidth / (width + FIT_MARGIN), clientHeight / (height + FIT_MARGIN));
    const largest = LARGEST_FIT * Math.max(1, clientHeight / 520);
    this.aim({ x: left + width / 2, y: top + height / 2 }, Math.min(scale, largest) || 1);
  }

  zoom(factor, about = this.centre) {
    const scale = Math.max(0.05, Math.min(4, this.scale * factor));
    const toward = (axis) => about[axis] + ((this.centre[axis] - about[axis]) * this.scale) / scale;
    this.aim({ x: toward("x"), y: toward("y") }, scale);
  }

  pan(grabbed, now) {
    this.aim({ x: this.centre.x + grabbed.x - now.x, y: this.centre.y + grabbed.y - now.y }, this.scale);
  }

  aim(centre, scale) {
    Object.assign(this, { centre, scale });
    this.element.setAttribute("viewBox", Object.values(this.view()).join(" "));
  }
}
