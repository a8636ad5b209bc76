// The answer beside today's plan and the best plans of other sorts.
import { Bars } from "../charts/bars.js";
import { html } from "../lib.js";
import { Part, Section } from "../ui/layout.js";
import { cellOf, ReportTable } from "./table.js";

const SCORES = ["estimates", "value", "mean", "worst", "cvar"];

/** A bar for each plan, by one of the table's scores or, if it has no such column, by `value`. */
export function Rivals({ table, score, label }) {
  const key = table.columns.some((column) => column.key === score) ? score : "value";
  const bar = (row) => ({
    label: row.data.label,
    value: row.data[key],
    text: cellOf(table, row, key),
    look: row.data.answer ? "guard" : "neutral",
  });
  const scored = table.rows.filter(({ data }) => data[key] != null);
  return html`<${Bars} label=${label} rows=${scored.map(bar)} />`;
}

export function Comparison({ job, table, onShow }) {
  if (!table) {
    return html`
      <${Section}
        card
        title="Nothing was compared"
        hint="Today's plan, and the best plans of other sorts, can be scored beside this one."
      >
        <div class="row">
          <a class="button" href="#/jobs/${job.id}/edit/compare">Choose what to compare</a>
        </div>
      <//>
    `;
  }
  const chart = ({ key, label }) => html`
    <${Part} title=${label}><${Rivals} table=${table} score=${key} label=${label} /><//>
  `;
  return html`
    <${ReportTable} table=${table} onShow=${onShow} marked=${({ answer }) => answer}>
      <div class="scores">
        ${table.columns.filter(({ key }) => SCORES.includes(key)).map(chart)}
      </div>
    <//>
  `;
}
