// Figures and sentences. A proven figure is rounded so that what it claims stays true.
import { scoresPlan } from "./api.js";
import { KINDS, resourcesOf } from "./game.js";

// Less than this is the arithmetic's noise, not a difference.
const NOISE = 1e-7;

/** Three significant digits, or the whole number if that is longer. */
export function figure(value, round = Math.round) {
  if (!value) return "0";
  const decimals = Math.min(20, Math.max(0, 2 - Math.floor(Math.log10(Math.abs(value)))));
  const scaled = value * 10 ** decimals;
  const whole = Math.abs(scaled - Math.round(scaled)) < NOISE * Math.abs(scaled);
  const rounded = (whole ? Math.round : round)(scaled) / 10 ** decimals;
  return rounded.toLocaleString("en", { maximumFractionDigits: decimals });
}

export const atWorst = ({ sense }) => (sense === "minimize" ? "at most" : "at least");

/** What a strategy secures, never rounded in its favour. */
export const secured = ({ value, sense }) =>
  figure(value, sense === "minimize" ? Math.ceil : Math.floor);

/** What no strategy beats, never rounded into a stronger claim. */
export const unbeaten = ({ bound, sense }) =>
  figure(bound, sense === "minimize" ? Math.floor : Math.ceil);

export function percent(share) {
  if (share > NOISE && share < 0.01) return "<1%";
  if (share > 0.99 && share < 1 - NOISE) return ">99%";
  return `${Math.round(100 * share)}%`;
}

export const isClosed = (gap) => gap < 10 * NOISE;

export function gapPercent(gap) {
  if (isClosed(gap)) return "0%";
  const digits = gap < 0.001 ? 100 : gap < 0.1 ? 10 : 1;
  return `${Math.ceil(100 * gap * digits - NOISE) / digits}%`;
}

export const count = (number, noun) =>
  `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export const capital = (text) => text[0].toUpperCase() + text.slice(1);

export const seconds = (time) =>
  time < 0.01 ? "under 0.01 s" : `${Number(time.toPrecision(2))} s`;

export const when = (time) =>
  new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

export const jobTitle = (job) => job.name || `Untitled ${job.kind} job`;

export function senseOf(game) {
  const loses = game.kind === "network" && game.payoff !== "interception";
  return loses || game.kind === "impact" ? "minimize" : "maximize";
}

/** What the game's payoff measures. */
export function payoffName(game) {
  if (game.kind === "budget") return "expected value reached";
  if (game.kind === "coverage") return "expected value covered";
  if (game.kind === "network") {
    return game.payoff === "interception" ? "expected value intercepted" : "expected loss";
  }
  if (game.objective === "mean") return "average impact";
  if (game.objective === "cvar") return `average impact of the worst ${figure(100 * game.tail)}%`;
  return "worst scenario's expected impact";
}

/** The answer as `{ before, value, after, proof }`: a sentence around its figure, and another. */
export function answer(game, job) {
  const { result } = job;
  const minimize = result.sense === "minimize";
  const used = result.over_budget ? result.units : resourcesOf(game);
  const means = scoresPlan(job) ? "your plan" : count(used, KINDS[game.kind].resource);
  let after = game.uncertainty ? ", even in the worst case." : ".";
  if (minimize && result.value < result.baseline * (1 - NOISE)) {
    after = `, down from ${figure(result.baseline)}.`;
  }
  return {
    before: `With ${means} the ${payoffName(game)} is ${atWorst(result)} `,
    value: secured(result),
    after,
    proof: proof(job),
  };
}

function proof({ result, solver }) {
  const beyond = `${result.sense === "minimize" ? "below" : "above"} ${unbeaten(result)}`;
  if (result.over_budget) return `That is over budget. Within it, no strategy can get ${beyond}.`;
  let rival = "strategy";
  if (solver?.max_actions) {
    rival = solver.max_actions === 1 ? "fixed plan" : `mix of ${solver.max_actions} plans`;
  }
  if (isClosed(result.gap)) return `No ${rival} can do better.`;
  if (result.gap <= 0.001) return `That is within ${gapPercent(result.gap)} of the best ${rival}.`;
  return `No ${rival} can get ${beyond}.`;
}
