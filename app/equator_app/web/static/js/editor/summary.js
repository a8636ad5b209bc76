import { idsIn, KINDS, rows, sizeOf } from "../game.js";
import { count } from "../words.js";

/** A game's size in a few words: "787 street segments and 446 junctions". */
export function summary(game) {
  if (game.kind === "network") {
    const ends = new Set(rows(game, "edges").flatMap((edge) => [`${edge.from}`, `${edge.to}`]));
    return `${count(sizeOf(game), "street segment")} and ${count(ends.size, "junction")}`;
  }
  const { choice, subject } = KINDS[game.kind];
  const noun = (column) => (column === "sensor" ? "sensor site" : column);
  return [choice, subject]
    .map((column) => count(idsIn(game, column).length, noun(column)))
    .join(" and ");
}
