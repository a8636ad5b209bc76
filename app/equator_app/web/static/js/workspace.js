// The frame of the editor and of a job: a column of words and controls beside the map or charts.
import { Loading, Problem } from "./controls.js";
import { html, useMemo } from "./lib.js";
import { Network } from "./map/network.js";

/** On a phone the order is `lead`, `stage`, then the children. */
export const Workspace = ({ lead, stage, footer, children }) => html`
  <div class="workspace">
    <div class="lead">${lead}</div>
    <div class="stage">${stage}</div>
    <div class="panel">${children}</div>
    ${
      footer &&
      html`
        <div class="footer">${footer}</div>
      `
    }
  </div>
`;

/** In place of a page whose data is on its way, or failed to come. */
export const Pending = ({ what, error, retry }) => html`
  <div class="page">
    ${
      error
        ? html`
            <${Problem} title="The ${what} could not be loaded" error=${error} retry=${retry} />
          `
        : html`
            <${Loading}>Loading the ${what}…<//>
          `
    }
  </div>
`;

export const useNetwork = (game) =>
  useMemo(() => (game.kind === "network" ? new Network(game) : null), [game.edges, game.nodes]);
