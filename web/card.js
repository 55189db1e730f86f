// The card for one certificate: its verdict, table, picture and theorem.

import { element, inGroups, link, scrolling, table, withNumbers } from "./elements.js";
import { spectrum } from "./spectrum.js";

const MEANINGS = {
  verified: "Every claim is proved. Check that the theorem states the problem that you expect.",
  conditional: "Every inequality holds, but a claim rests on assumptions that are not proved. The theorem lists them.",
  rejected: "An inequality is false or undecided, so nothing is proved. The claims may still be true.",
  invalid: "This is damaged, or is not a certificate that the checker can read. Do not rely on it.",
};
const DIGITS = "Every point of a proved disc rounds to the digits shown. The theorem gives the centre of each disc.";
const FAINT = "Faint, underlined digits of a centre are not proved digits.";
const LTP =
  "LTP stands for locally trivial pseudospectra: on the disc K, a small residual puts a point close to the " +
  "spectrum, and the constant C_K says how close. ";

export function resultCard(report, isOpen) {
  const summary = [element("strong", report.verdict), " ", element("span", report.name, "name")];
  const card = folded(summary, () => body(report), `card ${report.verdict}`);
  if (isOpen) card.reveal();
  return card;
}

function folded(summary, content, className) {
  const details = element("details", element("summary", summary), className);
  const fill = () => details.childElementCount === 1 && details.append(...content());
  details.ontoggle = fill;
  details.reveal = () => {
    fill();
    details.open = true;
  };
  return details;
}

function body(report) {
  const theorem = theoremText(report.reason ?? report.theorem, report.accurate);
  const remark = (content) => element("p", content, "remark");
  return [
    element("p", MEANINGS[report.verdict]),
    report.fault && remark(`The table and the picture could not be made (${report.fault}).`),
    report.rows && claimsTable(report.rows),
    report.rows?.some((row) => row.digits) && remark(DIGITS),
    ...(report.pictures ?? []).map(spectrum),
    theorem,
    theorem.querySelector(".unproved") && remark(FAINT),
    /\bLTP\b/.test(report.theorem) && remark([LTP, link("See the specification, section 5.4.", "5.4")]),
    report.failed && failure(report.condition, report.failed),
    report.entries && folded("Every entry of the matrix", () => [element("pre", report.entries)], "entries"),
    report.sha256 && remark(["SHA-256: ", element("code", report.sha256)]),
  ].filter(Boolean);
}

function failure(name, { statement, section }) {
  const words = `The proof needs the condition ${name}, which states: “${statement}”. The file's numbers do not establish it. `;
  return element("p", [words, link(`Section ${section} of the specification`, name), " defines its terms."]);
}

function claimsTable(rows) {
  const hasDigits = rows.some((row) => "digits" in row);
  const hasIndex = rows.some((row) => row.index);
  const headings = ["claim", hasIndex && "index", hasDigits && "proved digits", hasDigits && "radius", "what is proved"];
  const shown = headings.filter(Boolean);
  const cells = (row) => {
    const assumed = row.isAssumed ? [element("strong", "if the assumptions hold: ")] : [];
    const remark = element("td", [...assumed, ...withNumbers(row.remark)]);
    if (!("digits" in row)) return [Object.assign(remark, { colSpan: shown.length - 1 })];
    return [
      ...(hasIndex ? [element("td", row.index, "number")] : []),
      element("td", row.digits ? inGroups(row.digits) : "none"),
      element("td", withNumbers(row.radius)),
      remark,
    ];
  };
  const line = (row) => element("tr", [element("td", String(row.claim)), ...cells(row)], row.isAssumed ? "assumed" : "");
  return table(shown, rows.map(line));
}

// Each line is a block, so that it keeps its indent when it wraps.
function theoremText(text, accurate = []) {
  let claim = {};
  const lines = text.split(/(?<=\n)/).map((line) => {
    const [, number] = line.match(/^(\d+)\. /) ?? [];
    if (number) claim = accurate[number - 1] ?? {};
    const isIndented = number || line.startsWith(" ");
    const hasCentre = /\|.*\||within /.test(line); // the same number may be exact elsewhere
    return element("span", withNumbers(line, hasCentre ? claim : {}), isIndented ? "line indented" : "line");
  });
  return scrolling(element("pre", lines, "theorem"));
}
