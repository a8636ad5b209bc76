// Points are `[x, y]`, lines are lists of them, and boxes are `[left, top, right, bottom]`.
import { d3 } from "../lib.js";

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

export function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}

export function distanceTo(line, [x, y]) {
  const toSegment = ([ax, ay], [bx, by]) => {
    const [dx, dy] = [bx - ax, by - ay];
    const share = ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0;
    const along = Math.max(0, Math.min(1, share));
    return Math.hypot(x - ax - along * dx, y - ay - along * dy);
  };
  return d3.min(d3.pairs(line, toSegment));
}

const lengthsUpTo = (line) => [0, ...d3.cumsum(d3.pairs(line, distance))];

/** The point at a share of a line's length, and the direction there, as `[x, y, angle]`. */
export function pointAlong(line, share) {
  const lengths = lengthsUpTo(line);
  const wanted = share * lengths.at(-1);
  const end = Math.min(line.length - 1, d3.bisectLeft(lengths, wanted, 1));
  const [[x, y], [endX, endY]] = [line[end - 1], line[end]];
  const part = (wanted - lengths[end - 1]) / (lengths[end] - lengths[end - 1]) || 0;
  return [x + part * (endX - x), y + part * (endY - y), Math.atan2(endY - y, endX - x)];
}

/** The part of a line between two shares of its length. */
export function partOf(line, [start, end]) {
  const lengths = lengthsUpTo(line);
  const inside = (_, i) => lengths[i] > start * lengths.at(-1) && lengths[i] < end * lengths.at(-1);
  return [pointAlong(line, start), ...line.filter(inside), pointAlong(line, end)];
}

/** The lines and rings of any GeoJSON shape. */
export function linesOf(shape) {
  const parts = shape.features ?? shape.geometries ?? (shape.geometry && [shape.geometry]);
  if (parts) return parts.flatMap(linesOf);
  const lines = (list) => (Array.isArray(list[0]?.[0]) ? list.flatMap(lines) : [list]);
  return lines(shape.type === "Point" ? [shape.coordinates] : (shape.coordinates ?? []));
}
