// The public HTTP API. Addresses are relative, so the page also works under a path prefix.

const KEY = "equator.key";
const GZIP_ABOVE = 100_000;

export class ApiError extends Error {
  constructor(status, message, problems = []) {
    super(message);
    this.status = status;
    this.problems = problems;
  }
}

export const storedKey = () => sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);

export function storeKey(key, remember) {
  sessionStorage.removeItem(KEY);
  localStorage.removeItem(KEY);
  if (key) (remember ? localStorage : sessionStorage).setItem(KEY, key);
}

let askForKey = async () => false;

/** `ask` is called on a 401, and resolves to whether a new key was stored. */
export function onKeyNeeded(ask) {
  askForKey = ask;
}

async function request(path, options = {}) {
  for (;;) {
    const key = storedKey();
    const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
    const response = await fetch(path, { ...options, headers }).catch((error) => {
      if (error.name === "AbortError") throw error;
      throw new ApiError(0, "The service did not answer. Check that it is running.");
    });
    if (response.ok) return response;
    const problem = await response.json().catch(() => ({}));
    if (response.status === 401 && (storedKey() !== key || (await askForKey()))) continue;
    const message = problem.detail ?? problem.title ?? `The service answered ${response.status}.`;
    throw new ApiError(response.status, message, problem.errors);
  }
}

/** `crypto.randomUUID` is missing where the page is served over plain HTTP. */
export const randomId = () => crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);

const json = async (path, options) => (await request(path, options)).json();
const jobPath = (id, rest = "") => `v1/jobs/${encodeURIComponent(id)}${rest}`;

async function posting(value) {
  const headers = { "Content-Type": "application/json" };
  let body = JSON.stringify(value);
  if (body.length > GZIP_ABOVE) {
    const packed = new Blob([body]).stream().pipeThrough(new CompressionStream("gzip"));
    body = await new Response(packed).blob();
    headers["Content-Encoding"] = "gzip";
  }
  return { method: "POST", headers, body };
}

function query(fields) {
  const given = Object.entries(fields).filter(([, value]) => value);
  return given.length ? `?${new URLSearchParams(given)}` : "";
}

export const hasEnded = (job) => !["queued", "running"].includes(job.status);

export const example = (name) => json(`examples/${encodeURIComponent(name)}.json`);
export const submit = async (body) => json("v1/jobs", await posting(body));
export const listJobs = (fields) => json(`v1/jobs${query(fields)}`);
export const getJob = (id, signal, wait) => json(jobPath(id, query({ wait })), { signal });
export const getBody = (id, signal) => json(jobPath(id, "/body"), { signal });
export const getReport = (id, signal) => json(jobPath(id, "/report"), { signal });
export const stopJob = (id) => request(jobPath(id, "/stop"), { method: "POST" });
export const deleteJob = (id) => request(jobPath(id), { method: "DELETE" });

export const getRoster = (id, signal) => json(jobPath(id, "/roster"), { signal });
export const drawRoster = async (id, wanted) => json(jobPath(id, "/roster"), await posting(wanted));

/** The same `key` never redraws twice, so a request whose answer was lost may be repeated. */
export async function redraw(id, entry, key) {
  const options = await posting(entry);
  options.headers["Idempotency-Key"] = key;
  return json(jobPath(id, "/roster/redraw"), options);
}

/** A job's `report`, `marginals` or `roster` as a file. */
export async function jobFile(id, what, fields) {
  return (await request(jobPath(id, `/${what}${query(fields)}`))).blob();
}

/** `parts` lists files by role: `file` for any, or `targets` and the like to say what one is. */
export function importFiles(kind, parts, options = {}, signal) {
  const body = new FormData();
  for (const [role, files] of Object.entries(parts)) {
    for (const file of files) body.append(role, file);
  }
  return json(`v1/imports/${kind}${query(options)}`, { method: "POST", body, signal });
}

/** Where a network's places join its streets, and whether an attacker can get there. */
export async function checkPlaces(game, signal) {
  const options = { ...(await posting(game)), signal };
  return (await json("v1/imports/network?format=report", options)).report;
}

/** Each event, as `[name, data]`. EventSource would do this, but it cannot send a key. */
async function* events(id, signal) {
  const response = await request(jobPath(id, "/events"), { signal });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let [unfinished, name] = ["", ""];
  for (let chunk; !(chunk = await reader.read()).done;) {
    const lines = (unfinished + chunk.value).split("\n");
    unfinished = lines.pop();
    for (const line of lines) {
      if (line.startsWith("event:")) name = line.slice(6).trim();
      if (line.startsWith("data:")) yield [name, JSON.parse(line.slice(5))];
    }
  }
}

/**
 * Report a job at each change until it ends. A lost connection is reported and then mended,
 * since the job goes on without us.
 */
export async function follow(id, signal, { onJob, onOutage }) {
  let job = await getJob(id, signal);
  onJob(job);
  while (!hasEnded(job) && !signal.aborted) {
    try {
      for await (const [name, data] of events(id, signal)) {
        if (name === "status") onJob((job = data));
        if (name === "progress") onJob((job = { ...job, progress: data }));
      }
    } catch {
      // Whatever broke the stream, asking for the job says more.
    }
    if (hasEnded(job)) return;
    try {
      onJob((job = await getJob(id, signal, 1)));
    } catch (error) {
      if (error.status !== 0 && !(error.status >= 500)) throw error;
      onOutage();
      await new Promise((resolve) => setTimeout(resolve, 1500));
    }
  }
}
