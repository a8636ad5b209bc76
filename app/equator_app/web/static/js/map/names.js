// Streets and junctions as people would name them, for a game that has no report yet.

// How many junctions to look through for a street that has a name.
const NEAR = 200;

export const UNNAMED = "Unnamed street";

export const streetsAt = (network, node) =>
  [...new Set(network.incident[node].map((edge) => network.edges[edge].name))].filter(Boolean);

/** A node's name, or its id if that reads as one. */
export const ownName = ({ names, ids, laidOut }, node) =>
  names[node] || (laidOut || /\p{L}{3}/u.test(ids[node]) ? ids[node] : undefined);

function nearestStreet(network, start, except) {
  const seen = new Set([start]);
  for (const node of seen) {
    const name = streetsAt(network, node).find((other) => other !== except);
    if (name || seen.size > NEAR) return name;
    for (const edge of network.incident[node]) seen.add(network.from[edge]).add(network.to[edge]);
  }
}

/** A world point, written as a map would: latitude first. */
export function positionOf(network, point) {
  const [x, y] = network.unproject(point);
  if (!network.geographic) return [x, y].map((each) => Number(each.toPrecision(7))).join(", ");
  const degrees = (angle, sides) => `${Math.abs(angle).toFixed(5)} ${sides[+(angle < 0)]}`;
  return `${degrees(y, "NS")}, ${degrees(x, "EW")}`;
}

function whereabouts(network, node, point, except) {
  const street = nearestStreet(network, node, except);
  return street ? `near ${street}` : `at ${positionOf(network, point)}`;
}

export function nodeName(network, node) {
  const corner = streetsAt(network, node).slice(0, 2).join(" & ");
  const fallback = () => `Junction ${whereabouts(network, node, network.points[node])}`;
  return ownName(network, node) || corner || fallback();
}

/** An edge as `{ label, note }`: a street's name alone does not say which stretch is meant. */
export function edgeName(network, edge) {
  const { name, id } = network.edges[edge];
  const ends = [network.from[edge], network.to[edge]];
  const own = ends.map((node) => ownName(network, node));
  if (!name && own.every(Boolean)) return { label: own.join(" to "), note: id };
  const crossing = ends.map((node, i) =>
    [own[i], ...streetsAt(network, node)].find((other) => other && other !== name),
  );
  const known = [...new Set(crossing)].filter(Boolean);
  const label = name ?? UNNAMED;
  if (known.length === 2) return { label, note: `between ${known[0]} and ${known[1]}` };
  if (known.length) return { label, note: `at ${known[0]}` };
  return { label, note: whereabouts(network, ends[0], network.middle(edge), name) };
}

/** A name to begin with, for a place at a world point. */
export function pointName(network, point) {
  const edge = network.nearestEdge(point, Infinity);
  const street = network.edges[edge].name ?? nearestStreet(network, network.from[edge]);
  return street ? `Near ${street}` : positionOf(network, point);
}
