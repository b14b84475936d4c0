// The canvas: what it looks at, when it is painted, and what lies at a pixel.

const SLOW_PAINT = 20; // milliseconds

/** Returns the whole map, small, for the locator. */
const overviewOf = keepingLast((pen) => {
  const lines = app.picture.whole.lines.filter(({ box }) => box);
  const groups = Map.groupBy(lines, ({ grade }) => grade);
  paintGeography(pen);
  GRADES.forEach((ink, grade) => pen.strokeLines(groups.get(grade) ?? [], ink));
});

/** Shows a `figure` in a `look` on the page's canvas, and moves its `view`. */
class Viewer {
  canvas = part("canvas");
  still = element("canvas"); // holds what the last `painter` painted
  controls = new Controls(this);

  constructor() {
    const again = () => {
      colours.clear();
      if (this.figure) this.fit(this.target);
    };
    new ResizeObserver(again).observe(part("stage"));
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", again);
    for (const event of ["beforeprint", "afterprint"])
      addEventListener(event, () => {
        document.documentElement.classList.toggle("paper", event === "beforeprint");
        colours.clear();
        if (this.view) this.paint();
      });
  }

  /** Looks at what is "chosen" or at "all"; with null, stays where it is. */
  fit(target) {
    const { figure, look } = this;
    const { width, height } = stageSize();
    if (!width || !height) return; // hidden for now; the resize will call again
    // A canvas that is stretched by part of a pixel is blurred.
    Object.assign(this.canvas.style, { width: `${width}px`, height: `${height}px` });
    this.target = this.view ? target : (target ?? "all");
    this.widest = fitted(figure.box, { width, height }, figure.isMap ? 34 : 14);
    this.widest.scale = Math.min(this.widest.scale, figure.isMap ? 1 : 1.5);
    this.view = this.target ? { ...this.widest } : { ...this.view, width, height };
    if (this.target === "chosen" && look.scene)
      this.view = figure.isMap ? this.nearOnMap() : this.nearInDiagram();
    this.paint();
  }

  /** Returns the view of the chosen row and what it cuts off, and a few blocks more. */
  nearOnMap() {
    const { view, look } = this;
    if (!look.scene.box || about.small) return view;
    const side = Math.min(view.width, view.height);
    const near = fitted(look.scene.box, view, side / 7);
    // If nothing is cut off, it is the ways round that matter.
    const blocks = look.scene.size || look.route.size ? 12 : 40;
    near.scale = Math.min(near.scale, side / (blocks * about.map.block));
    return near.scale > view.scale ? near : view;
  }

  /** Returns the view of as much as stays legible, and in any case of the failure. */
  nearInDiagram() {
    const { figure, look, view } = this;
    const dots = [...figure.dots.values()].filter((dot) => look.matters(dot.id));
    if (view.scale >= LEGIBLE || figure.inLayers || !dots.length) return view;
    const near = { ...fitted(boxOf(labelCorners(dots)), view, 0), scale: LEGIBLE };
    if (view.width >= LEGIBLE * (figure.box[2] - figure.box[0])) near.x = view.x;
    const { x, y } = figure.dots.get(look.scene.near?.[0]) ?? dots[0];
    const [dx, dy] = [view.width / 2 - 70, view.height / 2 - 40].map(
      (d) => d / LEGIBLE,
    );
    near.x = clamp(near.x, x - dx, x + dx);
    near.y = clamp(near.y, y - dy, y + dy);
    return near;
  }

  get middle() {
    return [this.view.width / 2, this.view.height / 2];
  }

  /** Returns the point of the figure that lies at a pixel. */
  placeAt(x, y) {
    const [left, top] = boxInView(this.view);
    return [left + x / this.view.scale, top + y / this.view.scale];
  }

