// The value and the bound, closing in while a job runs.
import { stopJob } from "../api.js";
import { Lines } from "../charts/lines.js";
import { senseOf } from "../game/kinds.js";
import { useAction } from "../hooks.js";
import { html, useEffect, useState } from "../lib.js";
import { Button } from "../ui/buttons.js";
import { Loading, Problem } from "../ui/notices.js";
import { secured, unbeaten } from "../words.js";

export const History = ({ history }) => html`
  <${Lines} label="The value and the bound over time" axis="Seconds" points=${history} />
`;

export const Figures = ({ value, bound, gap }) => html`
  <dl class="figures">
    <div>
      <dt>Secured</dt>
      <dd>${value}</dd>
    </div>
    <div>
      <dt>Best possible</dt>
      <dd>${bound}</dd>
    </div>
    ${
      gap &&
      html`<div>
        <dt>Gap</dt>
        <dd>${gap}</dd>
      </div>`
    }
  </dl>
`;

/** The history carried on to the present, so that a search with no news does not look stuck. */
function useUpToNow(history) {
  const [quiet, setQuiet] = useState({});
  useEffect(() => {
    const since = performance.now();
    const tick = () => setQuiet({ history, seconds: (performance.now() - since) / 1000 });
    const timer = setInterval(tick, 500);
    return () => clearInterval(timer);
  }, [history]);
  const last = history.at(-1);
  if (!last || quiet.history !== history) return history;
  return [...history, { ...last, x: last.x + quiet.seconds }];
}

export function Running({ job, game, history }) {
  const { stage, value, bound } = job.progress ?? {};
  const upToNow = useUpToNow(history);
  const [queued, sense] = [job.status === "queued", senseOf(game)];
  return html`
    <${Loading}
      >${queued ? "Waiting for a free worker…" : stage ? `Solving: ${stage}…` : "Starting…"}<//
    >
    ${
      !queued &&
      html`
        <${Figures}
          value=${value == null ? "–" : secured({ value, sense })}
          bound=${bound == null ? "–" : unbeaten({ bound, sense })}
        />
      `
    }
    ${history.length > 0 && html`<${History} history=${upToNow} />`}
    <p class="hint">You can leave this page. The job goes on, and this address leads back to it.</p>
  `;
}

export function StopButton({ job }) {
  const [stopping, setStopping] = useState(false);
  const stop = useAction(async () => {
    await stopJob(job.id);
    setStopping(true);
  });
  return html`
    <${Problem} title="It could not be stopped" error=${stop.error} />
    <${Button} look="large" busy=${stop.busy || stopping} onClick=${stop.run}>
      ${job.progress?.value == null ? "Cancel" : "Stop and keep the best so far"}
    <//>
  `;
}
