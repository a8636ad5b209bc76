// Horizontal bars. They are a table, so a screen reader gets the figures and a phone can wrap them.
import { useFirst } from "../controls.js";
import { d3, html } from "../lib.js";

/**
 * A row is `{ label, note?, value, whole?, text, look?, onClick? }`. `value` is a solid bar,
 * and `whole` an outlined one behind it. `legend` names the two.
 */
export function Bars({ label, rows, legend, look = "guard", max, first = 10 }) {
  const [shown, more] = useFirst(rows, first);
  const top = max ?? d3.max(rows, (row) => Math.max(row.value, row.whole ?? 0));
  const width = (value) => ({ width: `${(100 * Math.max(0, value)) / (top || 1)}%` });
  return html`
    ${
      legend &&
      html`
        <ul class="legend">
          <li>
            <i class="key solid ${look}" />
            ${legend[0]}
          </li>
          <li>
            <i class="key outline" />
            ${legend[1]}
          </li>
        </ul>
      `
    }
    <table class="bars" aria-label=${label}>
      <tbody>
        ${shown.map(
          (row) => html`
            <tr>
              <th scope="row">
                ${
                  row.onClick
                    ? html`
                        <button type="button" class="link plain" onClick=${row.onClick}>
                          ${row.label}
                        </button>
                      `
                    : row.label
                }
                ${
                  row.note &&
                  html`
                    <small>${row.note}</small>
                  `
                }
              </th>
              <td class="track" aria-hidden="true">
                <div>
                  ${
                    row.whole > 0 &&
                    html`
                      <i class="outline" style=${width(row.whole)} />
                    `
                  }
                  <i class="solid ${row.look ?? look}" style=${width(row.value)} />
                </div>
              </td>
              <td class="amount">${row.text}</td>
            </tr>
          `,
        )}
      </tbody>
    </table>
    ${more}
  `;
}
