// A picture of the claims in the complex plane. It is drawn in floating point, and decides nothing.

const [WIDTH, HEIGHT] = [480, 330];
const [LEFT, RIGHT, TOP, BOTTOM] = [92, 462, 12, 280];
const DOT = 4;
const MARGIN = 0.08;
const TICKS = 4;
const LEAST_SPAN = 1e-3; // of the largest coordinate, so that the labels of ticks stay short
const LARGEST = 1e300;
const LEGEND = {
  dot: "A dot marks a disc that is proved to hold eigenvalues. A disc larger than its dot is shaded.",
  assumed: "A ring marks a disc that holds an eigenvalue if the assumptions hold.",
  critical: "A diamond marks an eigenvalue at a critical value of the parameter.",
  region: "A dashed line bounds a region whose eigenvalues are counted.",
  sample: "A small square marks a point at which the resolvent is bounded.",
};

export function spectrum(claims) {
  const reach = 2 * Math.max(0.5, ...claims.flatMap(coordinates).map(Math.abs).filter(Number.isFinite));
  const all = claims.map((claim) => mark(claim, reach)).filter(Boolean);
  const marks = all.filter(({ x, y, dx, dy }) => [x, y, dx, dy].every((value) => Math.abs(value) < LARGEST));
  if (!marks.length) return null;
  const size = marks.reduce((most, { x, y }) => Math.max(most, Math.abs(x), Math.abs(y)), 0);
  const across = axis(marks.flatMap(({ x, dx }) => [x - dx, x + dx]), size, LEFT, RIGHT);
  const up = axis(marks.flatMap(({ y, dy }) => [y - dy, y + dy]), size, BOTTOM, TOP);

  const sentences = [...new Set(marks.map(({ style }) => LEGEND[style]))];
  if (claims.some(({ region }) => [region?.re, region?.im].flat().some((end) => end?.endsWith("inf")))) {
    sentences.push("An unbounded region goes on past its dashed line.");
  }
  if (marks.length < all.length) sentences.push(`${all.length - marks.length} claims are too large to draw.`);
  sentences.push("Other eigenvalues may exist, unless the theorem excludes them.");
  const label = "The claims of the theorem, in the complex plane";
  const svg = node("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label });
  svg.append(...frame(across, up));
  for (const each of marks) svg.append(...shapes(each, across, up));
  return { svg, caption: sentences.join(" ") };
}

// A centre, half-widths and a style, or null for a claim that has no place in the plane.
function mark(claim, reach) {
  const { region } = claim;
  if (region?.shape === "rectangle") {
    const [[left, right], [low, high]] = [region.re, region.im].map((ends) => clipped(ends, reach));
    const [x, y] = [(left + right) / 2, (low + high) / 2];
    return { style: "region", isBox: true, x, y, dx: right - x, dy: high - y };
  }
  if (region?.shape === "disc") return disc("region", ...region.centre, region.radius);
  if (claim.kind === "resolvent") return disc("sample", claim.re, claim.im, "0");
  if (!claim.radius) return null;
  const style = claim.assumptions.length ? "assumed" : claim.kind === "eigenvalue" ? "dot" : "critical";
  return disc(style, claim.re, claim.im, claim.radius);
}

function coordinates({ re, im, region }) {
  return [re, im, ...(region?.re ?? []), ...(region?.im ?? [])].filter(Boolean).map(number);
}

// An infinite side is drawn past all else.
function clipped([low, high], reach) {
  return [low === "-inf" ? -reach : number(low), high === "inf" ? reach : number(high)];
}

function disc(style, re, im, radius) {
  return { style, x: number(re), y: number(im), dx: number(radius), dy: number(radius) };
}

// A decimal, or a fraction whose two parts may each be too long for a float.
function number(text) {
  const [, sign, top, bottom] = text.match(/^(-?)(\d+)\/(\d+)$/) ?? [];
  if (!top) return Number(text);
  return (Number(`${sign}0.${top}`) / Number(`0.${bottom}`)) * 10 ** (top.length - bottom.length);
}

function axis(values, size, from, to) {
  const least = values.reduce((a, b) => Math.min(a, b));
  const most = values.reduce((a, b) => Math.max(a, b));
  const isFlat = most - least <= LEAST_SPAN * size;
  const span = (isFlat ? size / 2 || 1 : most - least) * (1 + 2 * MARGIN);
  const low = (least + most - span) / 2;
  const decade = 10 ** Math.floor(Math.log10(span / TICKS));
  const step = decade * [1, 2, 5, 10].find((factor) => span / (factor * decade) <= TICKS + 1);
  const first = Math.ceil(low / step);
  const ticks = Array.from({ length: TICKS + 2 }, (_, k) => (first + k) * step).filter((at) => at <= low + span);
  return { ticks, scale: Math.abs(to - from) / span, at: (value) => from + ((value - low) / span) * (to - from) };
}

function frame(across, up) {
  const middle = { "text-anchor": "middle" };
  return [
    ...across.ticks.flatMap((tick) => [
      node("path", { class: "grid", d: `M${across.at(tick)} ${TOP}V${BOTTOM}` }),
      node("text", { x: across.at(tick), y: BOTTOM + 20, ...middle }, tickLabel(tick)),
    ]),
    ...up.ticks.flatMap((tick) => [
      node("path", { class: "grid", d: `M${LEFT} ${up.at(tick)}H${RIGHT}` }),
      node("text", { x: LEFT - 6, y: up.at(tick) + 5, "text-anchor": "end" }, tickLabel(tick)),
    ]),
    node("rect", { class: "frame", x: LEFT, y: TOP, width: RIGHT - LEFT, height: BOTTOM - TOP }),
    node("text", { x: (LEFT + RIGHT) / 2, y: HEIGHT - 6, ...middle }, "Re λ"),
    node("text", { transform: `translate(16 ${(TOP + BOTTOM) / 2}) rotate(-90)`, ...middle }, "Im λ"),
  ];
}

function tickLabel(tick) {
  const value = Number(tick.toPrecision(6));
  const isPlain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6);
  return (isPlain ? String(value) : value.toExponential()).replace("+", "").replaceAll("-", "−");
}

function shapes({ style, isBox, x, y, dx, dy }, across, up) {
  const [cx, cy, rx, ry] = [across.at(x), up.at(y), dx * across.scale, dy * up.scale];
  const box = (name, a, b) => node("rect", { class: name, x: cx - a, y: cy - b, width: 2 * a, height: 2 * b });
  const oval = (name, a, b) => node("ellipse", { class: name, cx, cy, rx: a, ry: b });
  if (style === "region") return [(isBox ? box : oval)(style, rx, ry)];
  if (style === "sample") return [box(style, DOT / 2, DOT / 2)];
  const d = 1.5 * DOT;
  const diamond = `M${cx - d} ${cy}l${d} ${-d}l${d} ${d}l${-d} ${d}z`;
  const symbol = style === "critical" ? node("path", { class: "dot", d: diamond }) : oval(style, DOT, DOT);
  return Math.max(rx, ry) > DOT ? [oval("disc", rx, ry), symbol] : [symbol];
}

function node(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}
