// What a click on the editor's map does. A tool has `aim(editor, under)`, as MapView wants it,
// or `shape(editor, corners)`, which takes a finished drawing of at least `corners` corners.
import { orNothing, rows } from "../../game/rows.js";
import { bannedOf, requiredOf, todayOf, toggled, withBanned } from "../../game/rules.js";
import { withGroup, withRequired, withToday } from "../../game/rules.js";
import { d3 } from "../../lib.js";
import { junctionId } from "../../map/features.js";
import { nodeName, pointName } from "../../map/names.js";

const FIRST_VALUE = 100;
// How far from the pointer a click reaches, in pixels.
const [STREET_REACH, NODE_REACH, JUNCTION_REACH] = [14, 32, 8];
// A click this many metres from a junction means the junction.
const AT_JUNCTION = 15;

/** Add a source or a target, and open its row. Unless `quietly`, its name is ready to be typed. */
export function addPlace({ game, change, select }, role, place, quietly) {
  const places = rows(game, role);
  if (role === "targets") place.value = places.length ? (places.at(-1).value ?? 1) : FIRST_VALUE;
  const snap = place.node === undefined ? (game.snap ?? "street") : game.snap;
  change({ [role]: [...places, place], snap });
  select({ role, index: places.length, naming: !quietly });
}

/** The place for a junction or a world point, under a name to begin with. */
export function placeAt(network, { node, point }) {
  if (node !== undefined) return { node: network.ids[node], name: nodeName(network, node) };
  const [x, y] = network.unproject(point);
  return { x, y, name: pointName(network, point) };
}

const placing = (role) => (editor, under) => {
  const { network, select } = editor;
  const { point, pixel, mark } = under;
  if (mark?.index !== undefined) {
    const act = () => select({ role: `${mark.shape}s`, index: mark.index, open: true });
    return { title: mark.title, at: mark.at, act };
  }
  const near = Math.min(JUNCTION_REACH * pixel, AT_JUNCTION / (network.metresPerUnit ?? 0));
  const node = network.nearest(point, network.laidOut ? NODE_REACH * pixel : near);
  if (network.laidOut && node === undefined) return null;
  // A finger or the keyboard would lose its place on the map if a field took the focus.
  const act = ({ pointerType }) =>
    addPlace(editor, role, placeAt(network, { node, point }), pointerType !== "mouse");
  return node === undefined ? { act } : { ...aimAtNode(network, node), act };
};

const aimAtNode = (network, node) => ({ title: nodeName(network, node), at: network.points[node] });

const onJunction =
  (act) =>
  (editor, { point, pixel }) => {
    const node = editor.network.nearest(point, NODE_REACH * pixel);
    if (node === undefined) return null;
    return { ...aimAtNode(editor.network, node), act: () => act(editor, node) };
  };

/** For a tool that takes a post: a mark, a junction that can hold a checkpoint, or a street. */
const onPost =
  (act) =>
  (editor, { point, pixel, mark }) => {
    const { game, network } = editor;
    const node = network.ids[network.nearest(point, JUNCTION_REACH * pixel)];
    const junction = rows(game, "junctions").find((row) => `${row.node}` === node);
    const edge = network.edgeIds[network.nearestEdge(point, STREET_REACH * pixel)];
    const id = mark?.id ?? (junction ? junctionId(junction) : edge);
    if (id === undefined) return null;
    const { label, note, at, line } = editor.post(id);
    return { title: label, detail: note, at, line, act: () => act(editor, id) };
  };

/** A post cannot be both banned and fixed, so each takes the other away. */
export function ban({ game, change, tool, setTool }, ids, banned) {
  // Bans are among the limits, so a group that is being clicked together may change its place.
  if (tool?.index !== undefined) setTool(null);
  const required = banned
    ? orNothing([...toggled(game.required ?? [], ids, false)])
    : game.required;
  change({ ...withBanned(game, ids, banned), required });
}

export function fix({ game, change }, id, fixed) {
  change({ ...(fixed && withBanned(game, [id], false)), ...withRequired(game, id, +fixed) });
}

export function addGate({ game, network, change }, { role, index }, node) {
  const { node: only, x, y, radius: _, ...place } = rows(game, role)[index];
  const first =
    only ?? (x == null ? undefined : network.ids[network.nearest(network.project([x, y]))]);
  const id = network.ids[node];
  const had = (place.nodes ?? [first]).map(String);
  const nodes = [...toggled(had, [id], had.length === 1 || !had.includes(id))];
  change({ [role]: rows(game, role).with(index, { ...place, nodes }) });
}

