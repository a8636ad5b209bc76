// One of the report's tables. Its cells are shown as they come: the report has rounded them.
import { Bar } from "../charts/bars.js";
import { d3, html } from "../lib.js";
import { Link, useFirst } from "../ui/buttons.js";
import { Section, Wide } from "../ui/layout.js";
import { exact } from "../words.js";

export const cellOf = ({ columns }, { cells }, key) =>
  cells[columns.findIndex((column) => column.key === key)];

/**
 * `bar` is `{ key, whole?, top?, look? }`: a bar beside that column. `onShow(row)` puts a row on the map,
 * and `marked(data)` picks the rows to stress. The children go above the table.
 */
export function ReportTable({ table, bar, onShow, marked, children }) {
  const { title, columns, notes, more } = table;
  const used = table.rows.filter(({ data }) => data.used !== false).length;
  const [shown, button] = useFirst(table.rows, Math.min(20, Math.max(10, used)));
  const top =
    bar?.top ?? d3.max(table.rows, ({ data }) => d3.max([data[bar?.key], data[bar?.whole]]));
  const barred = (key) => key === bar?.key;
  const heading = ({ key, label, numeric }) => html`
    <th scope="col" class=${numeric ? "amount" : key}>${label}</th>
    ${barred(key) && html`<td class="spare" />`}
  `;
  const cell = (data) => (text, i) => {
    const { key, numeric } = columns[i];
    if (!i) return html`<th scope="row" class=${numeric ? "amount" : key}>${text}</th>`;
    return html`
      <td class=${numeric ? "amount" : key}>${text}</td>
      ${
        barred(key) &&
        html`
          <td class="track spare">
            <${Bar} value=${data[key]} whole=${data[bar.whole]} top=${top} look=${bar.look} />
          </td>
        `
      }
    `;
  };
  const line = (row) => html`
    <tr class=${marked?.(row.data) ? "marked" : row.data.used === false ? "unused" : ""}>
      ${row.cells.map(cell(row.data))}
      ${
        onShow &&
        html`
          <td class="amount">
            ${
              !row.data.infeasible &&
              html`
                <${Link} aria-label="Show on the map: ${row.cells[0]}" onClick=${() => onShow(row)}
                  >Map<//
                >
              `
            }
          </td>
        `
      }
    </tr>
  `;
  return html`
    <${Section} card title=${title}>
      ${children}
      <${Wide} label="Table: ${title}">
        <table class="table" aria-label=${title}>
          <thead>
            <tr>
              ${columns.map(heading)}${onShow && html`<td />`}
            </tr>
          </thead>
          <tbody>
            ${shown.map(line)}
          </tbody>
        </table>
      <//>
      ${button}
      ${more > 0 && !button && html`<p class="hint">The workbook has ${exact(more)} more rows.</p>`}
      ${notes.map((note) => html`<p class="hint">${note}</p>`)}
    <//>
  `;
}
