// The plain streets. A view is `{ k, x, y, width, height }`: a world point p shows at k p + (x, y).
//
// Few enough streets are stroked afresh in every frame. More are stroked into a picture, a little
// in each frame, while the last finished picture is stretched to fit: so no frame is ever long.

const FRESH_UP_TO = 2500;
const MILLISECONDS_A_FRAME = 7;
const SETTLE_MILLISECONDS = 120;
// A rasterizer is much slower on one huge path than on many small ones.
const EDGES_A_PATH = 100;

export function trace(pen, line, { k, x, y }) {
  pen.moveTo(k * line[0][0] + x, k * line[0][1] + y);
  for (let i = 1; i < line.length; i++) pen.lineTo(k * line[i][0] + x, k * line[i][1] + y);
}

export function edgesInView({ boxes }, { k, x, y, width, height }) {
  const [left, top, right, bottom] = [-x / k, -y / k, (width - x) / k, (height - y) / k];
  const edges = [];
  for (let i = 0; i < boxes.length; i += 4) {
    if (
      boxes[i] <= right &&
      boxes[i + 1] <= bottom &&
      boxes[i + 2] >= left &&
      boxes[i + 3] >= top
    ) {
      edges.push(i / 4);
    }
  }
  return edges;
}

export class Streets {
  /** `whole` is the picture with the most streets, which fills in around the `latest`. */
  #whole;
  #latest;
  #next;
  #view;
  #movedAt = 0;

  constructor(network, colours) {
    this.network = network;
    this.colours = colours;
  }

  /** Returns whether the streets are sharp; if not, paint again in the next frame. */
  paint(pen, view, edges) {
    if (edges.length <= FRESH_UP_TO) {
      this.#stroke(pen, view, edges, edges.length);
      return true;
    }
    if (view !== this.#view) [this.#view, this.#movedAt] = [view, performance.now()];
    const settled = performance.now() - this.#movedAt > SETTLE_MILLISECONDS;
    if (this.#latest?.view !== view && (settled || !this.#latest)) this.#advance(view, edges);
    const sharp = this.#latest?.view === view;
    for (const picture of new Set([!sharp && this.#whole, this.#latest ?? this.#next])) {
      if (picture) stretch(pen, picture, view);
    }
    return sharp;
  }

  #advance(view, edges) {
    if (this.#next?.view !== view) {
      const size = (length) => Math.ceil(length * devicePixelRatio);
      const canvas = new OffscreenCanvas(size(view.width), size(view.height));
      // In memory rather than on the GPU, where a stroke's cost would not show on our clock.
      const pen = canvas.getContext("2d", { willReadFrequently: true });
      pen.scale(devicePixelRatio, devicePixelRatio);
      pen.fillStyle = this.colours.land;
      pen.fillRect(0, 0, view.width + 1, view.height + 1);
      this.#next = { view, canvas, pen, edges, done: 0 };
    }
    const picture = this.#next;
    const deadline = performance.now() + MILLISECONDS_A_FRAME;
    while (picture.done < edges.length && performance.now() < deadline) {
      const batch = edges.slice(picture.done, (picture.done += 5 * EDGES_A_PATH));
      this.#stroke(picture.pen, view, batch, edges.length);
      picture.pen.getImageData(0, 0, 1, 1); // Strokes are deferred until something reads them.
    }
    if (picture.done < edges.length) return;
    [this.#latest, this.#next] = [picture, undefined];
    if (edges.length >= (this.#whole?.edges.length ?? 0)) this.#whole = picture;
  }

  #stroke(pen, view, edges, crowd) {
    const room = Math.sqrt((view.width * view.height) / crowd);
    pen.lineWidth = Math.min(3, Math.max(0.8, room / 18));
    pen.strokeStyle = this.colours.street;
    for (let start = 0; start < edges.length; start += EDGES_A_PATH) {
      pen.beginPath();
      for (const edge of edges.slice(start, start + EDGES_A_PATH)) {
        trace(pen, this.network.lines[edge], view);
      }
      pen.stroke();
    }
  }
}

function stretch(pen, { canvas, view: old }, view) {
  const scale = view.k / old.k;
  const size = (pixels) => (scale * pixels) / devicePixelRatio;
  const [left, top] = [view.x - scale * old.x, view.y - scale * old.y];
  pen.drawImage(canvas, left, top, size(canvas.width), size(canvas.height));
}
