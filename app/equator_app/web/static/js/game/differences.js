// How a job differs from the one before it on the same data, from the summaries in the list.
import { count } from "../words.js";
import { KINDS } from "./kinds.js";
import { mixPhrase, settingPhrases } from "./phrases.js";

const LISTS = {
  limits: "bans or limits",
  required: "what is required",
  costs: "prices",
  channels: "caps",
  customers: "audiences' values",
  items: "items' values",
  junctions: "junctions",
  current: "today's plan",
  plan: "the scored plan",
};

/** A job's settings by name, in words. Jobs that an older Equator stored have no summary. */
export function describe({ kind, solver, summary }) {
  const mix = solver === null ? "your own plan" : mixPhrase(solver);
  return { ...(summary && settingPhrases({ ...summary.settings, kind })), mix };
}

function lesserSettings({ solver, summary: { settings } }) {
  const { payoff, protectable, snap, directed, curve, compare } = settings;
  const { time_limit, max_actions: _, ...method } = solver ?? {};
  return {
    payoff: payoff === "interception" ? "aims to intercept" : undefined,
    protectable: protectable === false ? "not on streets" : undefined,
    snap: snap === "street" ? "places join streets" : undefined,
    directed: directed ? "one-way by default" : undefined,
    curve: curve && `a curve of ${count(curve.at.length, "point")} up to ${Math.max(...curve.at)}`,
    compare: compare?.length ? `compared with ${compare.join(", ")}` : undefined,
    time: time_limit && `a time limit of ${time_limit} s`,
    method: Object.entries(method).flat().join(" ") || undefined,
  };
}

/** The job that `job` most likely came from, among `older` ones, newest first. */
export function forerunner(job, older) {
  const main = (each) => each.summary?.lists[KINDS[job.kind].links];
  const kin = older.filter((other) => other.kind === job.kind && main(job) && main(other));
  const same = kin.filter((other) => main(other).digest === main(job).digest);
  const named = (other) => other.name === job.name;
  return same.find(named) ?? kin.find((other) => job.name && named(other)) ?? same[0];
}

export function differences(job, before) {
  const [now, then] = [job, before].map((each) => ({ ...describe(each), ...lesserSettings(each) }));
  const changes = Object.keys(now)
    .filter((name) => now[name] !== then[name])
    .map((name) => {
      if (!now[name]) return `no longer ${then[name]}`;
      return then[name] ? `${now[name]} (was ${then[name]})` : now[name];
    });
  const [lists, old] = [job.summary.lists, before.summary.lists];
  for (const name of Object.keys({ ...lists, ...old })) {
    if (lists[name]?.digest === old[name]?.digest) continue;
    const how = !old[name]?.count ? "added" : lists[name]?.count ? "changed" : "removed";
    changes.push(`${LISTS[name] ?? name.split(".")[0].replace("edges", "streets")} ${how}`);
  }
  return changes;
}
