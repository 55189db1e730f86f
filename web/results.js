// All the results so far, with the worst first. Each file that the user gives is an upload.

import { resultCard } from "./card.js";
import { byId, element } from "./elements.js";

const WORST_FIRST = ["invalid", "rejected", "conditional", "verified"];
const MOST_OPEN = 50; // a sweep may have thousands of cards, so the others are drawn when they are opened
const WARNING = "WARNING: ";

let uploads = [];
const reports = () => uploads.flatMap((upload) => upload.reports);

export function addUpload(file) {
  const upload = { file, sha256: null, left: new Set([file.name]), total: 1, reports: [], notes: [], shown: [] };
  uploads.push(upload);
  return upload;
}

// A file that is given again replaces its own results, and no others.
export function identify(upload, sha256) {
  upload.sha256 = sha256;
  const earlier = uploads.slice(0, uploads.indexOf(upload));
  remove(earlier.filter((each) => each.file.name === upload.file.name && (each.sha256 ?? sha256) === sha256));
}

export function clear() {
  remove(uploads);
}

function remove(gone) {
  for (const node of gone.flatMap((upload) => upload.shown)) node.remove();
  uploads = uploads.filter((upload) => !gone.includes(upload));
  byId("record").hidden = !uploads.some((upload) => upload.shown.length);
}

function show(upload, where, node) {
  upload.shown.push(node);
  byId(where).append(node);
  byId("record").hidden = false;
}

export function addReport(upload, report) {
  upload.left.delete(report.name);
  upload.reports.push(report);
  show(upload, report.verdict, resultCard(report, byId(report.verdict).childElementCount < MOST_OPEN));
}

export function addNote(upload, text) {
  upload.notes.push(text);
  show(upload, text.startsWith(WARNING) ? "warnings" : "notes", element("p", text));
}

// It names the files that have no verdict, and returns their number.
export function abandon(upload) {
  const left = [...upload.left];
  if (left.length) addNote(upload, `${WARNING}The check was cut short. These have no verdict: ${left.join(", ")}.`);
  return left.length;
}

export function everything() {
  const needed = ({ file, name, verdict, reason, theorem, sha256, claims }) =>
    ({ file, name, verdict, reason, theorem, sha256, claims });
  return { reports: reports().map(needed), notes: uploads.flatMap((upload) => upload.notes) };
}

export function verdictWords() {
  const counts = WORST_FIRST.map((verdict) => [byId(verdict).childElementCount, verdict]).filter(([count]) => count);
  if (!counts.length) return "";
  const [[, worst]] = counts;
  const warned = byId("warnings").childElementCount ? " Not everything was checked: see below." : "";
  if (reports().length === 1) return `The verdict is: ${worst}.${warned}`;
  return `The worst verdict is: ${worst}. In all: ${counts.map((pair) => pair.join(" ")).join(", ")}.${warned}`;
}

const closed = [];
addEventListener("beforeprint", () => {
  byId("date").textContent = `Printed on ${new Date().toISOString().slice(0, 16).replace("T", " ")} UTC.`;
  closed.push(...document.querySelectorAll(".card:not([open])"));
  for (const card of closed) card.reveal();
});
addEventListener("afterprint", () => {
  for (const card of closed.splice(0)) card.open = false;
});
