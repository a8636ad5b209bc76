// Charts of what a budget, coverage or impact game holds, before it is solved.
import { Bars } from "../charts/bars.js";
import { Section } from "../controls.js";
import { KINDS, rows, valuesOf } from "../game.js";
import { d3, html, useMemo } from "../lib.js";
import { capital, figure } from "../words.js";

const ranked = (totals) =>
  d3
    .sort(totals, ([, value]) => -value)
    .map(([label, value]) => ({ label, value, text: figure(value) }));

export const Preview = ({ game }) => html`
  <div class="cards"><${game.kind === "impact" ? Impacts : Values} game=${game} /></div>
`;

function Values({ game }) {
  const { links, choice, subject, valued } = KINDS[game.kind];
  const [values, yields] = useMemo(() => {
    const values = valuesOf(game);
    const worth = new Map(values.map(({ id, value }) => [id, value]));
    const gain = (row) => (row.probability ?? 1) * (worth.get(String(row[subject])) ?? 1);
    const totals = d3.rollups(
      rows(game, links),
      (group) => d3.sum(group, gain),
      (row) => `${row[choice]}`,
    );
    return [d3.sort(values, ({ value }) => -value), ranked(totals)];
  }, [game[links], game[valued]]);
  const falls = game.uncertainty && game.uncertainty.kind !== "scenarios";
  const worth = values.map(({ id, value, min_value }) => ({
    label: id,
    value: falls ? min_value : value,
    whole: falls ? value : undefined,
    text: falls ? `${figure(min_value)} to ${figure(value)}` : figure(value),
  }));
  const alone = game.kind === "budget" ? "one unit on it would reach" : "it would cover alone";
  return html`
    <${Section} card title="${capital(choice)}s" hint="The value that ${alone}, by the estimates.">
      <${Bars} label="Yield of each ${choice}" rows=${yields} first=${18} />
    <//>
    <${Section} card title="${capital(subject)}s" hint="What each is estimated to be worth.">
      <${Bars}
        label="Value of each ${subject}"
        rows=${worth}
        first=${18}
        look="neutral"
        legend=${falls && ["At its lowest", "Estimate"]}
      />
    <//>
  `;
}

function Impacts({ game }) {
  const [harms, sites] = useMemo(
    () => [
      ranked(rows(game, "scenarios").map((row) => [`${row.id}`, row.undetected_impact])),
      ranked(
        d3.rollups(
          rows(game, "impacts"),
          (group) => group.length,
          (row) => `${row.sensor}`,
        ),
      ),
    ],
    [game.scenarios, game.impacts],
  );
  return html`
    <${Section} card title="Sensor sites" hint="How many scenarios each would notice.">
      <${Bars} label="Scenarios seen from each site" rows=${sites} first=${18} />
    <//>
    <${Section} card title="Scenarios" hint="The impact of each if no sensor notices it.">
      <${Bars} label="Undetected impact" rows=${harms} first=${18} look="neutral" />
      ${
        !harms.length &&
        html`
          <p class="placeholder">None yet. Add them from a file.</p>
        `
      }
    <//>
  `;
}
