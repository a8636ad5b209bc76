// Reading a game as the API accepts it: a row is a short array or an object, and 7 is "7".

export const KINDS = {
  network: {
    title: "Checkpoints",
    resourceField: "resources",
    resource: "checkpoint",
  },
  budget: {
    title: "Budget",
    resourceField: "budget",
    resource: "unit",
    links: "reach",
    choice: "channel",
    valued: "customers",
    subject: "customer",
  },
  coverage: {
    title: "Coverage",
    resourceField: "resources",
    resource: "action",
    links: "covers",
    choice: "action",
    valued: "items",
    subject: "item",
  },
  impact: {
    title: "Sensors",
    resourceField: "resources",
    resource: "sensor",
    links: "impacts",
    choice: "sensor",
    subject: "scenario",
  },
};

const FIELDS = {
  edges: ["from", "to", "id", "directed", "protectable", "name", "geometry"],
  nodes: ["id", "x", "y", "name", "through"],
  targets: ["node", "value", "x", "y", "name"],
  reach: ["channel", "customer", "probability"],
  covers: ["action", "item", "probability"],
  impacts: ["scenario", "sensor", "impact"],
  customers: ["id", "value", "min_value"],
  items: ["id", "value", "min_value"],
  scenarios: ["id", "undetected_impact", "probability"],
};

/** One of a game's tables, with every row as an object. */
export function rows(game, table) {
  const fields = FIELDS[table];
  return (game[table] ?? []).map((row) => {
    if (typeof row !== "object") return { [fields[0]]: row };
    return Array.isArray(row) ? Object.fromEntries(row.map((cell, i) => [fields[i], cell])) : row;
  });
}

export const resourcesOf = (game) => game[KINDS[game.kind].resourceField];
export const withResources = (game, count) => ({
  ...game,
  [KINDS[game.kind].resourceField]: count,
});

/** The number of rows in a game's main table. */
export const sizeOf = (game) => game[KINDS[game.kind].links ?? "edges"]?.length ?? 0;

/** The distinct ids in one column of the main table. */
export function idsIn(game, column) {
  return [...new Set(rows(game, KINDS[game.kind].links).map((row) => String(row[column])))];
}

/** Every customer or item of a budget or coverage game, with the defaults filled in. */
export function valuesOf(game) {
  const { valued, subject } = KINDS[game.kind];
  const listed = game[valued] ? rows(game, valued) : idsIn(game, subject).map((id) => ({ id }));
  return listed.map(({ id, value, min_value }) => ({
    id: String(id),
    value: value ?? 1,
    min_value: min_value ?? 0,
  }));
}

/** Whether a plan could be made that ignores something this game guards against. */
export function isUncertain(game) {
  return game.kind === "impact" ? game.objective !== "mean" : Boolean(game.uncertainty);
}
