// What a strategy secures and what none can beat, as two lines with the gap shaded between them.
import { useWidth } from "../hooks.js";
import { d3, html, useRef } from "../lib.js";
import { figure } from "../words.js";

/**
 * A point is `{ x, value, bound }`. With `current`, x is a budget and the point there is marked;
 * without, x is time and each figure holds until the next.
 */
export function Lines({ label, axis, points, current, height = 170 }) {
  const frame = useRef();
  const width = useWidth(frame);
  const counted = current !== undefined;
  const [low, high] = d3.extent(points.flatMap((point) => [point.value, point.bound]));
  const slack = low === high ? Math.abs(low) / 10 || 1 : 0;
  const y = d3.scaleLinear([low - slack, high + slack], [height - 38, 8]).nice(4);
  const yText = y.tickFormat(4, ",~f");
  const left = 12 + 7 * d3.max(y.ticks(4), (tick) => yText(tick).length);
  const [start, end] = d3.extent(points, (point) => point.x);
  const x = d3.scaleLinear([counted ? start : 0, end], [left + 8, width - 24]);
  const whole = counted && points.every((point) => Number.isInteger(point.x));
  // D3 may give half as many ticks again as it is asked for.
  const tickWidth = Math.max(70, 14 * d3.format(",.0f")(end).length);
  const xTicks = x
    .ticks(Math.max(2, (width - left) / tickWidth))
    .filter((tick) => !whole || Number.isInteger(tick));

  const curve = counted ? d3.curveLinear : d3.curveStepAfter;
  const across = (point) => x(point.x);
  const up = (field) => (point) => y(point[field]);
  const having = (...fields) => points.filter((point) => fields.every((f) => point[f] != null));
  const line = (field) => d3.line(across, up(field)).curve(curve)(having(field));
  const band = d3.area(across, up("bound"), up("value")).curve(curve)(having("value", "bound"));
  const dots = having("value").slice(counted ? 0 : -1);
  return html`
    <div class="lines" ref=${frame}>
      <svg width=${width} height=${height} role="img" aria-label=${label}>
        ${
          width > 0 &&
          html`
            ${y.ticks(4).map(
              (tick) => html`
                <line class="grid" x1=${left} x2=${width} y1=${y(tick)} y2=${y(tick)} />
                <text x=${left - 6} y=${y(tick) + 4} text-anchor="end">${yText(tick)}</text>
              `,
            )}
            ${xTicks.map(
              (tick) => html`
                <text x=${x(tick)} y=${height - 20} text-anchor="middle">${figure(tick)}</text>
              `,
            )}
            <text x=${(left + width) / 2} y=${height - 3} text-anchor="middle">${axis}</text>
            <path class="band" d=${band} />
            <path class="value" d=${line("value")} />
            <path class="bound" d=${line("bound")} />
            ${dots.map(
              (point) => html`
                <circle
                  class=${counted && point.x !== current ? "dot" : "dot current"}
                  cx=${x(point.x)}
                  cy=${y(point.value)}
                  r="4"
                />
              `,
            )}
          `
        }
      </svg>
      <ul class="legend">
        <li>
          <i class="key line" />
          Secured
        </li>
        <li>
          <i class="key line dotted" />
          Best possible
        </li>
      </ul>
    </div>
  `;
}
