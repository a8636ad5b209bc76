// Reading a game as the API accepts it: a row is a short array or an object, and 7 is "7".
import { count } from "../words.js";
import { KINDS } from "./kinds.js";

const FIELDS = {
  edges: ["from", "to", "id", "directed", "protectable", "name", "geometry", "detection"],
  nodes: ["id", "x", "y", "name", "through"],
  junctions: ["node", "id", "detection"],
  sources: ["node", "x", "y", "name"],
  targets: ["node", "value", "x", "y", "name"],
  costs: ["id", "cost"],
  limits: ["items", "max", "name", "min"],
  channels: ["id", "max_units"],
  reach: ["channel", "customer", "probability"],
  covers: ["action", "item", "probability"],
  impacts: ["scenario", "sensor", "impact"],
  customers: ["id", "value", "min_value"],
  items: ["id", "value", "min_value"],
  scenarios: ["id", "undetected_impact", "probability"],
};
const NONE = [];

/** `compute(table, ...)`, worked out once for each table. Tables are never changed in place. */
export function perTable(compute) {
  const known = new WeakMap();
  return (table, ...rest) => {
    table ??= NONE;
    if (!known.has(table)) known.set(table, compute(table, ...rest));
    return known.get(table);
  };
}

const asObjects = perTable((table, fields) =>
  table.map((row) => {
    if (typeof row !== "object") return { [fields[0]]: row };
    return Array.isArray(row) ? Object.fromEntries(row.map((cell, i) => [fields[i], cell])) : row;
  }),
);

/** One of a game's tables, with every row as an object. */
export const rows = (game, table) => asObjects(game[table], FIELDS[table]);

/** A table with some fields of one row changed. The row is added if it is not there. */
export function withRow(game, table, id, fields) {
  const all = rows(game, table);
  const at = all.findIndex((row) => `${row.id}` === id);
  return at < 0 ? [...all, { id, ...fields }] : all.with(at, { ...all[at], ...fields });
}

export const orNothing = (list) => (list.length ? list : undefined);

/** The number of rows in a game's main table. */
export const sizeOf = (game) => game[KINDS[game.kind].links]?.length ?? 0;

const distinct = perTable((links, columns) =>
  columns.map((column) => [...new Set(links.map((row) => `${row[column]}`))]),
);

/** The ids in the main table of a game that is not a network, as `[items, subjects]`. */
export function idsOf(game) {
  const { links, columns } = KINDS[game.kind];
  return distinct(rows(game, links), columns);
}

/** Every audience or item of a budget or coverage game. */
export function valuesOf(game) {
  const { valued } = KINDS[game.kind];
  const listed = game[valued] ? rows(game, valued) : idsOf(game)[1].map((id) => ({ id }));
  return listed.map((row) => ({ ...row, id: `${row.id}` }));
}

const countNodes = perTable(
  (edges) => new Set(edges.flatMap((edge) => [`${edge.from}`, `${edge.to}`])).size,
);

/** A game's size in a few words: "787 stretches of street and 446 junctions". */
export function summary(game) {
  if (game.kind === "network") {
    const streets = count(sizeOf(game), "stretch", "stretches");
    return `${streets} of street and ${count(countNodes(rows(game, "edges")), "junction")}`;
  }
  const { item, subject } = KINDS[game.kind];
  const [items, subjects] = idsOf(game);
  return `${count(items.length, item)} and ${count(subjects.length, subject)}`;
}
