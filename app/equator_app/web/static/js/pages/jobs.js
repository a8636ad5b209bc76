import { deleteJob, hasEnded, listJobs } from "../api.js";
import { deleteDraft } from "../drafts/store.js";
import { describe, differences, forerunner } from "../game/differences.js";
import { KINDS } from "../game/kinds.js";
import { useAction, useTitle } from "../hooks.js";
import { html, useEffect, useState } from "../lib.js";
import { Button } from "../ui/buttons.js";
import { Choice } from "../ui/fields.js";
import { Dialog } from "../ui/layout.js";
import { Loading, Problem, Status } from "../ui/notices.js";
import { capital, jobTitle, phrases, secured, when } from "../words.js";

const STATUSES = ["queued", "running", "succeeded", "failed", "cancelled"];
const FILTERS = [["", "All"], ...STATUSES.map((status) => [status, capital(status)])];

export function DeleteButton({ job, onDeleted, look }) {
  const [asking, setAsking] = useState(false);
  const remove = useAction(async () => {
    await deleteJob(job.id).catch((error) => {
      if (error.status !== 404) throw error;
    });
    await deleteDraft(`/jobs/${job.id}/edit`);
    setAsking(false);
    onDeleted();
  });
  return html`
    <${Button} look=${look} aria-label="Delete ${jobTitle(job)}" onClick=${() => setAsking(true)}>
      Delete
    <//>
    ${
      asking &&
      html`
        <${Dialog}
          title="Delete this job?"
          onClose=${() => setAsking(false)}
          onSubmit=${remove.run}
        >
          <p>
            “${jobTitle(job)}” will be removed with its answer and its roster, and nobody will be
            able to draw from it again.
          </p>
          <${Problem} title="It was not deleted" error=${remove.error} />
          <div class="row end">
            <${Button} onClick=${() => setAsking(false)}>Keep it<//>
            <${Button} type="submit" look="danger" busy=${remove.busy}>Delete for good<//>
          </div>
        <//>
      `
    }
  `;
}

async function firstPages(status, pages) {
  let [jobs, next] = [[], undefined];
  do {
    const page = await listJobs({ status, cursor: next });
    [jobs, next] = [[...jobs, ...page.jobs], page.next];
  } while (next && --pages);
  return { jobs, next };
}

export function Jobs() {
  useTitle("Jobs");
  const [view, setView] = useState({ status: "", pages: 1 });
  const [{ jobs, next, error }, setList] = useState({});
  const refresh = () => setView((view) => ({ ...view }));
  useEffect(() => {
    let [current, timer] = [true, undefined];
    firstPages(view.status, view.pages).then(
      (list) => {
        if (!current) return;
        setList(list);
        if (!list.jobs.every(hasEnded)) timer = setTimeout(refresh, 2000);
      },
      (error) => current && setList({ error }),
    );
    return () => {
      current = false;
      clearTimeout(timer);
    };
  }, [view]);

  function filter(status) {
    setList({});
    setView({ status, pages: 1 });
  }
  const older = () => setView({ ...view, pages: view.pages + 1 });
  return html`
    <div class="page snug">
      <header class="row apart">
        <h1>Jobs</h1>
        <${Choice}
          label="Status"
          look="tabs"
          options=${FILTERS}
          value=${view.status}
          onChange=${filter}
        />
      </header>
      <${Problem} title="The jobs could not be listed" error=${error} retry=${refresh} />
      ${!jobs && !error && html`<${Loading}>Loading jobs…<//>`}
      ${
        jobs?.length === 0 &&
        html`
          <div class="empty">
            <h2>No ${view.status ? `${view.status} jobs` : "jobs yet"}</h2>
            <p class="hint">Each job that you solve is kept here, with its answer.</p>
            <a class="button primary" href="#/">Set up a job</a>
          </div>
        `
      }
      ${
        jobs?.length > 0 &&
        html`
          <ul class="card jobs" aria-label="Jobs">
            ${jobs.map(
              (job, i) => html`
                <${Row}
                  key=${job.id}
                  job=${job}
                  before=${forerunner(job, jobs.slice(i + 1))}
                  onDeleted=${refresh}
                />
              `,
            )}
          </ul>
        `
      }
      ${next && html`<div class="row"><${Button} onClick=${older}>Show older jobs<//></div>`}
    </div>
  `;
}

function Row({ job, before, onDeleted }) {
  const { result } = job;
  const changes = before && (differences(job, before).join("; ") || "nothing");
  const side = result?.sense === "minimize" ? "at most" : "at least";
  return html`
    <li>
      <div class="job-name">
        <a href="#/jobs/${job.id}">${jobTitle(job)}</a>${" "}
        <span class="hint">${phrases(KINDS[job.kind].title, when(job.created_at))}</span>
        <p>${capital(phrases(...Object.values(describe(job))))}</p>
        ${
          changes &&
          html`
            <p class="hint">
              Changed since${" "}
              <a href="#/jobs/${before.id}">the job of ${when(before.created_at)}</a>:${" "}
              ${changes}.
            </p>
          `
        }
      </div>
      <span class="job-value">${result && `${side} ${secured(result)}`}</span>
      <${Status} status=${job.status} />
      <${DeleteButton} job=${job} look="quiet" onDeleted=${onDeleted} />
    </li>
  `;
}
