// The editor's map: the game as it stands, and the tools that change it.
import { rows } from "../../game/rows.js";
import { bannedOf, groupsOf, requiredOf, tally } from "../../game/rules.js";
import { html, useLayoutEffect, useMemo, useState } from "../../lib.js";
import {
  bannedFeatures,
  junctionId,
  placeFeatures,
  postFeatures,
  together,
} from "../../map/features.js";
import { distance } from "../../map/geometry.js";
import { lookAt, MapView } from "../../map/map.js";
import { Button } from "../../ui/buttons.js";
import { Choice } from "../../ui/fields.js";
import { count, exact } from "../../words.js";
import { TOOLS } from "./tools.js";

// Beyond so many, a mark for each would only bury the map.
const MARKED_UP_TO = 40;
const CLOSING_REACH = 12; // pixels

export function Board({ editor }) {
  const { job, game, network, tool, setTool, check } = editor;
  const { hint, aim, shape, corners: least, title } = TOOLS[tool?.name] ?? {};
  const [corners, setCorners] = useState([]);
  useLayoutEffect(() => setCorners([]), [tool]);
  const features = useMemo(
    () => featuresOf(editor),
    [
      game.sources,
      game.targets,
      game.limits,
      game.required,
      game.junctions,
      job.current,
      editor.step,
      tool,
      check,
    ],
  );

  function finish() {
    if (corners.length >= least) shape(editor, corners);
    setCorners([]);
  }
  function sketch({ point, pixel }) {
    const closes = (corner) => corner && distance(corner, point) < CLOSING_REACH * pixel;
    if (closes(corners[0]) || closes(corners.at(-1))) {
      return corners.length >= least ? { title: "Finish here", act: finish } : null;
    }
    return { act: () => setCorners((corners) => [...corners, point]) };
  }
  function press({ key, target }) {
    if (target.tagName !== "CANVAS") return;
    if (key === "Escape") setCorners([]);
    if (key === "Backspace") setCorners(corners.slice(0, -1));
  }

  const offered = Object.entries(TOOLS)
    .filter(([, each]) => each.title && !(each.shape && network.laidOut))
    .map(([name, each]) => [name, html`<i class="key ${name}" />${each.title}`]);
  const tools = html`
    <div class="map-tools">
      <${Choice}
        label="A click on the map marks"
        look="tabs"
        options=${offered}
        value=${tool?.name}
        onChange=${(name) => editor.open(TOOLS[name].step, { name })}
      />
    </div>
  `;
  const legend = [
    game.junctions?.length > 0 && ["junction", "Junction that can hold a checkpoint"],
    features.grouped && ["group", "In a group"],
    ["target", "Target and its value"],
    ["source", "Where an attacker may start"],
  ];
  return html`
    <div class="board" onKeyDown=${press}>
      <${MapView}
        network=${network}
        scene=${{ ...features, sketch: corners }}
        focus=${editor.focus}
        tools=${tools}
        legend=${legend}
        aim=${shape ? sketch : (under) => (aim ? aim(editor, under) : lookAt(network, under))}
      >
        ${!hint && html`<span>Choose a tool above, then click the map.</span>`}
        ${hint && html`<span role="status">${corners.length ? count(corners.length, "corner") : hint}</span>`}
        ${
          corners.length > 0 &&
          html`
            <${Button} onClick=${() => setCorners(corners.slice(0, -1))}>Back<//>
            <${Button} look="primary" disabled=${corners.length < least} onClick=${finish}
              >Finish<//
            >
          `
        }
        ${hint && !title && !corners.length && html`<${Button} onClick=${() => setTool(null)}>Done<//>`}
      <//>
    </div>
  `;
}

function featuresOf({ job, game, network, step, tool, post, check }) {
  const posts = (ids) => Array.from(ids, (id) => post(`${id}`));
  // The group that is being put together, or else all of them while the rules are open.
  const building = ["member", "district"].includes(tool?.name);
  const grouped = groupsOf(game)
    .filter(({ index }) => (building ? index === tool.index : step === "rules"))
    .flatMap(({ limit }) => limit.items);
  const today = tally(job.current?.flatMap(({ items }) => items)).keys();
  const junctions = rows(game, "junctions");
  const joins = (check?.places ?? [])
    .filter(({ x, joined }) => x != null && joined)
    .map(({ x, y, joined }) => [[x, y], joined].map(network.project));
  const scene = together(
    placeFeatures(game, network, ({ value = 1 }) => ({ amount: exact(value) })),
    postFeatures(posts(grouped), { colour: "faint", width: 7 }),
    postFeatures(posts(requiredOf(game).keys()), { shape: "fixed", colour: "guard", width: 5 }),
    postFeatures(posts(today), { shape: "today", colour: "ink", width: 2 }),
    bannedFeatures(posts(bannedOf(game))),
    (junctions.length <= MARKED_UP_TO || tool?.name === "junction") &&
      postFeatures(posts(junctions.map(junctionId)), { shape: "junction" }),
    { strokes: [{ lines: joins, colour: "ink", width: 1.5, dashes: [2, 4] }] },
  );
  return { ...scene, grouped: grouped.length > 0 };
}
