// The marks on a map. Each meaning has a shape of its own, so none rests on colour.

const path = (text) => new Path2D(text);
const circle = (r) => path(`M${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`);
const SQUARE = path("M-5-10h10q5 0 5 5v10q0 5-5 5h-10q-5 0-5-5v-10q0-5 5-5z");
const DISC = circle(8.5);

// Each shape is a list of `[path, fill, stroke, line width]`, around the origin.
const SHAPES = {
  source: [[path("M0-10 9.5 7H-9.5z"), "threat", "land", 1.5]],
  target: [
    [DISC, "surface", "ink", 2],
    [circle(3.5), "ink"],
  ],
  risk: [[DISC, "surface", "ink", 2]],
  checkpoint: [[SQUARE, "guard", "surface", 2]],
  fixed: [
    [SQUARE, "guard", "surface", 2],
    [path("M-4.5 0l3 3.5 6-7"), null, "surface", 2],
  ],
  today: [[path("M0-9.5 9.5 0 0 9.5-9.5 0z"), "surface", "ink", 2]],
  banned: [
    [circle(7.5), "surface", "muted", 2],
    [path("M-5 5 5-5"), null, "muted", 2],
  ],
  junction: [[circle(5), "surface", "guard", 2]],
  join: [[circle(5), "surface", "guard", 2]],
  crossing: [[path("M-5-5 5 5M-5 5 5-5"), null, "threat", 2.5]],
};

export function paintMark(sheet, { shape, share, number }, [x, y]) {
  const { pen } = sheet;
  pen.save();
  pen.translate(x, y);
  if (shape === "guard") sheet.finish("guard", "land", 1.5, circle(3.5 + 6 * share));
  for (const [outline, fill, stroke, width] of SHAPES[shape] ?? []) {
    sheet.finish(fill, stroke, width, outline);
  }
  if (shape === "risk") {
    // Filled like a clock, by the share of its value that is still at risk.
    pen.beginPath();
    pen.moveTo(0, 0);
    pen.arc(0, 0, 6.5, -Math.PI / 2, (2 * share - 0.5) * Math.PI);
    sheet.finish("threat");
  }
  if (number) {
    sheet.font(700, number > 99 ? 9 : 12);
    pen.fillStyle = sheet.colours.surface;
    pen.fillText(number, 0, 0.5);
  }
  pen.restore();
  sheet.taken.push([x, y, 10, 10]);
}
