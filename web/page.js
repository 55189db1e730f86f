// Hands files to the worker, and shows its progress and its verdicts.

import { element, resultCard } from "./results.js";

const WORST_FIRST = ["invalid", "rejected", "conditional", "verified"];
const MOST_OPEN = 3;
const byId = (id) => document.getElementById(id);

let worker = null;
let check = null; // the one that is running: its verdicts so far, and its clock

function startWorker() {
  // A worker made from a blob inherits this page's security policy, whatever headers the server sends.
  const source = `import ${JSON.stringify(new URL("worker.js", import.meta.url).href)};`;
  const started = new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" })), {
    type: "module",
  });
  started.onmessage = ({ data }) => started === worker && HANDLERS[data.kind](data);
  started.onerror = (event) => started === worker && HANDLERS.failed({ text: event.message ?? "a script is missing" });
  worker = started;
}

function endWorker() {
  worker?.terminate(); // FLINT cannot be interrupted in any other way
  worker = null;
}

const HANDLERS = {
  ready({ text }) {
    byId("versions").textContent = text;
    if (!check) say("Ready.");
  },
  progress({ label, part, done, total }) {
    say(`Checking ${label}: ${part}.`);
    if (total > 1) Object.assign(byId("progress"), { max: total, value: done });
    else byId("progress").removeAttribute("value");
  },
  report({ report }) {
    const seen = (check.verdicts[report.verdict] = (check.verdicts[report.verdict] ?? 0) + 1);
    byId("results").append(resultCard(report, seen <= (report.verdict === "verified" ? 1 : MOST_OPEN)));
  },
  note({ text }) {
    byId("notes").append(element("p", text));
  },
  done() {
    const worst = WORST_FIRST.find((verdict) => verdict in check.verdicts);
    const isOne = byId("results").childElementCount === 1;
    finish(isOne ? `The verdict is: ${worst}.` : `The worst verdict is: ${worst}. In all: ${tally()}.`);
  },
  failed({ text }) {
    endWorker();
    cutShort(`The checker failed (${text})`);
  },
};

function tally() {
  const found = WORST_FIRST.filter((verdict) => check && verdict in check.verdicts);
  return found.map((verdict) => `${check.verdicts[verdict]} ${verdict}`).join(", ");
}

function say(text) {
  byId("status").textContent = text;
}

function cutShort(why) {
  finish(tally() ? `${why}, with no verdict on the rest. Before that: ${tally()}.` : `${why}, with no verdict.`);
}

function finish(text) {
  clearInterval(check?.clock);
  check = null;
  if (document.activeElement === byId("stop")) byId("choose").focus();
  byId("running").hidden = true;
  say(text);
}

function begin(files) {
  if (!files.length) return;
  if (check) {
    endWorker();
    finish("");
  }
  if (!worker) startWorker();
  const start = performance.now();
  const tick = () => (byId("clock").textContent = `${Math.floor((performance.now() - start) / 1000)} s`);
  check = { verdicts: {}, clock: setInterval(tick, 250) };
  tick();
  byId("results").replaceChildren();
  byId("notes").replaceChildren();
  byId("progress").removeAttribute("value");
  byId("running").hidden = false;
  say("Loading the checker.");
  worker.postMessage(files);
}

byId("choose").onclick = () => byId("files").click();
byId("files").onchange = ({ target }) => {
  begin([...target.files]);
  target.value = ""; // so that the same file can be chosen again
};
byId("stop").onclick = () => {
  endWorker();
  cutShort("Stopped");
};
document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  begin([...event.dataTransfer.files]);
};

say("Loading the checker.");
startWorker();
