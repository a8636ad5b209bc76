// One job, from the queue to its answer.
import { follow, getBody, getReport, hasEnded } from "../api.js";
import { Sheets } from "../editor/tables/sheets.js";
import { KINDS } from "../game/kinds.js";
import { rows } from "../game/rows.js";
import { useLoad, useTitle } from "../hooks.js";
import { html, useLayoutEffect, useMemo, useRef, useState } from "../lib.js";
import { outline, siteOf } from "../map/features.js";
import { Network } from "../map/network.js";
import { Answer, Findings } from "../result/answer.js";
import { Export, useDownload } from "../result/export.js";
import { ResultMap } from "../result/map.js";
import { Running, StopButton } from "../result/progress.js";
import { isRostered, tabsOf } from "../result/views.js";
import { Button } from "../ui/buttons.js";
import { Empty, Pending, Workspace } from "../ui/layout.js";
import { Loading, Problem, Status } from "../ui/notices.js";
import { jobTitle } from "../words.js";
import { DeleteButton } from "./jobs.js";

/** `tab` and `period` are from the address, so that a link opens the same view. */
export function Job({ id, tab, period }) {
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
  const body = useLoad((signal) => job && getBody(id, signal), [Boolean(job)]);
  const report = useLoad((signal) => job?.result && getReport(id, signal), [Boolean(job?.result)]);
  useTitle(job && jobTitle(job));

  const failure = [following, body, report].find(({ error }) => error);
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
  if (failure || !job || !body.data) return html`<${Pending} what="job" ...${failure} />`;
  return html`<${View}
    ...${{ job, history, outage, tab, period }}
    body=${body.data}
    report=${report.data}
  />`;
}

/** What the map shows and where, and the functions with which the tables change that. */
function useMapState(job, game, network) {
  const [state, setState] = useState({});
  if (!network) return {};
  function go(next) {
    setState(next);
    location.hash = `#/jobs/${job.id}/map`;
  }
  const pointsOf = (entries) =>
    entries
      .map((entry) => siteOf(network, entry))
      .flatMap((site) => site?.line ?? (site ? [site.at] : []));
  const plan = (data, title) =>
    go({ other: { title, entries: data.marginals, numbered: data.fixed } });
  const show = {
    mappable: !network.laidOut,
    post: ({ data }) => go({ focus: pointsOf([data]) }),
    target: ({ data }) => go({ focus: outline(network, rows(game, "targets")[data.index]).points }),
    plan: ({ data }) => plan(data, data.label),
    point: ({ data, cells }) => plan(data, `The plan at ${cells[0]}`),
    shift: (entries, title) => go({ other: { title, entries, numbered: true } }),
  };
  return { ...state, show, onBack: () => setState({}) };
}

function View({ job, body, report, history, outage, tab, period }) {
  const { game } = body;
  const network = useMemo(() => (game.kind === "network" ? new Network(game) : null), []);
  const { show, ...onMap } = useMapState(job, game, network);
  const tabs = {
    ...(network && { map: ["Map"] }),
    ...(report && tabsOf({ job, body, report, period, show })),
  };
  const open = tab in tabs ? tab : Object.keys(tabs)[0];
  const bar = useRef();
  useLayoutEffect(() => {
    // On a phone the tabs are below the answer, and a link to one of them should lead there.
    const stage = tab && bar.current?.parentElement;
    if (!stage) return;
    stage.scrollIntoView();
    stage.scrollTop = 0;
  }, [tab, Boolean(report)]);

  const lead = html`
    <div class="row apart">
      <span class="eyebrow">${KINDS[game.kind].title}</span><${Status} status=${job.status} />
    </div>
    <h1>${jobTitle(job)}</h1>
    <div class="stack" aria-live="polite">
      ${report ? html`<${Answer} report=${report} />` : job.result && html`<${Loading}>Reading the answer…<//>`}
      ${job.status === "failed" && html`<${Problem} title="The job failed" error=${{ message: job.error }} />`}
      ${job.status === "cancelled" && html`<p class="notice">The job was stopped before it had found a strategy.</p>`}
      ${outage && html`<p class="notice">The service is not answering. Trying again…</p>`}
    </div>
    ${!hasEnded(job) && html`<${Running} job=${job} game=${game} history=${history} />`}
  `;
  const stage = html`
    ${
      report &&
      html`
        <nav class="tab-bar" aria-label="The answer" ref=${bar}>
          ${Object.entries(tabs).map(
            ([name, [title]]) => html`
              <a href="#/jobs/${job.id}/${name}" aria-current=${name === open ? "page" : null}
                >${title}</a
              >
            `,
          )}
        </nav>
      `
    }
    ${
      network &&
      html`
        <div class="board" hidden=${open !== "map"}>
          <${ResultMap} ...${{ body, network, report }} result=${job.result} ...${onMap} />
        </div>
      `
    }
    ${report && open !== "map" && html`<div class="cards" key=${open}>${tabs[open][1]}</div>`}
    ${!report && !network && html`<${Sheets} game=${game} />`}
  `;
  const footer = hasEnded(job)
    ? html`<${MainButtons} ...${{ job, body, report, open }} />`
    : html`<${StopButton} job=${job} />`;
  return html`
    <${Workspace} lead=${lead} stage=${stage} footer=${footer}>
      ${
        report &&
        html`
          <${Findings} report=${report} game=${game} history=${history} show=${show} />
          <${Export} job=${job} body=${body} mappable=${show?.mappable} fixed=${report.fixed} />
        `
      }
      <div class="section row">
        <${DeleteButton} job=${job} onDeleted=${() => location.replace("#/jobs")} />
      </div>
    <//>
  `;
}

/** A fixed plan is taken away as a workbook; a random one is drawn into a roster. */
function MainButtons({ job, body, report, open }) {
  const download = useDownload(job);
  const rostered =
    report && isRostered(body, report) && report.kind !== "budget" && open !== "roster";
  return html`
    <${Problem} title="The download failed" error=${download.error} />
    <div class="row">
      <a class="button large grow" href="#/jobs/${job.id}/edit">Change the job</a>
      ${rostered && html`<a class="button large grow primary" href="#/jobs/${job.id}/roster">Make a roster</a>`}
      ${
        report &&
        !rostered &&
        html`
          <${Button}
            look=${open === "roster" ? "large grow" : "large grow primary"}
            busy=${download.busy}
            onClick=${() => download.run("report", "xlsx")}
            >Save the workbook<//
          >
        `
      }
    </div>
  `;
}
