// What more or fewer resources would buy: the same game, solved again at nearby budgets.
import { solveAside } from "../api.js";
import { Lines } from "../charts/lines.js";
import { Button, Loading, Problem, Section } from "../controls.js";
import { KINDS, resourcesOf, withResources } from "../game.js";
import { useLoad } from "../hooks.js";
import { d3, html, useState } from "../lib.js";
import { capital, count, figure, jobTitle, payoffName, secured } from "../words.js";

// Nearest first, since those matter most and each may take a while.
const STEPS = [1, -1, 2, -2, 3, -3];

/** A comparison gets about as long as the job took, so that neither has the better of it. */
export function asideLimit({ result, solver }) {
  return Math.min(solver?.time_limit ?? Infinity, Math.max(3, 1.5 * result.seconds));
}

export function Curve({ job, game }) {
  const { resource } = KINDS[game.kind];
  const now = resourcesOf(game);
  const wanted = STEPS.map((step) => now + step).filter((number) => number >= 1);
  const [asked, setAsked] = useState(false);
  const [results, setResults] = useState({ [now]: job.result });
  const { loading, error, retry } = useLoad(
    async (signal) => {
      for (const number of asked ? wanted.filter((number) => !results[number]) : []) {
        const { result } = await solveAside(
          {
            name: `What if: ${count(number, resource)} (${jobTitle(job).slice(0, 60)})`,
            game: withResources(game, number),
            solver: { ...job.solver, time_limit: asideLimit(job) },
          },
          signal,
        );
        setResults((results) => ({ ...results, [number]: result }));
      }
    },
    [asked],
  );
  const points = d3.sort(
    Object.entries(results).map(([number, result]) => ({ ...result, x: Number(number) })),
    (point) => point.x,
  );
  const effect = (step, words) => {
    const other = results[now + step];
    if (!other) return null;
    const change = other.value - job.result.value;
    const by = Math.abs(change) > 1e-6 * Math.abs(job.result.value);
    const how = by ? `${change > 0 ? "up" : "down"} ${figure(Math.abs(change))}` : "no change";
    return html`
      <li>One ${words}: ${secured(other)} (${how})</li>
    `;
  };
  const label = points.map((point) => `${count(point.x, resource)}: ${secured(point)}`).join("; ");
  return html`
    <${Section}
      title="What would one more ${resource} buy?"
      hint="The ${payoffName(game)}, solved again with up to three more or fewer."
    >
      ${
        !asked &&
        html`
          <${Button} onClick=${() => setAsked(true)}>Work out the curve<//>
        `
      }
      ${
        points.length > 1 &&
        html`
          <${Lines} label=${label} axis="${capital(resource)}s" points=${points} current=${now} />
        `
      }
      ${
        asked &&
        html`
          <ul aria-live="polite">
            ${effect(1, "more")}${effect(-1, "fewer")}
          </ul>
        `
      }
      ${
        asked &&
        loading &&
        points.length <= wanted.length &&
        html`
          <${Loading}>Solving ${points.length} of ${wanted.length}…<//>
        `
      }
      <${Problem} title="The curve is not complete" error=${error} retry=${retry} />
    <//>
  `;
}
