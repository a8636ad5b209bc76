// Asking the service, as places are drawn, where each joins the streets and who can get there.
import { checkPlaces } from "../../api.js";
import { rows } from "../../game/rows.js";
import { useLoad } from "../../hooks.js";

const PAUSE_MILLISECONDS = 500;
// The whole map goes with each question.
const EDGES_UP_TO = 100_000;

/** The import report for the game as it stands, or undefined while there is none. */
export function useCheck(game) {
  const { kind, edges, nodes, directed, crs, snap } = game;
  const [sources, targets] = ["sources", "targets"].map((role) =>
    rows(game, role).map(({ name: _, value: __, ...where }) => where),
  );
  const wanted =
    kind === "network" && edges.length <= EDGES_UP_TO && sources.length + targets.length > 0;
  const question = JSON.stringify([sources, targets, snap]);
  const { data } = useLoad(
    async (signal) => {
      if (!wanted) return undefined;
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MILLISECONDS));
      signal.throwIfAborted();
      return checkPlaces({ kind, edges, nodes, directed, crs, snap, sources, targets }, signal);
    },
    [question],
  );
  return data;
}

const FAR_METRES = 100;

/** What the check says of one place, as `{ text, wrong }`. */
export function verdictOn(check, role, index) {
  const found = check?.places.find((place) => `${place.role}s` === role && place.index === index);
  if (!found) return undefined;
  const { street, metres, reachable } = found;
  const far = metres > FAR_METRES;
  const joins = metres >= 1 && `Joins ${street ?? "a street"}, ${Math.round(metres)} m away.`;
  const [can, cannot] =
    role === "targets"
      ? ["An attacker can get here.", "No attacker can get here: check the map."]
      : ["It leads to a target.", "It leads to no target: check the map."];
  const text = [joins, reachable != null && (reachable ? can : cannot)].filter(Boolean).join(" ");
  return { text, wrong: reachable === false || far };
}
