// The value and the bound: closing in while a job runs, and as they ended.
import { stopJob } from "../api.js";
import { Lines } from "../charts/lines.js";
import { Button, Loading, Problem, Section } from "../controls.js";
import { useAction } from "../hooks.js";
import { html, useEffect, useState } from "../lib.js";
import { gapPercent, isClosed, seconds, secured, senseOf, unbeaten } from "../words.js";

const History = ({ history }) => html`
  <${Lines} label="The value and the bound over time" axis="Seconds" points=${history} />
`;

function Figures({ value, bound, sense, gap }) {
  const both = value != null && bound != null;
  gap ??= both && Math.abs(value - bound) / (Math.max(Math.abs(value), Math.abs(bound)) || 1);
  // Rounded apart, two figures that meet would seem not to.
  const best = both && isClosed(gap) ? secured({ value, sense }) : unbeaten({ bound, sense });
  return html`
    <dl class="figures">
      <div>
        <dt>Secured</dt>
        <dd>${value == null ? "–" : secured({ value, sense })}</dd>
      </div>
      <div>
        <dt>Best possible</dt>
        <dd>${bound == null ? "–" : best}</dd>
      </div>
      <div>
        <dt>Gap</dt>
        <dd>${both ? gapPercent(gap) : "–"}</dd>
      </div>
    </dl>
  `;
}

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
  const [stopping, setStopping] = useState(false);
  const stop = useAction(async () => {
    await stopJob(job.id);
    setStopping(true);
  });
  const { stage, value, bound } = job.progress ?? {};
  const upToNow = useUpToNow(history);
  const queued = job.status === "queued";
  return html`
    <${Loading}>
      ${queued ? "Waiting for a free worker…" : stage ? `Solving: ${stage}…` : "Starting…"}
    <//>
    ${
      !queued &&
      html`
        <${Figures} value=${value} bound=${bound} sense=${senseOf(game)} />
      `
    }
    ${
      history.length > 0 &&
      html`
        <${History} history=${upToNow} />
      `
    }
    <${Button} look="large" busy=${stop.busy || stopping} onClick=${stop.run}>
      ${value == null ? "Cancel" : "Stop and keep the best so far"}
    <//>
    <${Problem} title="It could not be stopped" error=${stop.error} />
    <p class="hint">You can leave this page. The job goes on, and this address leads back to it.</p>
  `;
}

export const Proof = ({ result, history }) => html`
  <${Section}
    title="How sure is this?"
    hint="Both figures are proven: the strategy secures the first against an opponent who
      knows it, and no strategy can pass the second."
  >
    <${Figures} ...${result} />
    <p class="hint">Solved by the “${result.method}” method in ${seconds(result.seconds)}.</p>
    ${
      history.length > 2 &&
      html`
        <${History} history=${history} />
      `
    }
  <//>
`;
