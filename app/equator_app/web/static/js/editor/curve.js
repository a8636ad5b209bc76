// The range of units or of money over which a job's curve is worked out.
import { KINDS, resourcesOf } from "../game/kinds.js";
import { d3, html, useLayoutEffect, useState } from "../lib.js";
import { Choice, NumberField } from "../ui/fields.js";
import { capital, exact } from "../words.js";

const POINTS = 10;

/** Every whole number in a short range. Else its two ends, and round figures between them. */
function pointsBetween(from, to, whole) {
  const [low, high] = d3.extent([from, to]);
  if (whole && high - low < 1.5 * POINTS) return d3.range(low, high + 1);
  const near = d3.tickStep(low, high, POINTS - 2) / 3;
  const inside = d3
    .ticks(low, high, POINTS - 2)
    .filter((at) => at > low + near && at < high - near);
  return [...new Set([low, ...inside, high])];
}

/** A curve that has the game's own budget in it, over money if the game has a sum. */
export function firstCurve(game, money = game.max_cost != null) {
  const now = (money ? game.max_cost : resourcesOf(game)) || POINTS / 2;
  const over = money ? "max_cost" : KINDS[game.kind].resourceField;
  const [from, to] = !money && now < POINTS ? [1, POINTS] : [now / 5, 2 * now];
  return { over, at: pointsBetween(money ? from : Math.ceil(from), to, !money) };
}

export function CurveRange({ game, curve, onChange }) {
  const money = curve.over === "max_cost";
  // What is typed may be half a range; the curve only ever gets a whole one.
  const [typed, setTyped] = useState({});
  useLayoutEffect(() => setTyped((typed) => (typed.at === curve.at ? typed : {})), [curve.at]);
  const range = typed.range ?? d3.extent(curve.at);
  function set(end, number) {
    const next = range.with(end, number);
    const valid = next.every((each) => each >= 0 && (money || Number.isInteger(each)));
    const at = valid ? pointsBetween(...next, !money) : curve.at;
    setTyped({ range: next, at });
    if (valid) onChange({ ...curve, at });
  }
  const options = [
    [false, capital(`${KINDS[game.kind].resource}s`)],
    [true, "Money"],
  ];
  return html`
    ${
      (money || game.max_cost != null) &&
      html`
        <${Choice}
          label="The curve is over"
          look="tabs"
          options=${options}
          value=${money}
          onChange=${(money) => onChange(firstCurve(game, money))}
        />
      `
    }
    <div class="pair">
      ${["From", "To"].map(
        (label, end) => html`
          <${NumberField}
            wide
            required
            label=${label}
            whole=${!money}
            value=${range[end]}
            onChange=${(number) => set(end, number)}
          />
        `,
      )}
    </div>
    <p class="hint">Solved at ${curve.at.map(exact).join("; ")}.</p>
  `;
}
