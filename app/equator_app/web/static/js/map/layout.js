// Positions for nodes that have none, such that an edge is about one unit long.
//
// Pivot MDS (Brandes and Pich 2006) costs a few breadth-first searches, so it suits any size.
// A force simulation would take minutes on a city, and only tidies the small networks.
import { d3 } from "../lib.js";

const PIVOTS = 24;
const TIDY_UP_TO = 2000;
const GOLDEN_ANGLE = 2.399963;

/** `[x, y]` for each node, given each node's neighbours. */
export function layOut(neighbours) {
  const points = [];
  const hops = new Int32Array(neighbours.length).fill(-1);
  const pieces = [];
  for (let node = 0; node < neighbours.length; node++) {
    if (hops[node] < 0) pieces.push(search(neighbours, node, hops));
  }
  for (const piece of pieces) {
    pivotMds(piece, neighbours, hops, points);
    if (neighbours.length <= TIDY_UP_TO) tidy(piece, neighbours, points);
  }
  shelve(pieces, points);
  return points;
}

/** Put each node without a point beside a neighbour that has one, or else in the corner. */
export function fillGaps(points, neighbours) {
  const queue = d3.range(points.length).filter((node) => points[node]);
  const step = d3.max(queue, (node) => Math.max(...points[node])) / Math.sqrt(points.length) / 3;
  const beside = ([x, y], node) => [
    x + step * Math.cos(node * GOLDEN_ANGLE),
    y + step * Math.sin(node * GOLDEN_ANGLE),
  ];
  for (const node of queue) {
    for (const other of neighbours[node]) {
      if (points[other]) continue;
      points[other] = beside(points[node], other);
      queue.push(other);
    }
  }
  for (let node = 0; node < points.length; node++) points[node] ??= beside([0, 0], node);
}

/** Fill `hops` from `start`, through nodes where it is negative. Returns the nodes reached. */
function search(neighbours, start, hops) {
  const queue = [start];
  hops[start] = 0;
  for (const node of queue) {
    for (const other of neighbours[node]) {
      if (hops[other] >= 0) continue;
      hops[other] = hops[node] + 1;
      queue.push(other);
    }
  }
  return queue;
}

function dot(a, b) {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function pivotMds(piece, neighbours, hops, points) {
  // Each pivot is the node farthest from those before it.
  const toPivots = new Float64Array(piece.length).fill(Infinity);
  const columns = d3.range(Math.min(PIVOTS, piece.length)).map(() => {
    const pivot = piece[toPivots.indexOf(d3.max(toPivots))];
    for (const node of piece) hops[node] = -1;
    search(neighbours, pivot, hops);
    piece.forEach((node, i) => (toPivots[i] = Math.min(toPivots[i], hops[node])));
    const column = Float64Array.from(piece, (node) => hops[node] ** 2);
    const mean = d3.mean(column);
    return column.map((square) => square - mean);
  });
  for (let i = 0; i < piece.length; i++) {
    const mean = d3.mean(columns, (column) => column[i]);
    for (const column of columns) column[i] -= mean;
  }
  const gram = columns.map((a) => columns.map((b) => dot(a, b)));
  const [xs, ys] = leadingEigenvectors(gram).map((weights) => {
    const axis = piece.map((_, i) => d3.sum(columns, (column, j) => column[i] * weights[j]));
    // The fourth root gives the two axes the proportions of classical scaling.
    const scale = dot(axis, axis) ** 0.25 || 1;
    return axis.map((value) => value / scale);
  });
  piece.forEach((node, i) => (points[node] = [xs[i], ys[i]]));
  const apart = (a, b) => Math.hypot(points[a][0] - points[b][0], points[a][1] - points[b][1]);
  const unit = d3.mean(piece, (node) => d3.mean(neighbours[node], (other) => apart(node, other)));
  // The nudge parts nodes that are equally far from every pivot, such as the leaves of a star.
  const taken = new Map();
  for (const node of piece) {
    const [x, y] = points[node].map((value) => value / (unit || 1));
    const spot = `${x.toFixed(2)} ${y.toFixed(2)}`;
    const rank = taken.get(spot) ?? 0;
    taken.set(spot, rank + 1);
    const [reach, angle] = [0.35 * Math.sqrt(rank), rank * GOLDEN_ANGLE];
    points[node] = [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
  }
}

/** The first two eigenvectors of a small symmetric matrix, by power iteration. */
function leadingEigenvectors(matrix) {
  const found = [];
  for (const seed of [1, 2]) {
    let vector = matrix.map((_, i) => Math.sin(seed * (i + 1) ** 2));
    for (let round = 0; round < 3 * matrix.length; round++) {
      vector = matrix.map((row) => dot(row, vector));
      for (const other of found) {
        const shared = dot(vector, other);
        vector = vector.map((value, i) => value - shared * other[i]);
      }
      const length = Math.hypot(...vector) || 1;
      vector = vector.map((value) => value / length);
    }
    found.push(vector);
  }
  return found;
}

function tidy(piece, neighbours, points) {
  // d3's forces are tuned for links of 30 units.
  const bodies = new Map(
    piece.map((node) => [node, { x: 30 * points[node][0], y: 30 * points[node][1] }]),
  );
  const links = piece.flatMap((node) =>
    [...new Set(neighbours[node])]
      .filter((other) => other > node)
      .map((other) => ({ source: bodies.get(node), target: bodies.get(other) })),
  );
  d3.forceSimulation([...bodies.values()])
    .force("link", d3.forceLink(links))
    .force("charge", d3.forceManyBody())
    .stop()
    .tick(Math.min(200, 100_000 / neighbours.length));
  for (const [node, { x, y }] of bodies) points[node] = [x / 30, y / 30];
}

/** Set the pieces side by side in rows, largest first. */
function shelve(pieces, points) {
  const boxes = d3
    .sort(pieces, (piece) => -piece.length)
    .map((piece) => {
      const [xs, ys] = [0, 1].map((axis) => d3.extent(piece, (node) => points[node][axis]));
      return {
        piece,
        left: xs[0],
        top: ys[0],
        width: xs[1] - xs[0] + 1,
        height: ys[1] - ys[0] + 1,
      };
    });
  const rowWidth = 1.4 * Math.sqrt(d3.sum(boxes, (box) => box.width * box.height));
  let [x, y, bottom] = [0, 0, 0];
  for (const { piece, left, top, width, height } of boxes) {
    if (x && x + width > rowWidth) [x, y] = [0, bottom];
    for (const node of piece)
      points[node] = [points[node][0] - left + x, points[node][1] - top + y];
    x += width;
    bottom = Math.max(bottom, y + height);
  }
}
