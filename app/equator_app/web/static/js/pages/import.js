// From a user's files to a game: what they hold, how to read them, and what was assumed.
import { importFiles } from "../api.js";
import { Button, Choice, Empty, FileButton, IconButton } from "../controls.js";
import { Loading, Notes, Problem, Section } from "../controls.js";
import { drafts } from "../editor/drafts.js";
import { summary } from "../editor/summary.js";
import { sizeOf } from "../game.js";
import { useLoad, useTitle } from "../hooks.js";
import { d3, html, useLayoutEffect, useState } from "../lib.js";
import { capital } from "../words.js";

const CONTENTS = [
  ["network", "A network", "Streets or links to guard with checkpoints"],
  ["budget", "Channels and their reach", "How likely each channel is to reach each customer"],
  ["coverage", "Actions and what they cover", "Which items each action covers"],
  ["impact", "Scenarios and sensors", "The harm done by the time each sensor notices"],
];

// The import route's options, as [name, label, choices or an example, the kinds it is for].
const TABLES = ["budget", "coverage", "impact"];
const OPTIONS = [
  ["columns", "Columns", "from=Start,to=End"],
  ["encoding", "Encoding", "windows-1252"],
  ["delimiter", "Delimiter", ";"],
  ["decimal", "Decimal mark", ["point", "comma"]],
  ["sheet", "Sheet", "Sheet1"],
  ["one_way", "One-way streets", ["keep", "ignore"], ["network"]],
  ["directed", "Links are one-way", ["true", "false"], ["network"]],
  ["opposite_arcs", "Both ways of a street", ["merge", "keep"], ["network"]],
  ["crs", "Coordinate system", "EPSG:4326", ["network"]],
  ["layout", "Layout", ["long", "matrix"], TABLES],
  ["matrix_rows", "Rows of a matrix", ["channel", "customer"], ["budget"]],
  ["matrix_rows", "Rows of a matrix", ["action", "item"], ["coverage"]],
  ["matrix_rows", "Rows of a matrix", ["scenario", "sensor"], ["impact"]],
  ["percent", "Figures are percentages", ["true", "false"], ["budget", "coverage"]],
  ["probability", "One probability for all", "0.1", ["budget", "coverage"]],
  ["duplicates", "Repeated rows", ["refuse", "first", "last", "max", "min", "combine"], TABLES],
  ["undetected", "Impact if undetected", "1000", ["impact"]],
];

// Only a first guess, from names and first lines, which the user sees and can change.
const CLUES = [
  ...CONTENTS.map(([kind]) => [kind, new RegExp(`"kind"\\s*:\\s*"${kind}"`)]),
  ["network", /\.(graphml|geojson|tntp)\b|<graphml|FeatureCollection|"nodes"|from_node_id/i],
  ["impact", /\.(impact|nodemap)\b|\bscenario\b.*\bsensor\b|\bsensor\b.*\bscenario\b/i],
  ["budget", /\bchannels?\b/i],
  ["coverage", /\bactions?\b.*\bitems?\b|\bitems?\b.*\bactions?\b/i],
  ["network", /\bfrom\b.*\bto\b|\bsource\b.*\btarget\b|^u\W+v\b/im],
];

async function headOf(file) {
  let bytes = file.slice(0, 100_000).stream();
  if (file.name.endsWith(".gz")) bytes = bytes.pipeThrough(new DecompressionStream("gzip"));
  const { value = "" } = await bytes.pipeThrough(new TextDecoderStream()).getReader().read();
  return value.slice(0, 2000);
}

async function guessKind(files) {
  const heads = await Promise.all(files.map((file) => headOf(file).catch(() => "")));
  // Dropping NULs makes UTF-16 legible enough.
  const text = [...files.map((file) => file.name), ...heads].join("\n").replaceAll("\0", "");
  return CLUES.find(([, clue]) => clue.test(text))?.[0];
}

// Kept outside the page, so that Back from the editor finds the files again.
let upload = { files: [], options: {} };
let onUpload = () => {};
let draft = null;

function change(fields) {
  upload = { ...upload, ...fields };
  onUpload(upload);
}

/** The job last imported, if any. */
export const imported = () => draft;

/** Begin an import with these files, or add them to the one on show. */
export async function openFiles(added) {
  if (location.hash !== "#/import") upload = { files: [], options: {} };
  const kept = upload.files.filter((file) => !added.some(({ name }) => name === file.name));
  const files = [...kept, ...added];
  change({ files, kind: (upload.files.length && upload.kind) || (await guessKind(files)) });
  location.hash = "#/import";
}

