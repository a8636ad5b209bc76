// Lists of posts, which are streets or junctions: banned, fixed, or held today.
import { bannedOf, requiredOf, todayOf, withToday } from "../../game/rules.js";
import { d3, html } from "../../lib.js";
import { junctionsOf } from "../../map/features.js";
import { edgesNamed, findJunctions, findStreets, findStretches } from "../../map/search.js";
import { IconButton, Link, useFirst } from "../../ui/buttons.js";
import { Finder } from "../../ui/finder.js";
import { Part } from "../../ui/layout.js";
import { count } from "../../words.js";
import { ban, fix } from "./tools.js";

/** Matches with `ids`. With `whole`, a street can be taken from end to end. */
export function findPosts({ game, network }, query, whole) {
  const idAt = new Map(Array.from(junctionsOf(game, network), ([id, node]) => [node, id]));
  const junctions = idAt.size ? findJunctions(network, query, (node) => idAt.has(node)) : [];
  const streets = [...(whole ? findStreets(network, query) : []), ...findStretches(network, query)];
  return [
    ...streets.map((match) => ({
      ...match,
      ids: match.edges?.map((edge) => network.edgeIds[edge]),
    })),
    ...junctions.map(({ node, label }) => ({ label, note: "junction", ids: [idAt.get(node)] })),
  ];
}

/** Posts as rows `{ ids, label, note }`. Several stretches of one street make one row. */
export function byStreet({ network, post }, ids) {
  const posts = Array.from(ids, (id) => post(`${id}`));
  return d3
    .groups(posts, (each) => network.edges[each.edge]?.name ?? each)
    .map(([name, same]) => {
      const all = edgesNamed(network, name);
      const whole = same.length === all.length;
      const stretches = count(same.length, "stretch", "stretches");
      const note = same.length === 1 ? same[0].note : whole ? "the whole street" : stretches;
      const rest = whole ? [] : all.map((edge) => network.edgeIds[edge]);
      return { ids: same.map(({ id }) => id), label: same[0].label, note, rest };
    });
}

export function PostName({ editor, ids, label, note }) {
  const points = () => ids.map(editor.post).flatMap(({ at, line }) => line ?? (at ? [at] : []));
  return html`
    <span class="grow">
      <${Link} plain onClick=${() => editor.show(points())}>${label}<//>${" "}<small>${note}</small>
    </span>
  `;
}

function Posts({ editor, symbol, posts, label, whole, set, extra }) {
  const [shown, more] = useFirst(posts, 8);
  const row = (post) => html`
    <li>
      <i class="key ${symbol}" /><${PostName} editor=${editor} ...${post} />${extra?.(post)}
      <${IconButton}
        icon="close"
        label="Remove ${post.label}"
        onClick=${() => set(post.ids, false)}
      />
    </li>
  `;
  return html`
    ${
      shown.length > 0 &&
      html`<ul class="list">
        ${shown.map(row)}
      </ul>`
    }${more}
    <${Finder}
      label=${label}
      find=${(query) => findPosts(editor, query, whole)}
      onFound=${({ ids }) => set(ids, true)}
    />
  `;
}

const singly = (editor, ids) => Array.from(ids, (id) => ({ ...editor.post(id), ids: [id] }));

export function BannedPosts({ editor }) {
  const extra = ({ rest, label }) =>
    rest.length > 0 &&
    html`<${Link} aria-label="Ban all of ${label}" onClick=${() => ban(editor, rest, true)}
      >Ban all<//
    >`;
  return html`
    <${Part} title="Banned" hint="No checkpoint may stand here. Attackers can still pass.">
      <${Posts}
        editor=${editor}
        symbol="banned"
        label="Ban a street by name"
        whole
        extra=${extra}
        posts=${byStreet(editor, bannedOf(editor.game))}
        set=${(ids, on) => ban(editor, ids, on)}
      />
    <//>
  `;
}

export const FixedPosts = ({ editor }) => html`
  <${Part} title="Fixed posts" hint="Held on every shift. Each takes one of your checkpoints.">
    <${Posts}
      editor=${editor}
      symbol="fixed"
      label="Fix a post by street and cross street"
      posts=${singly(editor, requiredOf(editor.game).keys())}
      set=${([id], on) => fix(editor, id, on)}
    />
  <//>
`;

export const TodaysPosts = ({ editor }) => html`
  <${Posts}
    editor=${editor}
    symbol="today"
    label="Add a post by street and cross street"
    posts=${singly(editor, todayOf(editor.job).keys())}
    set=${([id], on) => editor.edit(withToday(editor.job, id, +on))}
  />
`;
