import { html, useRef, useState } from "../lib.js";

const ICONS = {
  plus: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  close: "M4 4l8 8M12 4l-8 8",
  down: "M4 6l4 4 4-4",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  download: "M8 2.5v8M4.5 7.5 8 11l3.5-3.5M3 13.5h10",
  upload: "M8 11V3M4.5 6 8 2.5 11.5 6M3 13.5h10",
  undo: "M5.5 3 2.5 6l3 3M2.5 6h7a3.5 3.5 0 0 1 0 7H7",
  redo: "M10.5 3l3 3-3 3M13.5 6h-7a3.5 3.5 0 0 0 0 7H9",
  print: "M4.5 6V2.5h7V6M4.5 11.5h-2V6h11v5.5h-2M4.5 9.5h7v4h-7z",
  link: "M7 9l2-2M6 6 3.7 8.3a2.8 2.8 0 0 0 4 4L10 10M10 10l2.3-2.3a2.8 2.8 0 0 0-4-4L6 6",
  draw: "M3 5.5 8.5 2.5 13.5 6l-2 7h-7z",
  point: "M4 2.5v10l3-2.5 2 3.5 1.7-1-2-3.3 3.6-.5z",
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
    ${busy ? html`<span class="spinner" />` : icon && html`<${Icon} name=${icon} />`}${children}
  </button>
`;

/** A button that looks like a link or, if `plain`, like the text around it. */
export const Link = ({ plain, children, ...rest }) => html`
  <button type="button" class=${plain ? "link plain" : "link"} ...${rest}>${children}</button>
`;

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

export function CopyButton({ text, children, ...rest }) {
  const [outcome, setOutcome] = useState(null);
  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome("Copied");
    } catch {
      // A page served over plain HTTP from another machine has no clipboard API.
      const give = (event) => {
        event.clipboardData.setData("text/plain", text);
        event.preventDefault();
      };
      document.addEventListener("copy", give);
      setOutcome(document.execCommand("copy") ? "Copied" : "Could not copy");
      document.removeEventListener("copy", give);
    }
    setTimeout(() => setOutcome(null), 2000);
  }
  return html`<${Button} aria-live="polite" onClick=${copy} ...${rest}>${outcome ?? children}<//>`;
}

/** The first few of a long list, as `[shown, button for more]`. */
export function useFirst(list, first) {
  const [limit, setLimit] = useState(first);
  // A button is no shorter than the two rows that it would hide.
  if (list.length <= limit + 2) return [list, null];
  const hidden = list.length - limit;
  const more = html`
    <${Link} onClick=${() => setLimit(limit + 100)}>
      ${hidden <= 102 ? `Show ${hidden} more` : `Show 100 more of ${hidden.toLocaleString("en")}`}
    <//>
  `;
  return [list.slice(0, limit), more];
}
