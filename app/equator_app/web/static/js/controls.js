// The small parts that every page is built from.
import { html, useEffect, useId, useLayoutEffect, useRef, useState } from "./lib.js";
import { capital } from "./words.js";

const ICONS = {
  plus: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  close: "M4 4l8 8M12 4l-8 8",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  download: "M8 2.5v8M4.5 7.5 8 11l3.5-3.5M3 13.5h10",
  upload: "M8 11V3M4.5 6 8 2.5 11.5 6M3 13.5h10",
};

export const Icon = ({ name }) => html`
  <svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d=${ICONS[name]} /></svg>
`;

export const IconButton = ({ icon, label, ...rest }) => html`
  <button type="button" class="icon-button" aria-label=${label} title=${label} ...${rest}>
    <${Icon} name=${icon} />
  </button>
`;

/** While busy it stays enabled, since disabling a button would drop the keyboard's focus. */
export const Button = ({ look = "", busy, icon, children, ...rest }) => html`
  <button type="button" class="button ${look}" aria-busy=${Boolean(busy)} ...${rest}>
    ${
      busy
        ? html`
            <span class="spinner" />
          `
        : icon &&
          html`
            <${Icon} name=${icon} />
          `
    }${children}
  </button>
`;

export const Loading = ({ children }) => html`
  <p class="loading" role="status">
    <span class="spinner" />
    ${children}
  </p>
`;

export const Status = ({ status }) => html`
  <span class="status ${status}">${capital(status)}</span>
`;

export const Section = ({ title, hint, card, children }) => html`
  <section class=${card ? "section card" : "section"} aria-label=${title}>
    <header>
      <h2>${title}</h2>
      ${
        hint &&
        html`
          <p class="hint">${hint}</p>
        `
      }
    </header>
    ${children}
  </section>
`;

export const Empty = ({ title, children }) => html`
  <div class="empty">
    <h2>${title}</h2>
    ${children}
  </div>
`;

/** The service's messages put an option's name in backticks. */
const withCode = (text) =>
  text.split(/`([^`]+)`/).map((part, i) =>
    i % 2
      ? html`
          <code>${part}</code>
        `
      : part,
  );

export function Problem({ title, error, retry }) {
  const box = useRef();
  useEffect(() => box.current?.scrollIntoView({ block: "nearest" }), [error]);
  if (!error) return null;
  const problems = error.problems ?? [];
  return html`
    <div class="notice error" role="alert" ref=${box}>
      <strong>${title}</strong>
      ${
        !problems.length &&
        html`
          <p>${error.message}</p>
        `
      }
      ${problems.map(({ pointer = "", detail }) => {
        const field = pointer.replace(/^\/game\//, "");
        return html`
          <p>
            ${
              field &&
              html`
                <code>${`${field}: `}</code>
              `
            }${withCode(detail)}
          </p>
        `;
      })}
      ${
        retry &&
        html`
          <${Button} onClick=${retry}>Try again<//>
        `
      }
    </div>
  `;
}

export const Notes = ({ notes }) => html`
  <ul class="notes">
    ${notes.map(
      (note) => html`
        <li class=${note.startsWith("Warning") ? "warning" : ""}>${withCode(note)}</li>
      `,
    )}
  </ul>
`;

/** Keeps what is typed as it is typed ("1.", ""), and reports it as a number or undefined. */
export function NumberInput({ value, onChange, step = "any", ...rest }) {
  const input = useRef();
  const typed = () => (input.current.value === "" ? undefined : input.current.valueAsNumber);
  useLayoutEffect(() => {
    if (typed() !== value) input.current.value = value ?? "";
  }, [value]);
  return html`
    <input type="number" ref=${input} step=${step} onInput=${() => onChange(typed())} ...${rest} />
  `;
}

export function NumberField({ label, hint, ...rest }) {
  const id = useId();
  return html`
    <div class="field">
      <label for=${id}>${label}</label>
      <${NumberInput} id=${id} aria-describedby=${hint && `${id}-hint`} ...${rest} />
      ${
        hint &&
        html`
          <p class="hint" id="${id}-hint">${hint}</p>
        `
      }
    </div>
  `;
}

/** Radio buttons. Each option is `[value, title, explanation?]`. */
export function Choice({ label, options, value, onChange, look = "choices" }) {
  const name = useId();
  return html`
    <div class=${look} role="radiogroup" aria-label=${label}>
      ${options.map(
        ([option, title, explanation]) => html`
          <label>
            <input
              type="radio"
              name=${name}
              checked=${option === value}
              onChange=${() => onChange(option)}
            />
            <span>
              ${title}${
                explanation &&
                html`
                  <small>${explanation}</small>
                `
              }
            </span>
          </label>
        `,
      )}
    </div>
  `;
}

export function FileButton({ onFiles, children, ...rest }) {
  const input = useRef();
  function chosen() {
    const files = [...input.current.files];
    input.current.value = "";
    if (files.length) onFiles(files);
  }
  return html`
    <${Button} icon="upload" onClick=${() => input.current.click()} ...${rest}>${children}<//>
    <input type="file" multiple hidden ref=${input} onChange=${chosen} />
  `;
}

/** A modal form, open for as long as it is rendered. */
export function Dialog({ title, onSubmit, onClose, children }) {
  const dialog = useRef();
  useLayoutEffect(() => {
    const [element, opener] = [dialog.current, document.activeElement];
    element.showModal();
    return () => {
      element.close();
      opener?.focus();
    };
  }, []);
  function submit(event) {
    event.preventDefault();
    onSubmit(new FormData(event.target));
  }
  return html`
    <dialog ref=${dialog} aria-label=${title} onCancel=${onClose}>
      <form class="stack" onSubmit=${submit}>
        <h2>${title}</h2>
        ${children}
      </form>
    </dialog>
  `;
}

/** The first few of a long list, as `[shown, button for more]`. */
export function useFirst(list, first) {
  const [limit, setLimit] = useState(first);
  // A button is no shorter than the two rows that it would hide.
  if (list.length <= limit + 2) return [list, null];
  const hidden = list.length - limit;
  const more = html`
    <button type="button" class="link" onClick=${() => setLimit(limit + 100)}>
      ${hidden <= 102 ? `Show ${hidden} more` : `Show 100 more of ${hidden.toLocaleString("en")}`}
    </button>
  `;
  return [list.slice(0, limit), more];
}