export function toggleJunction({ game, network, change }, node) {
  const all = rows(game, "junctions");
  const others = all.filter((row) => `${row.node}` !== network.ids[node]);
  const added = [...all, { node: network.ids[node] }];
  change({ junctions: others.length < all.length ? orNothing(others) : added });
}

function geometryOf(network, corners) {
  const line = corners.map(network.unproject);
  if (line.length === 2) return { type: "LineString", coordinates: line };
  return { type: "Polygon", coordinates: [[...line, line[0]]] };
}

const addArea = (role) => (editor, corners) => {
  const name = pointName(editor.network, corners[0]);
  addPlace(editor, role, { area: geometryOf(editor.network, corners), name });
};

function setEdge({ game, network, change }, corners) {
  const edge = { outside: geometryOf(network, corners), name: "outside the city" };
  const others = rows(game, "sources").filter((source) => !source.outside);
  change({ sources: [...others, edge], snap: game.snap ?? "street" });
}

function addDistrict({ game, network, change, tool, post }, corners) {
  const inside = network.edgeIds.filter((_, edge) =>
    d3.polygonContains(corners, network.middle(edge)),
  );
  const junctions = rows(game, "junctions")
    .map(junctionId)
    .filter((id) => d3.polygonContains(corners, post(id).at));
  const { items } = rows(game, "limits")[tool.index];
  change(
    withGroup(game, tool.index, { items: [...toggled(items, [...inside, ...junctions], true)] }),
  );
}

function toggleInGroup({ game, change, tool }, id) {
  const items = rows(game, "limits")[tool.index].items.map(String);
  change(withGroup(game, tool.index, { items: [...toggled(items, [id], !items.includes(id))] }));
}

/** The tool that comes with opening a step, if any. */
export function firstTool(step, game, network) {
  const points = network?.laidOut || rows(game, "sources").some((source) => !source.outside);
  const sources = points ? "source" : "outside";
  const name = { targets: "target", sources, rules: "banned", compare: "today" }[step];
  return network && name && { name };
}

/** Those with a `title` are in the toolbar, and open their `step`. Others start from a step. */
export const TOOLS = {
  target: {
    title: "Target",
    step: "targets",
    hint: "Click where a target is.",
    aim: placing("targets"),
  },
  area: {
    title: "Target area",
    step: "targets",
    hint: "Click each corner of the target. Two make a line.",
    corners: 2,
    shape: addArea("targets"),
  },
  source: {
    title: "Start",
    step: "sources",
    hint: "Click where an attacker may start.",
    aim: placing("sources"),
  },
  outside: {
    title: "City's edge",
    step: "sources",
    hint: "Click around the city. Attackers come from outside.",
    corners: 3,
    shape: setEdge,
  },
  banned: {
    title: "Ban",
    step: "rules",
    hint: "Click a street where no checkpoint may stand.",
    aim: onPost((editor, id) => ban(editor, [id], !bannedOf(editor.game).has(id))),
  },
  fixed: {
    title: "Fix a post",
    step: "rules",
    hint: "Click a street that always has a checkpoint.",
    aim: onPost((editor, id) => fix(editor, id, !requiredOf(editor.game).has(id))),
  },
  today: {
    title: "Today's posts",
    step: "compare",
    hint: "Click each street that has a checkpoint today.",
    aim: onPost(({ job, edit }, id) => edit(withToday(job, id, +!todayOf(job)?.has(id)))),
  },
  sourceArea: {
    hint: "Click each corner of the area where attackers may start.",
    corners: 2,
    shape: addArea("sources"),
  },
  gate: {
    hint: "Click each junction that is a gate.",
    aim: onJunction((editor, node) => addGate(editor, editor.tool, node)),
  },
  junction: {
    hint: "Click each junction that can hold a checkpoint.",
    aim: onJunction(toggleJunction),
  },
  single: {
    hint: "Click a street or a junction to set it apart.",
    aim: onPost(({ select }, id) => select({ post: id })),
  },
  member: { hint: "Click the streets of the group.", aim: onPost(toggleInGroup) },
  district: { hint: "Click around the group's streets.", corners: 3, shape: addDistrict },
};
