// Sources and targets: set on the map, found by name, and listed with their values.
import { Choice, FileButton, IconButton, NumberInput, Section, useFirst } from "../controls.js";
import { rows } from "../game.js";
import { html, useMemo, useState } from "../lib.js";
import { MapView, placesOf } from "../map/map.js";
import { boxOf } from "../map/network.js";

const ROLES = [
  [
    "sources",
    html`
      <i class="key source" />
      Source
    `,
  ],
  [
    "targets",
    html`
      <i class="key target" />
      Target
    `,
  ],
];
const LEGEND = [
  ["source", "Where an attacker may start"],
  ["target", "Target and its value"],
];
const NEW_VALUE = 100;

/** The editor's `stage` and `panel` for a network. */
export function usePlaces(game, network, change, addFile) {
  const [role, setRole] = useState(game.sources?.length ? "targets" : "sources");
  const [focus, setFocus] = useState(null);
  const scene = useMemo(
    () => network && placesOf(game, network),
    [network, game.sources, game.targets],
  );
  if (!network) return null;
  const places = { sources: game.sources ?? [], targets: rows(game, "targets") };

  /** A junction has one role at most, so giving it one takes away the other. */
  function mark(node, as, toggle) {
    const elsewhere = (place) => network.locate(place) !== node;
    const had = !places[as].every(elsewhere);
    if (had && !toggle) return;
    const next = {
      sources: places.sources.filter(elsewhere),
      targets: places.targets.filter(elsewhere),
    };
    const id = network.ids[node];
    const value = places.targets.length ? (places.targets.at(-1).value ?? 1) : NEW_VALUE;
    if (!had) next[as].push(as === "sources" ? id : { node: id, value });
    change(next);
  }
  const show = (node) => setFocus(boxOf([network.points[node]]));
  const list = (as) => html`
    <${PlaceList}
      network=${network}
      places=${places[as]}
      role=${as}
      onShow=${show}
      onChange=${(list) => change({ [as]: list })}
    />
    <${Finder} network=${network} role=${as} onFound=${(node) => mark(node, as, false)} />
    <${FileButton} busy=${addFile.busy} onFiles=${(files) => addFile.run(files, as)}>
      Load ${as} from a file
    <//>
  `;
  return {
    stage: html`
      <${MapView}
        network=${network}
        scene=${scene}
        legend=${LEGEND}
        focus=${focus}
        onPick=${(node) => mark(node, role, true)}
      >
        <span>Click to mark a</span>
        <${Choice}
          label="A click marks"
          look="tabs"
          options=${ROLES}
          value=${role}
          onChange=${setRole}
        />
      <//>
    `,
    panel: html`
      <${Section} title="Targets" hint="What you protect, and what losing each would cost.">
        ${list("targets")}
      <//>
      <${Section} title="Sources" hint="Where an attacker may start.">${list("sources")}<//>
    `,
  };
}

function PlaceList({ network, places, role, onShow, onChange }) {
  const [shown, more] = useFirst(places, 20);
  const noun = role.slice(0, -1);
  if (!places.length) {
    return html`
      <p class="placeholder">None yet. Choose “${noun}” on the map and click a junction.</p>
    `;
  }
  const row = (place, i) => {
    const node = network.locate(place);
    const given = place.node ?? (place.x === undefined ? place : `${place.x}, ${place.y}`);
    const name = place.name ?? (node === undefined ? given : network.nodeName(node));
    return html`
      <li>
        <i class="key ${noun}" />
        <span class="grow">
          ${
            node === undefined
              ? html`
                  ${name}
                  <small class="wrong">Not on this network</small>
                `
              : html`
                  <button type="button" class="link plain" onClick=${() => onShow(node)}>
                    ${name}
                  </button>
                `
          }
        </span>
        ${
          role === "targets" &&
          html`
            <${NumberInput}
              aria-label="Value of ${name}"
              min="0"
              required
              value=${"value" in place ? place.value : 1}
              onChange=${(value) => onChange(places.with(i, { ...place, value }))}
            />
          `
        }
        <${IconButton}
          icon="close"
          label="Remove ${name}"
          onClick=${() => onChange(places.toSpliced(i, 1))}
        />
      </li>
    `;
  };
  return html`
    <ul class="list">
      ${shown.map(row)}
    </ul>
    ${more}
  `;
}

const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const indexes = new WeakMap();

/** The first few junctions whose id, name or streets hold every word, whatever its accents. */
function find(network, query) {
  const words = fold(query)
    .split(/[\s&,]+/)
    .filter(Boolean);
  if (!words.length) return [];
  if (!indexes.has(network)) {
    const entry = (id, node) =>
      fold([id, network.names[node], ...network.streetsAt(node)].join(" "));
    indexes.set(network, network.ids.map(entry));
  }
  const found = new Set([network.locate(query.trim())].filter((node) => node !== undefined));
  for (const [node, entry] of indexes.get(network).entries()) {
    if (found.size === 6) break;
    if (words.every((word) => entry.includes(word))) found.add(node);
  }
  return [...found];
}

function Finder({ network, role, onFound }) {
  const [query, setQuery] = useState("");
  const found = useMemo(() => find(network, query), [network, query]);
  const label = `Add a ${role.slice(0, -1)} by street or id`;
  function take(node, event) {
    event.target.closest(".finder").querySelector("input").focus();
    setQuery("");
    onFound(node);
  }
  function press(event) {
    if (event.key !== "Enter") return;
    event.preventDefault();
    const [first] = find(network, event.target.value);
    if (first !== undefined) take(first, event);
  }
  return html`
    <div class="finder">
      <input
        type="search"
        aria-label=${label}
        placeholder=${label}
        value=${query}
        onInput=${(event) => setQuery(event.target.value)}
        onKeyDown=${press}
      />
      ${found.map(
        (node) => html`
          <button type="button" onClick=${(event) => take(node, event)}>
            ${network.nodeName(node)}${" "}
            <small>${network.ids[node]}</small>
          </button>
        `,
      )}
      ${
        query.trim() &&
        !found.length &&
        html`
          <p class="hint" role="status">No junction matches.</p>
        `
      }
    </div>
  `;
}