export function Import() {
  useTitle("Import");
  const [{ files, kind, options }, setUpload] = useState(upload);
  useLayoutEffect(() => {
    onUpload = setUpload;
    return () => (onUpload = () => {});
  }, []);
  const { data, error, loading } = useLoad(
    (signal) => kind && files.length && importFiles(kind, { file: files }, options, signal),
    [files, kind, options],
  );

  if (!files.length) {
    return html`
      <div class="page">
        <${Empty} title="No file is open">
          <p class="hint">
            Drop files here. They are kept only until the page is closed or reloaded.
          </p>
          <${FileButton} onFiles=${openFiles}>Choose files<//>
        <//>
      </div>
    `;
  }
  function proceed() {
    drafts.clear();
    draft = { ...data, upload, name: files[0].name.replace(/(?<=.)\.\w+(\.gz)?$/, "") };
    location.hash = "#/import/edit";
  }
  const remove = (file) => change({ files: files.filter((other) => other !== file) });
  const row = (file) => html`
    <li>
      <span class="grow">${file.name}</span>
      <span class="hint">${Math.ceil(file.size / 1000).toLocaleString("en")} kB</span>
      <${IconButton} icon="close" label="Remove ${file.name}" onClick=${() => remove(file)} />
    </li>
  `;
  return html`
    <div class="page snug">
      <h1>Import</h1>
      <div class="import">
        <div class="stack">
          <${Section} card title="Your files" hint="Add any that belong together.">
            <ul class="list">
              ${files.map(row)}
            </ul>
            <${FileButton} onFiles=${openFiles}>Add files<//>
          <//>
          <${Section} card title="What do they hold?">
            <${Choice}
              label="What the files hold"
              options=${CONTENTS}
              value=${kind}
              onChange=${(kind) => change({ kind, options: {} })}
            />
          <//>
        </div>
        <${Section} card title="Import notes">
          ${
            !kind &&
            html`
              <p class="placeholder">Say what the files hold, to have them read.</p>
            `
          }
          ${
            kind &&
            loading &&
            html`
              <${Loading}>Reading…<//>
            `
          }
          <${Problem} title="The files could not be read" error=${error} />
          ${
            data &&
            html`
              <${Outcome} ...${data} files=${files} />
            `
          }
          ${
            kind &&
            html`
              <${Options} key=${kind} kind=${kind} options=${options} error=${error} />
            `
          }
          <${Button}
            look="primary large"
            disabled=${!data || !sizeOf(data.game)}
            onClick=${proceed}
          >
            Continue
          <//>
        <//>
      </div>
    </div>
  `;
}

function Outcome({ game, notes, files }) {
  const partial = "These files hold only a part of a game. Add the network or the main table.";
  // With one file there is no need to say each time which is meant.
  const prefix = files.length === 1 && `${files[0].name}: `;
  const brief = notes.map((note) => capital(prefix ? note.replace(prefix, "") : note));
  return html`
    <p role="status"><strong>${sizeOf(game) ? `Read ${summary(game)}.` : partial}</strong></p>
    <${Notes} notes=${brief} />
  `;
}

function Options({ kind, options, error }) {
  const [open, setOpen] = useState(false);
  const set = (name) => (event) => change({ options: { ...options, [name]: event.target.value } });
  // Those in use, and any that the error names, come first.
  const said = JSON.stringify(error?.problems ?? []);
  const offered = d3.sort(
    OPTIONS.filter(([, , , kinds]) => !kinds || kinds.includes(kind)),
    ([name]) => !(name in options || said.includes(`\`${name}`)),
  );
  return html`
    <details open=${open || Boolean(error)} onToggle=${(event) => setOpen(event.target.open)}>
      <summary>Reading options</summary>
      <div class="options">
        ${offered.map(
          ([name, label, choices]) => html`
            <label class="field wide" key=${name}>
              <span>
                ${label}${" "}
                <code>${name}</code>
              </span>
              ${
                Array.isArray(choices)
                  ? html`
                      <select value=${options[name] ?? ""} onChange=${set(name)}>
                        <option value="">automatic</option>
                        ${choices.map(
                          (choice) => html`
                            <option>${choice}</option>
                          `,
                        )}
                      </select>
                    `
                  : html`
                      <input
                        defaultValue=${options[name] ?? ""}
                        placeholder="e.g. ${choices}"
                        onChange=${set(name)}
                      />
                    `
              }
            </label>
          `,
        )}
      </div>
    </details>
  `;
}
