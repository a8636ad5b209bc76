// A job's kept roster: drawn once, and the same for everyone who opens it.
import { drawRoster, getRoster, jobFile } from "../api.js";
import { useAction, useLoad } from "../hooks.js";
import { d3, html, useState } from "../lib.js";
import { useDownload } from "../result/export.js";
import { addressOf } from "../result/files.js";
import { Button, CopyButton, useFirst } from "../ui/buttons.js";
import { NumberField, TextField } from "../ui/fields.js";
import { Section } from "../ui/layout.js";
import { Loading, Problem, Warnings } from "../ui/notices.js";
import { count } from "../words.js";
import { dayName, daysAfter, nextMonday } from "./dates.js";
import { Shift } from "./shift.js";

/** `period` is the first and the last date to show, from the address; without it, all are. */
export function Roster({ job, report, period, show }) {
  const loaded = useLoad((signal) => getRoster(job.id, signal), []);
  const [{ roster, warnings }, setChanged] = useState({});
  const all = roster ?? loaded.data?.roster;
  if (!all) {
    const problem = html`<${Problem} title="The roster could not be loaded" ...${loaded} />`;
    return loaded.error ? problem : html`<${Loading}>Loading the roster…<//>`;
  }
  const refresh = async (warnings) => setChanged({ ...(await getRoster(job.id)), warnings });
  const shown = all.filter(({ date }) => !period || (date >= period[0] && date <= period[1]));
  const form = html`<${DrawForm} key="form" job=${job} kept=${all} onDrawn=${refresh} />`;
  if (!shown.length) return form;
  return html`
    <${Kept}
      key="kept"
      ...${{ job, report, show, warnings }}
      entries=${shown}
      others=${all.length - shown.length}
      onChanged=${refresh}
    />
    ${form}
  `;
}

const names = (text) => {
  const list = text
    .split(/[,;]/)
    .map((name) => name.trim())
    .filter(Boolean);
  return list.length ? list : undefined;
};

/** The next days to draw, for the shifts and teams of the last day that is kept. */
function following(kept) {
  const last = kept.filter(({ date }) => date === kept.at(-1).date);
  const listed = (names) => [...new Set(names)].filter(Boolean).join(", ");
  return {
    start: last.length ? daysAfter(last[0].date, 1) : nextMonday(),
    days: 7,
    shifts: listed(last.map(({ shift }) => shift)),
    teams: listed(d3.sort(kept.flatMap(({ action }) => action.map(({ team }) => team)))),
  };
}

function DrawForm({ job, kept, onDrawn }) {
  const [typed, setTyped] = useState({});
  const form = { ...following(kept), ...typed };
  const bind = (name) => ({
    value: form[name],
    onChange: (value) => setTyped({ ...typed, [name]: value }),
  });
  const draw = useAction(async () => {
    const { start, days, shifts, teams } = form;
    const drawn = await drawRoster(job.id, {
      start,
      days,
      shifts: names(shifts),
      teams: names(teams),
    });
    await onDrawn(drawn.warnings);
    setTyped({});
    location.hash = `#/jobs/${job.id}/roster/${start}/${daysAfter(start, days - 1)}`;
    document.querySelector(".cards").scrollIntoView();
  });
  return html`
    <${Section}
      card
      title=${kept.length ? "Draw more days" : "Draw a roster"}
      hint="Each shift is drawn once, and then kept. Days that are drawn already stay as they are."
    >
      <form class="stack" onSubmit=${(event) => (event.preventDefault(), draw.run())}>
        <div class="options">
          <${TextField} label="First day" type="date" required ...${bind("start")} />
          <${NumberField} wide label="Days" whole min="1" required ...${bind("days")} />
          <${TextField} label="Shifts" placeholder="e.g. Day, Night" ...${bind("shifts")} />
          <${TextField} label="Teams" placeholder="optional" ...${bind("teams")} />
        </div>
        <${Problem} title="No roster was drawn" error=${draw.error} />
        <div class="row">
          <${Button} type="submit" look=${kept.length ? "" : "primary"} busy=${draw.busy}
            >Draw the roster<//
          >
        </div>
      </form>
    <//>
  `;
}

function Kept({ job, report, show, entries, others, warnings, onChanged }) {
  const range = { from: entries[0].date, to: entries.at(-1).date };
  const [days, more] = useFirst(
    d3.groups(entries, ({ date }) => date),
    14,
  );
  const download = useDownload(job);
  const print = useAction(async () => {
    // A browser lets only the click itself open a tab. The sheet is fetched, as it may need the key.
    const tab = open();
    if (!tab) throw new Error("The browser did not let the sheet open in a new tab.");
    try {
      tab.location = addressOf(await jobFile(job.id, "roster", { format: "html", ...range }));
    } catch (error) {
      tab.close();
      throw error;
    }
    const timer = setInterval(() => {
      if (
        !tab.closed &&
        !(tab.location.protocol === "blob:" && tab.document.readyState === "complete")
      )
        return;
      clearInterval(timer);
      if (!tab.closed) tab.print();
    }, 100);
  });
  const formats = {
    xlsx: "Excel",
    csv: "CSV",
    ics: "Calendar",
    ...(show?.mappable && { geojson: "GeoJSON" }),
  };
  const link = new URL(`#/jobs/${job.id}/roster/${range.from}/${range.to}`, location).href;
  const span = [...new Set([range.from, range.to])].map(dayName).join(" to ");
  return html`
    <${Section}
      card
      title="The roster"
      hint="${span}. Use each draw as it comes, and keep it secret."
    >
      <div class="row">
        <${Button} look="primary" icon="print" busy=${print.busy} onClick=${print.run}>Print<//>
        <${CopyButton} icon="link" text=${link}>Copy link<//>
        ${Object.entries(formats).map(
          ([format, words]) => html`
            <${Button}
              icon="download"
              aria-label="Roster as ${words}"
              onClick=${() => download.run("roster", format, range)}
              >${words}<//
            >
          `,
        )}
      </div>
      <${Problem} title="The roster could not be fetched" error=${print.error ?? download.error} />
      <${Warnings} warnings=${warnings} />
      ${report.fixed && html`<p class="notice">One plan is best here, so every shift has the same posts.</p>`}
      ${days.map(
        ([date, shifts]) => html`
          <div class="day" key=${date}>
            <h3>${dayName(date)}</h3>
            <div class="shifts">
              ${shifts.map(
                (entry) => html`
                  <${Shift}
                    key=${entry.shift}
                    ...${{ job, report, entry, onChanged }}
                    onShow=${show?.shift}
                  />
                `,
              )}
            </div>
          </div>
        `,
      )}
      ${more}
      ${others > 0 && html`<a href="#/jobs/${job.id}/roster">Show all, with ${count(others, "other shift")}</a>`}
    <//>
  `;
}
