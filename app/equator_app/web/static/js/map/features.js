// A game's places and posts as things to draw: see scene.js for their shapes.
import { rows } from "../game/rows.js";
import { d3 } from "../lib.js";
import { linesOf, partOf, pointAlong } from "./geometry.js";
import { edgeName, nodeName, pointName, positionOf, UNNAMED } from "./names.js";

const BANS_MARKED = 40;
// Naming a point after its street looks at every street.
const NAMED_UP_TO = 200;

export const junctionId = ({ id, node }) => `${id ?? `node:${node}`}`;

/** The junctions that can hold a checkpoint, as their nodes by their ids. */
export const junctionsOf = (game, network) =>
  new Map(
    rows(game, "junctions").map((row) => [junctionId(row), network.nodeIndex.get(`${row.node}`)]),
  );

/** Where an item's entry is, as `{ at, line? }`. A piece of a cut street has `edge` and `along`. */
export function siteOf(network, { id, node, edge, along }) {
  if (node != null) {
    const at = network.points[network.nodeIndex.get(`${node}`)];
    return at && { at };
  }
  const whole = network.lines[network.edgeIndex.get(`${edge ?? id}`)];
  const line = whole && along ? partOf(whole, along) : whole;
  return line && { line, at: pointAlong(line, 0.5) };
}

/** A function from an item's id to `{ id, label, note?, edge?, at?, line? }`. */
export function postFinder(game, network) {
  const junctions = junctionsOf(game, network);
  return (id) => {
    const [node, edge] = [junctions.get(id), network.edgeIndex.get(id)];
    if (node !== undefined) {
      return { id, label: nodeName(network, node), note: "junction", at: network.points[node] };
    }
    if (edge === undefined) return { id, label: id, note: "not on this map" };
    return { id, edge, ...edgeName(network, edge), ...siteOf(network, { id }) };
  };
}

/** A source or a target as `{ name, points, area? }`. One that is not on the map has no points. */
export function outline(network, place, nameOf = pointName) {
  const shape = place.area ?? place.outside;
  if (place.beyond != null) return { name: place.name ?? "Far from every target", points: [] };
  if (shape && !network.laidOut) {
    const rings = linesOf(shape).map((line) => line.map(network.project));
    const closed = rings.every((ring) => ring.length > 3 && `${ring[0]}` === `${ring.at(-1)}`);
    const area = { rings, closed, outside: Boolean(place.outside) };
    if (area.outside) return { name: place.name ?? "Outside the city's edge", points: [], area };
    const corners = rings.flatMap((ring) => (closed ? ring.slice(1) : ring));
    const centre = [0, 1].map((axis) => d3.mean(corners, (corner) => corner[axis]));
    const point = closed || rings[0].length < 2 ? centre : pointAlong(rings[0], 0.5);
    return { name: place.name ?? nameOf(network, point), points: [point], area };
  }
  const ids = place.nodes ?? [place.node].filter((id) => id != null);
  const nodes = ids
    .map((id) => network.nodeIndex.get(`${id}`))
    .filter((node) => node !== undefined);
  const points = nodes.map((node) => network.points[node]);
  if (!ids.length && place.x != null && !network.laidOut) {
    points.push(network.project([place.x, place.y]));
  }
  if (!points.length) return { name: place.name ?? (ids.join(", ") || "Unnamed place"), points };
  const name =
    place.name ?? (nodes.length ? nodeName(network, nodes[0]) : nameOf(network, points[0]));
  return {
    name,
    points,
    area: place.radius > 0 ? disc(network, points[0], place.radius) : undefined,
  };
}

function disc(network, [x, y], metres) {
  const radius = metres / (network.metresPerUnit ?? 1);
  const turn = (step) => (step * Math.PI) / 24;
  const ring = d3
    .range(49)
    .map((i) => [x + radius * Math.cos(turn(i)), y + radius * Math.sin(turn(i))]);
  return { rings: [ring], closed: true };
}

/** The `areas` and `marks` of a game's places. `dress(target, index, name)` adds to its mark. */
export function placeFeatures(game, network, dress) {
  const scene = { areas: [], marks: [] };
  for (const shape of ["target", "source"]) {
    const places = rows(game, `${shape}s`);
    const nameOf = places.length > NAMED_UP_TO ? positionOf : pointName;
    places.forEach((place, index) => {
      const { name, points, area } = outline(network, place, nameOf);
      if (area) scene.areas.push({ ...area, colour: shape === "target" ? "ink" : "threat" });
      const own = shape === "target" ? dress(place, index, name) : {};
      const mark = { shape, index, title: name, label: name, ...own };
      points.forEach((at, i) => scene.marks.push({ ...mark, at, label: i ? "" : mark.label }));
    });
  }
  return scene;
}

/** Several scenes as one. Earlier marks keep their true spot when two would overlap. */
export const together = (...scenes) =>
  Object.fromEntries(
    ["areas", "strokes", "marks"].map((part) => [
      part,
      scenes.flatMap((scene) => scene?.[part] || []),
    ]),
  );

/** Posts as strokes along their streets and, with a `shape`, a mark on each. */
export function postFeatures(posts, { shape, detail, ...stroke }) {
  const found = posts.filter((post) => post.at);
  const mark = ({ id, at, label, number }) => ({ id, at, shape, number, title: label, detail });
  return {
    strokes: stroke.colour && [{ ...stroke, lines: found.map(({ line }) => line).filter(Boolean) }],
    marks: shape && found.map(mark),
  };
}

/** A long street that is banned has one mark, not one on every stretch. */
export function bannedFeatures(posts) {
  const streets = d3.groups(posts, ({ id, label }) => (label === UNNAMED ? id : label));
  const marked = streets.map(([, same]) => same[same.length >> 1]);
  return together(
    postFeatures(posts, { colour: "muted", width: 5, dashes: [0.1, 7] }),
    postFeatures(marked.slice(0, BANS_MARKED), { shape: "banned", detail: "banned" }),
  );
}

/** What an import's report found: stray pieces, gaps that were closed, and unjoined crossings. */
export function importFeatures(network, report) {
  const stray = report.stray_edges.map((id) => siteOf(network, { id })?.line).filter(Boolean);
  const marks = (spots, shape, say) =>
    spots.map((spot) => ({ at: network.project([spot.x, spot.y]), shape, title: say(spot) }));
  return {
    strokes: [{ lines: stray, colour: "threat", width: 2.5 }],
    marks: [
      ...marks(report.crossings, "crossing", () => "These lines cross, and were not joined"),
      ...marks(report.joins, "join", ({ metres }) => `Joined across ${+metres.toPrecision(2)} m`),
    ],
  };
}
