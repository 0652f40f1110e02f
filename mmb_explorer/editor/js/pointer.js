// The mouse, pen and finger: drag a node to move it, its handle to connect it, the paper to pan.

import { findNode } from "./drawing.js";

const DRAG_THRESHOLD = 4;
const DOUBLE_CLICK_MS = 450;

export function followPointer(session, sheet, startRenaming) {
  const { element } = sheet;
  let gesture = null;
  let lastClick = null;

  element.onpointerdown = (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    element.focus({ preventScroll: true });
    element.setPointerCapture(event.pointerId);
    gesture = { ...gestureFor(event, session, sheet), start: event, dragged: false };
  };
  element.onpointermove = (event) => {
    if (!gesture) {
      if (session.connectingFrom !== null) sheet.showBand(session.connectingFrom, sheet.pointAt(event));
      return;
    }
    gesture.dragged ||= !isNear(event, gesture.start);
    if (gesture.dragged) gesture.drag(sheet.pointAt(event));
  };
  element.onpointerup = (event) => {
    const ended = gesture;
    gesture = null;
    if (!ended) return;
    // The first click redraws what lies under the pointer, so the browser sends no dblclick.
    const isDouble =
      lastClick && event.timeStamp - lastClick.timeStamp < DOUBLE_CLICK_MS && isNear(event, lastClick);
    lastClick = ended.dragged || isDouble ? null : event;
    const point = sheet.pointAt(event);
    if (ended.dragged) ended.drop?.(point);
    else if (!isDouble) ended.click();
    else if (session.node !== null) startRenaming();
    else if (session.arc === null) session.addNode(point);
  };
  element.onpointercancel = () => {
    gesture = null;
    session.onShow();
  };
  element.onwheel = (event) => {
    // A bare wheel must scroll the page. A pinch on a touchpad arrives with ctrlKey set.
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    sheet.zoom(Math.exp(-event.deltaY / 300), sheet.pointAt(event));
  };
}

function isNear(one, other) {
  return Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY) <= DRAG_THRESHOLD;
}

function gestureFor(event, session, sheet) {
  const start = sheet.pointAt(event);
  const { name, arc, isHandle } = sheet.partAt(event.target);
  if (name !== null && (isHandle || event.shiftKey)) return connecting(name, session, sheet);
  if (name !== null) return moving(name, start, session, sheet);
  return { click: () => session.select({ arc }), drag: (point) => sheet.pan(start, point) };
}

function connecting(name, session, sheet) {
  return {
    click() {
      session.select({ node: name });
      session.startArc();
    },
    drag: (point) => sheet.showBand(name, point),
    drop(point) {
      const other = sheet.nodeAt(point);
      if (other === name || !sheet.shows(point)) session.select({ node: name });
      else if (other === null) session.addNode(point, name);
      else session.connect(name, other);
    },
  };
}

function moving(name, start, session, sheet) {
  const { x, y } = findNode(session.drawing, name);
  const carried = (point) => ({ x: x + point.x - start.x, y: y + point.y - start.y });
  return {
    click() {
      const from = session.connectingFrom;
      if (from === null || from === name) session.select({ node: name });
      else session.connect(from, name);
    },
    drag: (point) => sheet.carry(name, carried(point)),
    drop: (point) => session.move(name, carried(point)),
  };
}
