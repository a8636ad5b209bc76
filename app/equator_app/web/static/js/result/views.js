// The tabs of an answer: the map, the report's tables and the roster.
import { KINDS } from "../game/kinds.js";
import { html } from "../lib.js";
import { Roster } from "../roster/roster.js";
import { capital } from "../words.js";
import { Comparison } from "./comparison.js";
import { AskForCurve, Curve } from "./curve.js";
import { ReportTable } from "./table.js";

const OUTCOME_BARS = {
  network: { key: "risk", whole: "value", look: "threat" },
  impact: { key: "impact", whole: "undetected_impact", look: "threat" },
};

/** Checkpoints that were free to move need their sheets even if one plan turns out best. */
export const isRostered = ({ solver, plan }, { fixed, kind }) =>
  !fixed || (kind === "network" && !plan && solver?.max_actions !== 1);

/**
 * Each tab as `[its title, its view]`, by its name in the address. On a network, `show` has
 * functions that put a row or a shift on the map.
 */
export function tabsOf({ job, body, report, period, show }) {
  const { kind, tables } = report;
  const table = (name, options) =>
    tables[name] && html`<${ReportTable} key=${name} table=${tables[name]} ...${options} />`;
  const spends = tables.plan.columns.some(({ key }) => key === "cost") && kind === "budget";
  const planBar = spends
    ? { key: "cost" }
    : { key: report.fixed && kind !== "budget" ? "loss" : "units" };
  const comparison = html`
    <${Comparison} job=${job} table=${tables.comparison} onShow=${show?.plan} />
  `;
  const curve = tables.curve
    ? html`<${Curve} table=${tables.curve} game=${body.game} onShow=${show?.point} />`
    : html`<${AskForCurve} body=${body} />`;
  const tabs = {
    plan: [
      "Plan",
      html`${table("plan", { bar: planBar, onShow: show?.post })}${table("rules")}${table("settings")}`,
    ],
    outcomes: tables.outcomes && [
      capital(`${KINDS[kind].subject}s`),
      table("outcomes", {
        bar: OUTCOME_BARS[kind] ?? { key: "reached", top: 1 },
        onShow: show?.target,
      }),
    ],
    compare: ["Compare", comparison],
    curve: ["Curve", curve],
    roster: isRostered(body, report) && [
      "Roster",
      html`<${Roster} job=${job} report=${report} period=${period} show=${show} />`,
    ],
  };
  return Object.fromEntries(Object.entries(tabs).filter(([, tab]) => tab));
}
