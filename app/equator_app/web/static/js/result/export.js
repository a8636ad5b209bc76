// Taking the answer away: as files, or as the commands that would get it without this page.
import { jobFile, storedKey } from "../api.js";
import { useAction } from "../hooks.js";
import { html } from "../lib.js";
import { Button, CopyButton } from "../ui/buttons.js";
import { Section } from "../ui/layout.js";
import { Problem } from "../ui/notices.js";
import { save, stemOf } from "./files.js";

export const useDownload = (job) =>
  useAction(async (what, format, fields) => {
    const ending = `${what === "report" ? "" : `-${what}`}.${format}`;
    save(await jobFile(job.id, what, { format, ...fields }), job, ending);
  });

function commands(job) {
  const address = (path) => `'${new URL(path, document.baseURI).href.replaceAll("'", "%27")}'`;
  // The key itself is left out: a copied command ends up in chats and shell histories.
  const key = storedKey() ? ' \\\n  -H "Authorization: Bearer $EQUATOR_API_KEY"' : "";
  return {
    solve:
      `curl ${address("v1/jobs?wait=60")}${key} \\\n` +
      `  -H 'Content-Type: application/json' \\\n  --data-binary @${stemOf(job)}.json`,
    draw: `curl -X POST ${address(`v1/jobs/${job.id}/samples`)}${key}`,
  };
}

export function Export({ job, body, mappable, fixed }) {
  const download = useDownload(job);
  const button = (words, ...file) => html`
    <${Button} icon="download" onClick=${() => download.run(...file)}>${words}<//>
  `;
  const { solve, draw } = commands(job);
  const saveBody = () =>
    save(new Blob([JSON.stringify(body)], { type: "application/json" }), job, ".json");
  return html`
    <${Section} title="Download" hint="The workbook has the summary, the settings and every table.">
      <div class="row" aria-busy=${Boolean(download.busy)}>
        ${button("Workbook", "report", "xlsx")}${button("CSV", "marginals", "csv")}
        ${mappable && button("GeoJSON", "marginals", "geojson")}
      </div>
      <${Problem} title="The download failed" error=${download.error} />
      <details>
        <summary>Do the same with curl</summary>
        <div class="stack">
          <${Button} icon="download" onClick=${saveBody}>${stemOf(job)}.json<//>
          <${Command} title="Solve that file" text=${solve} />
          ${!fixed && html`<${Command} title="Draw an action from this job" text=${draw} />`}
        </div>
      </details>
    <//>
  `;
}

const Command = ({ title, text }) => html`
  <div class="command" role="group" aria-label=${title}>
    <div class="row apart">
      <span class="hint">${title}</span><${CopyButton} look="quiet" text=${text}>Copy<//>
    </div>
    <pre tabindex="0">${text}</pre>
  </div>
`;
