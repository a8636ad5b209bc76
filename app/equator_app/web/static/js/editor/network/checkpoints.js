// How many checkpoints there are, how often they catch, where they can stand and what they cost.
import { catches } from "../../game/phrases.js";
import { perTable, rows } from "../../game/rows.js";
import { pricesOf, withPrice } from "../../game/rules.js";
import { d3, html } from "../../lib.js";
import { junctionId } from "../../map/features.js";
import { findJunctions } from "../../map/search.js";
import { Link, useFirst } from "../../ui/buttons.js";
import { Check, Choice, NumberField } from "../../ui/fields.js";
import { Finder } from "../../ui/finder.js";
import { count, phrases } from "../../words.js";
import { Means, meansSummary } from "../means.js";
import { ToolButton } from "../parts.js";
import { findPosts, PostName } from "./posts.js";
import { toggleJunction } from "./tools.js";

const STANDS = [
  ["streets", "Streets"],
  ["junctions", "Junctions"],
  ["both", "Both"],
];

/** Every node where three or more streets meet or, if there is none, every node. */
function allJunctions(network) {
  const crossings = network.ids.filter((_, node) => network.incident[node].length > 2);
  return (crossings.length ? crossings : network.ids).map((node) => ({ node }));
}

export function checkpointsStep(editor) {
  const { game, network, change } = editor;
  const junctions = rows(game, "junctions");
  const stand = game.protectable === false ? "junctions" : game.junctions ? "both" : "streets";
  const setStand = (where) =>
    change({
      protectable: where === "junctions" ? false : undefined,
      junctions: where === "streets" ? undefined : (game.junctions ?? allJunctions(network)),
    });
  return {
    title: "Checkpoints",
    summary: phrases(
      meansSummary(game),
      catches(game.detection ?? 1),
      junctions.length > 0 &&
        `${stand === "both" ? "also at" : "at"} ${count(junctions.length, "junction")}`,
    ),
    body: html`
      <${Means} editor=${editor}>
        <${NumberField}
          label="Chance to catch, in %"
          percent
          placeholder="100"
          hint="70 catches 7 in 10 who pass."
          value=${game.detection}
          onChange=${(detection) => change({ detection })}
        />
      <//>
      <div class="field">
        <span>They stand on</span>
        <${Choice}
          label="They stand on"
          look="tabs"
          options=${STANDS}
          value=${stand}
          onChange=${setStand}
        />
      </div>
      ${
        stand !== "streets" &&
        html`
          <p class="hint">
            ${count(junctions.length, "junction")} can hold one.${" "}
            <${Link} onClick=${() => change({ junctions: allJunctions(network) })}>Take all<//
            >${" · "}
            <${Link} onClick=${() => change({ junctions: [] })}>Clear<//>
          </p>
          <div class="row">
            <div class="grow">
              <${Finder}
                label="Find a junction"
                find=${(query) => findJunctions(network, query)}
                onFound=${({ node }) => toggleJunction(editor, node)}
              />
            </div>
            <${ToolButton} editor=${editor} name="junction">Click junctions<//>
          </div>
        `
      }
      <${Singles} editor=${editor} />
    `,
  };
}

const differing = perTable((edges) =>
  d3.range(edges.length).filter((i) => edges[i].detection != null || edges[i].protectable != null),
);

/** Streets and junctions with a chance or a price of their own. */
function Singles({ editor }) {
  const { game, network, selected, select } = editor;
  const ids = new Set([
    ...differing(rows(game, "edges")).map((edge) => network.edgeIds[edge]),
    ...rows(game, "junctions")
      .filter((row) => row.detection != null)
      .map(junctionId),
    ...pricesOf(game).keys(),
  ]);
  const [first, more] = useFirst([...ids], 3);
  const chosen = selected?.post;
  const shown = chosen === undefined || first.includes(chosen) ? first : [chosen, ...first];
  return html`
    <details open=${chosen !== undefined}>
      <summary>Posts with their own chance or price${ids.size > 0 && ` (${ids.size})`}</summary>
      <div class="stack">
        <div class="row">
          <div class="grow">
            <${Finder}
              label="Find a post"
              find=${(query) => findPosts(editor, query)}
              onFound=${({ ids }) => select({ post: ids[0] })}
            />
          </div>
          <${ToolButton} editor=${editor} name="single">Click a post<//>
        </div>
        ${shown.map((id) => html`<${Single} key=${id} editor=${editor} id=${id} />`)}${more}
      </div>
    </details>
  `;
}

function Single({ editor, id }) {
  const { game, change } = editor;
  const post = editor.post(id);
  const table = post.edge === undefined ? "junctions" : "edges";
  const all = rows(game, table);
  const at = post.edge ?? all.findIndex((row) => junctionId(row) === id);
  const set = (fields) => change({ [table]: all.with(at, { ...all[at], ...fields }) });
  const usual = game.protectable ?? true;
  return html`
    <div
      class="tile"
      role="group"
      aria-label="${post.label} ${post.note}"
      onFocusIn=${() => editor.selected?.post !== id && editor.select({ post: id })}
    >
      <${PostName} editor=${editor} ids=${[id]} ...${post} />
      <div class="pair">
        ${
          at >= 0 &&
          html`
            <${NumberField}
              wide
              label="Its chance, in %"
              percent
              value=${all[at].detection}
              placeholder=${Math.round(100 * (game.detection ?? 1))}
              onChange=${(detection) => set({ detection })}
            />
          `
        }
        <${NumberField}
          wide
          label="Its price"
          placeholder="1"
          value=${pricesOf(game).get(id)}
          onChange=${(cost) => change(withPrice(game, id, cost))}
        />
      </div>
      ${
        table === "edges" &&
        html`
          <${Check}
            label="A checkpoint can stand here"
            checked=${all[at].protectable ?? usual}
            onChange=${(can) => set({ protectable: can === usual ? undefined : can })}
          />
        `
      }
    </div>
  `;
}
