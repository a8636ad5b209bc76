// The one module that knows where the libraries are.
import { h } from "preact";
import "../vendor/d3/d3.min.js";
import htm from "../vendor/htm/htm.mjs";

export { render } from "preact";
export * from "../vendor/preact/hooks.mjs";
export const html = htm.bind(h);
export const d3 = globalThis.d3;
