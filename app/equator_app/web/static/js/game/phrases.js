// A job's settings in a few words each: for the editor's steps, and to tell jobs apart.
import { count, exact, percent } from "../words.js";
import { KINDS } from "./kinds.js";

export function catches(detection) {
  if (detection === 1) return "catch everyone";
  const tenths = Number((10 * detection).toPrecision(12));
  return `catch ${Number.isInteger(tenths) ? `${tenths} in 10` : percent(detection)}`;
}

export function uncertaintyPhrase({ kind, uncertainty }) {
  const { item, subject } = KINDS[kind];
  const { gamma = 0, drop = 1 } = uncertainty ?? {};
  const phrase = {
    d_norm: `${count(gamma, subject)} may be overrated`,
    shortfall: `${count(gamma, item)} may ${drop === 1 ? "fail" : `fall ${percent(drop)} short`}`,
    scenarios: "the worst of several scenarios",
    polyhedron: "the worst values allowed",
  }[uncertainty?.kind];
  return phrase ?? "the estimates hold";
}

export function objectivePhrase({ objective, tail }) {
  if (objective === "cvar") return `the worst ${tail ? percent(tail) : "few"} of scenarios`;
  return objective === "mean" ? "the mean of all scenarios" : "the worst scenario";
}

export function mixPhrase(solver) {
  const most = solver?.max_actions;
  return most === 1 ? "fixed" : most ? `a mix of ${most} plans` : "random";
}

/** Each setting of a game, or of a job's summary, by name. One that is not set is undefined. */
export function settingPhrases(game) {
  const { resource, resourceField } = KINDS[game.kind];
  const network = game.kind === "network";
  const given = (value, say) => (value == null ? undefined : say(value));
  return {
    resources: given(game[resourceField], (number) => count(number, resource)),
    money: given(game.max_cost, (money) => `${exact(money)} to spend`),
    detection: network ? catches(game.detection ?? 1) : undefined,
    risk: network
      ? undefined
      : (game.kind === "impact" ? objectivePhrase : uncertaintyPhrase)(game),
  };
}
