// Work that was begun in this browser and has not been solved.
import { KINDS } from "../game/kinds.js";
import { useLoad } from "../hooks.js";
import { html, useState } from "../lib.js";
import { Button, IconButton, useFirst } from "../ui/buttons.js";
import { Dialog } from "../ui/layout.js";
import { jobTitle, phrases, when } from "../words.js";
import { deleteDraft, unsolvedDrafts } from "./store.js";

export function Drafts() {
  const { data: drafts = [], retry: refresh } = useLoad(unsolvedDrafts, []);
  const [shown, more] = useFirst(drafts, 3);
  const [doomed, setDoomed] = useState(null);
  async function discard() {
    await deleteDraft(doomed.path);
    setDoomed(null);
    refresh();
  }
  const row = (draft) => html`
    <li>
      <div class="grow">
        <a href="#${draft.path}">${jobTitle(draft)}</a>
        <small>${phrases(KINDS[draft.kind].title, `edited ${when(draft.at)}`)}</small>
      </div>
      <${IconButton}
        icon="close"
        label="Discard ${jobTitle(draft)}"
        onClick=${() => setDoomed(draft)}
      />
    </li>
  `;
  if (!drafts.length) return null;
  return html`
    <section class="stack" aria-labelledby="drafts">
      <h2 id="drafts">Carry on with a draft</h2>
      <ul class="card list drafts">
        ${shown.map(row)}
      </ul>
      ${more}
      ${
        doomed &&
        html`
          <${Dialog}
            title="Discard this draft?"
            onClose=${() => setDoomed(null)}
            onSubmit=${discard}
          >
            <p>The edits to “${jobTitle(doomed)}” will be lost.</p>
            <div class="row end">
              <${Button} onClick=${() => setDoomed(null)}>Keep it<//>
              <${Button} type="submit" look="danger">Discard<//>
            </div>
          <//>
        `
      }
    </section>
  `;
}
