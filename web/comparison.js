// The pasted values beside the proved digits. certify/browser/comparison.py has decided each outcome.

import { byId, element, inGroups, table } from "./elements.js";

const TALLIES = {
  "agree to their last digit": ["rounded", "enclosed", "close"],
  "are more precise than the proof": ["undecided"],
  "lie in no proved disc": ["outside"],
};
const OUTSIDE = "A value in no disc is wrong, or is not an eigenvalue that these files prove. The nearest one is beside it.";
const LABELS = "A whole number that opens a line is taken as the row's own number. The proved index counts from 1.";
const UNJUDGED = "Your numbers are not judged. That needs proved indices, and one eigenvalue on each line.";

export function showComparison({ rows, unread, countsFrom, hasNothing }) {
  if (hasNothing) return byId("comparison").replaceChildren(element("p", "No result has digits to compare with."));
  const hasLabels = rows.some((row) => row.label);
  const headings = ["line", "read as", "outcome", "proved digits", ...(hasLabels ? ["your number"] : []), "index", "of"];
  const parts = [
    element("p", element("strong", tally(rows, unread))),
    rows.length && table(headings, rows.map((row) => line(row, hasLabels))),
    rows.some((row) => row.outcome === "outside") && element("p", OUTSIDE, "remark"),
    hasLabels && element("p", `${LABELS} ${countsFrom === null ? UNJUDGED : `Your table is taken to count from ${countsFrom}.`}`, "remark"),
    unread.length && element("p", "These pieces were not read as values:"),
    unread.length && element("ul", unread.map(unreadPiece), "unread"),
  ];
  byId("comparison").replaceChildren(...parts.filter(Boolean));
}

function tally(rows, unread) {
  const counts = Object.entries(TALLIES)
    .map(([words, outcomes]) => [words, rows.filter((row) => outcomes.includes(row.outcome)).length])
    .concat([["are compared with a conditional claim", rows.filter((row) => row.isAssumed).length]])
    .concat([["have a number that differs from the proved index", rows.filter((row) => row.numbering === "differs").length]])
    .filter(([, count]) => count)
    .map(([words, count]) => `Values that ${words}: ${count} of ${rows.length}.`);
  return [...(rows.length ? counts : ["No value was read."]), unread.length ? `Pieces not read: ${unread.length}.` : ""].join(" ").trim();
}

function line(row, hasLabels) {
  const outcome = [element("strong", row.words + (row.isAssumed ? ", if the assumptions hold" : ""))];
  const notes = row.notes.map((note) => element("div", note, "remark"));
  const source = Object.assign(element("span", row.file.split("/").slice(-2).join("/"), "name"), { title: row.file });
  const cells = [
    String(row.line),
    inGroups(row.value),
    [...outcome, ...notes],
    inGroups(row.proved),
    ...(hasLabels ? [row.label && [row.label, numbering(row)]] : []),
    element("span", row.index, "number"),
    [`${row.name} of claim ${row.claim} in `, source],
  ];
  return element("tr", cells.map((cell) => element("td", cell)), `${row.outcome}${row.isAssumed ? " assumed" : ""}`);
}

function numbering(row) {
  if (row.numbering === "differs") return element("div", `should be ${row.rightNumber}`, "misnumbered");
  return element("div", row.numbering, "remark");
}

function unreadPiece({ line, text, why }) {
  return element("li", [`line ${line}: `, element("code", text), why && ` (${why})`]);
}
