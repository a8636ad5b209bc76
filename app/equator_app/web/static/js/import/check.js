// A map as it was read, with what deserves a look marked on it.
import { html, useMemo } from "../lib.js";
import { importFeatures, placeFeatures, together } from "../map/features.js";
import { MapView } from "../map/map.js";
import { Network } from "../map/network.js";
import { Link } from "../ui/buttons.js";
import { count, exact } from "../words.js";

const UNCHECKED = { stray_edges: [], joins: [], crossings: [] };

export function CheckMap({ game, report, focus }) {
  report ??= UNCHECKED;
  const [network, scene] = useMemo(() => {
    const network = new Network(game);
    const places = placeFeatures(game, network, ({ value = 1 }) => ({ amount: exact(value) }));
    return [network, together(places, importFeatures(network, report))];
  }, [game]);
  const points = useMemo(() => focus && pointsOf(network, report, focus), [focus]);
  const legend = [
    ["street", report.one_way ? "Street; zoom in for one-way arrows" : "Street"],
    report.stray_edges.length > 0 && ["stray", "Cut off from the rest"],
    report.joins.length > 0 && ["join", "Gap that was closed"],
    report.crossings.length > 0 && ["crossing", "Crossing that was not joined"],
    game.targets?.length > 0 && ["target", "Target and its value"],
    game.sources?.length > 0 && ["source", "Where an attacker may start"],
  ];
  return html`<${MapView} network=${network} scene=${scene} legend=${legend} focus=${points} />`;
}

function pointsOf(network, report, { list, turn }) {
  const spot = report[list][turn % report[list].length];
  if (list === "stray_edges") return network.lines[network.edgeIndex.get(`${spot}`)];
  return [network.project([spot.x, spot.y])];
}

const LISTS = [
  ["stray_edges", "stray", "stretch cut off", "stretches cut off"],
  ["joins", "join", "gap closed", "gaps closed"],
  ["crossings", "crossing", "crossing not joined", "crossings not joined"],
];

/** What the map marks. Each press of "Show" goes to the next of its kind. */
export function Findings({ report, focus, onFocus }) {
  const row = ([list, symbol, ...noun]) => {
    const turn = focus?.list === list ? focus.turn + 1 : 0;
    const words = count(report[list].length, ...noun);
    return html`
      <li>
        <i class="key ${symbol}" /><span class="grow">${words}</span>
        <${Link} aria-label="Show ${words}" onClick=${() => onFocus({ list, turn })}>
          ${turn ? "Show next" : "Show"}
        <//>
      </li>
    `;
  };
  const found = LISTS.filter(([list]) => report[list].length);
  return (
    found.length > 0 &&
    html`<ul class="list">
      ${found.map(row)}
    </ul>`
  );
}
