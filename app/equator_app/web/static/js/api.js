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

/** A job that scores the user's own plan has no solver. */
export const scoresPlan = (job) => job.solver === null;

export const jobBody = ({ name, solver }, game) => ({
  name: name ?? undefined,
  solver: solver ?? undefined,
  game,
});

export const example = (name) => json(`examples/${encodeURIComponent(name)}.json`);
export const submit = async (body) => json("v1/jobs", await posting(body));
export const listJobs = (fields) => json(`v1/jobs${query(fields)}`);
export const getJob = (id, signal, wait) => json(jobPath(id, query({ wait })), { signal });
export const getGame = (id, signal) => json(jobPath(id, "/game"), { signal });
export const stopJob = (id) => request(jobPath(id, "/stop"), { method: "POST" });
export const deleteJob = (id) => request(jobPath(id), { method: "DELETE", keepalive: true });
export const marginals = async (id) => (await json(jobPath(id, "/marginals"))).marginals;

export async function drawAction(id) {
  return (await json(jobPath(id, "/samples"), await posting({ count: 1 }))).samples[0];
}

export async function marginalsFile(id, format) {
  return (await request(jobPath(id, `/marginals?format=${format}`))).blob();
}

export async function rosterFile(id, count) {
  return (await request(jobPath(id, "/samples?format=csv"), await posting({ count }))).blob();
}

/** `parts` lists files by role: `file` for any, `sources` or `targets` to say what a table is. */
export function importFiles(kind, parts, options = {}, signal) {
  const body = new FormData();
  for (const [role, files] of Object.entries(parts)) {
    for (const file of files) body.append(role, file);
  }
  return json(`v1/imports/${kind}${query(options)}`, { method: "POST", body, signal });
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

/** Solve a variant of a game for comparison, and leave no job behind. */
export async function solveAside(body, signal) {
  let job = await submit(body);
  const remove = () => deleteJob(job.id).catch(() => {});
  addEventListener("pagehide", remove);
  try {
    while (!hasEnded(job)) job = await getJob(job.id, signal, 20);
    if (!job.result) throw new ApiError(0, job.error ?? "The comparison was cancelled.");
    return { result: job.result, marginals: await marginals(job.id) };
  } finally {
    removeEventListener("pagehide", remove);
    await remove();
  }
}
