// Paints a figure on a canvas. A view puts the point (x, y) in the middle of
// `width` by `height` pixels, at `scale` pixels to the unit.

const PIXELS_PER_DOT = 700; // with less room, dots would hide the lines
const FEW_LINES = 4000;
const FEW_DOTS = 60;
const LOCATOR_SIDE = 150;
const EARTH_RADIUS = 6371000;
// The colour, width and dashes of each group of lines, from the bottom up.
const PENS = {
  skip: ["main", 1.3, [2, 4]],
  minor: ["road", 1.3],
  through: ["main", 1.7],
  major: ["main", 2.6],
  lost: ["lost", 2],
  worse: ["worse", 2.4],
  better: ["better", 2.4],
  cut: ["cut", 2.4],
  stub: ["failed", 1.3, [4, 4]],
  alike: ["failed", 2.4, [5, 3]],
  closed: ["closed", 2.8, [3, 3]],
  route: ["route", 4],
  added: ["accent", 3.5],
  failed: ["failed", 4],
};

const boxInView = ({ x, y, width, height, scale }, rim = 0) => {
  const [across, down] = [width, height].map((side) => (side * (0.5 + rim)) / scale);
  return [x - across, y - down, x + across, y + down];
};

const COLOURS = "ground card border text aside road main stays woods water railway";

class Painter {
  constructor(context, view, { figure, look, about, geography }) {
    Object.assign(this, { context, view, figure, look, about, geography, written: [] });
    const style = getComputedStyle(document.body);
    const names = [...COLOURS.split(" "), ...Object.values(INKS)];
    this.colour = Object.fromEntries(
      names.map((name) => [name, style.getPropertyValue(`--${name}`)]),
    );
    this.font = style.fontFamily;
    this.room = new LabelRoom(view);
  }

  /** The same painter, for another canvas or view. */
  on(context, view) {
    return Object.assign(Object.create(this), { context, view });
  }

  /** Flat points of the figure, in pixels. */
  pixels(points) {
    const { x, y, scale, width, height } = this.view;
    return points.map((v, i) =>
      i % 2 ? (v - y) * scale + height / 2 : (v - x) * scale + width / 2,
    );
  }

  /** Paints all. Then `dots` and `marks` are those that can be told apart. */
  paint() {
    const { figure, view, look } = this;
    const [left, top, right, bottom] = boxInView(view, figure.isMap ? 0 : 0.2);
    const inView = [];
    for (const dot of figure.dots.values())
      if (
        isPlaced(dot) &&
        left <= dot.x &&
        dot.x <= right &&
        top <= dot.y &&
        dot.y <= bottom
      )
        inView.push(dot);
    this.isClose =
      !figure.isMap || inView.length * PIXELS_PER_DOT <= view.width * view.height;
    const inked = inView.filter((dot) => look.dotInk(dot.id));
    this.dots = this.isClose ? inView : inked.length <= FEW_DOTS ? inked : [];
    this.isCrowded = inked.length > FEW_DOTS; // on a street map, its lines then say enough
    this.isBlock = inView.length <= 2 * FEW_DOTS;
    this.corner = figure.isMap && this.freeCorner(inked);
    this.radius = figure.isMap && inView.length > 40 ? 3.2 : 4.5;
    if (!figure.isMap) this.radius *= clamp(view.scale, 0.4, 1);
    this.paintGround("ground");
    if (figure.isMap) {
      this.geography.paint(this);
      paintShapes(this, look.areas, "area", 1.5, [], 0.3);
      const [x, y, far] = this.corner;
      this.room.reserve((x + far) / 2, y + (far - x) / 2, (far - x) / 2);
    }
    this.paintLines();
    this.paintDots();
    const signs = new Signs(this);
    signs.paint(inView);
    Object.assign(this, { marks: signs.marks, focus: signs.focus });
    new Lettering(this).write();
    if (figure.isMap && this.about.map.degrees) this.paintScale();
  }

  /** Returns the square for the locator, in the corner where it hides least. */
  freeCorner(dots) {
    const { width, height } = this.view;
    const side = Math.round(Math.min(LOCATOR_SIDE, width / 4));
    const squares = [
      [width - side - 8, height - side - 22],
      [8, height - side - 34],
      [width - side - 8, 8],
    ].map(([x, y]) => [x, y, x + side, y + side]);
    const places = dots.slice(0, 2000).map(({ x, y }) => this.pixels([x, y, x, y]));
    const hidden = squares.map(
      (square) => places.filter((p) => meets(square, p)).length,
    );
    return squares[hidden.indexOf(Math.min(...hidden))];
  }

  paintGround(colour) {
    this.context.fillStyle = this.colour[colour];
    this.context.fillRect(0, 0, this.view.width, this.view.height);
  }

