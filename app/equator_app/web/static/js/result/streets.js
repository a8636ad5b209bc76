// A network's answer: on the map, and as lists that say the same in words.
import { Bars } from "../charts/bars.js";
import { Section } from "../controls.js";
import { rows } from "../game.js";
import { d3, html, useMemo, useState } from "../lib.js";
import { MapView, placesOf, targetLabel } from "../map/map.js";
import { boxOf } from "../map/network.js";
import { figure, percent } from "../words.js";

/** A job's `stage` and `panel` for a network, and `describe(id)` for one of its edges. */
export function useStreetResult(game, network, result, shares, action) {
  const [focus, setFocus] = useState(null);
  const [showRoute, setShowRoute] = useState(true);
  const scene = useMemo(
    () => network && sceneOf(game, network, result?.worst_case, shares ?? [], action ?? []),
    [network, result, shares, action],
  );
  if (!network) return null;

  const show = (points) => () => setFocus(boxOf(points));
  function describeEdge(edge) {
    const [label, note] = network.edgeName(edge);
    return { label, note, onClick: show(network.lines[edge]) };
  }
  const guardBar = ({ edge, share }) => ({
    ...describeEdge(edge),
    value: share,
    text: percent(share),
  });
  const routed = showRoute && scene.route.length > 0;
  const legend = [
    result && ["guards", "Guarded: wider is more often"],
    action && ["checkpoint", "Today's checkpoint"],
    routed && ["route", "Attacker's best route"],
    ["source", "Source"],
    result ? ["risk", "Target: risk left of its value"] : ["target", "Target and its value"],
  ].filter(Boolean);
  const stage = html`
    <${MapView}
      network=${network}
      scene=${routed ? scene : { ...scene, route: [] }}
      legend=${legend}
      opening=${surroundings(network, scene)}
      focus=${focus}
    >
      ${
        scene.route.length > 0 &&
        html`
          <label class="check">
            <input
              type="checkbox"
              checked=${showRoute}
              onChange=${() => setShowRoute(!showRoute)}
            />
            Attacker's route
          </label>
        `
      }
    <//>
  `;
  const risks = d3.sort(
    scene.targets,
    ({ risk = 0 }) => -risk.toPrecision(6),
    ({ value }) => -value,
  );
  const panel =
    result &&
    html`
      <${Section}
        title="Risk left at each target"
        hint="Its value, times the chance of getting through to it."
      >
        <${Bars}
          label="Risk at each target"
          look="threat"
          first=${6}
          rows=${risks.map(({ name, node, risk, value }) => ({
            label: name,
            value: risk,
            whole: value,
            text: `${figure(risk, Math.ceil)} of ${figure(value)}`,
            onClick: show([network.points[node]]),
          }))}
        />
      <//>
      <${Section} title="The attacker's best route">
        <${Route} network=${network} worst=${result.worst_case} scene=${scene} />
      <//>
      <${Section} title="How often each street is guarded">
        <${Bars} label="Guarded streets" max=${1} first=${6} rows=${scene.guards.map(guardBar)} />
        ${
          shares?.length === 0 &&
          html`
            <p class="placeholder">This strategy guards no street.</p>
          `
        }
      <//>
    `;
  return { stage, panel, describe: (id) => describeEdge(network.edgeIndex.get(id)) };
}

/** The sources and targets with a margin, since they may take up little of a city. */
function surroundings(network, { sources, targets }) {
  if (network.edges.length < 1000) return network.box;
  const box = boxOf([...sources, ...targets].map(({ node }) => network.points[node]));
  const margin = Math.max(box[2] - box[0], box[3] - box[1]) / 4;
  return box.map((side, i) =>
    i < 2 ? Math.max(side - margin, network.box[i]) : Math.min(side + margin, network.box[i]),
  );
}

function sceneOf(game, network, worst, shares, action) {
  const edgeOf = (id) => network.edgeIndex.get(id);
  const { sources, targets } = placesOf(game, network);
  const given = rows(game, "targets");
  const atRisk = worst?.targets.map(({ node: id, value, risk }, i) => {
    const node = network.locate(id);
    const name = given[i]?.name ?? network.nodeName(node);
    const label = targetLabel(name, figure(risk, Math.ceil));
    return { node, name, label, value, risk, share: value ? risk / value : 0 };
  });
  return {
    sources,
    targets: atRisk?.filter(({ node }) => node !== undefined) ?? targets,
    guards: shares.map(({ id, marginal }) => ({ edge: edgeOf(id), share: marginal })),
    route: (worst?.edges ?? []).map(edgeOf),
    checkpoints: action.map(({ id }) => edgeOf(id)),
  };
}

function Route({ network, worst, scene }) {
  if (worst.target == null)
    return html`
      <p>No target can be reached from a source.</p>
    `;
  const from = network.nodeName(network.locate(worst.source));
  const to = scene.targets.find(({ node }) => node === network.locate(worst.target)).name;
  const streets = [...new Set(scene.route.map((edge) => network.edges[edge].name))].filter(Boolean);
  return html`
    <p>From ${from} to ${to}, and caught ${percent(worst.caught)} of the time.</p>
    ${
      streets.length > 0 &&
      html`
        <p class="hint">By ${streets.join(", ")}.</p>
      `
    }
  `;
}