  /** Zooms, keeping one pixel in place, and then pans by some pixels. */
  move({ zoom = 1, at = this.middle, dx = 0, dy = 0 }) {
    const { view } = this;
    const { box, isMap } = this.figure;
    const [x, y] = this.placeAt(...at);
    view.scale = clamp(view.scale * zoom, this.widest.scale / 2, isMap ? 20 : 4);
    const [movedX, movedY] = this.placeAt(at[0] + dx, at[1] + dy);
    view.x = clamp(view.x + x - movedX, box[0], box[2]);
    view.y = clamp(view.y + y - movedY, box[1], box[3]);
    this.target = null;
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (!this.isSlow) return this.paint();
      // The last picture slides, and a new one is painted once the user pauses.
      this.present();
      clearTimeout(this.pause);
      this.pause = setTimeout(() => this.paint(), 150);
    });
  }

  paint() {
    const start = performance.now();
    clearTimeout(this.pause);
    this.painter = new Painter(this.still, this);
    this.present();
    const lines = sum(Object.values(this.painter.groups).map((group) => group.length));
    this.isSlow = lines > FEW_LINES || performance.now() - start > SLOW_PAINT;
    if (this.isAiming) this.aim(true);
    app.picture.follow(this.view);
  }

  /** Shows the last picture where it now belongs, and what lies on top of it. */
  present() {
    if (!this.painter) return;
    const pen = new Pen(this.canvas, this.view);
    pen.cover("ground");
    pen.copy(this.still, pen.pixels(boxInView(this.painter.view)));
    app.editor.overlay(pen);
    if (this.isAiming) pen.star(...this.middle, [12, 0], [0, 12]).stroke("text", 1);
    this.paintLocator(pen);
  }

  /** Returns a canvas with the picture at twice its size. */
  snapshot() {
    const painter = new Painter(element("canvas"), this, 2);
    this.paintLocator(painter);
    return painter.canvas;
  }

  /** Paints the whole map, small, and where the view is, unless that shows all. */
  paintLocator(pen) {
    const { view } = this;
    const { corner, figure } = this.painter;
    this.hasLocator = corner && view.scale >= 1.2 * this.widest.scale;
    if (!this.hasLocator) return;
    const side = corner[2] - corner[0];
    const small = fitted(figure.box, { width: side, height: side }, 3);
    pen.copy(overviewOf(small, 2), corner);
    pen.box(corner).stroke("border", 1);
    const start = boxInView(small);
    const seen = boxInView(view).map((v, i) => {
      const pixel = clamp((v - start[i % 2]) * small.scale, 2, side - 2);
      return corner[i % 2] + pixel;
    });
    const smallest = square((seen[0] + seen[2]) / 2, (seen[1] + seen[3]) / 2, 3.5);
    pen.box(boxOf([...seen, ...smallest])).stroke("failed", 2);
  }

  /** Returns what lies at a pixel: its `place` in the figure, and what is nearest. */
  under(x, y) {
    const { figure, look, dots, marks } = this.painter;
    const { scale } = this.view;
    const place = this.placeAt(x, y);
    const toDot = (dot) => Math.hypot(dot.x - place[0], dot.y - place[1]) * scale;
    const around = square(...place, 40 / scale);
    const lines = figure.lines.filter((l) => l.box && !l.ink && meets(l.box, around));
    const sites = [...look.sites.keys()].flatMap((id) => figure.dots.get(id) ?? []);
    const ends = lines.flatMap((line) => (line.isRough ? [] : [line.tail, line.head]));
    return {
      place,
      mark: least(marks, (mark) => Math.hypot(mark.x - x, mark.y - y), 11)?.row,
      dot: least(dots, toDot, about.roads ? 6 : 10),
      nearDot: least(sites, toDot, 10) ?? least([...dots, ...ends], toDot, 40),
      line: least(lines, ({ points }) => distanceToLine(points, ...place) * scale, 14),
    };
  }

  /** Says whether the picture's middle stands for the pointer, as from a keyboard. */
  aim(isAiming) {
    this.isAiming = isAiming;
    app.editor.point(isAiming ? this.under(...this.middle) : {});
  }
}

const stageSize = () => ({
  width: part("stage").clientWidth,
  height: part("stage").clientHeight,
});
