// Drafts, kept in this browser under the address of their editor.
//
// A draft's `start` may be a whole city, so it is written once. Its `edits` are written at every
// change, and hold only the fields that differ from the start.

const TABLES = ["starts", "edits"];
const UNTOUCHED_KEPT = 10;

const settled = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });

let database;

/** Run `work(starts, edits)` as one transaction, and give the results of the requests it returns. */
async function transact(mode, work) {
  if (!database) {
    const request = indexedDB.open("equator");
    request.onupgradeneeded = () => TABLES.map((name) => request.result.createObjectStore(name));
    database = settled(request);
  }
  const transaction = (await database).transaction(TABLES, mode);
  const requests = work(...TABLES.map((name) => transaction.objectStore(name)));
  // Without this, a reload straight after an edit would abort its write.
  transaction.commit();
  await settled(transaction);
  return requests.map((request) => request.result);
}

// A browser that refuses storage can still edit: a draft then lasts as long as the page.
const unsaved = new Map();

/** `{ start, edits }`, or undefined. */
export async function readDraft(path) {
  if (unsaved.has(path)) return unsaved.get(path);
  const read = (...tables) => tables.map((table) => table.get(path));
  const [start, edits] = await transact("readonly", read).catch(() => []);
  return start && { start, edits };
}

/** Resolves to whether the draft will survive a reload. */
export async function writeDraft(path, start, edits) {
  const record = { ...edits, path, at: Date.now() };
  const wasUnsaved = unsaved.delete(path);
  try {
    const [stored] = await transact("readwrite", (starts, table) => [
      starts.count(path),
      table.put(record, path),
    ]);
    if (!stored || wasUnsaved) await transact("readwrite", (starts) => [starts.put(start, path)]);
    return true;
  } catch {
    unsaved.set(path, { start, edits: record });
    return false;
  }
}

export async function deleteDraft(path) {
  unsaved.delete(path);
  await transact("readwrite", (...tables) => tables.map((t) => t.delete(path))).catch(() => {});
}

async function allEdits() {
  const [all] = await transact("readonly", (_, edits) => [edits.getAll()]).catch(() => [[]]);
  return all.sort((a, b) => b.at - a.at);
}

/** Drafts that hold work which no job has, newest first. */
export const unsolvedDrafts = async () => (await allEdits()).filter((edits) => edits.unsolved);

/** A solved draft becomes its job's, so that changing that job still has the files' notes. */
export async function handOver(path, jobPath, start) {
  await writeDraft(jobPath, start, {});
  await deleteDraft(path);
  const untouched = (await allEdits()).filter((edits) => !edits.unsolved);
  await Promise.all(untouched.slice(UNTOUCHED_KEPT).map((edits) => deleteDraft(edits.path)));
}
