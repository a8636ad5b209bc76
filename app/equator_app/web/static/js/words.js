// Figures and phrases for what the user typed, and for a job that has no report yet.
// A result's own sentences and figures come from the service's report.

// Less than this is the arithmetic's noise, not a difference.
const NOISE = 1e-9;

/** Four significant digits, or the whole number if that is longer, as the report has them. */
export function figure(value, round = Math.round) {
  if (!value) return "0";
  const decimals = Math.min(20, Math.max(0, 3 - Math.floor(Math.log10(Math.abs(value)))));
  const scaled = value * 10 ** decimals;
  const whole = Math.abs(scaled - Math.round(scaled)) < NOISE * Math.abs(scaled);
  const rounded = (whole ? Math.round : round)(scaled) / 10 ** decimals;
  return rounded.toLocaleString("en", { maximumFractionDigits: decimals });
}

/** What a strategy secures, never rounded in its favour. */
export const secured = ({ value, sense }) =>
  figure(value, sense === "minimize" ? Math.ceil : Math.floor);

/** What no strategy beats, never rounded into a stronger claim. */
export const unbeaten = ({ bound, sense }) =>
  figure(bound, sense === "minimize" ? Math.floor : Math.ceil);

/** A figure that the user gave, in full. */
export const exact = (number) => number.toLocaleString("en", { maximumSignificantDigits: 12 });

export const percent = (share) => `${exact(100 * share)}%`;

export const count = (number, noun, plural = `${noun}s`) =>
  `${exact(number)} ${number === 1 ? noun : plural}`;

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** The parts that apply, as one line. */
export const phrases = (...parts) => parts.filter(Boolean).join(" · ");

export const when = (time) =>
  new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

export const jobTitle = (job) => job.name || `Untitled ${job.kind} job`;
