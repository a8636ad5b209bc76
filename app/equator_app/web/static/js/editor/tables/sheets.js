// The items and the audiences or scenarios of a game, as tables that can be edited.
import { Bar } from "../../charts/bars.js";
import { KINDS } from "../../game/kinds.js";
import { idsOf, rows, valuesOf } from "../../game/rows.js";
import { pricesOf, todayOf, withPrice, withToday } from "../../game/rules.js";
import { d3, html, useMemo, useState } from "../../lib.js";
import { useFirst } from "../../ui/buttons.js";
import { Checkbox, NumberInput } from "../../ui/fields.js";
import { fold, matcher } from "../../ui/finder.js";
import { Section, Wide } from "../../ui/layout.js";
import { Placeholder } from "../../ui/notices.js";
import { capital, count, figure } from "../../words.js";
import { LoadButton } from "../files.js";
import { boundsOf, MOST_REQUIRED, withLeast, withMost } from "./bounds.js";

const number = (label, get, set, rest) => ({ label, get, set, Control: NumberInput, rest });
const tick = (label, get, set) => ({ label, get, set, Control: Tick });
const Tick = ({ value, ...rest }) => html`<${Checkbox} checked=${value} ...${rest} />`;
const isCount = (units = 0) => Number.isInteger(units) && units >= 0;

/** Without an `editor`, the tables are only read. */
export const Sheets = ({ game, editor }) => html`
  <div class="cards">
    <${Items} game=${game} editor=${editor} />
    <${Subjects} game=${game} editor=${editor} />
  </div>
`;

function itemColumns({ job, game, edit, change }) {
  const { least, most } = boundsOf(game);
  const today = todayOf(job);
  const priced = game.costs?.length > 0 || game.max_cost != null;
  const price = number(
    "Price",
    (id) => pricesOf(game).get(id),
    (id, cost) => change(withPrice(game, id, cost)),
    { placeholder: priced ? "1" : "" },
  );
  const setLeast = (id, units) =>
    isCount(units) && !(units > MOST_REQUIRED) && change(withLeast(game, id, units));
  const setMost = (id, units) => change(withMost(game, id, units));
  const setToday = (id, units) => isCount(units) && edit(withToday(job, id, units));
  if (game.kind === "budget") {
    return [
      price,
      number("At least", (id) => least.get(id), setLeast, { whole: true, max: MOST_REQUIRED }),
      number("At most", (id) => most.get(id), setMost, { whole: true }),
      today && number("Today", (id) => today.get(id), setToday, { whole: true }),
    ];
  }
  const required = game.kind === "impact" ? "Installed" : "Required";
  return [
    tick(
      required,
      (id) => least.has(id),
      (id, on) => setLeast(id, +on),
    ),
    tick(
      "Banned",
      (id) => most.get(id) === 0,
      (id, on) => setMost(id, on ? 0 : undefined),
    ),
    today &&
      tick(
        "Today",
        (id) => today.has(id),
        (id, on) => setToday(id, +on),
      ),
    priced && price,
  ];
}

/** What each item yields on its own: the value that it reaches, or the scenarios that it notices. */
function yieldsOf(game) {
  const {
    links,
    columns: [item, subject],
    valued,
  } = KINDS[game.kind];
  const worth = new Map(valued && valuesOf(game).map(({ id, value }) => [id, value]));
  const gain = (row) => (row.probability ?? 1) * (worth.get(`${row[subject]}`) ?? 1);
  return d3.rollup(
    rows(game, links),
    (same) => d3.sum(same, gain),
    (row) => `${row[item]}`,
  );
}

const YIELDS = {
  budget: "One unit reaches",
  coverage: "Covers alone",
  impact: "Scenarios noticed",
};

