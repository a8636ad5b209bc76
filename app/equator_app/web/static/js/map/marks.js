// What is drawn over the streets. Each meaning has a shape of its own, so none rests on colour.
//
// A scene has `sources` and `targets` ({ node, label, share? }), `guards` ({ edge, share }),
// and `route` and `checkpoints` (edges).
import { d3 } from "../lib.js";
import { trace } from "./streets.js";

const DETAIL_UP_TO = 700;
const LABELS_UP_TO = 80;
const FONT = "Inter, system-ui, sans-serif";

export function paintMarks(pen, view, network, scene, colours, edges) {
  const sheet = new Sheet(pen, view, network, colours);
  const { sources = [], targets = [], guards = [], route = [], checkpoints = [] } = scene;
  pen.lineCap = pen.lineJoin = "round";
  const guard = checkpoints.length ? colours.faint : colours.guard;
  sheet.stroke(route, colours.land, 4.5);
  // Hundreds of broad strokes would run together.
  const weight = guards.length > 150 ? 0.45 : 1;
  for (const { edge, share } of guards) sheet.stroke([edge], guard, weight * (2.5 + 11 * share));
  sheet.stroke(checkpoints, colours.guard, 7);
  sheet.stroke(route, colours.land, 4, [5, 6.5]);
  sheet.stroke(route, colours.threat, 2.75, [5, 6.5]);
  sheet.keepClear([...guards.map(({ edge }) => edge), ...route].slice(0, DETAIL_UP_TO));
  if (edges.length <= DETAIL_UP_TO) sheet.oneWayArrows(edges);

  const at = ({ node }) => sheet.onScreen(network.points[node]);
  for (const source of sources) sheet.source(at(source));
  for (const target of targets) sheet.target(at(target), target.share);
  checkpoints.forEach((edge, i) => sheet.checkpoint(sheet.onScreen(network.middle(edge)), i + 1));

  const shown = (places) => places.filter((place) => sheet.shows(at(place))).slice(0, LABELS_UP_TO);
  for (const target of shown(targets)) sheet.label(at(target), target.label, 600, colours.ink);
  for (const source of shown(sources)) sheet.label(at(source), source.label, 500, colours.muted);
  if (edges.length <= DETAIL_UP_TO) sheet.streetNames(edges);
  if (edges.length <= 60) sheet.junctions(edges, [...sources, ...targets]);
  if (scene.pointed !== undefined) sheet.ring(sheet.onScreen(network.points[scene.pointed]));
  if (network.metresPerUnit) sheet.scaleBar();
}

/** One frame's drawing. It remembers what is covered, so that no label hides anything. */
class Sheet {
  taken = [];
  clear = [];

  constructor(pen, view, network, colours) {
    Object.assign(this, { pen, view, network, colours });
    pen.textAlign = "center";
    pen.textBaseline = "middle";
  }

  onScreen([x, y, angle]) {
    return [this.view.k * x + this.view.x, this.view.k * y + this.view.y, angle];
  }

  shows([x, y]) {
    return x >= 0 && y >= 0 && x <= this.view.width && y <= this.view.height;
  }

  /** Labels cover these edges only for want of another place. */
  keepClear(edges) {
    this.clear = edges.map((edge) => this.onScreen(this.network.middle(edge)));
  }

  /** Claim a box around a centre, if it is free and in view. */
  claim(x, y, halfWidth, halfHeight) {
    const free =
      this.shows([x - halfWidth, y - halfHeight]) &&
      this.shows([x + halfWidth, y + halfHeight]) &&
      this.taken.every(
        ([u, v, w, h]) => Math.abs(x - u) >= halfWidth + w || Math.abs(y - v) >= halfHeight + h,
      );
    if (free) this.taken.push([x, y, halfWidth, halfHeight]);
    return free;
  }

  stroke(edges, colour, width, dashes = []) {
    const { pen } = this;
    pen.beginPath();
    for (const edge of edges) trace(pen, this.network.lines[edge], this.view);
    pen.setLineDash(dashes);
    this.finish(null, colour, width);
    pen.setLineDash([]);
  }

  finish(fill, stroke, lineWidth) {
    Object.assign(this.pen, { fillStyle: fill, strokeStyle: stroke, lineWidth });
    if (fill) this.pen.fill();
    if (stroke) this.pen.stroke();
  }

  source([x, y]) {
    const { pen, colours } = this;
    pen.beginPath();
    pen.moveTo(x, y - 10);
    pen.lineTo(x + 9.5, y + 7);
    pen.lineTo(x - 9.5, y + 7);
    pen.closePath();
    this.finish(colours.threat, colours.land, 1.5);
    this.taken.push([x, y, 9, 9]);
  }

  /** A disc, filled like a clock by the share of its value that is still at risk. */
  target([x, y], share) {
    const { pen, colours } = this;
    pen.beginPath();
    pen.arc(x, y, 8.5, 0, 2 * Math.PI);
    this.finish(colours.surface, colours.ink, 2);
    pen.beginPath();
    pen.moveTo(x, y);
    const radius = share === undefined ? 3.5 : 6.5;
    pen.arc(x, y, radius, -Math.PI / 2, (2 * (share ?? 1) - 0.5) * Math.PI);
    this.finish(share === undefined ? colours.ink : colours.threat);
    this.taken.push([x, y, 9, 9]);
  }

