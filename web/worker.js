// Runs the checker in Pyodide. It takes a list of files, and posts the messages that page.js handles.

import { loadPyodide } from "./runtime/pyodide.mjs";

const LARGEST_FILE = 2 ** 29; // the checker's limit for an archive; a larger file is not even loaded
const SOURCE = "/source";
const here = (name) => new URL(name, import.meta.url).href;
const fail = (error) => postMessage({ kind: "failed", text: String(error?.message ?? error).slice(-300) });

async function download(name) {
  const response = await fetch(here(name));
  if (!response.ok) throw new Error(`${name} is missing from this folder`);
  return response;
}

async function start() {
  const runtime = here("runtime/");
  const pyodide = await loadPyodide({ indexURL: runtime, packageBaseUrl: runtime });
  const wheels = await (await download("runtime/wheels.json")).json();
  await pyodide.loadPackage(wheels.map((name) => runtime + name), { messageCallback() {} });
  pyodide.unpackArchive(await (await download("checker.zip")).arrayBuffer(), "zip", { extractDir: SOURCE });
  pyodide.FS.writeFile(`${SOURCE}/driver.py`, await (await download("driver.py")).text());
  pyodide.pyimport("sys").path.insert(0, SOURCE);
  const driver = pyodide.pyimport("driver");
  postMessage({ kind: "ready", text: driver.versions() });
  return driver.PageRun((message) => postMessage(JSON.parse(message)));
}

async function check(run, file) {
  if (file.size > LARGEST_FILE) {
    return run.refuse(file.name, `past a limit: the size of the file in bytes is ${file.size}`);
  }
  const bytes = await file.arrayBuffer().catch(() => null);
  if (!bytes) return run.refuse(file.name, "cannot read the file. If it is a folder, drop a .zip of it.");
  run.check(file.name, new Uint8Array(bytes));
}

const started = start();
started.catch(fail);

onmessage = async ({ data: files }) => {
  try {
    const run = await started;
    for (const file of files) await check(run, file);
    postMessage({ kind: "done" });
  } catch (error) {
    fail(error);
  }
};
