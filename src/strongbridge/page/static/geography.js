// Water, woods and railways, which lie under a map, and the areas that are closed.

// The colour of each layer, from the bottom up, and the width and dashes of its lines.
const LAYERS = {
  woods: ["woods", 0],
  streams: ["water", 1],
  rivers: ["water", 2.5],
  water: ["water", 1],
  railways: ["railway", 1.4, [7, 4]],
};

/** The shapes that geography.py packs. A line that does not close is not filled. */
function unpacked(shapes = []) {
  return shapes.map((rings) => {
    const lines = rings.map((steps) => {
      const at = [0, 0];
      return steps.map((step, i) => (at[i % 2] += step));
    });
    const [first] = lines;
    const isArea = first[0] === first.at(-2) && first[1] === first.at(-1);
    return { lines, isArea, box: boxOf(first) };
  });
}

class Geography {
  constructor({ places = [], ...layers } = {}) {
    this.places = places;
    this.layers = Object.entries(LAYERS)
      .map(([name, pen]) => [unpacked(layers[name]), ...pen])
      .filter(([shapes]) => shapes.length);
    this.kept = document.createElement("canvas");
  }

  /** Keeps its last picture, since most answers leave the view where it is. */
  paint(painter) {
    const { context, view, colour } = painter;
    if (!this.layers.length) return;
    const ratio = context.canvas.width / view.width;
    const key = JSON.stringify([view, ratio, colour.ground]);
    if (key !== this.key) {
      const pen = painter.on(blank(this.kept, view, ratio), view);
      pen.paintGround("ground");
      for (const layer of this.layers) paintShapes(pen, ...layer);
    }
    this.key = key;
    context.drawImage(this.kept, 0, 0, view.width, view.height);
  }
}

function paintShapes(pen, shapes, ink, width, dashes = [], opacity = 1) {
  const { context, view } = pen;
  const seen = boxInView(view);
  context.save();
  context.fillStyle = context.strokeStyle = pen.colour[ink];
  context.lineWidth = width;
  context.setLineDash(dashes);
  for (const { lines, isArea, box } of shapes) {
    if (!meets(box, seen)) continue;
    context.beginPath();
    for (const line of lines) pen.trace(line);
    context.globalAlpha = opacity;
    if (isArea && !dashes.length) context.fill("evenodd");
    context.globalAlpha = 1;
    if (width) context.stroke();
  }
  context.restore();
}
