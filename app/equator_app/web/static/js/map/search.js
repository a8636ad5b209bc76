// Finding streets, junctions and positions on a map, by any part of a name.
import { d3 } from "../lib.js";
import { fold, matcher } from "../ui/finder.js";
import { count } from "../words.js";
import { readCoordinates } from "./coordinates.js";
import { edgeName, nodeName, ownName, positionOf, streetsAt } from "./names.js";

const MOST = 7;
const indexes = new WeakMap();

function indexOf(network) {
  if (!indexes.has(network)) {
    const nodes = network.ids.map((_, node) =>
      fold([ownName(network, node), ...streetsAt(network, node)].join(" ")),
    );
    const streets = d3
      .groups(d3.range(network.edges.length), (edge) => network.edges[edge].name)
      .filter(([name]) => name)
      .map(([name, edges]) => ({ name, edges, text: fold(name) }));
    indexes.set(network, { nodes, streets: d3.sort(streets, ({ name }) => name.length) });
  }
  return indexes.get(network);
}

export const edgesNamed = (network, name) =>
  indexOf(network).streets.find((street) => street.name === name)?.edges ?? [];

function firstFew(length, test) {
  const found = [];
  for (let i = 0; i < length && found.length < MOST; i++) if (test(i)) found.push(i);
  return found;
}

/** `{ point, label }`, if the query is a pair of coordinates. */
function findPosition(network, query) {
  if (network.laidOut) return [];
  const [left, top, right, bottom] = network.box;
  const margin = Math.max(right - left, bottom - top) / 2;
  const near = ([x, y]) => Math.max(left - x, x - right, top - y, y - bottom) <= margin;
  const points = readCoordinates(query, network.geographic).map(network.project);
  const point = points.find(near);
  if (point) return [{ point, label: positionOf(network, point) }];
  const refusal = { label: "That position is far from this map.", refused: true };
  return points.length ? [refusal] : [];
}

/** Each is `{ node, point, label }`. A junction's own name counts for more than its streets'. */
export function findJunctions(network, query, allowed = () => true) {
  const [{ nodes }, matches] = [indexOf(network), matcher(query)];
  const named = (node) => matches(fold(ownName(network, node) ?? ""));
  const fits = (node) => matches(nodes[node]) && allowed(node);
  const found = new Set([
    ...[network.nodeIndex.get(query.trim())].filter((node) => node !== undefined && allowed(node)),
    ...firstFew(nodes.length, (node) => fits(node) && named(node)),
    ...firstFew(nodes.length, (node) => fits(node) && streetsAt(network, node).length > 1),
    ...firstFew(nodes.length, fits),
  ]);
  const matchOf = (node) => ({ node, point: network.points[node], label: nodeName(network, node) });
  // The two sides of a wide road meet a street in junctions that read the same.
  return [...d3.group([...found].map(matchOf), ({ label }) => label).values()]
    .map(([first]) => first)
    .slice(0, MOST);
}

/** Whole streets, each `{ edges, label, note }`. */
export function findStreets(network, query) {
  const [{ streets }, matches] = [indexOf(network), matcher(query)];
  return firstFew(streets.length, (i) => matches(streets[i].text) && streets[i].edges.length > 1)
    .slice(0, 3)
    .map((i) => streets[i])
    .map(({ name, edges }) => ({
      edges,
      label: name,
      note: `the whole street, ${count(edges.length, "stretch", "stretches")}`,
    }));
}

/** Single stretches, each `{ edges, label, note }`: by their street, what they meet, or where. */
export function findStretches(network, query) {
  const [{ nodes }, matches] = [indexOf(network), matcher(query)];
  const { from, to, edges } = network;
  const [position] = findPosition(network, query);
  const fits = (edge) => matches(`${nodes[from[edge]]} ${nodes[to[edge]]}`);
  const begins = matcher(query.trim().split(/[\s&,]/)[0]);
  const found = new Set([
    network.edgeIndex.get(query.trim()),
    position?.point && network.nearestEdge(position.point, Infinity),
    ...firstFew(edges.length, (edge) => fits(edge) && begins(fold(edges[edge].name ?? ""))),
    ...firstFew(edges.length, fits),
  ]);
  found.delete(undefined);
  const stretches = [...found].map((edge) => ({ edges: [edge], ...edgeName(network, edge) }));
  return stretches.length ? stretches.slice(0, MOST) : [position].filter(Boolean);
}

/** Where a target or a source might be. */
export function findPlaces(network, query) {
  const [position] = findPosition(network, query);
  const junctions = findJunctions(network, query);
  return position && !(position.refused && junctions.length) ? [position] : junctions;
}
