import { html, useId, useLayoutEffect, useRef } from "../lib.js";

/**
 * Keeps what is typed as it is typed ("1.", ""), and reports it as a number or undefined.
 * With `percent`, the value is a share and the field shows a hundred times that.
 */
export function NumberInput({ value, onChange, percent, whole, ...rest }) {
  const input = useRef();
  const scaled = (number, by) => (percent ? Number((number * by).toPrecision(12)) : number);
  const typed = () =>
    input.current.value === "" ? undefined : scaled(input.current.valueAsNumber, 0.01);
  useLayoutEffect(() => {
    if (typed() !== value) input.current.value = value == null ? "" : scaled(value, 100);
  }, [value]);
  return html`
    <input
      type="number"
      ref=${input}
      min="0"
      max=${percent ? 100 : null}
      step=${whole ? 1 : "any"}
      onInput=${() => onChange(typed())}
      ...${rest}
    />
  `;
}

/** A label and a hint around `control(attributes)`. */
function Field({ label, hint, wide, control }) {
  const id = useId();
  return html`
    <div class=${wide ? "field wide" : "field"}>
      <label for=${id}>${label}</label>
      ${control({ id, "aria-describedby": hint ? `${id}-hint` : null })}
      ${hint && html`<p class="hint" id="${id}-hint">${hint}</p>`}
    </div>
  `;
}

export function NumberField({ label, hint, wide, ...rest }) {
  const control = (own) => html`<${NumberInput} ...${own} ...${rest} />`;
  return html`<${Field} ...${{ label, hint, wide, control }} />`;
}

export function TextField({ label, hint, value, onChange, ...rest }) {
  const control = (own) => html`
    <input
      value=${value ?? ""}
      onInput=${(event) => onChange(event.target.value)}
      ...${own}
      ...${rest}
    />
  `;
  return html`<${Field} wide ...${{ label, hint, control }} />`;
}

/** Each option is `[value, title]`, and each value a string. */
export function SelectField({ label, hint, options, value, onChange }) {
  const control = (own) => html`
    <select value=${value} onChange=${(event) => onChange(event.target.value)} ...${own}>
      ${options.map(([option, title]) => html`<option value=${option}>${title}</option>`)}
    </select>
  `;
  return html`<${Field} wide ...${{ label, hint, control }} />`;
}

export const Checkbox = ({ checked, onChange, ...rest }) => html`
  <input
    type="checkbox"
    checked=${Boolean(checked)}
    onChange=${(event) => onChange(event.target.checked)}
    ...${rest}
  />
`;

export const Check = ({ label, hint, ...rest }) => html`
  <label class="check">
    <${Checkbox} ...${rest} />
    <span>${label}${hint && html`<small>${hint}</small>`}</span>
  </label>
`;

/** Radio buttons. Each option is `[value, title, explanation?]`. */
export function Choice({ label, options, value, onChange, look = "choices" }) {
  const name = useId();
  const radio = ([option, title, explanation]) => html`
    <label>
      <input
        type="radio"
        name=${name}
        checked=${option === value}
        onChange=${() => onChange(option)}
      />
      <span>${title}${explanation && html`<small>${explanation}</small>`}</span>
    </label>
  `;
  return html`<div class=${look} role="radiogroup" aria-label=${label}>${options.map(radio)}</div>`;
}
