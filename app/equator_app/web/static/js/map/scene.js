// What is drawn over the streets, in world coordinates. A scene has any of:
//
//   areas    { rings, closed, outside?, colour }
//   strokes  { lines, colour, width, dashes? }
//   marks    { at, shape, label?, amount?, share?, number?, title?, detail?, length? }
//   pointed  { at } or { line }: what a click would take
//   sketch   the corners of a shape that is being drawn
//
// A mark with a `length` stands in for a street that long, while the street is too small to see.
import { junctionDots, oneWayArrows, scaleBar, streetNames } from "./detail.js";
import { distance } from "./geometry.js";
import { paintMark } from "./marks.js";
import { Sheet, shorten } from "./sheet.js";
import { spread } from "./spread.js";

const DETAIL_UP_TO = 700;
const MARKS_UP_TO = 300;
const LABELS_UP_TO = 80;
const VISIBLE_LENGTH = 14; // pixels

/** Returns the marks in view, each with the `spot` on the screen where it was drawn. */
export function paintScene(pen, view, network, scene, colours, edges) {
  const sheet = new Sheet(pen, view, colours);
  const { areas = [], strokes = [], marks = [], pointed, sketch = [] } = scene;
  const detailed = edges.length <= DETAIL_UP_TO;
  for (const area of areas) sheet.area(area);
  if (pointed?.line) sheet.stroke({ lines: [pointed.line], colour: "faint", width: 12 });
  for (const stroke of strokes) sheet.stroke(stroke);
  if (detailed) oneWayArrows(sheet, network, edges);

  const inView = marks.filter(({ at }) => sheet.shows(sheet.onScreen(at)));
  const needed = ({ length }) => length === undefined || length * view.k < VISIBLE_LENGTH;
  sheet.clear = inView.slice(0, DETAIL_UP_TO).map(({ at }) => sheet.onScreen(at));
  const placed = paintMarks(sheet, inView.filter(needed));
  for (const { spot, shape, label, amount } of placed
    .filter((m) => m.label)
    .slice(0, LABELS_UP_TO)) {
    const words = amount ? `${shorten(label)} · ${amount}` : shorten(label);
    sheet.label(spot, words, ...(shape === "source" ? [500, "muted"] : [600, "ink"]));
  }

  if (detailed) streetNames(sheet, network, edges);
  if (edges.length <= 60) junctionDots(sheet, network, edges);
  if (pointed?.at && !pointed.line) sheet.dot(sheet.onScreen(pointed.at), 13, null, "guard", 2);
  if (sketch.length) sheet.stroke({ lines: [sketch], colour: "guard", width: 2 });
  sketch.forEach((at, i) => sheet.dot(sheet.onScreen(at), i ? 3.5 : 6, "surface", "guard", 2));
  if (network.metresPerUnit) scaleBar(sheet, network);
  return placed;
}

/** A mark that had to step aside is tied to its true spot. In a crowd the rest are specks. */
function paintMarks(sheet, marks) {
  const { pen } = sheet;
  const points = marks.map(({ at }) => sheet.onScreen(at));
  const spots = spread(points.slice(0, MARKS_UP_TO));
  pen.fillStyle = sheet.colours.muted;
  pen.beginPath();
  points.forEach(([x, y], i) => {
    if (spots[i] && distance(spots[i], [x, y]) < 1) return;
    pen.fillRect(x - 1.5, y - 1.5, 3, 3);
    if (!spots[i]) return;
    pen.moveTo(x, y);
    pen.lineTo(...spots[i]);
  });
  sheet.finish(null, "muted", 1);
  const placed = spots.flatMap((spot, i) => (spot ? [{ ...marks[i], spot }] : []));
  for (const mark of placed) paintMark(sheet, mark, mark.spot);
  return placed;
}
