// What the plan should be safe against, in plain words.
import { Choice, NumberField, Section } from "../controls.js";
import { KINDS, valuesOf } from "../game.js";
import { html, useMemo, useState } from "../lib.js";
import { count } from "../words.js";

/** For budget and coverage games. `original` is the game before any edit. */
export function Uncertainty({ game, original, change }) {
  const { subject, valued } = KINDS[game.kind];
  const values = useMemo(() => valuesOf(game), [game[valued]]);
  // The floors that came with the game, which emptying the field brings back.
  const [floor, setFloor] = useState({});
  const own = original.uncertainty;
  const dNorm = { kind: "d_norm", gamma: Math.ceil(values.length / 10) };
  const sets = { none: undefined, d_norm: dNorm, ...(own && { [own.kind]: own }) };
  const options = [
    ["none", "Trust the estimates", `Every ${subject} is worth what the data says.`],
    [
      "d_norm",
      "Some estimates are too high",
      `Plan as if an opponent, knowing your strategy, picks the ${subject}s that disappoint.`,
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

  function lowerTo(share) {
    const before = floor.after && game[valued] === floor.after ? floor.before : values;
    const after = before.map((row) =>
      share === undefined ? row : { ...row, min_value: (row.value * share) / 100 },
    );
    setFloor({ share, before, after });
    change({ [valued]: after });
  }
  const untouched = (floor.before ?? values).some((row) => row.min_value)
    ? "each one's own minimum"
    : "0";
  return html`
    <${Section} title="What could go wrong?">
      <${Choice}
        label="Uncertainty"
        options=${options}
        value=${game.uncertainty?.kind ?? "none"}
        onChange=${(kind) => change({ uncertainty: sets[kind] })}
      />
      ${
        game.uncertainty?.kind === "d_norm" &&
        html`
          <${NumberField}
            label="How many may fall"
            min="0"
            required
            value=${game.uncertainty.gamma}
            hint="Out of ${count(values.length, subject)}. Two that fall halfway count as one."
            onChange=${(gamma) => change({ uncertainty: { kind: "d_norm", gamma } })}
          />
          <${NumberField}
            label="How low, as % of the estimate"
            min="0"
            max="100"
            value=${game[valued] === floor.after ? floor.share : undefined}
            hint="Left empty, values may fall to ${untouched}."
            onChange=${lowerTo}
          />
        `
      }
    <//>
  `;
}

const OBJECTIVES = [
  ["worst", "The worst scenario", "Plan for an opponent who knows your strategy."],
  ["cvar", "The worst few", "Plan for the average of the most harmful scenarios."],
  ["mean", "The average scenario", "Plan for accidents, which strike by chance."],
];

/** For impact games. */
export function Objective({ game, change }) {
  const choose = (objective) => change({ objective, tail: objective === "cvar" ? 0.1 : undefined });
  return html`
    <${Section} title="What should the sensors guard against?">
      <${Choice}
        label="Objective"
        options=${OBJECTIVES}
        value=${game.objective ?? "worst"}
        onChange=${choose}
      />
      ${
        game.objective === "cvar" &&
        html`
          <${NumberField}
            label="Share of scenarios, in %"
            min="0.001"
            max="100"
            required
            value=${game.tail === undefined ? undefined : Number((100 * game.tail).toPrecision(12))}
            onChange=${(share) => change({ tail: share && share / 100 })}
          />
        `
      }
    <//>
  `;
}