function Items({ game, editor }) {
  const { item, links, valued } = KINDS[game.kind];
  const yields = useMemo(() => yieldsOf(game), [game[links], game[valued]]);
  const priced = game.costs?.length && [
    { label: "Price", get: (id) => pricesOf(game).get(id) ?? 1 },
  ];
  const columns = editor ? itemColumns(editor).filter(Boolean) : priced || [];
  // Items with a rule come first in a long table, but do not jump about while they are edited.
  const ids = useMemo(() => {
    const { least, most } = boundsOf(game);
    const [all] = idsOf(game);
    return all.length > 20 ? d3.sort(all, (id) => !least.has(id) && !most.has(id)) : all;
  }, [game[links]]);
  const bar = { label: YIELDS[game.kind], get: (id) => yields.get(id), look: "guard" };
  return html`<${Sheet} noun=${item} ids=${ids} bar=${bar} columns=${columns} />`;
}

function Subjects({ game, editor }) {
  const { subject, valued } = KINDS[game.kind];
  const all = valued ? valuesOf(game) : rows(game, "scenarios");
  const index = new Map(all.map(({ id }, i) => [`${id}`, i]));
  const column = (label, field, usual) =>
    number(
      label,
      (id) => all[index.get(id)][field],
      (id, value) => {
        const at = index.get(id);
        editor.change({ [valued ?? "scenarios"]: all.with(at, { ...all[at], [field]: value }) });
      },
      { placeholder: usual, class: "long" },
    );
  const falls = ["d_norm", "polyhedron"].includes(game.uncertainty?.kind);
  const worth = valued
    ? column("Value", "value", "1")
    : column("Impact if unnoticed", "undetected_impact");
  const columns = [worth, falls && column("At its lowest", "min_value", "0")].filter(Boolean);
  const bar = {
    label: worth.label,
    get: (id) => worth.get(id) ?? 1,
    look: "neutral",
    bare: editor,
  };
  return html`
    <${Sheet} noun=${subject} ids=${[...index.keys()]} bar=${bar} columns=${editor ? columns : []}>
      ${editor && html`<${LoadButton} editor=${editor} role="values">Load ${valued ? "values" : "scenarios"}<//>`}
    <//>
  `;
}

function Sheet({ noun, ids, bar, columns, children }) {
  const [query, setQuery] = useState("");
  const matches = matcher(query);
  const found = query ? ids.filter((id) => matches(fold(id))) : ids;
  const [shown, more] = useFirst(found, 14);
  const top = d3.max(ids, bar.get) || 1;
  const title = capital(`${noun}s`);
  const cell =
    (id) =>
    ({ label, get, set, Control, rest }) => html`
      <td class="amount" key=${label}>
        ${
          Control
            ? html`
                <${Control}
                  aria-label="${label}: ${id}"
                  value=${get(id)}
                  onChange=${(value) => set(id, value)}
                  ...${rest}
                />
              `
            : figure(get(id))
        }
      </td>
    `;
  const row = (id) => html`
    <tr key=${id}>
      <th scope="row">${id}</th>
      ${columns.map(cell(id))}
      <td class="track spare"><${Bar} value=${bar.get(id)} top=${top} look=${bar.look} /></td>
      ${!bar.bare && html`<td class="amount spare">${figure(bar.get(id))}</td>`}
    </tr>
  `;
  return html`
    <${Section} card title=${title} hint=${count(ids.length, noun)}>
      ${
        (ids.length > 16 || children) &&
        html`
          <div class="row card-tools">
            ${
              ids.length > 16 &&
              html`
                <input
                  type="search"
                  aria-label="Find ${noun}s"
                  placeholder="Find ${noun}s"
                  value=${query}
                  onInput=${({ target }) => setQuery(target.value)}
                  onKeyDown=${(event) => event.key === "Enter" && event.preventDefault()}
                />
              `
            }
            ${children}
          </div>
        `
      }
      <${Wide} label="Table of ${noun}s">
        <table class="table sheet" aria-label=${title}>
          <thead>
            <tr>
              <th scope="col">${capital(noun)}</th>
              ${columns.map(({ label }) => html`<th scope="col" class="amount">${label}</th>`)}
              ${bar.bare ? html`<td class="spare" />` : html`<th scope="col" class="spare yield" colspan="2">${bar.label}</th>`}
            </tr>
          </thead>
          <tbody>
            ${shown.map(row)}
          </tbody>
        </table>
      <//>
      ${!found.length && html`<${Placeholder}>${query ? "Nothing matches." : "None yet."}<//>`}
      ${more}
    <//>
  `;
}
