// A network's answer on the map, or in its place another plan or one shift of the roster.
import { rows } from "../game/rows.js";
import { bannedOf, requiredOf, tally } from "../game/rules.js";
import { d3, html, useMemo, useState } from "../lib.js";
import {
  bannedFeatures,
  outline,
  placeFeatures,
  postFeatures,
  postFinder,
  siteOf,
  together,
} from "../map/features.js";
import { boxOf, distance, distanceTo } from "../map/geometry.js";
import { lookAt, MapView } from "../map/map.js";
import { Button } from "../ui/buttons.js";
import { Check } from "../ui/fields.js";
import { exact } from "../words.js";
import { cellOf } from "./table.js";

/** `other` is `{ title, entries, numbered? }`, shown instead of the answer until `onBack`. */
export function ResultMap({ body, network, report, result, other, onBack, focus }) {
  const { game } = body;
  const [hidden, setHidden] = useState({});
  const layers = useMemo(() => layersOf(body, network, report, result), [report]);
  const posts = useMemo(() => postsOf(network, report, other), [report, other]);
  const numbered = other ? other.numbered : report?.fixed;
  const route = !other && !hidden.route && layers.route;
  const today = !other && !hidden.today && layers.today;
  const scene = useMemo(() => {
    const places = other ? layers.places : layers.risks;
    const plan = numbered ? checkpoints(posts) : guards(posts, requiredOf(game));
    return together(places, route?.under, plan, route?.over, today, layers.banned);
  }, [layers, posts, route, today]);

  function aim(under) {
    const near = ({ line }) => line && distanceTo(line, under.point) < 10 * under.pixel;
    const post = !under.mark && posts.find(near);
    return post ? { title: post.label, detail: post.detail } : lookAt(network, under);
  }
  const legend = [
    report &&
      (numbered ? ["checkpoint", "Checkpoint"] : ["guards", "Guarded: wider is more often"]),
    !numbered && requiredOf(game).size > 0 && report && ["fixed", "Fixed post"],
    today && ["today", "Today's post"],
    layers.banned && ["banned", "Banned"],
    route && ["route", "Attacker's best route"],
    rows(game, "sources").some(({ outside }) => outside) && ["outside", "Outside the city's edge"],
    layers.places.marks.some(({ shape }) => shape === "source") && ["source", "Start"],
    report && !other ? ["risk", "Target, and the risk left"] : ["target", "Target and its value"],
  ];
  const toggle = (name, label) =>
    !other &&
    layers[name] &&
    html`
      <${Check}
        label=${label}
        checked=${!hidden[name]}
        onChange=${(shown) => setHidden({ ...hidden, [name]: !shown })}
      />
    `;
  return html`
    <${MapView}
      network=${network}
      scene=${scene}
      aim=${aim}
      legend=${legend}
      focus=${focus}
      opening=${surroundings(game, network)}
    >
      ${other && html`<strong role="status">${other.title}</strong><${Button} onClick=${onBack}>Back to the answer<//>`}
      ${toggle("route", "Attacker's route")}${toggle("today", "Today's posts")}
    <//>
  `;
}

/** The places with a margin, since they may take up little of a city. */
function surroundings(game, network) {
  if (network.edges.length < 1000 || rows(game, "sources").some((each) => "beyond" in each))
    return network.box;
  const places = [...rows(game, "sources"), ...rows(game, "targets")].map((each) =>
    outline(network, { name: "", ...each }),
  );
  const box = boxOf(places.flatMap(({ points, area }) => area?.rings.flat() ?? points));
  const margin = Math.max(box[2] - box[0], box[3] - box[1]) / 8;
  return box.map((side, i) => side + (i < 2 ? -margin : margin));
}

function postsOf(network, report, other) {
  if (!report) return [];
  const { plan } = report.tables;
  const often = (row) => (report.fixed ? "" : `guarded ${cellOf(plan, row, "units")}`);
  const entries =
    other?.entries ??
    plan.rows.map((row) => ({ ...row.data, marginal: row.data.units, detail: often(row) }));
  return entries
    .map((entry, i) => ({
      ...entry,
      ...siteOf(network, entry),
      label: report.posts[entry.id]?.label,
      number: i + 1,
    }))
    .filter(({ at }) => at);
}

const checkpoints = (posts) =>
  postFeatures(posts, { shape: "checkpoint", colour: "guard", width: 6 });

function guards(posts, required) {
  // Hundreds of broad strokes would run together.
  const weight = posts.length > 150 ? 0.45 : 1;
  const stroke = ({ line, marginal }) => ({
    lines: [line],
    colour: "guard",
    width: weight * (2.5 + 9 * marginal),
  });
  function mark({ id, edge, at, line, label, detail, marginal }) {
    const own = { at, title: label, detail };
    if (required.has(id) || (required.has(edge) && marginal > 1 - 1e-6))
      return { ...own, shape: "fixed" };
    return {
      ...own,
      shape: "guard",
      share: marginal,
      length: line && d3.sum(d3.pairs(line, distance)),
    };
  }
  return { strokes: posts.filter(({ line }) => line).map(stroke), marks: posts.map(mark) };
}

function layersOf({ game, current }, network, report, result) {
  const post = postFinder(game, network);
  const places = placeFeatures(game, network, ({ value = 1 }) => ({ amount: exact(value) }));
  const table = report?.tables.outcomes;
  const byIndex = new Map(table?.rows.map((row) => [row.data.index, row]));
  const risks = placeFeatures(game, network, (_, index) => {
    const row = byIndex.get(index);
    if (!row) return {};
    const [amount, share] = [cellOf(table, row, "risk"), row.data.risk / row.data.value || 0];
    return {
      shape: "risk",
      share,
      amount,
      detail: `${amount} of ${cellOf(table, row, "value")} at risk`,
    };
  });
  const worst = report && result.worst_case;
  const steps = worst?.route ?? worst?.edges?.map((id) => ({ id })) ?? [];
  const lines = steps.map((entry) => siteOf(network, entry)?.line).filter(Boolean);
  const dashed = (colour, width) => ({ lines, colour, width, dashes: [5, 6.5] });
  const held = Array.from(tally(current?.flatMap(({ items }) => items)).keys(), post);
  const banned = Array.from(bannedOf(game), post);
  return {
    places,
    risks: table ? risks : places,
    route: lines.length > 0 && {
      under: { strokes: [{ lines, colour: "land", width: 4.5 }] },
      over: { strokes: [dashed("land", 4), dashed("threat", 2.75)] },
    },
    today: held.length > 0 && postFeatures(held, { shape: "today", detail: "held today" }),
    banned: banned.length > 0 && bannedFeatures(banned),
  };
}
