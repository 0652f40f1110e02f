// Edges inside sentences: `o->` stays in the text, and is shown as a small drawn edge.

import { html, svg } from "../dom.js";

const EDGE_SYMBOL = / ([o<*-]-[o>*-]) /;
const SPOKEN_MARKS = { o: "circle", "<": "arrow", ">": "arrow", "-": "tail", "*": "any mark" };

export function edgeSymbol([left, right]) {
  const [first, last] = [{ circle: "o", arrow: "<" }[left], { circle: "o", arrow: ">" }[right]];
  return `${first ?? "-"}-${last ?? "-"}`;
}

export function drawnSymbol(symbol) {
  const end = (mark, transform) => {
    if (mark === "o") return svg("circle", { cx: 5, cy: 7, r: 3.8, transform });
    if (mark === "*") return svg("path", { d: "M5 2.5v9M1 4.7l8 4.6M1 9.3l8-4.6", transform });
    return mark !== "-" && svg("path", { class: "head", d: "M1 7l9-4v8z", transform });
  };
  const [from, to] = [symbol[0] === "-" ? 1 : 9, symbol[2] === "-" ? 33 : 25];
  const picture = svg(
    "svg",
    { viewBox: "0 0 34 14", "aria-hidden": "true" },
    svg("path", { d: `M${from} 7H${to}` }),
    end(symbol[0]),
    end(symbol[2], "rotate(180 17 7)"),
  );
  return html("span", { class: "symbol" }, picture, html("span", { class: "unseen" }, symbol));
}

export function withSymbols(story, text) {
  if (!story.drawsSymbols) return [text];
  return text
    .split(EDGE_SYMBOL)
    .flatMap((part, i) => (i % 2 ? [" ", drawnSymbol(part), " "] : part));
}

export function spoken(story, text) {
  if (!story.drawsSymbols) return text;
  const say = (_, symbol) => ` (${SPOKEN_MARKS[symbol[0]]} to ${SPOKEN_MARKS[symbol[2]]}) `;
  return text.replace(new RegExp(EDGE_SYMBOL, "g"), say);
}
