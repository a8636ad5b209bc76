import { html, useId, useLayoutEffect, useRef } from "../lib.js";
import { Icon } from "./buttons.js";
import { Loading, Problem } from "./notices.js";

/** A column of words and controls beside the map or tables. A phone has the stage between. */
export const Workspace = ({ lead, stage, footer, stageLast, children }) => html`
  <div class=${stageLast ? "workspace stage-last" : "workspace"}>
    <div class="side">
      <div class="lead">${lead}</div>
      <div class="panel">${children}</div>
    </div>
    <div class="stage">${stage}</div>
    <div class="footer">${footer}</div>
  </div>
`;

export const Section = ({ title, hint, card, children }) => html`
  <section class=${card ? "section card" : "section"} aria-label=${title}>
    <header>
      <h2>${title}</h2>
      ${hint && html`<p class="hint">${hint}</p>`}
    </header>
    ${children}
  </section>
`;

/** One part of a long form. Closed, it says in a line what it holds. */
export function Step({ title, summary, wanting, open, onToggle, children }) {
  const id = useId();
  const section = useRef();
  const opened = useRef(open);
  useLayoutEffect(() => {
    // Only beside the map: under it, as on a phone, choosing a tool would scroll the map away.
    const beside = getComputedStyle(section.current.closest(".side")).display !== "contents";
    if (open && !opened.current && beside) section.current.scrollIntoView({ block: "nearest" });
    opened.current = open;
  }, [open]);
  return html`
    <section class="step" aria-label=${title} ref=${section}>
      <h2>
        <button type="button" aria-expanded=${open} aria-controls=${id} onClick=${onToggle}>
          <span>${title}${" "}<small class=${wanting ? "wrong" : ""}>${summary}</small></span>
          <${Icon} name="down" />
        </button>
      </h2>
      <div id=${id} class="stack" hidden=${!open}>${open && children}</div>
    </section>
  `;
}

/** A heading within a step or a card. */
export const Part = ({ title, hint, children }) => html`
  <div class="part" role="group" aria-label=${title}>
    <header>
      <h3>${title}</h3>
      ${hint && html`<p class="hint">${hint}</p>`}
    </header>
    ${children}
  </div>
`;

export const Empty = ({ title, children }) => html`
  <div class="empty">
    <h1>${title}</h1>
    ${children}
  </div>
`;

/** In place of a page whose data is on its way, or failed to come. */
export const Pending = ({ what, error, retry }) => html`
  <div class="page">
    <${Problem} title="The ${what} could not be loaded" error=${error} retry=${retry} />
    ${!error && html`<${Loading}>Loading the ${what}…<//>`}
  </div>
`;

/** A table that scrolls sideways, by keyboard too, where the screen is too narrow for it. */
export const Wide = ({ label, children }) => html`
  <div class="scrolls" role="group" aria-label=${label} tabindex="0">${children}</div>
`;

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
