// Setting up a game and submitting it.
import { importFiles, submit } from "../api.js";
import { Button, Choice, FileButton, Notes, NumberField, Problem } from "../controls.js";
import { drafts } from "../editor/drafts.js";
import { usePlaces } from "../editor/places.js";
import { Preview } from "../editor/preview.js";
import { summary } from "../editor/summary.js";
import { Objective, Uncertainty } from "../editor/uncertainty.js";
import { KINDS, resourcesOf, sizeOf, withResources } from "../game.js";
import { useAction, useLoad, useTitle } from "../hooks.js";
import { html, useMemo, useState } from "../lib.js";
import { count } from "../words.js";
import { Pending, useNetwork, Workspace } from "../workspace.js";
import { openFiles } from "./import.js";

const FIELDS = {
  network: ["Checkpoints", "Streets guarded at the same time."],
  budget: ["Budget", "Whole units to spend. A channel can take several.", "customers' values"],
  coverage: ["Actions", "How many can be taken at once.", "items' values"],
  impact: ["Sensors", "How many can be in place at once.", "scenarios"],
};
const PAYOFFS = [
  ["loss", "Lose the least", "Guards the most valuable targets hardest."],
  ["interception", "Intercept the most", "Counts the value caught, so it favours cheap targets."],
];
const FIRST_RESOURCES = 3;

/** `load` gives a job body, perhaps incomplete, perhaps with an import's `notes` and `upload`. */
export function Editor({ path, load }) {
  const { data, error, retry } = useLoad(load, []);
  if (!data)
    return html`
      <${Pending} what="game" error=${error} retry=${retry} />
    `;
  return html`
    <${Form} path=${path} original=${data} />
  `;
}

function Form({ path, original }) {
  const [draft, setDraft] = useState(() => {
    const game = withResources(original.game, resourcesOf(original.game) ?? FIRST_RESOURCES);
    return drafts.get(path) ?? { ...original, game };
  });
  drafts.set(path, draft);
  const { game, name, solver, notes = [] } = draft;
  const edit = (fields) => setDraft((draft) => ({ ...draft, ...fields(draft) }));
  const change = (fields) => edit(({ game }) => ({ game: { ...game, ...fields } }));
  const tune = (fields) => edit(({ solver }) => ({ solver: { ...solver, ...fields } }));
  useTitle(name || "New job");

  const network = useNetwork(game);
  const addFile = useAction(async (files, role = "file") => {
    const read = await readAddition(game, original, files, role);
    if (!read) return openFiles(files);
    change(read.fields);
    edit(() => ({ notes: [...new Set([...notes, ...read.notes])] }));
  });
  const places = usePlaces(game, network, change, addFile);
  const size = useMemo(() => summary(game), [game[KINDS[game.kind].links ?? "edges"]]);
  const [label, hint, extras] = FIELDS[game.kind];
  const solve = useAction(async () => {
    const job = await submit({ name: name || undefined, game, solver });
    location.hash = `#/jobs/${job.id}`;
  });
  const missing = network && ["source", "target"].filter((role) => !game[`${role}s`]?.length);

  function submitted(event) {
    event.preventDefault();
    solve.run();
  }
  function dropped(event) {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    addFile.run([...event.dataTransfer.files]);
  }
  const lead = html`
    <span class="eyebrow">${KINDS[game.kind].title}</span>
    <h1>${name || "New job"}</h1>
    <p class="hint">
      ${size}${game.limits?.length ? `, with ${count(game.limits.length, "limit")}` : ""}
    </p>
    ${
      notes.length > 0 &&
      html`
        <details>
          <summary>${count(notes.length, "import note")}</summary>
          <${Notes} notes=${notes} />
        </details>
      `
    }
    <${NumberField}
      label=${label}
      hint=${hint}
      min="0"
      step="1"
      required
      value=${resourcesOf(game)}
      onChange=${(number) => change({ [KINDS[game.kind].resourceField]: number })}
    />
  `;
  const footer = html`
    <${Problem} title="The service did not take this game" error=${solve.error} />
    ${
      missing?.length > 0 &&
      html`
        <p class="hint">Mark a ${missing.join(" and a ")} first.</p>
      `
    }
    <${Button}
      type="submit"
      look="primary large"
      busy=${solve.busy}
      disabled=${missing?.length > 0}
    >
      Solve
    <//>
  `;
  const Risk = game.kind === "impact" ? Objective : Uncertainty;
  return html`
    <form onSubmit=${submitted} onInvalidCapture=${reveal} onDrop=${dropped}>
      <${Workspace}
        lead=${lead}
        footer=${footer}
        stage=${
          places?.stage ??
          html`
            <${Preview} game=${game} />
          `
        }
      >
        ${
          places?.panel ??
          html`
            <${Risk} game=${game} original=${original.game} change=${change} />
          `
        }
        <div class="section">
          ${
            extras &&
            html`
              <${FileButton} onFiles=${addFile.run} busy=${addFile.busy}>
                Load ${extras} from a file
              <//>
            `
          }
          <${Problem} title="The file could not be used" error=${addFile.error} />
          <details>
            <summary>Name and settings</summary>
            <div class="stack">
              <label class="field wide">
                Name
                <input
                  value=${name ?? ""}
                  onInput=${({ target }) => edit(() => ({ name: target.value }))}
                />
              </label>
              ${
                network &&
                html`
                  <${Choice}
                    label="Aim"
                    options=${PAYOFFS}
                    value=${game.payoff ?? "loss"}
                    onChange=${(payoff) => change({ payoff })}
                  />
                `
              }
              <${Settings} solver=${solver ?? {}} tune=${tune} />
            </div>
          </details>
        </div>
      <//>
    </form>
  `;
}

/** The fields that further files add to a game, and the notes; or null if they hold a new game. */
async function readAddition(game, original, files, role) {
  let read = await importFiles(game.kind, { [role]: files });
  if (sizeOf(read.game)) return null;
  const given = Object.keys(read.game).filter((field) => !["kind", "crs"].includes(field));
  // Read beside their network, places may use its coordinate system and its nodes' names.
  const { upload } = original;
  if (game.kind === "network" && upload && !given.some((field) => original.game[field])) {
    const parts = { file: [...upload.files] };
    (parts[role] ??= []).push(...files);
    read = await importFiles(game.kind, parts, upload.options);
  }
  const fields = Object.fromEntries(given.map((field) => [field, read.game[field]]));
  return { fields, notes: read.notes };
}

/** The browser cannot point at a wrong field while it is folded away. */
const reveal = (event) => event.target.closest("details")?.setAttribute("open", "");

const Settings = ({ solver, tune }) => html`
  <${NumberField}
    label="Time limit, in seconds"
    min="0.01"
    placeholder="30"
    value=${solver.time_limit}
    onChange=${(time_limit) => tune({ time_limit })}
  />
  <${NumberField}
    label="Most plans to mix"
    min="1"
    step="1"
    placeholder="any"
    value=${solver.max_actions}
    hint="Fewer are easier to rehearse. 1 gives a fixed plan."
    onChange=${(max_actions) => tune({ max_actions })}
  />
`;
