// From a user's files to a draft: what they hold, how to read them, and what was assumed.
import { importFiles, randomId } from "../api.js";
import { writeDraft } from "../drafts/store.js";
import { Sheets } from "../editor/tables/sheets.js";
import { KINDS, resourcesOf } from "../game/kinds.js";
import { sizeOf, summary } from "../game/rows.js";
import { useAction, useLoad, useTitle } from "../hooks.js";
import { CheckMap, Findings } from "../import/check.js";
import { Options } from "../import/options.js";
import { changeUpload, openFiles, useUpload } from "../import/upload.js";
import { html, useState } from "../lib.js";
import { Button, FileButton, IconButton } from "../ui/buttons.js";
import { SelectField } from "../ui/fields.js";
import { Empty, Section, Workspace } from "../ui/layout.js";
import { FoldedNotes, ImportNotes, Loading, Problem } from "../ui/notices.js";
import { exact } from "../words.js";

const CONTENTS = [
  ["auto", "Find out from the files"],
  ["network", "Streets, to guard with checkpoints"],
  ["budget", "Channels, and the audiences they reach"],
  ["coverage", "Sites, and the items they cover"],
  ["impact", "Scenarios, and the sensors that notice them"],
];
const UNSURE = "They could be for several kinds of job. Choose one under “What they hold”.";
const FIRST_RESOURCES = 3;

/** The job to begin with. Checkpoints move from shift to shift; the others mostly stay put. */
function firstJob({ game, notes, groups }, name) {
  const counted = resourcesOf(game) ?? (game.costs?.length ? undefined : FIRST_RESOURCES);
  const network = game.kind === "network";
  return {
    name: name.replace(/(?<=.)(\.(osm|\w+(?=\.(gz|bz2|xz)$)))?\.\w+$/, ""),
    game: { ...game, [KINDS[game.kind].resourceField]: counted },
    solver: network ? {} : { max_actions: 1 },
    compare: network ? ["fixed", "randomized"] : undefined,
    notes,
    groups,
  };
}

export function Import() {
  useTitle("Import");
  const upload = useUpload();
  const { files, kind, options, clip } = upload;
  const { data, error, loading } = useLoad(
    async (signal) =>
      files.length ? importFiles(kind, { file: files, clip }, options, signal) : undefined,
    [upload],
  );
  const mapped = data?.game?.kind === "network";
  const [focus, setFocus] = useState(null);
  const proceed = useAction(async () => {
    const [path, job] = [`/drafts/${randomId()}`, firstJob(data, files[0].name)];
    const start = { job, upload: mapped && { files, options } };
    await writeDraft(path, start, { name: job.name, kind: job.game.kind, unsolved: true });
    location.hash = `#${path}`;
  });
  if (!files.length) {
    return html`
      <div class="page">
        <${Empty} title="No file is open">
          <p class="hint">Drop your files here, or choose them.</p>
          <${FileButton} onFiles=${openFiles}>Choose files<//>
        <//>
      </div>
    `;
  }

  const whole = Boolean(data) && sizeOf(data.game) > 0;
  const shownFocus = focus?.report === data?.report ? focus : null;
  const said = JSON.stringify([error?.problems, data?.notes, data?.report?.warnings]);
  const lead = html`
    <span class="eyebrow">Import</span>
    <h1>Check what was read</h1>
    <section class="stack" aria-label="Import notes">
      ${loading && html`<${Loading}>Reading…<//>`}
      <${Problem}
        title="The files could not be read"
        error=${said.includes("`kind=") ? { message: UNSURE } : error}
      />
      ${
        data &&
        html`
          <${Outcome} ...${data} files=${files}>
            ${
              data.report &&
              html`
                <${Findings}
                  report=${data.report}
                  focus=${shownFocus}
                  onFocus=${(next) => setFocus({ ...next, report: data.report })}
                />
              `
            }
          <//>
        `
      }
    </section>
  `;
  const stage =
    whole &&
    (mapped
      ? html`<${CheckMap} ...${data} focus=${shownFocus} />`
      : html`<${Sheets} game=${data.game} />`);
  const footer = html`
    <${Button} look="primary large" disabled=${!whole} busy=${proceed.busy} onClick=${proceed.run}>
      Continue
    <//>
  `;
  return html`
    <${Workspace} lead=${lead} stage=${stage} footer=${footer} stageLast=${!mapped}>
      <${Section} title="How the files are read">
        <${SelectField}
          label="What they hold"
          options=${CONTENTS}
          value=${data?.game.kind ?? kind}
          onChange=${(kind) => changeUpload({ kind, options: {}, clip: [] })}
        />
        <${Options} key=${kind} kind=${data?.game.kind ?? kind} upload=${upload} said=${said} />
      <//>
      <${Section} title="Your files" hint="Add any that belong together.">
        <ul class="list">
          ${files.map((file) => html`<${FileRow} file=${file} files=${files} />`)}
        </ul>
        <div class="row"><${FileButton} onFiles=${openFiles}>Add files<//></div>
      <//>
    <//>
  `;
}

const FileRow = ({ file, files }) => html`
  <li>
    <span class="grow">${file.name}</span>
    <span class="hint">${exact(Math.ceil(file.size / 1000))} kB</span>
    <${IconButton}
      icon="close"
      label="Remove ${file.name}"
      onClick=${() => changeUpload({ files: files.filter((other) => other !== file) })}
    />
  </li>
`;

function Outcome({ game, notes, report, files, children }) {
  const partial = "These files hold only a part of a game. Add the map or the main table.";
  const [first, ...rest] = report?.summary ?? [sizeOf(game) ? `Read ${summary(game)}.` : partial];
  // With one file there is no need to say each time which is meant.
  const brief = notes.map((note) =>
    files.length > 1 ? note : note.replace(`${files[0].name}: `, ""),
  );
  return html`
    <p role="status"><strong>${first}</strong> ${rest.join(" ")}</p>
    ${children}
    <${ImportNotes} notes=${brief} warnings=${report?.warnings} />
    <${FoldedNotes} notes=${report?.places.map(({ text }) => text)} noun="place" />
  `;
}
