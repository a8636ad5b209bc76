// Setting up a job and submitting it.
import { submit } from "../api.js";
import { useDraft } from "../drafts/history.js";
import { handOver, readDraft } from "../drafts/store.js";
import { readAddition } from "../editor/files.js";
import { Board } from "../editor/network/board.js";
import { useCheck } from "../editor/network/check.js";
import { firstTool } from "../editor/network/tools.js";
import { stepsOf } from "../editor/steps.js";
import { bodyOf, unfinished, whereIs, withPostNames } from "../editor/submission.js";
import { Sheets } from "../editor/tables/sheets.js";
import { KINDS } from "../game/kinds.js";
import { summary } from "../game/rows.js";
import { useAction, useLoad, useTitle } from "../hooks.js";
import { openFiles } from "../import/upload.js";
import { html, useMemo, useState } from "../lib.js";
import { postFinder } from "../map/features.js";
import { Network } from "../map/network.js";
import { Button, IconButton, Link } from "../ui/buttons.js";
import { Choice } from "../ui/fields.js";
import { Empty, Pending, Step, Workspace } from "../ui/layout.js";
import { ImportNotes, Problem } from "../ui/notices.js";

const MIXES = [
  [false, "Random", "A fresh draw each time, hard to learn."],
  [true, "Fixed", "One plan, to install or to book."],
];

/** The draft at `path`, or else a new one from the job body that `load` gives. */
export function Editor({ path, load, step }) {
  const { data, error, retry, loading } = useLoad(async () => {
    const draft = await readDraft(path);
    if (draft || !load) return draft;
    // A plan that was scored is kept, as the plan to compare with.
    const { plan, ...job } = await load();
    const given = Object.entries({ ...job, current: job.current ?? plan });
    return { start: { job: Object.fromEntries(given.filter(([, value]) => value != null)) } };
  }, []);
  if (data) return html`<${Form} path=${path} step=${step} ...${data} />`;
  if (loading || error) return html`<${Pending} what="game" error=${error} retry=${retry} />`;
  return html`
    <div class="page">
      <${Empty} title="There is no such draft">
        <p class="hint">A draft is kept in the browser that made it, until it is solved.</p>
        <a class="button" href="#/">Go to the start</a>
      <//>
    </div>
  `;
}

/** The draft, and all else that the steps and the map share. */
function useEditor({ path, start, edits, step: first }) {
  const draft = useDraft(path, start, edits);
  const { job, game } = draft;
  // Edits never move a street, so the map is built once.
  const network = useMemo(() => (game.kind === "network" ? new Network(game) : null), []);
  const post = useMemo(() => network && postFinder(game, network), [game.junctions]);
  const [step, setStep] = useState(first ?? (network ? unfinished(job)?.[0] : "means"));
  const [held, setTool] = useState(() => firstTool(step, game, network));
  const [selected, setSelected] = useState(null);
  const [focus, show] = useState(null);
  const addFile = useAction(async (files, role) => {
    const fields = await readAddition(job, start.upload, files, role);
    return fields ? draft.edit(fields) : openFiles(files);
  });
  function select(chosen) {
    setSelected(chosen);
    if (chosen?.role) setStep(chosen.role);
  }
  function open(step, tool) {
    setStep(step);
    setTool(tool);
  }
  // Undo can take away the group or the place that a tool was working on.
  const tool = held?.index === undefined || game[held.role ?? "limits"]?.[held.index] ? held : null;
  const check = useCheck(game);
  const view = { step, open, tool, setTool, selected, select, focus, show };
  return { ...draft, ...view, start, network, post, check, addFile };
}

function Form(draft) {
  const { path, start } = draft;
  const editor = useEditor(draft);
  const { job, game, edit, network, addFile } = editor;
  useTitle(job.name || "New job");
  const steps = stepsOf(editor);
  const openStep = (name) => editor.open(name, firstTool(name, game, network));
  const [missingStep, missing] = unfinished(job) ?? [];
  const solve = useAction(async () => {
    const { id } = await submit(bodyOf(job));
    await handOver(path, `/jobs/${id}/edit`, { ...start, job });
    // Back from the answer leads to the job as it was solved.
    history.replaceState(null, "", `#/jobs/${id}/edit`);
    location.hash = `#/jobs/${id}`;
  });
  const refusal = useMemo(() => withPostNames(solve.error, editor.post), [solve.error]);
  function submitted(event) {
    event.preventDefault();
    if (!missing) solve.run();
    else if (editor.step !== missingStep) openStep(missingStep);
  }
  function dropped(event) {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    addFile.run([...event.dataTransfer.files], "file");
  }

  const setFixed = (fixed) =>
    edit({ solver: { ...job.solver, max_actions: fixed ? 1 : undefined } });
  const lead = html`
    <div class="row apart">
      <h1 class="eyebrow">${KINDS[game.kind].title}: set up a job</h1>
      ${editor.startOver && html`<${Link} onClick=${editor.startOver}>Start over<//>`}
    </div>
    <input
      class="quiet heading"
      aria-label="Name of the job"
      placeholder="Name this job"
      value=${job.name ?? ""}
      onInput=${({ target }) => edit({ name: target.value })}
      onKeyDown=${(event) => event.key === "Enter" && event.preventDefault()}
    />
    <p class="hint">${summary(game)}</p>
    <${ImportNotes} notes=${job.notes} folded />
    <h2>Fixed or random?</h2>
    <${Choice}
      label="Fixed or random?"
      look="choices pair"
      options=${MIXES}
      value=${job.solver?.max_actions === 1}
      onChange=${setFixed}
    />
  `;
  const footer = html`
    <${Problem} title="The file could not be used" error=${addFile.error} />
    <${Problem}
      title="This cannot be solved as it stands"
      error=${refusal}
      locate=${(pointer) => whereIs(game, pointer)}
    />
    ${!editor.kept && html`<p class="hint wrong">This browser keeps no drafts: a reload loses your edits.</p>`}
    ${missing && html`<p class="hint" role="status">${missing}</p>`}
    <div class="row">
      <${IconButton}
        icon="undo"
        label="Undo"
        aria-disabled=${!editor.undo}
        onClick=${editor.undo}
      />
      <${IconButton}
        icon="redo"
        label="Redo"
        aria-disabled=${!editor.redo}
        onClick=${editor.redo}
      />
      <${Button} type="submit" look="primary large grow" busy=${solve.busy}>Solve<//>
    </div>
  `;
  const stage = network
    ? html`<${Board} editor=${editor} />`
    : html`<${Sheets} game=${game} editor=${editor} />`;
  return html`
    <form onSubmit=${submitted} onInvalidCapture=${reveal} onDrop=${dropped}>
      <${Workspace} lead=${lead} stage=${stage} footer=${footer} stageLast=${!network}>
        ${Object.entries(steps).map(
          ([name, { body, ...heading }]) => html`
            <${Step}
              key=${name}
              ...${heading}
              open=${editor.step === name}
              onToggle=${() => openStep(editor.step === name ? null : name)}
              >${body}<//
            >
          `,
        )}
      <//>
    </form>
  `;
}

/** The browser cannot point at a wrong field while it is folded away. */
const reveal = (event) => event.target.closest("details")?.setAttribute("open", "");
