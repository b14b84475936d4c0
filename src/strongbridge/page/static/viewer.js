// The canvas: what it looks at, when it is painted, and what lies at a pixel.

const SLOW_PAINT = 20; // milliseconds
const LEGIBLE = 0.88; // the least scale of a diagram whose labels can be read

/** The view that shows all of a box, with a margin in pixels. */
function fitted([left, top, right, bottom], width, height, margin) {
  const scale = Math.min(
    (width - 2 * margin) / (right - left),
    (height - 2 * margin) / (bottom - top),
  );
  return { x: (left + right) / 2, y: (top + bottom) / 2, scale, width, height };
}

class Viewer {
  /** `on` has `point` and `click`, for a pixel; `painted`; and `overlay`, to draw on top. */
  constructor(canvas, on) {
    Object.assign(this, { canvas, on });
    this.still = document.createElement("canvas");
    this.controls = new Controls(this);
    const again = () => this.subject && this.fit(this.target);
    new ResizeObserver(again).observe(canvas.parentElement);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", again);
    for (const event of ["beforeprint", "afterprint"])
      addEventListener(event, () => {
        document.documentElement.classList.toggle("paper", event === "beforeprint");
        if (this.view) this.paint();
      });
  }

  /** `subject` has the `figure`, its `look`, `about`, and for a map the `whole` one. */
  show(subject, target) {
    this.subject = subject;
    this.fit(target);
  }

  /** Looks at what is "chosen" or at "all"; with null, stays where it is. */
  fit(target) {
    const { figure, look } = this.subject;
    const { clientWidth: width, clientHeight: height } = this.canvas.parentElement;
    if (!width || !height) return; // hidden for now; the resize will call again
    // A canvas that is stretched by part of a pixel is blurred.
    Object.assign(this.canvas.style, { width: `${width}px`, height: `${height}px` });
    this.target = this.view ? target : (target ?? "all");
    this.widest = fitted(figure.box, width, height, figure.isMap ? 34 : 14);
    this.widest.scale = Math.min(this.widest.scale, figure.isMap ? 1 : 1.5);
    this.view = this.target ? { ...this.widest } : { ...this.view, width, height };
    if (this.target === "chosen" && look.scene)
      this.view = figure.isMap ? this.nearOnMap() : this.nearInDiagram();
    this.paint();
  }

  /** The chosen row and what it cuts off, with a few blocks around them. */
  nearOnMap() {
    const { about, look } = this.subject;
    const { width, height, scale } = this.widest;
    if (!look.scene.box || about.small) return this.view;
    const near = fitted(look.scene.box, width, height, Math.min(width, height) / 7);
    // If nothing is cut off, it is the ways round that matter.
    const blocks = look.scene.size || look.route.size ? 12 : 40;
    near.scale = Math.min(
      near.scale,
      Math.min(width, height) / (blocks * about.map.block),
    );
    return near.scale > scale ? near : this.view;
  }

  /** As much as stays legible, and in any case the failure. */
  nearInDiagram() {
    const { figure, look } = this.subject;
    const { width, height, scale } = this.widest;
    const dots = [...figure.dots.values()].filter((dot) => look.matters(dot.id));
    if (scale >= LEGIBLE || figure.inLayers || !dots.length) return this.view;
    const view = {
      ...fitted(boxOf(labelCorners(dots)), width, height, 0),
      scale: LEGIBLE,
    };
    if (width >= LEGIBLE * (figure.box[2] - figure.box[0])) view.x = this.widest.x;
    const { x, y } = figure.dots.get(look.scene.near?.[0]) ?? dots[0];
    const [across, down] = [width / 2 - 70, height / 2 - 40].map((d) => d / LEGIBLE);
    return {
      ...view,
      x: clamp(view.x, x - across, x + across),
      y: clamp(view.y, y - down, y + down),
    };
  }

