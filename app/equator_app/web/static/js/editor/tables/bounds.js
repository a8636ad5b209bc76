// The least and the most units of single items. A game can say either in several ways: as
// `required`, as a channel's `max_units`, as a ban, or as a limit on that item alone.
import { orNothing, rows, withRow } from "../../game/rows.js";
import { bannedOf, groupsOf, requiredOf, withBanned, withRequired } from "../../game/rules.js";

// A longer list of repeats would be no use to anyone, and slow to send.
export const MOST_REQUIRED = 100_000;

const isOwn = ({ items, name }) => items.length === 1 && (name ?? `${items[0]}`) === `${items[0]}`;

/** The groups that the table of items does not show. */
export const sharedGroups = (game) => groupsOf(game).filter(({ limit }) => !isOwn(limit));

/** `{ least, most }`, each by id, for the items that have one. */
export function boundsOf(game) {
  const [least, most] = [new Map(requiredOf(game)), new Map()];
  const cap = (id, units) => units != null && most.set(id, Math.min(units, most.get(id) ?? units));
  for (const id of bannedOf(game)) cap(id, 0);
  for (const { id, max_units } of rows(game, "channels")) cap(`${id}`, max_units);
  for (const { items, min, max } of rows(game, "limits").filter(isOwn)) {
    const id = `${items[0]}`;
    if (min) least.set(id, Math.max(min, least.get(id) ?? 0));
    cap(id, max);
  }
  return { least, most };
}

function withoutOwn(game, id, end) {
  const limits = rows(game, "limits").flatMap((limit) => {
    if (!isOwn(limit) || `${limit.items[0]}` !== id) return [limit];
    const rest = { ...limit, [end]: undefined };
    return (rest.min ?? rest.max) == null ? [] : [rest];
  });
  return { limits: orNothing(limits) };
}

export const withLeast = (game, id, units) => ({
  ...withoutOwn(game, id, "min"),
  ...withRequired(game, id, units),
});

export function withMost(game, id, units) {
  const freed = { ...game, ...withoutOwn(game, id, "max") };
  if (game.kind !== "budget") return withBanned(freed, [id], units === 0);
  const channels = withRow(game, "channels", id, { max_units: units });
  return { ...withBanned(freed, [id], false), channels };
}
