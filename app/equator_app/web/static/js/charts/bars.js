// Horizontal bars. They are a table, so a screen reader gets the figures and a phone can wrap them.
import { d3, html } from "../lib.js";
import { Link, useFirst } from "../ui/buttons.js";

/** A solid bar for `value`, and an outlined one behind it for `whole`. */
export function Bar({ value, whole, top, look = "guard" }) {
  const width = (length) => ({ width: `${(100 * Math.max(0, length ?? 0)) / (top || 1)}%` });
  return html`
    <div class="bar">
      ${whole > 0 && html`<i class="outline" style=${width(whole)} />`}
      <i class="solid ${look}" style=${width(value)} />
    </div>
  `;
}

/** A row is `{ label, value, whole?, text, look?, onClick? }`. */
export function Bars({ label, rows, look, first = 6 }) {
  const [shown, more] = useFirst(rows, first);
  const top = d3.max(rows, (row) => Math.max(row.value, row.whole ?? 0));
  const line = ({ label, onClick, text, ...bar }) => html`
    <tr>
      <th scope="row">${onClick ? html`<${Link} plain onClick=${onClick}>${label}<//>` : label}</th>
      <td><${Bar} top=${top} look=${look} ...${bar} /></td>
      <td class="amount">${text}</td>
    </tr>
  `;
  return html`<table class="bars" aria-label=${label}>
      <tbody>
        ${shown.map(line)}
      </tbody>
    </table>
    ${more}`;
}
