// What to set beside the answer: today's plan, other plans, and what more would buy.
import { KINDS } from "../game/kinds.js";
import { todayOf, toggled } from "../game/rules.js";
import { d3, html } from "../lib.js";
import { Button } from "../ui/buttons.js";
import { Check } from "../ui/fields.js";
import { Part } from "../ui/layout.js";
import { capital, count, phrases } from "../words.js";
import { CurveRange, firstCurve } from "./curve.js";
import { LoadButton } from "./files.js";

/** Each is `[the names in the job's compare, its label]`. */
function rivals({ game, solver }) {
  const other = solver?.max_actions === 1 ? "random" : "fixed";
  return [
    [["fixed", "randomized"], `The best ${other} plan`],
    KINDS[game.kind].valued && [["estimates"], "The plan that trusts the estimates"],
    game.kind === "impact" && [
      ["mean", "worst", "cvar"],
      "The plans for the mean, the worst and CVaR",
    ],
  ].filter(Boolean);
}

/** `today` is the control for a plan of one action. */
export function compareStep(editor, today) {
  const { job, game, edit } = editor;
  const { compare = [], current, curve } = job;
  const own = todayOf(job);
  const has = (names) => names.some((name) => compare.includes(name));
  function set(names, wanted) {
    const all = [...toggled(compare, names, wanted)];
    edit({ compare: all.length ? all : undefined });
  }
  const others = rivals(job).filter(([names]) => has(names));
  const held = own && count(d3.sum(own.values()), KINDS[game.kind].resource);
  const summary = phrases(
    current && `today's ${held ?? "plan"}`,
    others.length > 0 && "other plans",
    curve && "what more would buy",
  );
  return {
    title: "Compare",
    summary: capital(summary) || "Nothing",
    body: html`
      <${Part}
        title="Today's plan"
        hint="It is scored beside the answer, even if it breaks a rule."
      >
        ${own ? today : html`<p>A mix of ${count(current.length, "plan")}, from a file.</p>`}
        <div class="row">
          <${LoadButton} editor=${editor} role="plan">Load today's plan<//>
          ${current && html`<${Button} onClick=${() => edit({ current: undefined })}>Clear it<//>`}
        </div>
      <//>
      <${Part} title="Other plans">
        ${rivals(job).map(
          ([names, label]) => html`
            <${Check}
              label=${label}
              checked=${has(names)}
              onChange=${(wanted) => set(names, wanted)}
            />
          `,
        )}
      <//>
      <${Part} title="The curve">
        <${Check}
          label="What more, or less, would buy"
          checked=${curve}
          onChange=${(wanted) => edit({ curve: wanted ? firstCurve(game) : undefined })}
        />
        ${curve && html`<${CurveRange} game=${game} curve=${curve} onChange=${(curve) => edit({ curve })} />`}
      <//>
    `,
  };
}
