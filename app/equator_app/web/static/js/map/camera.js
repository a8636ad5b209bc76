// A canvas that shows a network, and pans and zooms by mouse, touch and key.
import { d3 } from "../lib.js";
import { paintScene } from "./scene.js";
import { edgesInView, Streets } from "./streets.js";

const COLOURS = ["land", "street", "guard", "faint", "threat", "ink", "muted", "surface"];
const dark = matchMedia("(prefers-color-scheme: dark)");
const still = matchMedia("(prefers-reduced-motion: reduce)");

export class Camera {
  scene = {};
  /** The scene's marks that are in view, each with the `spot` on the screen where it was drawn. */
  placed = [];
  #frame;
  /** The box to keep in view as the canvas is resized, until the user moves the map. */
  #resting;

  /** The first view is of the box `opening`, or else of everything. */
  constructor(canvas, network, opening, onMove) {
    this.#resting = opening ?? network.box;
    this.canvas = canvas;
    this.network = network;
    this.selection = d3.select(canvas);
    this.zoom = d3
      .zoom()
      .clickDistance(5)
      .on("zoom", ({ transform, sourceEvent }) => {
        if (sourceEvent) this.#resting = null;
        this.view = { ...this.view, ...transform };
        onMove();
        this.repaint();
      });
    // A double click would otherwise zoom as well as mark the map.
    this.selection.call(this.zoom).on("dblclick.zoom", null);
    this.observer = new ResizeObserver(() => this.#resize());
    this.observer.observe(canvas);
    dark.addEventListener("change", this.#restyle);
    this.#restyle();
    document.fonts.ready.then(() => this.repaint());
  }

  close() {
    this.observer.disconnect();
    dark.removeEventListener("change", this.#restyle);
    this.selection.interrupt().on(".zoom", null);
    this.view = undefined;
  }

  #restyle = () => {
    const style = getComputedStyle(document.documentElement);
    this.colours = Object.fromEntries(
      COLOURS.map((name) => [name, style.getPropertyValue(`--${name}`)]),
    );
    this.streets = new Streets(this.network, this.colours);
    this.repaint();
  };

  #resize() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!width || !height) return;
    this.canvas.width = Math.round(width * devicePixelRatio);
    this.canvas.height = Math.round(height * devicePixelRatio);
    this.view = { ...this.view, width, height };
    const whole = this.#framing(this.network.box);
    this.zoom.scaleExtent([
      whole.k / 2,
      whole.k * Math.max(12, Math.sqrt(this.network.ids.length)),
    ]);
    if (this.#resting) {
      const framed = this.#framing(this.#resting, 4 * whole.k);
      this.selection.interrupt().call(this.zoom.transform, framed);
    }
    // Resizing has blanked the canvas, and the next frame would be too late to hide that.
    this.#paint();
  }

  #framing([left, top, right, bottom], most = Infinity) {
    const { width, height } = this.view;
    const margin = Math.min(64, width / 14);
    const fits = Math.min(
      (width - 2 * margin) / (right - left),
      (height - 2 * margin) / (bottom - top),
    );
    // A single point fits at any scale.
    const k = [Math.min(most, fits), 1].find(Number.isFinite);
    return d3.zoomIdentity
      .translate(width / 2, height / 2)
      .scale(k)
      .translate(-(left + right) / 2, -(top + bottom) / 2);
  }

  #glide(move, ...values) {
    this.#resting = null;
    const selection = this.selection.interrupt();
    (still.matches ? selection : selection.transition().duration(300)).call(move, ...values);
  }

  /** Bring a box into view, with enough around it to tell where it is. */
  show(box) {
    // The map may have been hidden until this moment.
    this.#resize();
    this.#glide(this.zoom.transform, this.#framing(box, this.zoom.scaleExtent()[1] / 6));
  }

  fit() {
    this.#glide(this.zoom.transform, this.#framing(this.network.box));
    this.#resting = this.network.box;
  }

  zoomBy(factor) {
    this.#glide(this.zoom.scaleBy, factor);
  }

  panBy(right, down) {
    this.#resting = null;
    this.selection
      .interrupt()
      .call(this.zoom.translateBy, -right / this.view.k, -down / this.view.k);
  }

  toWorld([x, y]) {
    return [(x - this.view.x) / this.view.k, (y - this.view.y) / this.view.k];
  }

  repaint() {
    this.#frame ??= requestAnimationFrame(() => {
      this.#frame = undefined;
      this.#paint();
    });
  }

  #paint() {
    const { canvas, view, network, colours } = this;
    if (!view) return;
    const pen = canvas.getContext("2d");
    pen.reset();
    pen.scale(canvas.width / view.width, canvas.height / view.height);
    pen.fillStyle = colours.land;
    pen.fillRect(0, 0, view.width, view.height);
    const edges = edgesInView(network, view);
    const sharp = this.streets.paint(pen, view, edges);
    this.placed = paintScene(pen, view, network, this.scene, colours, edges);
    canvas.ariaBusy = String(!sharp);
    if (!sharp) this.repaint();
  }
}
