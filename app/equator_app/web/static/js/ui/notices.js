// What the page says about its work: waits, notes, warnings and errors.
import { html, useEffect, useRef } from "../lib.js";
import { capital, count } from "../words.js";
import { Button } from "./buttons.js";

export const Loading = ({ children }) => html`
  <p class="loading" role="status"><span class="spinner" />${children}</p>
`;

export const Status = ({ status }) =>
  html`<span class="status ${status}">${capital(status)}</span>`;

export const Placeholder = ({ children }) => html`<p class="placeholder">${children}</p>`;

/** The service's messages put an option's name in backticks. */
const withCode = (text) =>
  text.split(/`([^`]+)`/).map((part, i) => (i % 2 ? html`<code>${part}</code>` : part));

/** `locate(pointer)` says in the user's words where a refused request was wrong. */
export function Problem({ title, error, retry, locate }) {
  const box = useRef();
  useEffect(() => box.current?.scrollIntoView({ block: "nearest" }), [error]);
  if (!error) return null;
  const problems = error.problems?.length ? error.problems : [{ detail: error.message }];
  const line = ({ pointer, detail }) => {
    const where = pointer && (locate?.(pointer) ?? capital(pointer.split("/")[1]));
    return html`<p>${withCode(where ? `${where}: ${detail}` : detail)}</p>`;
  };
  return html`
    <div class="notice error" role="alert" tabindex="0" ref=${box}>
      <strong>${title}</strong>
      ${problems.map(line)} ${retry && html`<${Button} onClick=${retry}>Try again<//>`}
    </div>
  `;
}

export const Notes = ({ notes }) => html`
  <ul class="notes">
    ${notes.map((note) => html`<li>${withCode(capital(note))}</li>`)}
  </ul>
`;

/** Things to look into. A few show at once; many are a click away. */
export const Warnings = ({ warnings }) =>
  warnings?.length > 0 &&
  html`
    <details class="notice warning" open=${warnings.length <= 3}>
      <summary>${count(warnings.length, "warning")}</summary>
      <${Notes} notes=${warnings} />
    </details>
  `;

export const FoldedNotes = ({ notes, noun }) =>
  notes?.length > 0 &&
  html`<details>
    <summary>${count(notes.length, noun)}</summary>
    <${Notes} notes=${notes} />
  </details>`;

const WARNING = "Warning: ";

/** The readers' notes, with those that begin with "Warning" set apart unless all are `folded`. */
export function ImportNotes({ notes = [], warnings = [], folded }) {
  const marked = notes.filter((note) => note.startsWith(WARNING));
  const others = notes.filter((note) => !note.startsWith(WARNING));
  if (folded) return html`<${FoldedNotes} notes=${[...marked, ...others]} noun="import note" />`;
  const all = new Set([...warnings, ...marked.map((note) => note.slice(WARNING.length))]);
  return html`<${Warnings} warnings=${[...all]} /><${FoldedNotes} notes=${others} noun="note" />`;
}