  /** Zooms about a pixel, the middle by default, and then pans by some pixels. */
  move({
    zoom = 1,
    x = this.view.width / 2,
    y = this.view.height / 2,
    dx = 0,
    dy = 0,
  }) {
    const { view, widest } = this;
    const { box, isMap } = this.subject.figure;
    const scale = clamp(view.scale * zoom, widest.scale / 2, isMap ? 20 : 4);
    const shift = 1 / view.scale - 1 / scale;
    view.x = clamp(view.x + (x - view.width / 2) * shift - dx / scale, box[0], box[2]);
    view.y = clamp(view.y + (y - view.height / 2) * shift - dy / scale, box[1], box[3]);
    view.scale = scale;
    this.target = null;
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (!this.slow) return this.paint();
      // The last picture slides, and a new one is painted once the user pauses.
      this.present();
      clearTimeout(this.pause);
      this.pause = setTimeout(() => this.paint(), 150);
    });
  }

  paint() {
    const start = performance.now();
    clearTimeout(this.pause);
    this.painter = new Painter(
      blank(this.still, this.view),
      { ...this.view },
      this.subject,
    );
    this.painter.paint();
    this.present();
    const lines = sum(Object.values(this.painter.groups).map((group) => group.length));
    this.slow = lines > FEW_LINES || performance.now() - start > SLOW_PAINT;
    if (this.isAiming) this.aim(true);
    this.on.painted(this.view);
  }

  /** Shows the last picture where it now belongs, and what lies on top of it. */
  present() {
    const { view, painter } = this;
    const [context, painted] = [blank(this.canvas, view), painter.view];
    const zoom = view.scale / painted.scale;
    const left = (painted.x - view.x) * view.scale + (view.width * (1 - zoom)) / 2;
    const top = (painted.y - view.y) * view.scale + (view.height * (1 - zoom)) / 2;
    context.fillStyle = painter.colour.ground;
    context.fillRect(0, 0, view.width, view.height);
    context.drawImage(this.still, left, top, view.width * zoom, view.height * zoom);
    const pen = painter.on(context, view);
    this.on.overlay(pen);
    if (this.isAiming) {
      const [x, y] = [view.width / 2, view.height / 2];
      new Signs(pen).strokes("text", 1, [x, y, 12, 0], [x, y, 0, 12]);
    }
    this.paintLocator(context);
  }

  /** Returns the picture at twice its size. */
  snapshot() {
    const canvas = document.createElement("canvas");
    const context = blank(canvas, this.view, 2);
    new Painter(context, this.view, this.subject).paint();
    this.paintLocator(context);
    return canvas;
  }

  /** Unless all of it is in view, paints the whole map, small, and where the view is. */
  paintLocator(context) {
    const { view, subject } = this;
    if (!subject.whole || view.scale < 1.2 * this.widest.scale) return;
    const { corner, colour } = this.painter;
    const side = corner[2] - corner[0];
    const small = fitted(subject.figure.box, side, side, 3);
    if (this.backdrop?.key !== side + colour.card) {
      this.backdrop = document.createElement("canvas");
      this.backdrop.key = side + colour.card;
      const on = blank(this.backdrop, small, 2);
      this.locator = new Painter(on, small, { figure: subject.whole });
      this.locator.paintGround("card");
      subject.geography.paint(this.locator);
      this.locator.paintLines();
    }
    const seen = this.locator.pixels(boxInView(view));
    const [left, top, right, bottom] = seen.map((v) => clamp(v, 2, side - 2));
    const [width, height] = [right - left, bottom - top].map((size) =>
      Math.max(size, 7),
    );
    context.save();
    context.translate(corner[0], corner[1]);
    context.drawImage(this.backdrop, 0, 0, side, side);
    context.beginPath();
    context.rect(0, 0, side, side);
    context.clip();
    Object.assign(context, { lineWidth: 2, strokeStyle: this.locator.colour.border });
    context.stroke();
    context.strokeStyle = this.locator.colour.failed;
    context.strokeRect(
      (left + right - width) / 2,
      (top + bottom - height) / 2,
      width,
      height,
    );
    context.restore();
  }

  /** What lies at a pixel: its `place` in the figure, and the nearest things. */
  under(x, y) {
    const { view, painter } = this;
    const place = [
      view.x + (x - view.width / 2) / view.scale,
      view.y + (y - view.height / 2) / view.scale,
    ];
    const nearest = (items, reach, distance) => {
      let best;
      for (const item of items) {
        const d = distance(item);
        if (d < reach) [best, reach] = [item, d];
      }
      return best;
    };
    const toDot = (dot) => Math.hypot(dot.x - place[0], dot.y - place[1]) * view.scale;
    const around = boxInView({
      x: place[0],
      y: place[1],
      width: 80,
      height: 80,
      scale: view.scale,
    });
    const lines = painter.figure.lines.filter(
      (l) => l.box && !l.isLink && !l.isSkip && meets(l.box, around),
    );
    const sites = [...painter.look.sites.keys()].flatMap(
      (id) => painter.figure.dots.get(id) ?? [],
    );
    const ends = lines.flatMap((line) => (line.isRough ? [] : [line.tail, line.head]));
    return {
      place,
      mark: nearest(painter.marks, 11, (mark) => Math.hypot(mark.x - x, mark.y - y))
        ?.row,
      dot: nearest(painter.dots, painter.about.roads ? 6 : 10, toDot),
      nearDot:
        nearest(sites, 10, toDot) ?? nearest([...painter.dots, ...ends], 40, toDot),
      line: nearest(
        lines,
        14,
        (line) => distanceToLine(line.points, ...place) * view.scale,
      ),
    };
  }

  /** From the keyboard, the middle of the picture stands for the pointer. */
  aim(isAiming) {
    this.isAiming = isAiming;
    this.on.point(
      isAiming ? this.under(this.view.width / 2, this.view.height / 2) : null,
    );
  }
}

/** Gives a canvas a view's size, and returns its context in CSS pixels. */
function blank(canvas, { width, height }, ratio = devicePixelRatio) {
  const size = [width, height].map((side) => Math.round(side * ratio));
  if (canvas.width !== size[0] || canvas.height !== size[1])
    [canvas.width, canvas.height] = size;
  const context = canvas.getContext("2d");
  context.setTransform(size[0] / width, 0, 0, size[1] / height, 0, 0);
  return context;
}
