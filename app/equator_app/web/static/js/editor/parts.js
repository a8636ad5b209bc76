// Small controls that several of the editor's steps share.
import { html } from "../lib.js";
import { Button, IconButton, useFirst } from "../ui/buttons.js";

/** Takes up one of the map's tools, or puts it down. `role` and `index` say what it works on. */
export function ToolButton({
  editor: { tool, setTool },
  name,
  role,
  index,
  icon = "point",
  children,
}) {
  const held = tool?.name === name && tool.role === role && tool.index === index;
  return html`
    <${Button}
      icon=${icon}
      aria-pressed=${held}
      onClick=${() => setTool(held ? null : { name, role, index })}
      >${children}<//
    >
  `;
}

/** Each item is `{ id, label }`. */
export function Chips({ items, onRemove }) {
  const [shown, more] = useFirst(items, 6);
  const chip = ({ id, label }) => html`
    <li>
      ${label}
      ${onRemove && html`<${IconButton} icon="close" label="Remove ${label}" onClick=${() => onRemove(id)} />`}
    </li>
  `;
  return (
    items.length > 0 &&
    html`<ul class="chips">
        ${shown.map(chip)}
      </ul>
      ${more}`
  );
}
