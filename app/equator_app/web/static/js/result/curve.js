// What more, or less, would buy.
import { submit } from "../api.js";
import { Lines } from "../charts/lines.js";
import { CurveRange, firstCurve } from "../editor/curve.js";
import { whereIs } from "../editor/submission.js";
import { useAction } from "../hooks.js";
import { html, useState } from "../lib.js";
import { Button } from "../ui/buttons.js";
import { Section } from "../ui/layout.js";
import { Problem } from "../ui/notices.js";
import { cellOf, ReportTable } from "./table.js";

export function Curve({ table, game, onShow }) {
  const solved = table.rows.filter(({ data }) => !data.infeasible);
  const points = solved.map(({ data }) => ({ ...data, x: data.at }));
  const axis = table.columns[0].label;
  const label = `${axis}: ${solved.map((row) => `${row.cells[0]} gives ${cellOf(table, row, "value")}`).join("; ")}`;
  const current = game[table.over] ?? null;
  return html`
    <${ReportTable} table=${table} onShow=${onShow} marked=${({ at }) => at === current}>
      ${
        points.length > 1 &&
        html`
          <p class="hint">${table.columns[1].label}</p>
          <${Lines} label=${label} axis=${axis} points=${points} current=${current} height=${250} />
        `
      }
    <//>
  `;
}

/** The whole curve is one further job. */
export function AskForCurve({ body }) {
  const [curve, setCurve] = useState(() => firstCurve(body.game));
  const solve = useAction(async (event) => {
    event.preventDefault();
    const { plan, ...job } = body;
    const { id } = await submit({ ...job, current: job.current ?? plan, curve });
    location.hash = `#/jobs/${id}/curve`;
  });
  return html`
    <${Section}
      card
      title="What would more buy?"
      hint="This is solved as a new job. The one that you see stays as it is, with any roster."
    >
      <form class="stack narrow" onSubmit=${solve.run}>
        <${CurveRange} game=${body.game} curve=${curve} onChange=${setCurve} />
        <${Problem}
          title="The curve was not started"
          error=${solve.error}
          locate=${(pointer) => whereIs(body.game, pointer)}
        />
        <div class="row">
          <${Button} type="submit" look="primary" busy=${solve.busy}>Work out the curve<//>
        </div>
      </form>
    <//>
  `;
}
