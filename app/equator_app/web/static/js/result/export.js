// Taking the answer away: as files, or as the commands that would get it without this page.
import { jobBody, marginalsFile, rosterFile, scoresPlan, storedKey } from "../api.js";
import { Button, NumberField, Problem, Section } from "../controls.js";
import { useAction } from "../hooks.js";
import { html, useRef, useState } from "../lib.js";
import { jobTitle } from "../words.js";

function save(blob, name) {
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(blob),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Only letters, digits and hyphens, which are safe in a file's name and in a shell. */
function stemOf(job) {
  const words = jobTitle(job)
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  return words?.join("-").slice(0, 60) ?? "job";
}

function commands(job, stem) {
  const address = (path) => `'${new URL(path, document.baseURI).href.replaceAll("'", "%27")}'`;
  // The key itself is left out: a copied command ends up in chats and shell histories.
  const key = storedKey() ? ' \\\n  -H "Authorization: Bearer $EQUATOR_API_KEY"' : "";
  return {
    solve:
      `curl ${address("v1/jobs?wait=60")}${key} \\\n` +
      `  -H 'Content-Type: application/json' \\\n  --data-binary @${stem}.json`,
    draw: `curl -X POST ${address(`v1/jobs/${job.id}/samples`)}${key}`,
  };
}

export function Export({ job, game, network }) {
  const [days, setDays] = useState(30);
  const stem = stemOf(job);
  const download = useAction(async (get, ending) => save(await get(), `${stem}${ending}`));
  const button = (words, ending, get) => html`
    <${Button} icon="download" onClick=${() => download.run(get, ending)}>${words}<//>
  `;
  function roster(event) {
    event.preventDefault();
    download.run(() => rosterFile(job.id, days), "-roster.csv");
  }
  const { solve, draw } = commands(job, stem);
  const mappable = network && !network.laidOut;
  const jobFile = () =>
    new Blob([JSON.stringify(jobBody(job, game))], { type: "application/json" });
  return html`
    <${Section}
      title="Download"
      hint="A roster has a fresh draw for each day. Marginals say how much each item is used."
    >
      <form class="stack" onSubmit=${roster}>
        <${NumberField}
          label="Days in the roster"
          min="1"
          step="1"
          required
          value=${days}
          onChange=${setDays}
        />
        <div class="row" aria-busy=${Boolean(download.busy)}>
          <${Button} type="submit" icon="download">Roster<//>
          ${button("Marginals", "-marginals.csv", () => marginalsFile(job.id, "csv"))}
          ${mappable && button("GeoJSON", ".geojson", () => marginalsFile(job.id, "geojson"))}
        </div>
      </form>
      <${Problem} title="The download failed" error=${download.error} />
      <details>
        <summary>Do the same with curl</summary>
        <div class="stack">
          ${
            !scoresPlan(job) &&
            html`
              ${button(`${stem}.json`, ".json", jobFile)}
              <${Command} title="Solve that file" text=${solve} />
            `
          }
          <${Command} title="Draw an action from this job" text=${draw} />
        </div>
      </details>
    <//>
  `;
}

function Command({ title, text }) {
  const code = useRef();
  const [copied, setCopied] = useState(null);
  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setCopied("Copied");
    } catch {
      // A page served over plain HTTP from another machine has no clipboard API.
      getSelection().selectAllChildren(code.current);
      setCopied(document.execCommand("copy") ? "Copied" : "Selected");
    }
    setTimeout(() => setCopied(null), 2000);
  }
  return html`
    <div class="command" role="group" aria-label=${title}>
      <div class="row apart">
        <span class="hint">${title}</span>
        <button type="button" class="link" aria-live="polite" onClick=${copy}>
          ${copied ?? "Copy"}
        </button>
      </div>
      <pre ref=${code} tabindex="0">${text}</pre>
    </div>
  `;
}
