// What the plan should be safe against, in plain words.
import { KINDS } from "../../game/kinds.js";
import { objectivePhrase, uncertaintyPhrase } from "../../game/phrases.js";
import { idsOf, valuesOf } from "../../game/rows.js";
import { html } from "../../lib.js";
import { Choice, NumberField } from "../../ui/fields.js";
import { capital, count } from "../../words.js";

export function riskStep(editor) {
  const impact = editor.game.kind === "impact";
  return {
    title: impact ? "What to guard against" : "What could go wrong",
    summary: capital((impact ? objectivePhrase : uncertaintyPhrase)(editor.game)),
    body: html`<${impact ? Objective : Uncertainty} editor=${editor} />`,
  };
}

function Uncertainty({ editor }) {
  const { game, change, start } = editor;
  const { subject, item } = KINDS[game.kind];
  const { uncertainty } = game;
  const own = start.job.game.uncertainty;
  const sets = {
    d_norm: { kind: "d_norm", gamma: Math.ceil(valuesOf(game).length / 10) },
    shortfall: { kind: "shortfall", gamma: 1 },
    ...(own && { [own.kind]: own }),
  };
  const options = [
    ["none", "The estimates hold"],
    ["d_norm", `Some ${subject}s are overrated`, `An opponent picks which ones disappoint.`],
    [
      "shortfall",
      `Some ${item}s fall short`,
      `An opponent picks which ones under-deliver or fail.`,
    ],
    own?.kind === "scenarios" && [
      "scenarios",
      `One of ${count(own.values.length, "scenario")} comes true`,
      "Each gives its own values. Plan for whichever suits you least.",
    ],
    own?.kind === "polyhedron" && [
      "polyhedron",
      `Any values within ${count(own.constraints.length, "constraint")}`,
      "Plan for the allowed values that suit you least.",
    ],
  ].filter(Boolean);
  const set = (fields) => change({ uncertainty: { ...uncertainty, ...fields } });
  return html`
    <${Choice}
      label="What could go wrong"
      options=${options}
      value=${uncertainty?.kind ?? "none"}
      onChange=${(kind) => change({ uncertainty: sets[kind] })}
    />
    ${
      uncertainty?.kind === "d_norm" &&
      html`
        <${NumberField}
          label="How many may fall"
          required
          value=${uncertainty.gamma}
          hint="Of ${count(valuesOf(game).length, subject)}. Two that fall halfway count as one."
          onChange=${(gamma) => set({ gamma })}
        />
        <${Floor} editor=${editor} />
      `
    }
    ${
      uncertainty?.kind === "shortfall" &&
      html`
        <${NumberField}
          label="How many may fall short"
          required
          whole
          value=${uncertainty.gamma}
          hint="Of ${count(idsOf(game)[0].length, item)}."
          onChange=${(gamma) => set({ gamma })}
        />
        <${NumberField}
          label="By how much, in %"
          percent
          placeholder="100"
          value=${uncertainty.drop}
          hint="100 is outright failure."
          onChange=${(drop) => set({ drop })}
        />
      `
    }
  `;
}

/** One floor for all, read back from the values, so that it shows whenever it applies. */
function Floor({ editor: { game, change } }) {
  const { valued, subject } = KINDS[game.kind];
  const values = valuesOf(game);
  const shares = new Set(
    values
      .filter(({ value = 1 }) => value > 0)
      .map(({ value = 1, min_value }) =>
        min_value == null ? undefined : Number((min_value / value).toPrecision(10)),
      ),
  );
  const [share] = shares.size === 1 ? shares : [];
  const lowered = (share) => (row) => ({
    ...row,
    min_value: share === undefined ? undefined : Number(((row.value ?? 1) * share).toPrecision(14)),
  });
  const varies = shares.size > 1;
  return html`
    <${NumberField}
      label="How low, in % of the estimate"
      percent
      value=${share}
      placeholder=${varies ? "varies" : "0"}
      hint=${varies ? `Each ${subject} has its own floor, in the table.` : "At 0, one that falls is worth nothing."}
      onChange=${(share) => change({ [valued]: values.map(lowered(share)) })}
    />
  `;
}

const OBJECTIVES = [
  ["mean", "The mean of all scenarios", "For accidents, which strike by chance."],
  ["worst", "The worst scenario", "For an opponent who knows your plan."],
  ["cvar", "The worst tail (CVaR)", "The mean of the most harmful scenarios."],
];

function Objective({ editor: { game, change } }) {
  const choose = (objective) => change({ objective, tail: objective === "cvar" ? 0.1 : undefined });
  return html`
    <${Choice}
      label="What to guard against"
      options=${OBJECTIVES}
      value=${game.objective ?? "worst"}
      onChange=${choose}
    />
    ${
      game.objective === "cvar" &&
      html`
        <${NumberField}
          label="Share of scenarios, in %"
          percent
          min="0.001"
          required
          value=${game.tail}
          onChange=${(tail) => change({ tail })}
        />
      `
    }
  `;
}
