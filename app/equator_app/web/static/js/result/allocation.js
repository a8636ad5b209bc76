// A budget, coverage or impact answer as charts, beside the plan that ignores uncertainty.
import { solveAside } from "../api.js";
import { Bars } from "../charts/bars.js";
import { Button, Loading, Problem, Section } from "../controls.js";
import { isUncertain, KINDS, rows, sizeOf, valuesOf } from "../game.js";
import { useLoad } from "../hooks.js";
import { d3, html, useMemo, useState } from "../lib.js";
import { count, figure, jobTitle, payoffName, percent, secured } from "../words.js";
import { asideLimit } from "./curve.js";

// A larger game is sent to the service again only if the user asks.
const COMPARE_UNASKED_UP_TO = 200_000;

export function Allocation({ job, game, shares }) {
  const comparable = isUncertain(game) && job.result.method !== "greedy";
  const [asked, setAsked] = useState(comparable && sizeOf(game) <= COMPARE_UNASKED_UP_TO);
  const name = `Comparison (${jobTitle(job).slice(0, 60)})`;
  const solver = { method: "greedy", time_limit: asideLimit(job) };
  const naive = useLoad((signal) => asked && solveAside({ name, game, solver }, signal), [asked]);
  const rival = game.kind === "impact" ? "Plan for the average" : "Plan that trusts the estimates";
  const better = job.result.sense === "minimize" ? "Less" : "More";
  const Worst = game.kind === "impact" ? WorstScenarios : WorstValues;
  return html`
    <div class="cards">
      ${
        comparable &&
        html`
          <${Section}
            card
            title="Against a plan that ignores uncertainty"
            hint="The ${payoffName(game)} that each secures. ${better} is better."
          >
            ${
              !asked &&
              html`
                <${Button} onClick=${() => setAsked(true)}>Compare<//>
              `
            }
            ${
              asked &&
              naive.loading &&
              html`
                <${Loading}>Solving it too…<//>
              `
            }
            <${Problem} title="The comparison failed" error=${naive.error} retry=${naive.retry} />
            ${
              naive.data &&
              html`
                <${Comparison} ours=${job.result} theirs=${naive.data.result} rival=${rival} />
              `
            }
          <//>
        `
      }
      <${Shares} game=${game} shares=${shares} others=${naive.data?.marginals} rival=${rival} />
      <${Worst} game=${game} worst=${job.result.worst_case} />
    </div>
  `;
}

function Comparison({ ours, theirs, rival }) {
  const row = (label, result, look) => ({
    label,
    look,
    value: result.value,
    text: secured(result),
  });
  const change = ours.value / theirs.value - 1;
  let verdict = "Here the two come to about the same.";
  if (Math.abs(change) >= 0.005) {
    const size = Number.isFinite(change) ? `${Math.round(100 * Math.abs(change))}% ` : "";
    const way = change > 0 ? "higher" : "lower";
    verdict = `In the worst case, this strategy's figure is ${size}${way}.`;
  }
  return html`
    <${Bars}
      label="What each secures"
      rows=${[row("This strategy", ours), row(rival, theirs, "neutral")]}
    />
    <p>${verdict}</p>
  `;
}

function Shares({ game, shares, others, rival }) {
  const budget = game.kind === "budget";
  const [ours, theirs] = [shares, others ?? []].map(
    (list) => new Map(list.map(({ id, marginal }) => [id, marginal])),
  );
  const text = budget
    ? (units) => (units && units < 0.01 ? "<0.01" : `${Number(units.toFixed(2))}`)
    : percent;
  const bars = [...new Set([...ours.keys(), ...theirs.keys()])].map((id) => ({
    label: id,
    value: ours.get(id) ?? 0,
    whole: theirs.get(id),
    text: text(ours.get(id) ?? 0),
  }));
  const hint = {
    budget: "Units on each channel, on average over the draws.",
    coverage: "How often each action is taken.",
    impact: "How often each site has a sensor.",
  }[game.kind];
  return html`
    <${Section} card title="Allocation" hint=${hint}>
      <${Bars}
        label="Allocation"
        rows=${bars}
        first=${14}
        max=${budget ? undefined : 1}
        legend=${others && ["This strategy", rival]}
      />
      ${
        !bars.length &&
        html`
          <p class="placeholder">This strategy places nothing.</p>
        `
      }
    <//>
  `;
}

function WorstValues({ game, worst }) {
  const { subject } = KINDS[game.kind];
  const bars = useMemo(() => {
    const lowered = new Map(Object.entries(worst.values));
    const all = valuesOf(game).map(({ id, value }) => ({
      label: id,
      whole: value,
      value: lowered.get(id) ?? value,
      look: lowered.has(id) ? "threat" : "neutral",
      text: lowered.has(id) ? `${figure(value)} → ${figure(lowered.get(id))}` : figure(value),
    }));
    return d3.sort(
      all,
      (bar) => bar.value - bar.whole,
      (bar) => -bar.whole,
    );
  }, [game, worst]);
  const changed = count(Object.keys(worst.values).length, subject);
  let hint = `What hurts this strategy most: ${changed} worth less than estimated.`;
  if (worst.scenario != null) {
    const which = `Scenario ${worst.scenario + 1} of ${game.uncertainty.values.length}`;
    hint = `${which} hurts this strategy most. It changes the value of ${changed}.`;
  }
  if (!game.uncertainty) hint = "The estimates were trusted, so no value is lowered.";
  return html`
    <${Section} card title="The worst case" hint=${hint}>
      <${Bars}
        label="Values in the worst case"
        rows=${bars}
        look="threat"
        first=${14}
        legend=${game.uncertainty && ["Worst case", "Estimate"]}
      />
    <//>
  `;
}

function WorstScenarios({ game, worst }) {
  const undetected = new Map(
    rows(game, "scenarios").map((row) => [`${row.id}`, row.undetected_impact]),
  );
  const bars = d3
    .sort(
      worst.scenarios,
      ({ impact }) => -impact.toPrecision(6),
      ({ id }) => -undetected.get(id),
    )
    .map(({ id, impact }) => ({
      label: id,
      value: impact,
      whole: undetected.get(id),
      text: figure(impact, Math.ceil),
    }));
  return html`
    <${Section}
      card
      title="The worst case"
      hint="The scenarios that do the most harm under this strategy."
    >
      <${Bars}
        label="Impact of each scenario"
        rows=${bars}
        look="threat"
        first=${14}
        legend=${["Expected impact", "With no sensors"]}
      />
    <//>
  `;
}
