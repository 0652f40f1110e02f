// What the panels of one player share: where the nodes stand, how edges bend, and the camera.

import { NODE_HEIGHT, boundsOf, chooseBend } from "./geometry.js";

const MOST_STRETCH = 1.5;
const MOST_ZOOM = 3;

export class Stage {
  // `places` holds [x, y, width] for each node. `onChange` gets "boxes" or "camera".
  constructor(places, onChange) {
    this.places = places;
    this.onChange = onChange;
    this.moved = new Map();
    this.size = [0, 0];
    this.largestScale = 1.5;
    this.stretch = [1, 1];
    this.camera = null;
    this.arrange();
  }

  // How large the whole picture can be drawn in a panel of this size; 1 gives 16-pixel labels.
  scaleToFit([width, height], bounds = boundsOf(this.boxesAt([1, 1]))) {
    return Math.min(width / bounds.width, height / bounds.height, this.largestScale);
  }

  // Spare room spreads the nodes apart, which can never make two of them collide.
  resize(size, largestScale) {
    if (!size[0] || !size[1]) return;
    if (`${size} ${largestScale}` === `${this.size} ${this.largestScale}`) return;
    Object.assign(this, { size, largestScale });
    const bounds = boundsOf(this.boxesAt([1, 1]));
    const scale = this.scaleToFit(size, bounds);
    this.stretch = [bounds.width, bounds.height].map((extent, axis) =>
      Math.min(MOST_STRETCH, size[axis] / scale / extent),
    );
    this.camera = null;
    this.arrange();
    this.onChange("boxes");
  }

  boxesAt([kx, ky]) {
    return this.places.map((place, node) => {
      const [x, y] = this.moved.get(node) ?? place;
      return { x: x * kx, y: y * ky, w: place[2], h: NODE_HEIGHT };
    });
  }

  // While a node is dragged, the frame and the other nodes' edges stay as they are.
  arrange(dragged) {
    this.boxes = this.boxesAt(this.stretch);
    this.version = (this.version ?? 0) + 1;
    if (dragged == null) {
      this.bends = new Map();
      this.home = this.cameraOn(this.boxes);
      return;
    }
    const count = this.boxes.length;
    for (let other = 0; other < count; other++) {
      this.bends.delete(other * count + dragged);
      this.bends.delete(dragged * count + other);
    }
  }

  bend(a, b) {
    const key = a * this.boxes.length + b;
    if (!this.bends.has(key)) {
      this.bends.set(key, chooseBend(this.boxes[a], this.boxes[b], this.boxes));
    }
    return this.bends.get(key);
  }

  drag(node, [x, y]) {
    const { x: left, y: top, width, height } = this.view();
    const { w, h } = this.boxes[node];
    const inside = [
      Math.min(Math.max(x, left + w / 2), left + width - w / 2),
      Math.min(Math.max(y, top + h / 2), top + height - h / 2),
    ];
    this.moved.set(node, inside.map((v, axis) => Math.round((v / this.stretch[axis]) * 10) / 10));
    this.arrange(node);
    this.onChange("boxes");
  }

  drop() {
    this.bends = new Map();
    this.version += 1;
    this.onChange("boxes");
  }

  setMoved(moved) {
    this.moved = moved;
    this.arrange();
    this.onChange("boxes");
  }

  cameraOn(boxes) {
    const bounds = boundsOf(boxes);
    return {
      x: bounds.left + bounds.width / 2,
      y: bounds.top + bounds.height / 2,
      scale: this.scaleToFit(this.size, bounds) || 1,
    };
  }

  view() {
    const { x, y, scale } = this.camera ?? this.home;
    const [width, height] = this.size.map((pixels) => (pixels || 1) / scale);
    return { x: x - width / 2, y: y - height / 2, width, height, scale };
  }

  look(camera) {
    this.camera = camera;
    this.onChange("camera");
  }

  lookAt(nodes) {
    if (!nodes.length) return this.look(null);
    const camera = this.cameraOn(nodes.map((node) => this.boxes[node]));
    camera.scale = Math.min(camera.scale, Math.max(this.home.scale, this.largestScale * 0.7));
    this.look(camera.scale > this.home.scale * 1.05 ? camera : null);
  }

  zoom(factor, about) {
    const from = this.camera ?? this.home;
    const scale = Math.min(Math.max(from.scale * factor, this.home.scale / 2), MOST_ZOOM);
    const [x, y] = about ?? [from.x, from.y];
    const kept = from.scale / scale;
    this.look({ x: x + (from.x - x) * kept, y: y + (from.y - y) * kept, scale });
  }

  pan(dx, dy) {
    const { x, y, scale } = this.camera ?? this.home;
    this.look({ x: x - dx / scale, y: y - dy / scale, scale });
  }
}
