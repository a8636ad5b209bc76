// The import route's options. Each settles one thing that a file can leave open.
import { d3, html, useState } from "../lib.js";
import { Button, FileButton } from "../ui/buttons.js";
import { changeUpload } from "./upload.js";

const MAPS = ["network"];
const PAIRS = ["budget", "coverage"];
const TABLES = [...PAIRS, "impact"];
const YES_OR_NO = { true: "yes", false: "no" };
const same = (...choices) => Object.fromEntries(choices.map((choice) => [choice, choice]));

// Each is `[name, label, its choices or an example, the kinds that it is for]`.
const OPTIONS = [
  ["mode", "Streets for", { drive: "driving", walk: "walking", bike: "cycling", all: "all" }, MAPS],
  ["one_way", "One-way streets", { keep: "keep", ignore: "make two-way" }, MAPS],
  ["layer", "Layer", "roads", MAPS],
  ["tolerance", "Join gaps up to, in metres", "0.5", MAPS],
  ["join_crossings", "Join lines that cross", YES_OR_NO, MAPS],
  ["clip", "Cut to west, south, east, north", "24.93,60.16,24.96,60.18", MAPS],
  ["radius", "Targets' radius, in metres", "150", MAPS],
  ["radius", "Covered within a distance of", "500", ["coverage"]],
  ["price_column", "Column of prices", "lanes"],
  ["directed", "Links are one-way", YES_OR_NO, MAPS],
  ["opposite_arcs", "Both ways of a street", { merge: "one post", keep: "two posts" }, MAPS],
  ["crs", "Coordinate system", "EPSG:4326", MAPS],
  ["sheet", "Sheet", "Sheet1"],
  ["columns", "Columns", "from=Start,to=End"],
  ["layout", "Layout", same("long", "matrix"), TABLES],
  ["matrix_rows", "Rows of a matrix", { channel: "channels", customer: "audiences" }, ["budget"]],
  ["matrix_rows", "Rows of a matrix", { action: "sites", item: "items" }, ["coverage"]],
  ["matrix_rows", "Rows of a matrix", { scenario: "scenarios", sensor: "sites" }, ["impact"]],
  ["percent", "Figures are percentages", YES_OR_NO, PAIRS],
  ["probability", "One probability for all", "0.1", PAIRS],
  ["duplicates", "Repeated rows", same("refuse", "first", "last", "max", "min", "combine"), TABLES],
  ["undetected", "Impact if unnoticed", "1000", ["impact"]],
  ["encoding", "Encoding", "windows-1252"],
  ["delimiter", "Delimiter", ";"],
  ["decimal", "Decimal mark", same("point", "comma")],
];

/** Options that are in use, or that something `said` names, show at once. The rest are folded. */
export function Options({ kind, upload: { options, clip }, said }) {
  const [open, setOpen] = useState(false);
  const fitting = OPTIONS.filter(
    ([, , , kinds]) => kind === "auto" || !kinds || kinds.includes(kind),
  );
  const offered = d3.groups(fitting, ([name]) => name).map(([, [first]]) => first);
  const urgent = ([name]) => Boolean(options[name]) || said.includes(`\`${name}`);
  function field([name, label, choices]) {
    const set = ({ target }) => changeUpload({ options: { ...options, [name]: target.value } });
    const control =
      typeof choices === "string"
        ? html`<input
            defaultValue=${options[name] ?? ""}
            placeholder="e.g. ${choices}"
            onChange=${set}
          />`
        : html`
            <select value=${options[name] ?? ""} onChange=${set}>
              <option value="">automatic</option>
              ${Object.entries(choices).map(([value, words]) => html`<option value=${value}>${words}</option>`)}
            </select>
          `;
    return html`
      <label class="field wide" key=${name} hidden=${!open && !urgent([name])}>
        <span>${label}${" "}<code>${name}</code></span
        >${control}
      </label>
    `;
  }
  return html`
    <div class="options">${offered.map(field)}</div>
    <div class="row">
      <${Button} aria-expanded=${open} onClick=${() => setOpen(!open)}>
        ${open ? "Fewer options" : "Reading options"}
      <//>
      ${
        kind === "network" &&
        (clip.length
          ? html`<${Button} icon="close" onClick=${() => changeUpload({ clip: [] })}
              >Cut to ${clip[0].name}<//
            >`
          : open &&
            html`<${FileButton} onFiles=${(clip) => changeUpload({ clip })}>Cut to a polygon<//>`)
      }
    </div>
  `;
}
