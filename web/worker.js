// Runs the checker in Pyodide. It takes one request at a time, and posts the messages that page.js handles.

const LARGEST_FILE = 2 ** 29; // the checker's limit for an archive; a larger file is not even loaded
const SOURCE = "/source";
const here = (name) => new URL(name, import.meta.url).href;
const fail = (error) => postMessage({ kind: "failed", text: String(error?.message ?? error).slice(-300) });

async function download(name, count = () => {}) {
  const chunks = [];
  try {
    const response = await fetch(here(name));
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    const reader = response.body.getReader();
    for (let chunk; (chunk = (await reader.read()).value); count(chunk.length)) chunks.push(chunk);
  } catch (error) {
    throw new Error(`${name} did not arrive: ${error.message}`);
  }
  return new Blob(chunks);
}

// Pyodide waits for ever if one of its own downloads is cut, so it is handed files that have arrived whole.
async function downloadAll() {
  const sizes = Object.entries(JSON.parse(await (await download("downloads.json")).text()));
  const total = sizes.reduce((sum, [, size]) => sum + size, 0);
  let done = 0;
  const count = (bytes) => postMessage({ kind: "loading", done: (done += bytes), total });
  const files = new Map();
  await Promise.all(
    sizes.map(async ([name, size]) => {
      const blob = await download(name, count);
      if (blob.size !== size) throw new Error(`${name} has ${blob.size} bytes, and should have ${size}`);
      files.set(here(name), blob);
    }),
  );
  return files;
}

async function start() {
  const files = await downloadAll();
  const original = self.fetch;
  self.fetch = async (address) => {
    const type = String(address).endsWith(".wasm") ? "application/wasm" : "application/octet-stream";
    const blob = files.get(String(address));
    return new Response(blob, { status: blob ? 200 : 404, headers: { "Content-Type": type } });
  };
  const runtime = here("runtime/");
  const { loadPyodide } = await import(`${runtime}pyodide.mjs`);
  const pyodide = await loadPyodide({ indexURL: runtime, packageBaseUrl: runtime });
  await pyodide.loadPackage([...files.keys()].filter((name) => name.endsWith(".whl")), { messageCallback() {} });
  const bytes = async (name) => new Uint8Array(await files.get(here(name)).arrayBuffer());
  for (const name of ["checker.zip", "display.zip"]) {
    pyodide.unpackArchive(await bytes(name), "zip", { extractDir: SOURCE });
  }
  for (const name of ["stand_ins.py", "driver.py", "conditions.json"]) {
    pyodide.FS.writeFile(`${SOURCE}/${name}`, await bytes(name));
  }
  files.clear();
  self.fetch = original;
  pyodide.pyimport("sys").path.insert(0, SOURCE);
  pyodide.pyimport("stand_ins");
  const driver = pyodide.pyimport("driver");
  const run = driver.PageRun((message) => postMessage(JSON.parse(message)));
  onmessage = ({ data }) => serve(driver, run, data).catch(fail);
  postMessage({ kind: "ready", text: driver.versions() });
}

async function serve(driver, run, request) {
  if (request.kind === "check") {
    await check(run, request.file);
    postMessage({ kind: "checked" });
  } else {
    postMessage({ kind: "answer", answer: JSON.parse(driver.answer(JSON.stringify(request))) });
  }
}

async function check(run, file) {
  if (file.size > LARGEST_FILE) {
    return run.refuse(file.name, `past a limit: the size of the file in bytes is ${file.size}`);
  }
  const bytes = await file.arrayBuffer().catch(() => null);
  if (!bytes) return run.refuse(file.name, "cannot read the file. If it is a folder, drop a .zip of it.");
  run.check(file.name, new Uint8Array(bytes));
}

start().catch(fail);
