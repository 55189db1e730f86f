// A picture of the claims in the complex plane. certify/browser/marks.py has placed them, and it decides nothing.

import { element } from "./elements.js";

const [WIDTH, HEIGHT] = [480, 290];
const [LEFT, RIGHT, TOP, BOTTOM] = [92, 462, 12, 240];
const DOT = 4;
const [LETTER, LINE] = [7, 13]; // the size of a label's characters
const BEYOND = 2; // pixels outside the frame, where an infinite side is put
const LEGEND = {
  dot: "A dot marks a disc that is proved to hold eigenvalues. A disc larger than its dot is shaded.",
  assumed: "A ring marks a disc that holds an eigenvalue if the assumptions hold.",
  critical: "A diamond marks an eigenvalue at a critical value of the parameter.",
  region: "A dashed line bounds a tinted region whose eigenvalues are counted.",
  filled: "A solid disc lies wholly in the spectrum.",
  sample: "A small square marks a point at which the resolvent is bounded.",
};
const AREAS = ["region", "filled"];

const xOf = (share) => LEFT + share * (RIGHT - LEFT);
const yOf = (share) => BOTTOM + share * (TOP - BOTTOM);
const clamp = (value, low, high) => Math.min(Math.max(value, low - BEYOND), high + BEYOND);

export function spectrum({ marks, across, up }, isDetail) {
  const placed = marks.map(place).sort((a, b) => AREAS.includes(b.style) - AREAS.includes(a.style));
  const inside = node("svg", { x: LEFT, y: TOP, width: RIGHT - LEFT, height: BOTTOM - TOP }); // it clips
  inside.setAttribute("viewBox", `${LEFT} ${TOP} ${RIGHT - LEFT} ${BOTTOM - TOP}`);
  for (const mark of placed) inside.append(...shapes(mark));
  const { labels, isComplete } = numbers(placed);
  const label = "The claims of the theorem, in the complex plane";
  const svg = node("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label });
  svg.append(...frame(across, up), inside, ...labels);

  const sentences = [...new Set(marks.map(({ style }) => LEGEND[style]))];
  if (marks.some((mark) => [...mark.across, ...mark.up].some((share) => share < 0 || share > 1))) {
    sentences.push("Where a region reaches the frame, it goes on for ever.");
  }
  sentences.push(`The numbers are those of the claims${isComplete ? "" : ", where there is room"}.`);
  sentences.push("Each axis has its own scale. Other eigenvalues may exist, unless the theorem excludes them.");
  const caption = isDetail ? "This is a closer view of some marks that crowd each other above." : sentences.join(" ");
  return element("figure", [svg, element("figcaption", caption)]);
}

function place({ across, up, ...mark }) {
  const [left, right] = across.map((share) => clamp(xOf(share), LEFT, RIGHT));
  const [bottom, top] = up.map((share) => clamp(yOf(share), TOP, BOTTOM));
  return { ...mark, cx: (left + right) / 2, cy: (top + bottom) / 2, rx: (right - left) / 2, ry: (bottom - top) / 2 };
}

function frame(across, up) {
  const middle = { "text-anchor": "middle" };
  const grid = (label) => (label === "0" ? "grid zero" : "grid");
  return [
    ...across.ticks.flatMap(({ at, label }) => [
      node("path", { class: grid(label), d: `M${xOf(at)} ${TOP}V${BOTTOM}` }),
      node("text", { x: xOf(at), y: BOTTOM + 20, ...middle }, label),
    ]),
    ...up.ticks.flatMap(({ at, label }) => [
      node("path", { class: grid(label), d: `M${LEFT} ${yOf(at)}H${RIGHT}` }),
      node("text", { x: LEFT - 6, y: yOf(at) + 5, "text-anchor": "end" }, label),
    ]),
    node("rect", { class: "frame", x: LEFT, y: TOP, width: RIGHT - LEFT, height: BOTTOM - TOP }),
    node("text", { x: (LEFT + RIGHT) / 2, y: HEIGHT - 6, ...middle }, across.title),
    node("text", { transform: `translate(16 ${(TOP + BOTTOM) / 2}) rotate(-90)`, ...middle }, up.title),
  ];
}

function shapes({ style, isRound, cx, cy, rx, ry }) {
  const box = (name, a, b) => node("rect", { class: name, x: cx - a, y: cy - b, width: 2 * a, height: 2 * b });
  const oval = (name, a, b) => node("ellipse", { class: name, cx, cy, rx: a, ry: b });
  if (AREAS.includes(style)) return [(isRound ? oval : box)(style, Math.max(rx, DOT), Math.max(ry, DOT))];
  if (style === "sample") return [box(style, DOT / 2, DOT / 2)];
  const d = 1.5 * DOT;
  const diamond = `M${cx - d} ${cy}l${d} ${-d}l${d} ${d}l${-d} ${d}z`;
  const symbol = style === "critical" ? node("path", { class: "dot", d: diamond }) : oval(style, DOT, DOT);
  return Math.max(rx, ry) > DOT ? [oval("disc", Math.max(rx, 2), Math.max(ry, 2)), symbol] : [symbol];
}

// Each number goes above its mark or else below it, or as far off as it must if that is not far.
function numbers(marks) {
  const taken = [];
  const labels = marks.flatMap(({ number, style, cx, cy, ry }) => {
    const half = (LETTER * String(number).length) / 2;
    const isArea = AREAS.includes(style);
    const first = isArea ? Math.max(cy - ry - 4, TOP + LINE) : cy - 8;
    const heights = [first, isArea ? first + LINE + 4 : cy + 18, first - LINE, cy + 18 + LINE];
    const isFree = (y) => taken.every((other) => Math.abs(other.y - y) >= LINE || Math.abs(other.x - cx) > other.half + half + LETTER);
    const y = heights.find((height) => height >= TOP + 8 && height <= BOTTOM && isFree(height));
    if (y === undefined) return [];
    taken.push({ x: cx, y, half });
    return [node("text", { class: "label", x: cx, y, "text-anchor": "middle" }, number)];
  });
  return { labels, isComplete: labels.length === marks.length };
}

function node(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}
