// From a draft to a job: what it still lacks, its body, and where the service found it wrong.
import { KINDS, resourcesOf } from "../game/kinds.js";
import { rows } from "../game/rows.js";
import { groupsOf } from "../game/rules.js";
import { capital } from "../words.js";

export const bodyOf = ({ name, game, solver, current, compare, curve }) => ({
  name: name || undefined,
  game,
  solver,
  current,
  compare,
  curve,
});

/** The first thing that is missing, as `[its step, a sentence]`; or undefined. */
export function unfinished({ game }) {
  const network = game.kind === "network";
  const groups = groupsOf(game).map(({ limit }) => ({ ...limit, name: limit.name || "a group" }));
  const empty = groups.find(({ items }) => !items.length);
  const open = groups.find(({ min, max }) => (min ?? max) == null);
  const { kind, gamma } = game.uncertainty ?? {};
  return [
    network && !game.targets?.length && ["targets", "Mark a target first."],
    network && !game.sources?.length && ["sources", "Say where attackers start."],
    rows(game, "sources").some((each) => "beyond" in each && each.beyond == null) && [
      "sources",
      "Say how far from the targets attackers start.",
    ],
    (resourcesOf(game) ?? game.max_cost) == null && [
      "means",
      `Set the money or the number of ${KINDS[game.kind].resource}s.`,
    ],
    empty && ["rules", `Put something in ${empty.name}.`],
    open && ["rules", `Give ${open.name} a least or a most.`],
    ["d_norm", "shortfall"].includes(kind) &&
      gamma == null && ["risk", "Say how many may go wrong."],
    game.objective === "cvar" && !game.tail && ["risk", "Give the share of scenarios."],
  ].find(Boolean);
}

const LABELS = {
  max_cost: "Money to spend",
  resources: "The number to place",
  budget: "Number of units",
  detection: "Chance to catch",
  costs: "Prices",
  required: "What is required",
  limits: "Rules",
  uncertainty: "What could go wrong",
  tail: "Share of scenarios",
  current: "Today's plan",
  solver: "Settings",
  sources: "Where attackers start",
  customers: "Audiences",
};

/** A JSON pointer into the job, in the words of the page. */
export function whereIs(game, pointer) {
  const [field, index] = pointer.replace(/^\/(game\/?)?/, "").split("/");
  const row = Array.isArray(game[field]) ? rows(game, field)[index] : undefined;
  const name = row?.name ?? row?.id ?? row?.node;
  const label = LABELS[field] ?? capital(field.replaceAll("_", " "));
  if (!row || field === "required") return label;
  return name ? `${label}, “${name}”` : `${label}, row ${Number(index) + 1}`;
}

/** A refusal names streets and junctions by their ids, which a planner has never seen. */
export function withPostNames(error, post) {
  if (!post || !error?.problems) return error;
  function named(quoted, id) {
    const { at, label, note } = post(id);
    return at ? `“${[label, note].filter(Boolean).join(", ")}”` : quoted;
  }
  const aboutPosts = ({ pointer }) => !/sources|targets/.test(pointer);
  const reworded = (problem) =>
    aboutPosts(problem)
      ? { ...problem, detail: problem.detail.replace(/"([^"]+)"/g, named) }
      : problem;
  return { message: error.message, problems: error.problems.map(reworded) };
}
