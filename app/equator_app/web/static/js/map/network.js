// A game's network as arrays to draw from. World coordinates grow rightwards and downwards.
import { rows } from "../game/rows.js";
import { d3 } from "../lib.js";
import { boxOf, distanceTo, pointAlong } from "./geometry.js";
import { fillGaps, layOut } from "./layout.js";

const METRES_PER_DEGREE = 111_320;

export class Network {
  constructor(game) {
    this.ids = [];
    this.nodeIndex = new Map();
    this.edges = rows(game, "edges");
    this.edgeIds = this.edges.map((edge, i) => String(edge.id ?? i));
    this.edgeIndex = new Map(this.edgeIds.map((id, i) => [id, i]));
    this.from = Int32Array.from(this.edges, (edge) => this.#intern(edge.from));
    this.to = Int32Array.from(this.edges, (edge) => this.#intern(edge.to));
    this.oneWay = Uint8Array.from(this.edges, (edge) => edge.directed ?? game.directed ?? false);
    this.incident = this.ids.map(() => []);
    this.edges.forEach((_, edge) => {
      this.incident[this.from[edge]].push(edge);
      this.incident[this.to[edge]].push(edge);
    });
    this.names = [];
    this.#placeNodes(game);
    this.#traceEdges();
  }

  #intern(id) {
    const key = String(id);
    if (!this.nodeIndex.has(key)) this.nodeIndex.set(key, this.ids.push(key) - 1);
    return this.nodeIndex.get(key);
  }

  #placeNodes(game) {
    const given = Array(this.ids.length);
    this.edges.forEach(({ geometry }, edge) => {
      if (!geometry?.length) return;
      given[this.from[edge]] = geometry[0];
      given[this.to[edge]] = geometry.at(-1);
    });
    for (const { id, x, y, name } of rows(game, "nodes")) {
      const node = this.nodeIndex.get(String(id));
      if (node === undefined) continue;
      this.names[node] = name;
      if (x != null && y != null) given[node] = [x, y];
    }
    const known = given.filter(Boolean);
    const [xs, ys] = [0, 1].map((axis) => d3.extent(known, (point) => point[axis]));
    const neighbours = () =>
      this.incident.map((edges, node) => edges.map((e) => this.from[e] + this.to[e] - node));

    this.laidOut = 2 * known.length <= given.length || (xs[0] === xs[1] && ys[0] === ys[1]);
    this.geographic = !this.laidOut && isLonLat(game.crs, xs, ys);
    this.metresPerUnit = this.geographic ? METRES_PER_DEGREE : null;
    const squeeze = this.geographic ? Math.cos((d3.mean(ys) * Math.PI) / 180) : 1;
    // Measured from a corner, since a canvas loses precision far from its origin.
    this.project = ([x, y]) => [(x - xs[0]) * squeeze, ys[1] - y];
    const tidy = (number) => Number(number.toPrecision(10));
    this.unproject = ([x, y]) => [tidy(xs[0] + x / squeeze), tidy(ys[1] - y)];
    if (this.laidOut) this.points = layOut(neighbours());
    else {
      this.points = Array.from(given, (point) => point && this.project(point));
      if (known.length < given.length) fillGaps(this.points, neighbours());
    }
  }

  /** Each edge's line and its box. Parallel edges with no shape of their own are bowed apart. */
  #traceEdges() {
    const seen = new Map();
    this.boxes = new Float64Array(4 * this.edges.length);
    this.box = [Infinity, Infinity, -Infinity, -Infinity];
    this.lines = this.edges.map(({ geometry }, edge) => {
      const [a, b] = [this.from[edge], this.to[edge]];
      let line = [this.points[a], this.points[b]];
      if (geometry?.length > 1 && !this.laidOut) line = geometry.map(this.project);
      else {
        const pair = Math.min(a, b) * this.ids.length + Math.max(a, b);
        const rank = seen.get(pair) ?? 0;
        seen.set(pair, rank + 1);
        if (rank) line = bow(...line, Math.ceil(rank / 2) * (rank % 2 ? 1 : -1) * (a < b ? 1 : -1));
      }
      const box = boxOf(line);
      this.boxes.set(box, 4 * edge);
      for (let i = 0; i < 4; i++) this.box[i] = (i < 2 ? Math.min : Math.max)(this.box[i], box[i]);
      return line;
    });
  }

  /** The node within `radius` of a world point that is nearest to it. */
  nearest(point, radius) {
    this.tree ??= d3.quadtree(
      d3.range(this.ids.length),
      (node) => this.points[node][0],
      (node) => this.points[node][1],
    );
    return this.tree.find(...point, radius);
  }

  /** The edge within `radius` of a world point that is nearest to it. */
  nearestEdge(point, radius) {
    const [[x, y], { boxes }] = [point, this];
    let best;
    for (let i = 0; i < boxes.length; i += 4) {
      if (x < boxes[i] - radius || x > boxes[i + 2] + radius) continue;
      if (y < boxes[i + 1] - radius || y > boxes[i + 3] + radius) continue;
      const away = distanceTo(this.lines[i / 4], point);
      if (away < radius) [best, radius] = [i / 4, away];
    }
    return best;
  }

  /** The point halfway along an edge, and the direction there, as `[x, y, angle]`. */
  middle(edge) {
    return pointAlong(this.lines[edge], 0.5);
  }
}

/** With no `crs`, degrees are assumed for a town-sized patch that is not a plot near 0, 0. */
function isLonLat(crs, [left, right], [bottom, top]) {
  const [wide, high] = [Math.max(-left, right), Math.max(-bottom, top)];
  if (wide > 180 || high > 90) return false;
  if (crs) return /4326|CRS:?84/i.test(crs);
  return Math.max(right - left, top - bottom) < 1 && Math.max(wide, high) > 2;
}

function bow([x, y], [endX, endY], side) {
  const [dx, dy] = [endX - x, endY - y];
  return d3.range(13).map((step) => {
    const t = step / 12;
    const out = 0.6 * side * t * (1 - t);
    return [x + t * dx - out * dy, y + t * dy + out * dx];
  });
}