  paintLines() {
    const { context, look, figure } = this;
    const seen = boxInView(this.view);
    this.groups = Object.fromEntries(Object.keys(PENS).map((ink) => [ink, []]));
    for (const line of figure.lines) {
      if (!line.box || !meets(line.box, seen)) continue;
      const plain = line.grade ? (line.grade > 1 ? "major" : "through") : "minor";
      this.groups[look?.lineInk(line) || plain].push(line);
    }
    Object.assign(context, { lineJoin: "round", lineCap: "butt" });
    for (const [ink, lines] of Object.entries(this.groups)) {
      // A flood closes too many lines for each to stand out.
      const isMass = figure.isMap && look?.masses.includes(ink);
      const [colour, width, dashes = []] = isMass
        ? [look.areas.length ? "area" : PENS[ink][0], 1.3]
        : PENS[ink];
      const [isFew, isPlain] = [lines.length < FEW_LINES, !(ink in INKS)];
      const thinner = (isPlain ? !this.isClose : !figure.isMap) ? 0.65 : 1;
      context.strokeStyle = this.colour[colour];
      // A canvas draws hairlines many times faster than wider ones.
      context.lineWidth =
        isFew && look ? width * thinner : 0.99 / context.getTransform().a;
      context.setLineDash(isFew ? dashes : []);
      for (let start = 0; start < lines.length; start += 200) {
        context.beginPath();
        for (const line of lines.slice(start, start + 200)) this.trace(line.points);
        context.stroke();
      }
      context.setLineDash([]);
      context.fillStyle = this.colour[isPlain && !figure.isMap ? "stays" : colour];
      if (this.isClose && isFew && !isMass && ink !== "failed")
        for (const line of lines)
          if (!line.twoWay) this.arrow(line.points, isPlain ? 7 : 9);
    }
  }

  trace(points) {
    const { context } = this;
    const { x, y, scale, width, height } = this.view;
    const [left, top] = [width / 2 - x * scale, height / 2 - y * scale];
    context.moveTo(points[0] * scale + left, points[1] * scale + top);
    for (let i = 2; i < points.length; i += 2)
      context.lineTo(points[i] * scale + left, points[i + 1] * scale + top);
  }

  /** Points along a line, or with `isBack` against it. */
  arrow(line, size, share = 0.6, isBack = false) {
    const [{ context }, points] = [this, this.pixels(line)];
    const length = lengthOf(points);
    if (length < 3 * size) return;
    const distance =
      this.figure.inLayers && !isBack ? length - 7 - size / 2 : share * length;
    const [x, y, angle] = along(points, isBack ? length - distance : distance);
    const [ax, ay] = [Math.cos, Math.sin].map(
      (f) => f(angle) * size * (isBack ? -1 : 1),
    );
    context.beginPath();
    context.moveTo(x + ax / 2, y + ay / 2);
    context.lineTo(x - ax / 2 - 0.42 * ay, y - ay / 2 + 0.42 * ax);
    context.lineTo(x - ax / 2 + 0.42 * ay, y - ay / 2 - 0.42 * ax);
    context.fill();
  }

  /** Shape tells the inks apart too, for those who cannot go by colour. */
  paintDots() {
    const { context, colour, look } = this;
    const isStreetMap = this.figure.isMap && this.about.roads;
    context.lineWidth = 1.6;
    for (const dot of this.dots) {
      const [ink, [x, y]] = [look.dotInk(dot.id), this.pixels([dot.x, dot.y])];
      if (isStreetMap && (ink ? this.isCrowded : !this.isBlock)) continue;
      const r = isStreetMap ? this.radius / (ink ? 1.7 : 3.5) : this.radius - 0.8;
      context.beginPath();
      if (ink === "cut") context.rect(x - r, y - r, 2 * r, 2 * r);
      else if (ink === "better" || ink === "worse") {
        const up = ink === "better" ? 1.2 * r : -1.2 * r;
        context.moveTo(x, y - up);
        context.lineTo(x + up, y + up);
        context.lineTo(x - up, y + up);
        context.closePath();
      } else context.arc(x, y, r, 0, 2 * Math.PI);
      context.strokeStyle = colour[INKS[ink] ?? (isStreetMap ? "main" : "stays")];
      context.fillStyle = dot.leadsOn ? colour.ground : context.strokeStyle;
      context.fill();
      context.stroke();
      if (!isStreetMap) this.room.reserve(x, y, this.radius);
    }
  }

  paintScale() {
    const { context, colour, view } = this;
    const { top, unit } = this.about.map;
    const metresPerPixel =
      (EARTH_RADIUS * unit) / view.scale / Math.cosh(top - view.y * unit);
    const most = 110 * metresPerPixel;
    const power = 10 ** Math.floor(Math.log10(most));
    const metres = power * [5, 2, 1].find((digit) => digit * power <= most);
    const y = view.height - 12;
    context.fillStyle = colour.aside;
    context.fillRect(12, y, metres / metresPerPixel, 2);
    context.font = `12px ${this.font}`;
    const text = metres < 1000 ? `${number(metres)} m` : `${number(metres / 1000)} km`;
    context.strokeText(text, 12, y - 9);
    context.fillText(text, 12, y - 9);
  }
}
