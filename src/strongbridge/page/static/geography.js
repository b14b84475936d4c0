// What lies under the streets of a map: water, woods, railways, and closed areas.

// The ink of each layer, from the bottom up, and the width and dashes of its lines.
const LAYERS = [
  ["woods", "woods", 0],
  ["streams", "water", 1],
  ["rivers", "water", 2.5],
  ["water", "water", 1],
  ["railways", "railway", 1.4, [7, 4]],
].map(([name, ...style]) => [shapesOf(DATA.geography[name]), ...style]);

/** Returns the shapes that geography.py packs. One that does not close is no area. */
function shapesOf(packed = []) {
  return packed.map((rings) => {
    const lines = rings.map((steps) => {
      const at = [0, 0];
      return steps.map((step, i) => (at[i % 2] += step));
    });
    const [first] = lines;
    const isArea = first[0] === first.at(-2) && first[1] === first.at(-1);
    return { lines, isArea, box: boxOf(first) };
  });
}

/** Paints the ground, and all the layers on it. */
function paintGeography(pen) {
  pen.cover("ground");
  for (const layer of LAYERS) paintShapes(pen, ...layer);
}

/** Paints those of some shapes that are in view. Dashed ones are never filled. */
function paintShapes(pen, shapes, ink, width, dashes, opacity) {
  const seen = boxInView(pen.view);
  for (const { lines, isArea } of shapes.filter(({ box }) => meets(box, seen))) {
    pen.trace(lines);
    if (isArea && !dashes) pen.fill(ink, opacity);
    if (width) pen.stroke(ink, width, dashes);
  }
}
