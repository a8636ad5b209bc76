// Asking for an API key. Nothing about keys shows until the service has asked for one.
import { onKeyNeeded, storedKey, storeKey } from "./api.js";
import { html, useLayoutEffect, useRef, useState } from "./lib.js";
import { Button } from "./ui/buttons.js";
import { Dialog } from "./ui/layout.js";

/** `onChange` is called when the user changes the key unasked. */
export function KeyButton({ onChange }) {
  const [reason, setReason] = useState(null);
  const waiting = useRef([]);
  useLayoutEffect(() => {
    onKeyNeeded(() => {
      setReason(storedKey() ? "refused" : "needed");
      return new Promise((resolve) => waiting.current.push(resolve));
    });
  }, []);

  function close(changed) {
    setReason(null);
    if (changed && !waiting.current.length) onChange();
    for (const resolve of waiting.current.splice(0)) resolve(changed);
  }
  function save(key, remember) {
    storeKey(key, remember);
    close(true);
  }

  return html`
    ${storedKey() && html`<button type="button" onClick=${() => setReason("chosen")}>Key</button>`}
    ${
      reason &&
      html`
        <${Dialog}
          title="API key"
          onClose=${() => close(false)}
          onSubmit=${(form) => save(form.get("key").trim(), form.has("remember"))}
        >
          <p class="hint">
            This service needs a key, and shows each key only its own jobs. Whoever runs the service
            can give you one.
          </p>
          ${
            reason === "refused" &&
            html`<p class="notice error" role="alert">The service did not accept that key.</p>`
          }
          <label class="field wide">
            Key
            <input
              name="key"
              type="password"
              required
              autofocus
              autocomplete="off"
              pattern="\\s*[!-~][ -~]*\\s*"
              title="A key has only unaccented letters, digits and punctuation."
            />
          </label>
          <label class="check">
            <input name="remember" type="checkbox" />
            Remember on this device
          </label>
          <div class="row end">
            ${
              reason === "chosen" && html`<${Button} onClick=${() => save(null)}>Forget the key<//>`
            }
            <${Button} onClick=${() => close(false)}>Cancel<//>
            <${Button} type="submit" look="primary">Use this key<//>
          </div>
        <//>
      `
    }
  `;
}
