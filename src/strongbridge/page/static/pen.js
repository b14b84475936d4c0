// Drawing on a canvas, in CSS pixels and in the colours of the style.
//
// A *view* puts the point (x, y) of a figure in the middle of `width` by `height`
// pixels, at `scale` pixels to the unit. An *ink* is a colour of page.css, by its name.

const FONT = getComputedStyle(document.body).fontFamily;
/** The colour of each ink that has been asked for. A new theme clears it. */
const colours = new Map();

/** Returns an ink's colour in the present theme, which only an element can resolve. */
function colourOf(ink) {
  if (!colours.has(ink)) {
    part("canvas").style.color = `var(--${ink})`;
    colours.set(ink, getComputedStyle(part("canvas")).color);
  }
  return colours.get(ink);
}

/** Returns the view that shows all of a box, with a margin in pixels. */
function fitted([left, top, right, bottom], { width, height }, margin) {
  const across = (width - 2 * margin) / (right - left);
  const scale = Math.min(across, (height - 2 * margin) / (bottom - top));
  return { x: (left + right) / 2, y: (top + bottom) / 2, scale, width, height };
}

/** Returns the box that a view shows, with a rim that is a share of its size. */
function boxInView({ x, y, width, height, scale }, rim = 0) {
  const [across, down] = [width, height].map((side) => (side * (0.5 + rim)) / scale);
  return [x - across, y - down, x + across, y + down];
}

/** Draws on one canvas. Make a path of some shapes, and then `stroke` or `fill` it. */
class Pen {
  /** Gives the canvas the view's size, at `ratio` of its pixels to one of CSS. */
  constructor(canvas, view, ratio = devicePixelRatio) {
    const [width, height] = [view.width, view.height].map((n) => Math.round(n * ratio));
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    const context = canvas.getContext("2d");
    context.setTransform(width / view.width, 0, 0, height / view.height, 0, 0);
    Object.assign(context, { lineJoin: "round", textBaseline: "middle" });
    Object.assign(this, { canvas, context, ratio, view: { ...view } });
    const { x, y, scale } = view;
    const [left, top] = [view.width / 2 - x * scale, view.height / 2 - y * scale];
    this.toPixels = { scale, left, top };
  }

  /** Returns some points of the figure, in pixels. */
  pixels(points) {
    const { scale, left, top } = this.toPixels;
    return points.map((v, i) => v * scale + (i % 2 ? top : left));
  }

  pixelOf(dot) {
    return this.pixels([dot.x, dot.y]);
  }

  /** Makes the path of some lines, each a list of the figure's points by default. */
  trace(lines, { scale, left, top } = this.toPixels) {
    const { context } = this;
    context.beginPath();
    for (const points of lines) {
      context.moveTo(points[0] * scale + left, points[1] * scale + top);
      for (let i = 2; i < points.length; i += 2)
        context.lineTo(points[i] * scale + left, points[i + 1] * scale + top);
    }
    return this;
  }

  /** Makes the path of some lines, each of which is a list of pixels. */
  path(...lines) {
    return this.trace(lines, { scale: 1, left: 0, top: 0 });
  }

  /** Makes the path of a box. */
  box([left, top, right, bottom], rounding = 0) {
    this.context.beginPath();
    this.context.roundRect(left, top, right - left, bottom - top, rounding);
    return this;
  }

  circle(x, y, radius) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    return this;
  }

  /** Makes the path of strokes through one pixel, each given by half its x and y. */
  star(x, y, ...arms) {
    return this.path(...arms.map(([dx, dy]) => [x - dx, y - dy, x + dx, y + dy]));
  }

  stroke(ink, lineWidth, dashes = [], globalAlpha = 1) {
    Object.assign(this.context, { strokeStyle: colourOf(ink), lineWidth, globalAlpha });
    this.context.setLineDash(dashes);
    this.context.stroke();
    this.context.globalAlpha = 1;
  }

  fill(ink, globalAlpha = 1) {
    Object.assign(this.context, { fillStyle: colourOf(ink), globalAlpha });
    this.context.fill("evenodd");
    this.context.globalAlpha = 1;
    return this;
  }

  /** Fills the whole canvas. */
  cover(ink) {
    this.box([0, 0, this.view.width, this.view.height]).fill(ink);
  }

  /** Strokes many lines of a figure. With no width, as hairlines, which is fast. */
  strokeLines(lines, ink, width, dashes) {
    for (let start = 0; start < lines.length; start += 200) {
      const some = lines.slice(start, start + 200).map((line) => line.points);
      this.trace(some).stroke(ink, width ?? 0.99 / this.ratio, dashes);
    }
  }

  widthOf(text, font) {
    this.context.font = `${font} ${FONT}`;
    return this.context.measureText(text).width;
  }

  /** Writes some text, on a halo unless that is null. */
  write(text, x, y, ink, font, textAlign = "start", halo = "ground") {
    const { context } = this;
    Object.assign(context, { font: `${font} ${FONT}`, textAlign, lineWidth: 3.5 });
    context.setLineDash([]);
    context.strokeStyle = halo ? colourOf(halo) : "transparent";
    context.fillStyle = colourOf(ink);
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }

  /** Draws another canvas into a box, by default over all of this one. */
  copy(canvas, [left, top, right, bottom] = [0, 0, this.view.width, this.view.height]) {
    this.context.drawImage(canvas, left, top, right - left, bottom - top);
  }
}

/** Returns a function that gives a view as `draw` paints it, and keeps the last. */
function keepingLast(draw) {
  const canvas = element("canvas");
  let last;
  return (view, ratio) => {
    const key = JSON.stringify([view, ratio, colourOf("ground")]);
    if (key !== last) draw(new Pen(canvas, view, ratio));
    last = key;
    return canvas;
  };
}
