// Whatever comes from a file enters the page through these, as text and never as markup.

const NUMBER = /((?<![\w.])[-−]?\d+(?:\.\d+)?(?:e[-−+]?\d+|\/\d+)?i?(?![\w]))/;

export const byId = (id) => document.getElementById(id);

export function element(tag, content = [], className = "") {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const part of [content].flat()) made.append(part);
  return made;
}

export function link(text, anchor) {
  return Object.assign(element("a", text), { href: `specification.html#${anchor}`, target: "_blank" });
}

// No number breaks across lines. `accurate` says of some how many characters are sure, and the rest is faint.
export function withNumbers(text, accurate = {}) {
  return text.split(NUMBER).map((part, place) => {
    if (place % 2 === 0) return part;
    const [, sign, digits, tail] = part.match(/^([-−]?)([\d.]+)(.*)$/);
    const sure = accurate[digits + tail.replace(/i$/, "")] ?? digits.length;
    if (sure >= digits.length) return element("span", part, "number");
    return element("span", [sign + digits.slice(0, sure), element("span", digits.slice(sure), "unproved"), tail], "number");
  });
}

// Decimals stand in groups of three, with gaps that are not copied. A line may break only between two parts.
export function inGroups(value) {
  return value.split(/ (?=[-+] )/).flatMap((part, place) => {
    const [, whole, decimals, rest] = part.match(/^([^.]*\.?)(\d*)(.*)$/);
    const groups = (decimals.match(/.{1,3}/g) ?? []).map((group) => element("span", group, "group"));
    return [place ? " " : "", element("span", [whole, ...groups, rest], "number digits")];
  });
}

export function table(headings, rows) {
  const head = element("thead", element("tr", headings.map((heading) => element("th", heading))));
  return scrolling(element("div", element("table", [head, element("tbody", rows)])));
}

export function scrolling(box) {
  box.classList.add("scrolling");
  return box;
}
