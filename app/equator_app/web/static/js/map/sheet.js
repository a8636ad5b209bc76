// One frame's drawing. It remembers what is covered, so that no label hides anything.
import { d3 } from "../lib.js";
import { trace } from "./streets.js";

export const shorten = (name) => (name.length > 26 ? `${name.slice(0, 25).trimEnd()}…` : name);

export class Sheet {
  /** Boxes, each `[x, y, half width, half height]`. */
  taken = [];
  /** Points that labels cover only for want of another place. */
  clear = [];

  constructor(pen, view, colours) {
    Object.assign(this, { pen, view, colours });
    Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
    pen.lineCap = pen.lineJoin = "round";
  }

  onScreen([x, y, angle]) {
    return [this.view.k * x + this.view.x, this.view.k * y + this.view.y, angle];
  }

  shows([x, y]) {
    return x >= 0 && y >= 0 && x <= this.view.width && y <= this.view.height;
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

  /** Fill and stroke a path, or else the pen's own, in the style sheet's colours. */
  finish(fill, stroke, lineWidth, ...path) {
    const { pen, colours } = this;
    Object.assign(pen, { fillStyle: colours[fill], strokeStyle: colours[stroke], lineWidth });
    if (fill) pen.fill(...path);
    if (stroke) pen.stroke(...path);
  }

  stroke({ lines, colour, width, dashes = [] }) {
    const { pen } = this;
    pen.beginPath();
    for (const line of lines) trace(pen, line, this.view);
    pen.setLineDash(dashes);
    this.finish(null, colour, width);
    pen.setLineDash([]);
  }

  area({ rings, closed, outside, colour }) {
    const { pen, view } = this;
    if (closed) {
      pen.beginPath();
      if (outside) pen.rect(0, 0, view.width, view.height);
      for (const ring of rings) trace(pen, ring, view);
      Object.assign(pen, { globalAlpha: outside ? 0.06 : 0.12, fillStyle: this.colours[colour] });
      pen.fill("evenodd");
      pen.globalAlpha = 1;
    }
    this.stroke({ lines: rings, colour, width: closed ? 1.5 : 3 });
  }

  dot([x, y], radius, fill, stroke, width) {
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
    this.finish(fill, stroke, width);
  }

  font(weight, size) {
    this.pen.font = `${weight} ${size}px Inter, system-ui, sans-serif`;
  }

  text(words, x, y, colour) {
    const { pen, colours } = this;
    Object.assign(pen, { lineWidth: 4, strokeStyle: colours.land, fillStyle: colours[colour] });
    pen.strokeText(words, x, y);
    pen.fillText(words, x, y);
  }

  label([x, y], words, weight, colour) {
    this.font(weight, this.view.width < 500 ? 11 : 12);
    const half = this.pen.measureText(words).width / 2 + 2;
    const inside = Math.max(half + 2, Math.min(this.view.width - half - 2, x));
    const beside = [0, -16, 16].flatMap((down) =>
      [1, -1].map((side) => [x + side * (half + 12), y + down]),
    );
    const spots = [[inside, y - 21], [inside, y + 21], ...beside];
    const hides = ([u, v]) =>
      this.clear.filter(([a, b]) => Math.abs(a - u) < half + 4 && Math.abs(b - v) < 20).length;
    const spot = d3.sort(spots, hides).find(([u, v]) => this.claim(u, v, half, 8));
    if (spot) this.text(words, ...spot, colour);
  }
}
