import { IconButton } from "../controls.js";
import { rows } from "../game.js";
import { d3, html, useLayoutEffect, useRef, useState } from "../lib.js";
import { figure, percent } from "../words.js";
import { Camera } from "./camera.js";
import { shorten } from "./marks.js";

const REACH = 32; // pixels
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** A long serial number would tell the reader nothing, and crowd out the other labels. */
export const targetLabel = (name, amount) =>
  /^Node \d{6,}$/.test(name) ? amount : `${shorten(name)} · ${amount}`;

/** A game's sources and targets, for a scene. Any that is not on the network is left out. */
export function placesOf(game, network) {
  const located = (places) =>
    places
      .map((place) => ({ place, node: network.locate(place) }))
      .filter(({ node }) => node !== undefined)
      .map(({ place, node }) => ({ node, name: place.name ?? network.nodeName(node), place }));
  return {
    sources: located(game.sources ?? []).map(({ node, name }) => ({
      node,
      label: network.laidOut || network.ownName(node) ? shorten(name) : "",
    })),
    targets: located(rows(game, "targets")).map(({ node, name, place }) => ({
      node,
      label: targetLabel(name, figure(place.value ?? 1)),
    })),
  };
}

/**
 * `onPick(node)` makes junctions clickable. The map opens on the box `opening`, if there is one,
 * and each new `focus` box is brought into view.
 * `legend` is a list of `[symbol, words]`, and the children float over the map's corner.
 */
export function MapView({ network, scene, onPick, opening, focus, legend, children }) {
  const canvas = useRef();
  const camera = useRef();
  const [tip, setTip] = useState(null);
  useLayoutEffect(() => {
    camera.current = new Camera(canvas.current, network, opening, () => setTip(null));
    return () => camera.current.close();
  }, [network]);
  useLayoutEffect(() => {
    camera.current.scene = { ...scene, pointed: tip?.node };
    camera.current.repaint();
  }, [network, scene, tip?.node]);
  useLayoutEffect(() => {
    if (!focus) return;
    camera.current.show(focus);
    canvas.current.scrollIntoView({ block: "nearest" });
  }, [focus]);

  function pointAt(at) {
    const { view } = camera.current;
    const look = onPick ? junctionAt : guardAt;
    const found = view && look(network, scene, camera.current.toWorld(at), REACH / view.k);
    setTip(found && { ...found, at, flip: at[0] > view.width / 2 });
    return found?.node;
  }
  function pick(at) {
    const node = pointAt(at);
    if (node !== undefined) onPick?.(node);
  }
  function press(event) {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    if (ctrlKey || metaKey || altKey) return;
    const centre = [canvas.current.clientWidth / 2, canvas.current.clientHeight / 2];
    if (ARROWS[key]) {
      camera.current.panBy(...ARROWS[key].map((sign) => sign * (shiftKey ? 8 : 40)));
      pointAt(centre);
    } else if (key === "+" || key === "=") camera.current.zoomBy(2);
    else if (key === "-") camera.current.zoomBy(0.5);
    else if (key === "0") camera.current.fit();
    else if (key === "Enter" || key === " ") pick(centre);
    else return;
    event.preventDefault();
  }

  const marking = onPick ? ", Enter marks the centre" : "";
  const keys = `Arrows move, + and − zoom, 0 shows all${marking}.`;
  return html`
    <div class="map">
      <div class="map-window">
        <canvas
          ref=${canvas}
          class=${onPick ? "picking" : ""}
          tabindex="0"
          role="application"
          aria-label="Map. ${keys}"
          onClick=${(event) => pick(d3.pointer(event))}
          onMouseMove=${(event) => pointAt(d3.pointer(event))}
          onMouseLeave=${() => setTip(null)}
          onBlur=${() => setTip(null)}
          onKeyDown=${press}
        />
        <div class="map-keys" aria-hidden="true"><p>${keys}</p></div>
        <div class="map-tools">${children}</div>
        <div class="map-zoom">
          <${IconButton} icon="plus" label="Zoom in" onClick=${() => camera.current.zoomBy(2)} />
          <${IconButton}
            icon="minus"
            label="Zoom out"
            onClick=${() => camera.current.zoomBy(0.5)}
          />
          <${IconButton} icon="fit" label="Show everything" onClick=${() => camera.current.fit()} />
        </div>
        <div aria-live="polite">
          ${
            tip &&
            html`
              <p
                class=${tip.flip ? "map-tip flip" : "map-tip"}
                style=${{ left: `${tip.at[0]}px`, top: `${Math.max(72, tip.at[1])}px` }}
              >
                <strong>${tip.title}</strong>
                ${tip.detail && ` ${tip.detail}`}
              </p>
            `
          }
        </div>
      </div>
      <ul class="legend">
        ${legend.map(
          ([symbol, words]) => html`
            <li>
              <i class="key ${symbol}" />
              ${words}
            </li>
          `,
        )}
        ${
          network.laidOut &&
          html`
            <li>No coordinates were given: this is a diagram.</li>
          `
        }
      </ul>
    </div>
  `;
}

/** A marked junction wins over a nearer one that its marker hides. */
function junctionAt(network, { sources, targets }, point, reach) {
  const away = ({ node }) => Math.hypot(...network.points[node].map((at, i) => at - point[i]));
  const marked = d3.least([...sources, ...targets], away);
  const node = marked && away(marked) < reach / 3 ? marked.node : network.nearest(point, reach);
  return node === undefined ? null : { node, title: network.nodeName(node) };
}

function guardAt(network, { guards = [] }, point, reach) {
  const away = ({ edge }) =>
    d3.min(d3.pairs(network.lines[edge], (a, b) => toSegment(point, a, b)));
  const guard = d3.least(guards, away);
  if (!guard || away(guard) > reach / 2) return null;
  const [title] = network.edgeName(guard.edge);
  return { title, detail: `guarded ${percent(guard.share)} of the time` };
}

function toSegment([x, y], [ax, ay], [bx, by]) {
  const [dx, dy] = [bx - ax, by - ay];
  const along = Math.max(
    0,
    Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0),
  );
  return Math.hypot(x - ax - along * dx, y - ay - along * dy);
}
