// One job, from the queue to its answer.
import { follow, getGame, hasEnded, marginals, scoresPlan } from "../api.js";
import { Empty, Notes, Problem, Status } from "../controls.js";
import { Preview } from "../editor/preview.js";
import { KINDS } from "../game.js";
import { useLoad, useTitle } from "../hooks.js";
import { html, useState } from "../lib.js";
import { Allocation } from "../result/allocation.js";
import { Curve } from "../result/curve.js";
import { Draw } from "../result/draw.js";
import { Export } from "../result/export.js";
import { useStreetResult } from "../result/streets.js";
import { Proof, Running } from "../result/progress.js";
import { answer, capital, count, jobTitle } from "../words.js";
import { Pending, useNetwork, Workspace } from "../workspace.js";
import { DeleteButton } from "./jobs.js";

export function Job({ id }) {
  const [{ job, history, outage }, setState] = useState({ history: [] });
  const onJob = (job) =>
    setState(({ history }) => {
      const { seconds: x, value, bound } = job.result ?? job.progress ?? {};
      // A job that is taken up again after a fault starts its clock anew.
      const earlier = history.filter((point) => point.x < x);
      return {
        job,
        history: (value ?? bound) == null ? earlier : [...earlier, { x, value, bound }],
      };
    });
  const onOutage = () => setState((state) => ({ ...state, outage: true }));
  const following = useLoad((signal) => follow(id, signal, { onJob, onOutage }), []);
  const game = useLoad((signal) => job && getGame(id, signal), [Boolean(job)]);
  const shares = useLoad(() => job?.result && marginals(id), [Boolean(job?.result)]);
  useTitle(job && jobTitle(job));

  const failure = [following, game, shares].find(({ error }) => error);
  if (failure?.error.status === 404) {
    return html`
      <div class="page">
        <${Empty} title="There is no such job">
          <p class="hint">It may have been deleted, or it may belong to another API key.</p>
          <a class="button" href="#/jobs">See all jobs</a>
        <//>
      </div>
    `;
  }
  if (failure || !job || !game.data)
    return html`
      <${Pending} what="job" ...${failure} />
    `;
  return html`
    <${View}
      job=${job}
      game=${game.data}
      shares=${shares.data}
      history=${history}
      outage=${outage}
    />
  `;
}

function View({ job, game, shares, history, outage }) {
  const [action, setAction] = useState(null);
  const network = useNetwork(game);
  const streets = useStreetResult(game, network, job.result, shares, action);
  const lead = html`
    <div class="row apart">
      <span class="eyebrow">${KINDS[game.kind].title}</span>
      <${Status} status=${job.status} />
    </div>
    <h1>${jobTitle(job)}</h1>
    <div class="stack" aria-live="polite">
      ${
        job.result &&
        html`
          <${Answer} game=${game} job=${job} />
        `
      }
      ${
        job.status === "failed" &&
        html`
          <${Problem} title="The job failed" error=${{ message: job.error }} />
        `
      }
      ${
        job.status === "cancelled" &&
        html`
          <p class="notice">The job was stopped before it had found a strategy.</p>
        `
      }
      ${
        outage &&
        html`
          <p class="notice">The service is not answering. Trying again…</p>
        `
      }
    </div>
    ${
      !hasEnded(job) &&
      html`
        <${Running} job=${job} game=${game} history=${history} />
      `
    }
    ${
      job.result &&
      html`
        <${Draw} job=${job} game=${game} streets=${streets} action=${action} onDrawn=${setAction} />
      `
    }
  `;
  const charts = shares
    ? html`
        <${Allocation} job=${job} game=${game} shares=${shares} />
      `
    : html`
        <${Preview} game=${game} />
      `;
  return html`
    <${Workspace} lead=${lead} stage=${streets?.stage ?? charts}>
      ${
        job.result &&
        html`
          ${streets?.panel}
          ${
            !scoresPlan(job) &&
            html`
              <${Curve} job=${job} game=${game} />
            `
          }
          <${Export} job=${job} game=${game} network=${network} />
          <${Proof} result=${job.result} history=${history} />
        `
      }
      <div class="section row">
        <a class="button" href="#/jobs/${job.id}/edit">Change and solve again</a>
        <${DeleteButton} job=${job} onDeleted=${() => location.replace("#/jobs")} />
      </div>
    <//>
  `;
}

const ENDINGS = {
  stopped: "You stopped it early, so a longer search may do better.",
  time_limit: "It ran out of time, so a higher time limit may do better.",
};

function Answer({ game, job }) {
  const { before, value, after, proof } = answer(game, job);
  const { warnings, termination, gap } = job.result;
  return html`
    <p class="answer">
      ${before}
      <strong>${value}</strong>
      ${after}${" "}
      <span>${proof}</span>
    </p>
    ${
      gap > 0.001 &&
      ENDINGS[termination] &&
      html`
        <p class="hint">${ENDINGS[termination]}</p>
      `
    }
    ${
      warnings.length > 0 &&
      html`
        <details class="notice warning" open=${warnings.length <= 2}>
          <summary>${count(warnings.length, "warning")}</summary>
          <${Notes} notes=${warnings.map(capital)} />
        </details>
      `
    }
  `;
}
