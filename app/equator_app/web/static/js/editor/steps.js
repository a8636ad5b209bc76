// The editor's steps for each kind of game, in order. A step is `{ title, summary, body }`.
import { KINDS } from "../game/kinds.js";
import { idsOf } from "../game/rows.js";
import { bannedOf, groupsOf, requiredOf } from "../game/rules.js";
import { html } from "../lib.js";
import { Check, Choice, NumberField } from "../ui/fields.js";
import { fold, matcher } from "../ui/finder.js";
import { capital, count, phrases } from "../words.js";
import { compareStep } from "./compare.js";
import { Groups } from "./groups.js";
import { Means, meansSummary } from "./means.js";
import { checkpointsStep } from "./network/checkpoints.js";
import { sourcesStep, targetsStep } from "./network/places.js";
import { BannedPosts, byStreet, findPosts, FixedPosts, TodaysPosts } from "./network/posts.js";
import { boundsOf, sharedGroups } from "./tables/bounds.js";
import { riskStep } from "./tables/risk.js";

export function stepsOf(editor) {
  const { game, network } = editor;
  const settings = settingsStep(editor);
  if (network) {
    return {
      targets: targetsStep(editor),
      sources: sourcesStep(editor),
      means: checkpointsStep(editor),
      rules: postRulesStep(editor),
      compare: compareStep(editor, html`<${TodaysPosts} editor=${editor} />`),
      settings,
    };
  }
  const { title, item } = KINDS[game.kind];
  const today = html`<p class="hint">
    Enter it under “Today” in the table of ${item}s, or load it.
  </p>`;
  return {
    means: {
      title: game.kind === "coverage" ? "Sites" : title,
      summary: meansSummary(game),
      body: html`<${Means} editor=${editor} />`,
    },
    risk: riskStep(editor),
    rules: itemRulesStep(editor),
    compare: compareStep(editor, today),
    settings,
  };
}

const some = (number, words) => number > 0 && `${number} ${words}`;

function postRulesStep(editor) {
  const { game, network } = editor;
  const groups = groupsOf(game).length;
  const streetOf = (id) => network.edges[network.edgeIndex.get(id)]?.name ?? id;
  const banned = new Set(Array.from(bannedOf(game), streetOf));
  const summary = phrases(
    some(banned.size, "banned"),
    some(requiredOf(game).size, "fixed"),
    groups > 0 && count(groups, "group"),
  );
  return {
    title: "Rules",
    summary: summary || "None",
    body: html`
      <${BannedPosts} editor=${editor} />
      <${FixedPosts} editor=${editor} />
      <${Groups}
        editor=${editor}
        find=${(query) => findPosts(editor, query, true)}
        list=${(ids) => byStreet(editor, ids)}
      />
    `,
  };
}

function itemRulesStep(editor) {
  const { game } = editor;
  const { item } = KINDS[game.kind];
  const { least, most } = boundsOf(game);
  const groups = sharedGroups(game);
  const budget = game.kind === "budget";
  const summary = phrases(
    some(least.size, budget ? "with a minimum" : game.kind === "impact" ? "installed" : "required"),
    some(most.size, budget ? "with a cap" : "banned"),
    groups.length > 0 && count(groups.length, "group"),
  );
  const list = (ids) => ids.map((id) => ({ ids: [`${id}`], label: `${id}` }));
  function find(query) {
    const matches = matcher(query);
    const found = idsOf(game)[0].filter((id) => matches(fold(id)));
    const all = { ids: found, label: `All ${found.length} that match` };
    const exact = found.filter((id) => fold(id) === fold(query.trim()));
    return [
      ...list([...new Set([...exact, ...found])].slice(0, 6)),
      ...(found.length > 1 ? [all] : []),
    ];
  }
  return {
    title: "Rules",
    summary: summary || "None",
    body: html`
      <p class="hint">Rules for one ${item} are in the table of ${item}s.</p>
      <${Groups} editor=${editor} groups=${groups} find=${find} list=${list} />
    `,
  };
}

const PAYOFFS = [
  ["loss", "Lose the least", "Guards the most valuable targets hardest."],
  ["interception", "Intercept the most", "Counts the value caught, so it favours cheap targets."],
];

function settingsStep({ job, game, network, edit, change }) {
  const { solver = {} } = job;
  const tune = (fields) => edit({ solver: { ...solver, ...fields } });
  const summary = phrases(
    `up to ${solver.time_limit ?? 30} s`,
    solver.max_actions > 1 && `${solver.max_actions} plans at most`,
    game.payoff === "interception" && "intercept the most",
  );
  return {
    title: "Settings",
    summary: capital(summary),
    body: html`
      <${NumberField}
        label="Time limit, in seconds"
        min="0.01"
        placeholder="30"
        value=${solver.time_limit}
        onChange=${(time_limit) => tune({ time_limit })}
      />
      <${NumberField}
        label="Most plans to mix"
        min="1"
        whole
        placeholder="any"
        hint="Fewer are easier to rehearse."
        value=${solver.max_actions}
        onChange=${(max_actions) => tune({ max_actions })}
      />
      ${
        network &&
        html`
          <${Choice}
            label="Aim"
            options=${PAYOFFS}
            value=${game.payoff ?? "loss"}
            onChange=${(payoff) => change({ payoff })}
          />
        `
      }
      ${
        network &&
        !network.laidOut &&
        html`
          <${Check}
            label="Places join the street where they lie"
            checked=${game.snap === "street"}
            hint="Otherwise each moves to the nearest junction."
            onChange=${(street) => change({ snap: street ? "street" : "node" })}
          />
        `
      }
    `,
  };
}
