// How much there is to place: a number of units, a sum of money, or both.
import { KINDS, resourcesOf } from "../game/kinds.js";
import { settingPhrases } from "../game/phrases.js";
import { pricesOf } from "../game/rules.js";
import { html } from "../lib.js";
import { NumberField } from "../ui/fields.js";
import { count, phrases } from "../words.js";
import { LoadButton } from "./files.js";

const HINTS = {
  network: "Held at the same time.",
  budget: "A channel can take several.",
  coverage: "In use at the same time.",
  impact: "Counting those already installed.",
};

export function meansSummary(game) {
  const { resources, money } = settingPhrases(game);
  return phrases(money, resources) || "No limit yet";
}

/** Money comes first where there are prices, and stays folded away where there are none. */
export function Means({ editor, children }) {
  const { game, change, start } = editor;
  const { resource, resourceField, item } = KINDS[game.kind];
  const priced = pricesOf(game).size;
  const prices = priced
    ? `${count(priced, item)} priced; others cost 1.`
    : "With no prices, each costs 1.";
  const units = html`
    <${NumberField}
      label="Number of ${resource}s"
      whole
      value=${resourcesOf(game)}
      hint=${game.max_cost == null ? HINTS[game.kind] : "Leave empty to let the money decide."}
      placeholder=${game.max_cost == null ? "" : "any"}
      onChange=${(number) => change({ [resourceField]: number })}
    />
  `;
  const money = html`
    <${NumberField}
      label="Money to spend"
      hint=${prices}
      class="long"
      placeholder="any"
      value=${game.max_cost}
      onChange=${(max_cost) => change({ max_cost })}
    />
  `;
  const load = html`<div class="row">
    <${LoadButton} editor=${editor} role="costs">Load prices<//>
  </div>`;
  const first = start.job.game;
  if (game.kind === "budget" || first.costs?.length || first.max_cost != null) {
    return html`${money}${units}${children}${load}`;
  }
  return html`
    ${units}${children}
    <details open=${priced > 0 || game.max_cost != null || undefined}>
      <summary>Prices and money</summary>
      <div class="stack">${money}${load}</div>
    </details>
  `;
}
