// Limits: groups of items that get at least, or at most, so many units in every plan drawn.
import { KINDS } from "../game/kinds.js";
import { orNothing, rows } from "../game/rows.js";
import { groupsOf, toggled, withGroup } from "../game/rules.js";
import { html } from "../lib.js";
import { Button, IconButton, useFirst } from "../ui/buttons.js";
import { NumberField } from "../ui/fields.js";
import { Finder, fold, matcher } from "../ui/finder.js";
import { Part } from "../ui/layout.js";
import { count } from "../words.js";
import { Chips, ToolButton } from "./parts.js";

/**
 * `find(query)` gives matches with `ids`, and `list(ids)` rows with `ids` and a `label`.
 * The groups that the user's files named can be found too.
 */
export function Groups({ editor, groups = groupsOf(editor.game), find, list }) {
  const { game, change, network, setTool } = editor;
  const { item, resource } = KINDS[game.kind];
  const [shown, more] = useFirst(groups, 6);
  function findWithGroups(query) {
    const known = Object.entries(editor.job.groups ?? {})
      .filter(([name]) => !network && matcher(query)(fold(name)))
      .map(([label, ids]) => ({ label, ids, note: `a group of ${count(ids.length, item)}` }));
    return [...known.slice(0, 3), ...find(query)];
  }
  function add() {
    const limits = rows(game, "limits");
    change({ limits: [...limits, { items: [], name: `Group ${groups.length + 1}` }] });
    if (network) setTool({ name: "member", index: limits.length });
  }
  return html`
    <${Part}
      title="Groups"
      hint="At least, or at most, so many ${resource}s in a ${network ? "district" : "group"}."
    >
      ${shown.map(
        (group) => html`
          <${Group}
            key=${group.index}
            editor=${editor}
            ...${group}
            find=${findWithGroups}
            list=${list}
          />
        `,
      )}
      ${more}
      <div class="row"><${Button} icon="plus" onClick=${add}>Add a group<//></div>
    <//>
  `;
}

function Group({ editor, limit, index, find, list }) {
  const { game, change, network, setTool } = editor;
  const name = limit.name || "Unnamed group";
  const set = (fields) => change(withGroup(game, index, fields));
  const put = (ids, wanted) => set({ items: [...toggled(limit.items, ids, wanted)] });
  function remove() {
    setTool(null);
    change({ limits: orNothing(rows(game, "limits").toSpliced(index, 1)) });
  }
  const chips = list(limit.items).map(({ ids, label }) => ({ id: ids, label }));
  return html`
    <div class="tile" role="group" aria-label=${name}>
      <div class="row">
        <input
          class="quiet grow title"
          aria-label="Name of the group"
          placeholder=${name}
          value=${limit.name ?? ""}
          onInput=${({ target }) => set({ name: target.value })}
        />
        <${IconButton} icon="close" label="Remove ${name}" onClick=${remove} />
      </div>
      <div class="pair">
        <${NumberField}
          wide
          label="At least"
          whole
          placeholder="0"
          value=${limit.min}
          onChange=${(min) => set({ min })}
        />
        <${NumberField}
          wide
          label="At most"
          whole
          placeholder="any"
          value=${limit.max}
          onChange=${(max) => set({ max })}
        />
      </div>
      <${Chips} items=${chips} onRemove=${(ids) => put(ids, false)} />
      <${Finder}
        label="Add ${network ? "a street" : `${KINDS[game.kind].item}s`} by name"
        find=${find}
        onFound=${({ ids }) => put(ids, true)}
      />
      ${
        network &&
        html`
          <div class="row">
            <${ToolButton} editor=${editor} name="member" index=${index}>Click streets<//>
            ${
              !network.laidOut &&
              html`
                <${ToolButton} editor=${editor} name="district" index=${index} icon="draw"
                  >Draw a district<//
                >
              `
            }
          </div>
        `
      }
    </div>
  `;
}
