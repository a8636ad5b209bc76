// The four kinds of game: the fields that each keeps its tables in, and a planner's words for them.
export const KINDS = {
  network: {
    title: "Checkpoints",
    resourceField: "resources",
    resource: "checkpoint",
    links: "edges",
    item: "post",
    subject: "target",
  },
  budget: {
    title: "Budget",
    resourceField: "budget",
    resource: "unit",
    links: "reach",
    item: "channel",
    subject: "audience",
    columns: ["channel", "customer"],
    valued: "customers",
  },
  coverage: {
    title: "Coverage",
    resourceField: "resources",
    resource: "site",
    links: "covers",
    item: "site",
    subject: "item",
    columns: ["action", "item"],
    valued: "items",
  },
  impact: {
    title: "Sensors",
    resourceField: "resources",
    resource: "sensor",
    links: "impacts",
    item: "site",
    subject: "scenario",
    columns: ["sensor", "scenario"],
  },
};

export const resourcesOf = (game) => game[KINDS[game.kind].resourceField] ?? undefined;

export function senseOf(game) {
  const loses = game.kind === "network" && game.payoff !== "interception";
  return loses || game.kind === "impact" ? "minimize" : "maximize";
}
