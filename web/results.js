// The card for one certificate. Whatever comes from a file enters the page as text, and never as markup.

import { spectrum } from "./spectrum.js";

const MEANINGS = {
  verified: "Every claim is proved. Check that the problem below is the one that you expect.",
  conditional: "Every inequality holds, but a claim rests on the assumptions below, which are not proved.",
  rejected: "An inequality is false or undecided, so nothing is proved. The claims may still be true.",
  invalid: "This is not a certificate that the checker can read, so nothing is proved.",
};

export function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

export function resultCard(report, isOpen) {
  const card = element("details", "", report.verdict);
  const summary = element("summary");
  summary.append(element("strong", report.verdict), " ", element("span", report.name, "name"));
  card.append(summary);
  const fill = () => card.childElementCount === 1 && card.append(...body(report));
  card.ontoggle = fill; // a sweep may have thousands of cards, so each is drawn when it is opened
  if (isOpen) {
    fill();
    card.open = true;
  }
  return card;
}

// Each line is a block, so that it keeps its indent when it wraps.
function textLine(line) {
  return element("span", line, /^( |\d+\. )/.test(line) ? "indented" : "");
}

function body(report) {
  const text = element("pre");
  for (const line of (report.reason ?? report.theorem).split(/(?<=\n)/)) text.append(textLine(line));
  const parts = [element("p", MEANINGS[report.verdict]), text];
  const picture = spectrum(report.claims);
  if (picture) {
    const figure = element("figure");
    figure.append(picture.svg, element("figcaption", picture.caption));
    parts.push(figure);
  }
  return parts;
}
