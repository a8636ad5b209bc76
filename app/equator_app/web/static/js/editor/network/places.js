// Targets, and where attackers start: listed with their names, values and reach.
import { rows } from "../../game/rows.js";
import { html, useLayoutEffect, useRef } from "../../lib.js";
import { outline } from "../../map/features.js";
import { nodeName } from "../../map/names.js";
import { findJunctions, findPlaces } from "../../map/search.js";
import { Button, IconButton, Link, useFirst } from "../../ui/buttons.js";
import { Check, NumberField, NumberInput } from "../../ui/fields.js";
import { Finder } from "../../ui/finder.js";
import { Placeholder } from "../../ui/notices.js";
import { count, exact, phrases } from "../../words.js";
import { LoadButton } from "../files.js";
import { Chips, ToolButton } from "../parts.js";
import { verdictOn } from "./check.js";
import { addGate, addPlace, placeAt } from "./tools.js";

const FIRST_BEYOND = 1000;

function troubles({ check, game }, role) {
  const wrong = rows(game, role).filter((_, index) => verdictOn(check, role, index)?.wrong);
  return wrong.length > 0 && `${wrong.length} to check`;
}

export function targetsStep(editor) {
  const { length } = rows(editor.game, "targets");
  return {
    title: "Targets",
    summary: length ? phrases(count(length, "target"), troubles(editor, "targets")) : "None yet",
    wanting: troubles(editor, "targets"),
    body: html`
      <p class="hint">What you protect, and what losing each would cost.</p>
      <${Places} editor=${editor} role="targets" label="Add a target by street or coordinates" />
      <div class="row"><${LoadButton} editor=${editor} role="targets">Load targets<//></div>
    `,
  };
}

export function sourcesStep(editor) {
  const { game, network, change } = editor;
  const sources = rows(game, "sources");
  const far = sources.findIndex((source) => "beyond" in source);
  const points = sources.filter((source) => !source.outside && !("beyond" in source)).length;
  const setFar = (wanted) => {
    const added = [...sources, { beyond: FIRST_BEYOND }];
    change({ sources: wanted ? added : sources.toSpliced(far, 1), snap: game.snap ?? "street" });
  };
  const summary = phrases(
    sources.some((source) => source.outside) && "Outside the city's edge",
    far >= 0 && `Over ${exact(sources[far].beyond ?? 0)} m from every target`,
    points > 0 && count(points, "place"),
    troubles(editor, "sources"),
  );
  return {
    title: "Where attackers start",
    summary: summary || "Nowhere yet",
    wanting: troubles(editor, "sources"),
    body: html`
      <${Places} editor=${editor} role="sources" label="Add a start by street or coordinates" />
      ${
        !network.laidOut &&
        html`
          <${Check} label="Anywhere far from every target" checked=${far >= 0} onChange=${setFar} />
        `
      }
      ${
        far >= 0 &&
        html`
          <${NumberField}
            label="Farther than, in metres"
            required
            value=${sources[far].beyond}
            onChange=${(beyond) => change({ sources: sources.with(far, { ...sources[far], beyond }) })}
          />
        `
      }
      <div class="row">
        <${LoadButton} editor=${editor} role="sources">Load starts<//>
        ${
          !network.laidOut &&
          html`
            <${LoadButton} editor=${editor} role="outside">Load the city's edge<//>
            <${ToolButton} editor=${editor} name="sourceArea" icon="draw">Draw an area<//>
          `
        }
      </div>
    `,
  };
}

