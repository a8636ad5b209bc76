import { d3, html, useLayoutEffect, useRef, useState } from "../lib.js";
import { IconButton } from "../ui/buttons.js";
import { Finder } from "../ui/finder.js";
import { Camera } from "./camera.js";
import { boxOf, distance } from "./geometry.js";
import { edgeName } from "./names.js";
import { findPlaces, findStreets } from "./search.js";

const MARK_REACH = 12; // pixels
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** What is under the pointer on a map that is only read: a mark, or else a street. */
export function lookAt(network, { mark, point, pixel }) {
  if (mark) return { title: mark.title, detail: mark.detail };
  const edge = network.nearestEdge(point, 10 * pixel);
  if (edge === undefined) return null;
  const { label, note } = edgeName(network, edge);
  return { title: label, detail: note };
}

/**
 * `aim({ point, pixel, mark })` says what is under the pointer, as `{ title?, detail?, at?, line?,
 * act? }`; a click calls `act`. The map opens on the box `opening`, if there is one, and each new
 * `focus`, a list of points, is brought into view. `legend` is a list of `[symbol, words]`.
 * `tools` go above the map, and the children over its foot.
 */
export function MapView({ network, scene, aim, opening, focus, legend, tools, children }) {
  const canvas = useRef();
  const camera = useRef();
  const [tip, setTip] = useState(null);
  const [found, setFound] = useState(null);
  useLayoutEffect(() => {
    camera.current = new Camera(canvas.current, network, opening, () => setTip(null));
    return () => camera.current.close();
  }, [network]);
  useLayoutEffect(() => {
    const sought = found?.lines && { lines: found.lines, colour: "faint", width: 9 };
    camera.current.scene = {
      ...scene,
      strokes: [sought, ...(scene.strokes ?? [])].filter(Boolean),
      pointed: tip?.act ? tip : found,
      sketch: scene.sketch?.length && tip?.point ? [...scene.sketch, tip.point] : scene.sketch,
    };
    camera.current.repaint();
  }, [network, scene, found, tip?.act && tip]);
  useLayoutEffect(() => {
    if (!focus?.length) return;
    camera.current.show(boxOf(focus));
    canvas.current.scrollIntoView({ block: "nearest" });
  }, [focus]);

  function pointAt(spot) {
    const { view, placed } = camera.current;
    if (!view) return null;
    const mark = placed.find((each) => distance(each.spot, spot) < MARK_REACH);
    const under = { point: camera.current.toWorld(spot), pixel: 1 / view.k, mark };
    const seen = aim ? aim(under) : lookAt(network, under);
    setTip(seen && { ...seen, point: under.point, spot, flip: spot[0] > view.width / 2 });
    return seen;
  }
  function pick(spot, event) {
    const act = pointAt(spot)?.act;
    if (!act) return;
    setTip(null);
    setFound(null);
    act(event);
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
    else if (key === "Enter" || key === " ") pick(centre, event);
    else return;
    event.preventDefault();
  }
  function goTo({ point, edges }) {
    const lines = edges?.map((edge) => network.lines[edge]);
    setFound({ at: point, lines });
    camera.current.show(boxOf(lines?.flat() ?? [point]));
  }

  const find = (query) => [...findStreets(network, query), ...findPlaces(network, query)];
  const keys = `Arrows move, + and − zoom, 0 shows all${tools ? ", Enter clicks the centre" : ""}.`;
  return html`
    <div class="map">
      ${tools}
      <div class="map-window">
        <canvas
          ref=${canvas}
          class=${tip?.act ? "picking" : ""}
          tabindex="0"
          role="application"
          aria-label="Map. ${keys}"
          onKeyDown=${press}
          onBlur=${() => setTip(null)}
          onClick=${(event) => pick(d3.pointer(event), event)}
          onMouseMove=${(event) => pointAt(d3.pointer(event))}
          onMouseLeave=${() => setTip(null)}
        />
        <div class="map-keys" aria-hidden="true"><p>${keys}</p></div>
        <div class="map-search">
          <${Finder} label="Find a street or coordinates" find=${find} onFound=${goTo} />
        </div>
        <div class="map-zoom">
          <${IconButton} icon="plus" label="Zoom in" onClick=${() => camera.current.zoomBy(2)} />
          <${IconButton}
            icon="minus"
            label="Zoom out"
            onClick=${() => camera.current.zoomBy(0.5)}
          />
          <${IconButton} icon="fit" label="Show everything" onClick=${() => camera.current.fit()} />
        </div>
        <div aria-live="polite">${tip?.title && html`<${Tip} ...${tip} />`}</div>
      </div>
      <div class="map-foot">${children}</div>
      <ul class="legend">
        ${legend.filter(Boolean).map(([symbol, words]) => html`<li><i class="key ${symbol}" />${words}</li>`)}
        ${network.laidOut && html`<li>No coordinates were given: this is a diagram.</li>`}
      </ul>
    </div>
  `;
}

const Tip = ({ title, detail, spot: [x, y], flip }) => html`
  <p
    class=${flip ? "map-tip flip" : "map-tip"}
    style=${{ left: `${x}px`, top: `${Math.max(72, y)}px` }}
  >
    <strong>${title}</strong>${detail && ` ${detail}`}
  </p>
`;
