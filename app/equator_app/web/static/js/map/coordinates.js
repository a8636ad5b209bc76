// Coordinates as people paste them: in either order, with N and E, with minutes, or in a map's link.

const NUMBER = String.raw`\d+(?:\.\d+)?`;
const ANGLE = new RegExp(
  String.raw`([-+]?)(${NUMBER})\s*(?:[°º]\s*(?:(${NUMBER})\s*['′’]\s*(?:(${NUMBER})\s*["″”]?)?)?)?`,
  "g",
);

/** The pairs `[x, y]` that a text may mean, the likeliest first. */
export function readCoordinates(pasted, geographic) {
  let text = pasted.replaceAll("−", "-").toUpperCase();
  const linked = text.match(/^HTTP.*?(?:[@=]|#MAP=\d+\/)(-?\d+\.\d+)[,/](-?\d+\.\d+)/);
  if (linked) text = `${linked[1]} ${linked[2]}`;
  // With no point in it, "60,17 24,94" has decimal commas.
  if (!text.includes(".") && text.match(/\d,\d/g)?.length === 2) {
    text = text.replace(/(\d),(\d)/g, "$1.$2");
  }
  const angles = [...text.matchAll(ANGLE)];
  const sides = text.replace(ANGLE, "").replace(/[\s,;()[\]]/g, "");
  if (angles.length !== 2 || !/^([NS][EW]|[EW][NS])?$/.test(sides)) return [];
  const [a, b] = angles.map(([, sign, degrees, minutes = 0, seconds = 0], i) => {
    const negative = sign === "-" || ["S", "W"].includes(sides[i]);
    return (negative ? -1 : 1) * (Number(degrees) + minutes / 60 + seconds / 3600);
  });
  const orders = [
    [a, b],
    [b, a],
  ];
  if (sides) return [orders[+/^[NS]/.test(sides)]];
  return geographic ? orders.reverse() : orders;
}
