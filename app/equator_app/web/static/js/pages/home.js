import { Drafts } from "../drafts/list.js";
import { KINDS } from "../game/kinds.js";
import { useTitle } from "../hooks.js";
import { openFiles } from "../import/upload.js";
import { html } from "../lib.js";
import { FileButton } from "../ui/buttons.js";

const EXAMPLES = [
  {
    name: "river-town",
    kind: "network",
    title: "River town",
    text: "Roster checkpoints that catch 7 in 10, against an attacker who knows your habits.",
  },
  {
    name: "media-plan",
    kind: "budget",
    title: "Media plan",
    text: "Spend a sum on channels at their prices, when audience forecasts may be wrong.",
  },
  {
    name: "wildfire-watch",
    kind: "coverage",
    title: "Wildfire watch",
    text: "Choose which lookouts to staff, without knowing where the wind will dry the forest.",
  },
  {
    name: "water-sensors",
    kind: "impact",
    title: "Water sensors",
    text: "Add sensors to those in the ground, so that a spill anywhere is noticed early.",
  },
];

// Each kind in a small drawing: what is given in grey, the plan in blue, the threat in orange.
const SKETCHES = {
  network: {
    given:
      "M20 22q50-14 100-4t100-4M20 44q50-14 100-4t100-4M20 76q50-14 100-4t100-4" +
      "M20 98q50-14 100-4t100-4M45 16v76M82 14v22M82 68v22M120 18v76M158 22v22M158 76v22M195 20v76",
    plan: "M45 44v20M120 46v20M195 48v20",
    threat: "M82 90V68q19 0 38 4V40q19 4 38 4V28",
  },
  budget: {
    given: "M40 14v84M40 24h160M40 45h160M40 66h160M40 87h160",
    plan: "M44 24h130M44 45h92M44 66h64M44 87h28",
    threat: "M150 10v92",
  },
  coverage: {
    given: [60, 120, 180]
      .map((x, i) => `M${x - 38} ${48 + (i % 2) * 16}a38 38 0 1 0 0-.1`)
      .join(""),
    plan: "M59 48h2M119 64h2M179 48h2",
    threat: "M150 104q34-4 44-22t30-20",
  },
  impact: {
    given: "M20 56h50l30-30h120M70 56h150M70 56l30 30h120M140 26l16-16h40M150 86l16 16h40",
    plan: "M139 26h2M179 56h2M149 86h2",
    threat: "M20 56h50l30 30h42",
  },
};

const Sketch = ({ kind }) => html`
  <svg class="sketch" viewBox="0 0 240 112" aria-hidden="true">
    ${Object.entries(SKETCHES[kind]).map(([part, path]) => html`<path class=${part} d=${path} />`)}
  </svg>
`;

export function Home() {
  useTitle("");
  return html`
    <div class="page">
      <header class="hero">
        <h1>Plans that hold up in the worst case</h1>
        <p>
          Equator places checkpoints, sensors or a budget within your rules, proves what the plan
          secures, and gives you a roster or a workbook to hand out.
        </p>
      </header>
      <${Drafts} />
      <section class="stack" aria-labelledby="own">
        <h2 id="own">Start from your files</h2>
        <div class="drop">
          <strong>Drop your files here</strong>
          <p class="hint">
            A street map (OpenStreetMap, Shapefile, GeoPackage, KML, GeoJSON, GraphML), a workbook
            or CSV table, or an impact file. They go to this service and nowhere else.
          </p>
          <${FileButton} look="primary" onFiles=${openFiles}>Choose files<//>
        </div>
      </section>
      <section class="stack" aria-labelledby="examples">
        <h2 id="examples">Or try an example</h2>
        <ul class="examples">
          ${EXAMPLES.map(
            ({ name, kind, title, text }) => html`
              <li>
                <a href="#/examples/${name}">
                  <${Sketch} kind=${kind} />
                  <div>
                    <span class="eyebrow">${KINDS[kind].title}</span>
                    <h3>${title}</h3>
                    <p class="hint">${text}</p>
                  </div>
                </a>
              </li>
            `,
          )}
        </ul>
      </section>
    </div>
  `;
}
