// One kept entry of a roster, and drawing it again for a reason that is kept too.
import { randomId, redraw } from "../api.js";
import { useAction } from "../hooks.js";
import { html, useState } from "../lib.js";
import { Button, Link, useFirst } from "../ui/buttons.js";
import { Dialog } from "../ui/layout.js";
import { Placeholder, Problem } from "../ui/notices.js";
import { count, when } from "../words.js";
import { shiftName } from "./dates.js";

export function Shift({ job, report, entry, onShow, onChanged }) {
  const [attempt, setAttempt] = useState(null);
  const [shown, more] = useFirst(entry.action, 10);
  const name = shiftName(entry);
  const labelOf = ({ id, name }) => report.posts[id]?.label ?? name ?? id;
  const post = (item, i) => html`
    <li>
      <span class="number">${i + 1}</span><span class="grow">${labelOf(item)}</span>
      ${report.kind === "budget" && html`<span class="amount">${count(item.units, "unit")}</span>`}
      ${item.team && html`<span class="status">${item.team}</span>`}
    </li>
  `;
  const again = useAction(async (form) => {
    const { date, shift } = entry;
    await redraw(job.id, { date, shift: shift ?? undefined, reason: form.get("reason") }, attempt);
    await onChanged();
    setAttempt(null);
  });
  const earlier = ({ replaced_at, reason, action }) => html`
    <li>${when(replaced_at)}: ${reason}<small>Before: ${action.map(labelOf).join("; ")}</small></li>
  `;
  return html`
    <div class="tile" role="group" aria-label=${name}>
      <div class="row">
        <strong class="grow">${entry.shift ?? "All day"}</strong>
        ${onShow && html`<${Link} aria-label="Map of ${name}" onClick=${() => onShow(entry.action, name)}>Map<//>`}
        <${Link} aria-label="Redraw ${name}" onClick=${() => setAttempt(randomId())}>Redraw<//>
      </div>
      <ol class="posts">
        ${shown.map(post)}
      </ol>
      ${more}${!shown.length && html`<${Placeholder}>This draw places nothing.<//>`}
      ${
        entry.history.length > 0 &&
        html`
          <details>
            <summary>Redrawn ${count(entry.history.length, "time")}</summary>
            <ul class="notes">
              ${entry.history.map(earlier)}
            </ul>
          </details>
        `
      }
      ${
        attempt &&
        html`
          <${Dialog}
            title="Draw this shift again?"
            onClose=${() => setAttempt(null)}
            onSubmit=${again.run}
          >
            <p>${name} gets a fresh draw. The old one and your reason are kept.</p>
            <p class="hint">
              Redraw when a plan has leaked. Redrawing until you like the posts breaks the
              guarantee.
            </p>
            <label class="field wide">Reason<input name="reason" required autofocus /></label>
            <${Problem} title="It was not redrawn" error=${again.error} />
            <div class="row end">
              <${Button} onClick=${() => setAttempt(null)}>Keep it<//>
              <${Button} type="submit" look="primary" busy=${again.busy}>Draw again<//>
            </div>
          <//>
        `
      }
    </div>
  `;
}