function Places({ editor, role, label }) {
  const { game, network, selected } = editor;
  const places = rows(game, role)
    .map((place, index) => ({ place, index }))
    .filter(({ place }) => !("beyond" in place));
  const [first, more] = useFirst(places, 20);
  const chosen = places.filter(({ index }) => selected?.role === role && selected.index === index);
  const shown = [...new Set([...first, ...chosen])];
  const drawing =
    role === "sources" && !network.laidOut ? "Draw the city's edge, or click" : "Click";
  function found(match) {
    addPlace(editor, role, placeAt(network, match), true);
    editor.show([match.point]);
  }
  return html`
    ${!game[role]?.length && html`<${Placeholder}>None yet. ${drawing} the map.<//>`}
    ${
      shown.length > 0 &&
      html`
        <ul class="list">
          ${shown.map((row) => html`<${Place} key=${row.index} editor=${editor} role=${role} ...${row} />`)}
        </ul>
      `
    }
    ${more}
    <${Finder} label=${label} find=${(query) => findPlaces(network, query)} onFound=${found} />
  `;
}

function Place({ editor, role, place, index }) {
  const { game, network, change, selected, select, check } = editor;
  const { name, points, area } = outline(network, { ...place, name: place.name || undefined });
  const chosen = selected?.role === role && selected.index === index ? selected : null;
  const field = useRef();
  useLayoutEffect(() => {
    if (!chosen?.naming || matchMedia("(pointer: coarse)").matches) return;
    field.current.focus();
    field.current.select();
  }, [chosen]);
  const places = rows(game, role);
  const set = (fields) => change({ [role]: places.with(index, { ...place, ...fields }) });
  function remove() {
    select(null);
    if (editor.tool?.name === "gate") editor.setTool(null);
    change({ [role]: places.toSpliced(index, 1) });
  }
  const lost = !points.length && !area && { text: "Not on this map.", wrong: true };
  const verdict = lost || verdictOn(check, role, index);
  const symbol = place.outside
    ? "outside"
    : role === "sources"
      ? "source"
      : area
        ? "area"
        : "target";
  return html`
    <li class="place">
      <i class="key ${symbol}" />
      <input
        class="quiet grow"
        ref=${field}
        aria-label="Name of ${role.slice(0, -1)} ${index + 1}"
        value=${place.name ?? name}
        onInput=${({ target }) => set({ name: target.value })}
        onKeyDown=${(event) => event.key === "Enter" && event.preventDefault()}
      />
      ${
        role === "targets" &&
        html`
          <${NumberInput}
            aria-label="Value of ${name}"
            placeholder="1"
            value=${place.value}
            onChange=${(value) => set({ value })}
          />
        `
      }
      <${IconButton}
        icon="down"
        label="More about ${name}"
        aria-expanded=${Boolean(chosen?.open)}
        onClick=${() => select(chosen?.open ? null : { role, index, open: true })}
      />
      ${
        verdict?.text &&
        (verdict.wrong || chosen?.open) &&
        html`<small class=${verdict.wrong ? "under wrong" : "under"}>${verdict.text}</small>`
      }
      ${
        chosen?.open &&
        html`
          <div class="under stack">
            ${!place.area && !place.outside && html`<${Reach} ...${{ editor, role, place, index, set }} />`}
            <div class="row apart">
              <${Link} onClick=${() => editor.show(area?.rings.flat() ?? points)}
                >Show on the map<//
              >
              <${Button} aria-label="Remove ${name}" onClick=${remove}>Remove<//>
            </div>
          </div>
        `
      }
    </li>
  `;
}

/** How far a place reaches: a radius around it, or several gates. */
function Reach({ editor, role, place, index, set }) {
  const { network } = editor;
  const nodeOf = (id) => network.nodeIndex.get(`${id}`);
  function setRadius(radius) {
    const point = network.points[nodeOf(place.node)];
    const [x, y] = point ? network.unproject(point) : [place.x, place.y];
    set({ node: undefined, x, y, radius });
  }
  const gates = (place.nodes ?? []).map((id) => ({
    id,
    label: nodeOf(id) === undefined ? `${id}` : nodeName(network, nodeOf(id)),
  }));
  const without = (gate) => set({ nodes: place.nodes.filter((id) => id !== gate) });
  return html`
    ${
      !place.nodes &&
      !network.laidOut &&
      html`
        <${NumberField}
          label="Radius, in metres"
          hint="All streets this near are part of it."
          placeholder="0"
          value=${place.radius}
          onChange=${setRadius}
        />
      `
    }
    <${Chips} items=${gates} onRemove=${gates.length > 1 && without} />
    <div class="row">
      <div class="grow">
        <${Finder}
          label="Add a gate"
          find=${(query) => findJunctions(network, query)}
          onFound=${({ node }) => addGate(editor, { role, index }, node)}
        />
      </div>
      <${ToolButton} editor=${editor} name="gate" role=${role} index=${index}>Click gates<//>
    </div>
  `;
}
