// A game's rules, item by item. Each `with...` gives the fields of the game that change.
import { d3 } from "../lib.js";
import { orNothing, perTable, rows, withRow } from "./rows.js";

const BANNED = "banned";

const priceById = perTable((costs) => new Map(costs.map(({ id, cost }) => [`${id}`, cost])));
export const pricesOf = (game) => priceById(rows(game, "costs"));

export function withPrice(game, id, cost) {
  const costs = withRow(game, "costs", id, { cost });
  return { costs: orNothing(costs.filter((row) => row.cost !== undefined)) };
}

/** How many times each id is in a list, where `{ id, units }` stands for several. */
export const tally = (items = []) =>
  d3.rollup(
    items,
    (same) => d3.sum(same, (item) => item.units ?? 1),
    (item) => `${item.id ?? item}`,
  );

const tallied = perTable(tally);
export const requiredOf = (game) => tallied(game.required);

export function withRequired(game, id, units = 0) {
  const others = (game.required ?? []).filter((other) => `${other}` !== id);
  return { required: orNothing([...others, ...Array(units).fill(id)]) };
}

/** A ban is a limit of 0. One with a name of the user's own stays a group. */
const isBan = ({ max, min, name }) => max === 0 && !min && (name ?? BANNED) === BANNED;

const bans = perTable(
  (limits) => new Set(limits.filter(isBan).flatMap(({ items }) => items.map(String))),
);
export const bannedOf = (game) => bans(rows(game, "limits"));

export function withBanned(game, ids, banned) {
  const items = [...toggled(bannedOf(game), ids, banned)];
  const groups = rows(game, "limits").filter((limit) => !isBan(limit));
  return {
    limits: orNothing(items.length ? [...groups, { items, max: 0, name: BANNED }] : groups),
  };
}

/** The limits that are not bans, each with its place among all. */
export const groupsOf = (game) =>
  rows(game, "limits")
    .map((limit, index) => ({ limit, index }))
    .filter(({ limit }) => !isBan(limit));

export function withGroup(game, index, fields) {
  const limits = rows(game, "limits");
  return { limits: limits.with(index, { ...limits[index], ...fields }) };
}

/** The ids as a set, with some put in or taken out. */
export function toggled(all, ids, wanted) {
  const set = new Set(Array.from(all, String));
  for (const id of ids) set[wanted ? "add" : "delete"](id);
  return set;
}

/** The units of the user's own plan; null if that is a mix of several, which only a file gives. */
export const todayOf = ({ current = [] }) => (current.length > 1 ? null : tally(current[0]?.items));

export function withToday(job, id, units) {
  const all = new Map(todayOf(job)).set(id, units);
  const items = [...all].filter(([, units]) => units).map(([id, units]) => ({ id, units }));
  return { current: items.length ? [{ items }] : undefined };
}
