// What a map shows of its streets when there is room: names, one-way arrows, junctions and scale.
import { d3 } from "../lib.js";
import { shorten } from "./sheet.js";

function span({ view }, network, edge) {
  const [left, top, right, bottom] = network.boxes.subarray(4 * edge, 4 * edge + 4);
  return view.k * Math.hypot(right - left, bottom - top);
}

export function oneWayArrows(sheet, network, edges) {
  const { pen } = sheet;
  pen.beginPath();
  for (const edge of edges) {
    if (!network.oneWay[edge] || span(sheet, network, edge) < 40) continue;
    const [x, y, angle] = sheet.onScreen(network.middle(edge));
    const wing = (turn) => [x - 7 * Math.cos(angle + turn), y - 7 * Math.sin(angle + turn)];
    pen.moveTo(...wing(0.6));
    pen.lineTo(x, y);
    pen.lineTo(...wing(-0.6));
  }
  sheet.finish(null, "muted", 1.25);
}

export function streetNames(sheet, network, edges) {
  const { pen } = sheet;
  const written = new Set();
  sheet.font(400, 11);
  for (const edge of edges) {
    const { name } = network.edges[edge];
    if (!name || written.has(name) || span(sheet, network, edge) < 20 + 4.5 * name.length) continue;
    const [x, y, angle] = sheet.onScreen(network.middle(edge));
    const half = pen.measureText(name).width / 2;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    if (!sheet.claim(x, y, 12 + half * Math.abs(cos), 12 + half * Math.abs(sin))) continue;
    written.add(name);
    pen.save();
    pen.translate(x, y);
    pen.rotate(cos < 0 ? angle + Math.PI : angle);
    sheet.text(name, 0, -11, "muted");
    pen.restore();
  }
}

/** Dots, and in a diagram ids, where there are so few junctions that they help. */
export function junctionDots(sheet, network, edges) {
  for (const node of new Set(edges.flatMap((edge) => [network.from[edge], network.to[edge]]))) {
    const at = sheet.onScreen(network.points[node]);
    if (!sheet.claim(at[0], at[1], 3, 3)) continue;
    sheet.dot(at, 4, "surface", "muted", 1.5);
    if (!network.laidOut) continue;
    sheet.label(at, shorten(network.names[node] ?? network.ids[node]), 400, "muted");
  }
}

export function scaleBar(sheet, network) {
  const { pen, view } = sheet;
  const metresAPixel = network.metresPerUnit / view.k;
  const metres = d3.tickStep(0, 70 * metresAPixel, 1);
  const [right, y] = [view.width - 16, view.height - 14];
  const left = right - metres / metresAPixel;
  pen.beginPath();
  pen.moveTo(left, y - 4);
  pen.lineTo(left, y);
  pen.lineTo(right, y);
  pen.lineTo(right, y - 4);
  sheet.finish(null, "muted", 1);
  sheet.font(400, 11);
  const words = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  sheet.text(words, (left + right) / 2, y - 11, "muted");
}