  checkpoint([x, y], number) {
    const { pen, colours } = this;
    const half = number > 99 ? 14 : 11;
    pen.beginPath();
    pen.roundRect(x - half, y - 11, 2 * half, 22, 6);
    this.finish(colours.guard, colours.surface, 2);
    Object.assign(pen, { font: `700 12px ${FONT}`, fillStyle: colours.surface });
    pen.fillText(number, x, y + 0.5);
    this.taken.push([x, y, half, 11]);
  }

  ring([x, y]) {
    this.pen.beginPath();
    this.pen.arc(x, y, 13, 0, 2 * Math.PI);
    this.finish(null, this.colours.guard, 2);
  }

  text(words, x, y, colour) {
    const { pen } = this;
    Object.assign(pen, { lineWidth: 4, strokeStyle: this.colours.land, fillStyle: colour });
    pen.strokeText(words, x, y);
    pen.fillText(words, x, y);
  }

  label([x, y], words, weight, colour) {
    this.pen.font = `${weight} ${this.view.width < 500 ? 11 : 12}px ${FONT}`;
    const half = this.pen.measureText(words).width / 2 + 2;
    const inside = Math.max(half + 2, Math.min(this.view.width - half - 2, x));
    const spots = [
      [inside, y - 21],
      [inside, y + 21],
      [x + half + 12, y],
      [x - half - 12, y],
    ];
    const hides = ([u, v]) =>
      this.clear.filter(([a, b]) => Math.abs(a - u) < half + 4 && Math.abs(b - v) < 20).length;
    const spot = d3.sort(spots, hides).find(([u, v]) => this.claim(u, v, half, 8));
    if (spot) this.text(words, ...spot, colour);
  }

  /** Dots and ids, where there are so few junctions that they help. */
  junctions(edges, marked) {
    const { pen, network, colours } = this;
    const nodes = new Set(edges.flatMap((edge) => [network.from[edge], network.to[edge]]));
    for (const { node } of marked) nodes.delete(node);
    for (const node of nodes) {
      const [x, y] = this.onScreen(network.points[node]);
      pen.beginPath();
      pen.arc(x, y, 4, 0, 2 * Math.PI);
      this.finish(colours.surface, colours.muted, 1.5);
      if (!network.laidOut) continue;
      this.label([x, y], shorten(network.names[node] ?? network.ids[node]), 400, colours.muted);
    }
  }

  span(edge) {
    const [left, top, right, bottom] = this.network.boxes.subarray(4 * edge, 4 * edge + 4);
    return this.view.k * Math.hypot(right - left, bottom - top);
  }

  oneWayArrows(edges) {
    const { pen, network } = this;
    pen.beginPath();
    for (const edge of edges) {
      if (!network.oneWay[edge] || this.span(edge) < 40) continue;
      const [x, y, angle] = this.onScreen(network.middle(edge));
      const wing = (turn) => [x - 7 * Math.cos(angle + turn), y - 7 * Math.sin(angle + turn)];
      pen.moveTo(...wing(0.6));
      pen.lineTo(x, y);
      pen.lineTo(...wing(-0.6));
    }
    this.finish(null, this.colours.muted, 1.25);
  }

  streetNames(edges) {
    const { pen, network } = this;
    const written = new Set();
    pen.font = `400 11px ${FONT}`;
    for (const edge of edges) {
      const { name } = network.edges[edge];
      if (!name || written.has(name) || this.span(edge) < 20 + 4.5 * name.length) continue;
      const [x, y, angle] = this.onScreen(network.middle(edge));
      const half = pen.measureText(name).width / 2;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      if (!this.claim(x, y, 12 + half * Math.abs(cos), 12 + half * Math.abs(sin))) continue;
      written.add(name);
      pen.save();
      pen.translate(x, y);
      pen.rotate(cos < 0 ? angle + Math.PI : angle);
      this.text(name, 0, -11, this.colours.muted);
      pen.restore();
    }
  }

  scaleBar() {
    const { pen, view, network, colours } = this;
    const metresAPixel = network.metresPerUnit / view.k;
    const metres = d3.tickStep(0, 70 * metresAPixel, 1);
    const [right, y] = [view.width - 16, view.height - 14];
    const left = right - metres / metresAPixel;
    pen.beginPath();
    pen.moveTo(left, y - 4);
    pen.lineTo(left, y);
    pen.lineTo(right, y);
    pen.lineTo(right, y - 4);
    this.finish(null, colours.muted, 1);
    pen.font = `400 11px ${FONT}`;
    const words = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
    this.text(words, (left + right) / 2, y - 11, colours.muted);
  }
}

export const shorten = (name) => (name.length > 26 ? `${name.slice(0, 25).trimEnd()}…` : name);
