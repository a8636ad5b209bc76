// A search box that offers its matches as you type.
import { html, useId, useState } from "../lib.js";

export const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** A test of folded text: does it hold every word of the query, whole or in part? */
export function matcher(query) {
  const words = fold(query).split(/[\s&,]+/);
  return (text) => words.every((word) => text.includes(word));
}

/** `find(query)` gives matches, each `{ label, note? }`; one that is `refused` cannot be taken. */
export function Finder({ label, find, onFound }) {
  const id = useId();
  const [{ query, found, active }, setState] = useState({ query: "", found: [], active: 0 });
  const ask = (query) => setState({ query, found: query.trim() ? find(query) : [], active: 0 });
  function take(match) {
    if (!match || match.refused) return;
    ask("");
    onFound(match);
  }
  function press(event) {
    const step = { ArrowDown: 1, ArrowUp: found.length - 1 }[event.key];
    if (step && found.length) setState({ query, found, active: (active + step) % found.length });
    else if (event.key === "Escape") ask("");
    else if (event.key !== "Enter") return;
    // Enter can come before the last letter has been rendered.
    else if (event.target.value === query) take(found[active]);
    else if (event.target.value.trim()) take(find(event.target.value)[0]);
    event.preventDefault();
  }
  const option = (match, i) => html`
    <li
      role="option"
      id="${id}-${i}"
      aria-selected=${i === active}
      aria-disabled=${match.refused}
      onClick=${() => take(match)}
    >
      ${match.label}${" "}${match.note && html`<small>${match.note}</small>`}
    </li>
  `;
  return html`
    <div class="finder">
      <input
        type="search"
        role="combobox"
        autocomplete="off"
        aria-label=${label}
        placeholder=${label}
        aria-controls=${id}
        aria-expanded=${found.length > 0}
        aria-activedescendant=${found.length ? `${id}-${active}` : null}
        value=${query}
        onInput=${(event) => ask(event.target.value)}
        onKeyDown=${press}
      />
      <ul
        id=${id}
        role="listbox"
        aria-label="Matches"
        hidden=${!found.length}
        onMouseDown=${(event) => event.preventDefault()}
      >
        ${found.map(option)}
      </ul>
      ${query.trim() && !found.length && html`<p class="hint" role="status">Nothing matches.</p>`}
    </div>
  `;
}
