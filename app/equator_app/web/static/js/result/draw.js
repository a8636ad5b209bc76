import { drawAction } from "../api.js";
import { Button, Problem, useFirst } from "../controls.js";
import { useAction } from "../hooks.js";
import { html } from "../lib.js";
import { count } from "../words.js";

/** Today's action. On a network its numbers are those of the markers on the map. */
export function Draw({ job, game, streets, action, onDrawn }) {
  const draw = useAction(async () => onDrawn(await drawAction(job.id)));
  const [shown, more] = useFirst(action ?? [], 10);
  const row = ({ id, units }, i) => {
    const { label = id, note, onClick } = streets?.describe(id) ?? {};
    return html`
      <li>
        ${
          streets &&
          html`
            <span class="number">${i + 1}</span>
          `
        }
        <span class="grow">
          ${
            onClick
              ? html`
                  <button type="button" class="link plain" onClick=${onClick}>${label}</button>
                `
              : label
          }
          ${
            note &&
            html`
              <span class="hint">${` ${note}`}</span>
            `
          }
        </span>
        ${
          game.kind === "budget" &&
          html`
            <span class="amount">${count(units, "unit")}</span>
          `
        }
      </li>
    `;
  };
  return html`
    <section class="stack today" aria-label="Today's action">
      <${Button} look=${action ? "large" : "primary large"} busy=${draw.busy} onClick=${draw.run}>
        ${action ? "Draw another day's action" : "Draw today's action"}
      <//>
      <${Problem} title="No action was drawn" error=${draw.error} />
      <div aria-live="polite">
        ${
          action &&
          html`
            <ol class="list">
              ${shown.map(row)}
            </ol>
            ${more}
          `
        }
        ${
          action?.length === 0 &&
          html`
            <p class="placeholder">This draw places nothing.</p>
          `
        }
      </div>
      ${
        action &&
        html`
          <p class="hint">
            The guarantee holds if you use each draw as it comes, and keep it secret.
          </p>
        `
      }
    </section>
  `;
}
