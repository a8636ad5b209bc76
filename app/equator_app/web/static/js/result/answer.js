// The answer in words, and the short lists that go beside the map or the tables.
import { Bars } from "../charts/bars.js";
import { html } from "../lib.js";
import { Link, useFirst } from "../ui/buttons.js";
import { Section } from "../ui/layout.js";
import { FoldedNotes, Warnings } from "../ui/notices.js";
import { capital } from "../words.js";
import { Rivals } from "./comparison.js";
import { Figures, History } from "./progress.js";
import { cellOf } from "./table.js";

export function Answer({ report }) {
  const { headline, proof, alerts, instruction, warnings } = report;
  return html`
    <p class="answer">
      ${headline.before}<strong>${headline.value}</strong>${headline.after}${" "}<span
        >${proof}</span
      >
    </p>
    ${alerts.map((alert) => html`<p class="notice error" role="alert">${alert}</p>`)}
    ${instruction && html`<p class="notice instruction" tabindex="0">${instruction}</p>`}
    <${Warnings} warnings=${warnings} />
  `;
}

/** A fixed plan's posts, under the numbers that they have on the map. */
function Posts({ table, onPost }) {
  const [shown, more] = useFirst(table.rows, 10);
  const post = (row, i) => html`
    <li>
      <span class="number">${i + 1}</span>
      <${Link} plain onClick=${() => onPost(row)}>${row.data.label}<//>
    </li>
  `;
  return html`<${Section} title="The posts"
    ><ol class="list">
      ${shown.map(post)}
    </ol>
    ${more}<//
  >`;
}

function Risks({ table, onTarget }) {
  const bar = (row) => ({
    label: row.data.label,
    value: row.data.risk,
    whole: row.data.value,
    text: `${cellOf(table, row, "risk")} of ${cellOf(table, row, "value")}`,
    onClick: () => onTarget(row),
  });
  return html`
    <${Section}
      title="Risk left at each target"
      hint="Its value, times the chance of getting through to it."
    >
      <${Bars} label="Risk at each target" look="threat" rows=${table.rows.map(bar)} />
    <//>
  `;
}

export function Findings({ report, game, history, show }) {
  const { facts, worst_case, tables, figures, notes } = report;
  const stated = game.kind === "impact" ? (game.objective ?? "worst") : "value";
  const sentences = [...facts, worst_case].filter(Boolean);
  const numbered = show && report.fixed && tables.plan.rows.length > 0;
  return html`
    ${numbered && html`<${Posts} table=${tables.plan} onPost=${show.post} />`}
    ${
      tables.comparison &&
      html`
        <${Section} title="Beside other plans" hint=${capital(report.measure)}>
          <${Rivals} table=${tables.comparison} score=${stated} label="What each plan secures" />
        <//>
      `
    }
    ${
      sentences.length > 0 &&
      html`
        <${Section} title="What to know">
          <ul class="notes">
            ${sentences.map((sentence) => html`<li>${sentence}</li>`)}
          </ul>
        <//>
      `
    }
    ${game.kind === "network" && tables.outcomes && html`<${Risks} table=${tables.outcomes} onTarget=${show.target} />`}
    <${Section}
      title="How sure is this?"
      hint="Both figures are proven, against an opponent who knows the plan. It took ${figures.seconds}."
    >
      <${Figures} ...${figures} />
      ${
        history.length > 2 &&
        html`<details>
          <summary>How they closed in</summary>
          <${History} history=${history} />
        </details>`
      }
      <${FoldedNotes} notes=${notes} noun="note" />
    <//>
  `;
}
