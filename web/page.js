// Hands files and questions to the worker, one at a time, and shows its progress.

import { showComparison } from "./comparison.js";
import { byId } from "./elements.js";
import * as results from "./results.js";

const SILENT_DOWNLOAD = 30_000; // milliseconds without a byte, after which the download counts as cut
const SILENT_START = 180_000;
const MEGABYTE = 1e6;

let worker = null;
let isReady = false;
let watchdog = null;
let clock = null;
let ending = ""; // why the last check was cut short
let current = null; // the job that the worker has
const waiting = []; // a job has an `upload` to check, or a `question` and what to do with the answer

function startWorker() {
  worker?.terminate(); // FLINT cannot be interrupted in any other way
  // A worker made from a blob inherits this page's security policy, whatever headers the server sends.
  const source = `import ${JSON.stringify(new URL("worker.js", import.meta.url).href)};`;
  const started = new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" })), {
    type: "module",
  });
  started.onmessage = ({ data }) => started === worker && HANDLERS[data.kind](data);
  started.onerror = (event) => started === worker && HANDLERS.failed({ text: event.message ?? "a script is missing" });
  [worker, isReady] = [started, false];
  byId("failure").hidden = true;
  HANDLERS.loading({ done: 0, total: 0 });
}

const HANDLERS = {
  loading({ done, total }) {
    const isWhole = total && done >= total;
    const megabytes = `: ${(done / MEGABYTE).toFixed(1)} of ${(total / MEGABYTE).toFixed(1)} MB`;
    byId("loading").hidden = false;
    byId("loaded").textContent = isWhole ? "Starting the checker." : `Loading the checker${total ? megabytes : ""}.`;
    showShare(byId("download"), isWhole || !total ? null : done / total);
    clearTimeout(watchdog);
    const text = isWhole ? "it did not start" : "the download has stalled";
    watchdog = setTimeout(HANDLERS.failed, isWhole ? SILENT_START : SILENT_DOWNLOAD, { text });
  },
  ready({ text }) {
    clearTimeout(watchdog);
    isReady = true;
    byId("loading").hidden = true;
    byId("versions").textContent = text;
    advance();
  },
  failed({ text }) {
    if (isReady) return cutShort(`The checker failed (${text}).`);
    clearTimeout(watchdog);
    worker.terminate();
    worker = null;
    byId("loading").hidden = true;
    byId("failure").hidden = false;
    byId("cause").textContent = `The checker could not be loaded: ${text}.`;
    advance();
  },
  opened: ({ sha256 }) => results.identify(current.upload, sha256),
  found: ({ names }) => Object.assign(current.upload, { left: new Set(names), total: names.length }),
  report: ({ report }) => results.addReport(current.upload, report),
  note: ({ text }) => results.addNote(current.upload, text),
  progress({ label, part }) {
    say(`Checking ${label}: ${part}.`);
    const { left, total } = current.upload;
    const [, step, steps] = part.match(/(\d+) of (\d+)/) ?? [];
    showShare(byId("progress"), total > 1 ? 1 - left.size / total : steps ? (step - 1) / steps : null);
  },
  checked() {
    current = null;
    advance();
    if (!current) askComparison();
  },
  answer({ answer }) {
    const { use } = current;
    current = null;
    advance();
    use(answer);
  },
};

function advance() {
  if (isReady && !current && (current = waiting.shift())) {
    worker.postMessage(current.upload ? { kind: "check", file: current.upload.file } : current.question());
  }
  const isChecking = [current, ...waiting].some((job) => job?.upload);
  showRunning(isChecking);
  if (!isChecking) say(`${ending} ${results.verdictWords()}`.trim() || (isReady ? "Ready." : ""));
  else if (!isReady) say("Your files will be checked once the checker is loaded.");
}

function showRunning(isChecking) {
  if (!isChecking && document.activeElement === byId("stop")) byId("choose").focus();
  byId("running").hidden = !isChecking;
  for (const id of ["save", "copy", "clear", "compare"]) byId(id).disabled = isChecking;
  if (!isChecking) clock = clearInterval(clock);
  else if (!clock) {
    const start = performance.now();
    const tick = () => (byId("clock").textContent = `${Math.floor((performance.now() - start) / 1000)} s`);
    clock = setInterval(tick, 250);
    tick();
    showShare(byId("progress"), null);
  }
}

function showShare(bar, share) {
  if (share === null) bar.removeAttribute("value");
  else bar.value = share;
}

function say(text) {
  byId("status").textContent = text;
}

function cutShort(why) {
  const uploads = [current, ...waiting.splice(0)].map((job) => job?.upload).filter(Boolean);
  const left = uploads.reduce((sum, upload) => sum + results.abandon(upload), 0);
  ending = left ? `${why} ${left} ${left > 1 ? "files have" : "file has"} no verdict.` : why;
  if (current) startWorker();
  current = null;
  advance();
}

function begin(files) {
  if (!files.length) return;
  ending = "";
  waiting.push(...files.map((file) => ({ upload: results.addUpload(file) })));
  byId("comparison").replaceChildren();
  if (!worker) startWorker();
  advance();
}

// A question is worded when its turn comes, so it takes in every result so far.
function ask(question, use) {
  waiting.push({ question, use });
  advance();
}

function askComparison() {
  const question = () => ({ kind: "compare", text: byId("values").value, ...results.everything() });
  if (byId("values").value.trim()) ask(question, showComparison);
  else byId("comparison").replaceChildren();
}

function askRecord(use) {
  ask(() => ({ kind: "record", ...results.everything() }), use);
}

byId("save").onclick = () =>
  askRecord((text) => {
    const href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
    Object.assign(document.createElement("a"), { href, download: "report.txt" }).click();
  });
byId("copy").onclick = () =>
  askRecord(async (text) => {
    try {
      await navigator.clipboard.writeText(text);
      say(`The report is copied. ${results.verdictWords()}`);
    } catch {
      say("This browser does not let the page copy. Save the report instead.");
    }
  });
byId("print").onclick = () => print();
byId("clear").onclick = () => {
  ending = "";
  results.clear();
  byId("comparison").replaceChildren();
  byId("choose").focus();
  advance();
};
byId("compare").onclick = askComparison;
byId("retry").onclick = () => {
  startWorker();
  byId("choose").focus();
};
byId("stop").onclick = () => cutShort("Stopped.");
byId("choose").onclick = () => byId("files").click();
byId("files").onchange = ({ target }) => {
  begin([...target.files]);
  target.value = ""; // so that the same file can be chosen again
};

const hasFiles = (event) => event.dataTransfer.types.includes("Files"); // text may be dragged into the box
document.ondragover = (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  begin([...event.dataTransfer.files]);
};

startWorker();
advance();
