// The bend of each edge. Edges are routed in one fixed order, each avoiding the marks of those
// before it, so an edge has the same curve in every frame and both panels.

import { WIDE_CLEARANCE, chooseBend, markSpots } from "./geometry.js";

export class Router {
  constructor(boxes, order) {
    Object.assign(this, { boxes, order, next: 0, bends: new Map(), taken: boxes.map(() => []) });
  }

  bend({ a, b, style }) {
    const { boxes } = this;
    if (style === "separated") {
      return chooseBend(boxes[a], boxes[b], boxes, { clearance: WIDE_CLEARANCE });
    }
    const key = this.keyOf(a, b);
    while (!this.bends.has(key) && this.advance());
    if (!this.bends.has(key)) this.route(a, b);
    const [first, second] = this.bends.get(key);
    return a < b ? [first, second] : [-second, -first];
  }

  // Route one more edge of the order; false when none is left.
  advance() {
    if (this.next === this.order.length) return false;
    const [a, b] = this.order[this.next++];
    if (!this.bends.has(this.keyOf(a, b))) this.route(a, b);
    return true;
  }

  route(...pair) {
    const { boxes, taken } = this;
    const [a, b] = pair.sort((p, q) => p - q);
    const bend = chooseBend(boxes[a], boxes[b], boxes, { taken: [taken[a], taken[b]] });
    markSpots(boxes[a], boxes[b], bend).forEach((spot, end) => taken[pair[end]].push(spot));
    this.bends.set(this.keyOf(a, b), bend);
  }

  // While a node is dragged, only its own edges are routed again.
  follow(node, boxes) {
    Object.assign(this, { boxes, taken: boxes.map(() => []), next: this.order.length });
    boxes.forEach((_, other) => this.bends.delete(this.keyOf(node, other)));
  }

  keyOf(a, b) {
    return Math.min(a, b) * this.boxes.length + Math.max(a, b);
  }
}
