// Keeping marks from hiding one another: one whose spot is taken steps aside to the nearest free one.

/** Pixels between two marks' centres. */
const ROOM = 23;
const RINGS = 3;
const STEPS = [[0, 0]];
for (let ring = 1; ring <= RINGS; ring++) {
  for (let i = 0; i < 8 * ring; i++) {
    const [reach, angle] = [ring * (ROOM + 3), (Math.PI * i) / (4 * ring) + 0.6];
    STEPS.push([reach * Math.cos(angle), reach * Math.sin(angle)]);
  }
}

/** A spot for each point on the screen, or undefined for one in too dense a crowd. */
export function spread(points) {
  const cells = new Map();
  const cellOf = (x, y) => 4096 * Math.floor(x / ROOM) + Math.floor(y / ROOM);
  function isFree(x, y) {
    for (let i = 0; i < 9; i++) {
      const near = cells.get(cellOf(x + ROOM * ((i % 3) - 1), y + ROOM * (Math.floor(i / 3) - 1)));
      if (near?.some(([u, v]) => Math.hypot(x - u, y - v) < ROOM)) return false;
    }
    return true;
  }
  function take([x, y], steps) {
    const step = steps.find(([dx, dy]) => isFree(x + dx, y + dy));
    if (!step) return undefined;
    const spot = [x + step[0], y + step[1]];
    cells.set(cellOf(...spot), [...(cells.get(cellOf(...spot)) ?? []), spot]);
    return spot;
  }
  // All that can stay do so first, or a mark that had stepped aside would push out another.
  const stayed = points.map((point) => take(point, [STEPS[0]]));
  return stayed.map((spot, i) => spot ?? take(points[i], STEPS));
}
