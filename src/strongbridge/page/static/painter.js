// Paints a *figure*, which is the dots and lines of one map or diagram, in a `Look`.

const PIXELS_PER_DOT = 700; // with less room, dots would hide the lines
const FEW_LINES = 4000;
const FEW_DOTS = 60;
const LOCATOR_SIDE = 150;
const EARTH_RADIUS = 6371000;
const GRADES = ["minor", "through", "major"]; // the inks of lines that nothing affects
// The width and the dashes of the lines in each ink, from the bottom up.
const STROKES = {
  skip: [1.3, [2, 4]],
  minor: [1.3],
  through: [1.7],
  major: [2.6],
  lost: [2],
  worse: [2.4],
  better: [2.4],
  cut: [2.4],
  stub: [1.3, [4, 4]],
  alike: [2.4, [5, 3]],
  closed: [2.8, [3, 3]],
  route: [4],
  added: [3.5],
  failed: [4],
};

// Most answers leave the view where it is.
const geographyOf = keepingLast(paintGeography);

/**
 * One painted picture. It then knows the `groups` of lines by ink, the `dots` and
 * `marks` that can be told apart, and the `corner` that is left for the locator.
 */
class Painter extends Pen {
  constructor(canvas, { view, figure, look }, ratio) {
    super(canvas, view, ratio);
    Object.assign(this, { figure, look, room: new LabelRoom(view) });
    const seen = boxInView(view, figure.isMap ? 0 : 0.2);
    const isSeen = (dot) => isPlaced(dot) && contains(seen, dot.x, dot.y);
    const inView = [...figure.dots.values()].filter(isSeen);
    const inked = inView.filter((dot) => look.dotInk(dot.id));
    const hasRoom = inView.length * PIXELS_PER_DOT <= view.width * view.height;
    this.isClose = !figure.isMap || hasRoom;
    this.dots = this.isClose ? inView : ifFew(inked);
    if (figure.isMap) {
      this.copy(geographyOf(this.view, this.ratio));
      paintShapes(this, look.areas, "area", 1.5, undefined, 0.3);
      this.room.boxes.push((this.corner = this.freeCorner(inked)));
    } else this.cover("ground");
    this.paintLines();
    this.paintDots(inView.length, inked.length);
    const signs = new Signs(this, inView);
    this.marks = signs.marks;
    this.written = new Lettering(this, signs.focus).written;
    if (figure.isMap && about.map.degrees) this.paintScale();
  }

  /** Returns the locator's square, in the corner where it hides the fewest dots. */
  freeCorner(dots) {
    const { width, height } = this.view;
    const side = Math.round(Math.min(LOCATOR_SIDE, width / 4));
    const at = (x, y) => [x, y, x + side, y + side];
    const [right, bottom] = [width - side - 8, height - side];
    const corners = [at(right, bottom - 22), at(8, bottom - 34), at(right, 8)];
    const places = dots.slice(0, 2000).map((dot) => this.pixelOf(dot));
    return least(corners, (box) => places.filter((p) => contains(box, ...p)).length);
  }

  paintLines() {
    const { look, figure } = this;
    const seen = boxInView(this.view);
    this.groups = Object.fromEntries(Object.keys(STROKES).map((ink) => [ink, []]));
    for (const line of figure.lines)
      if (line.box && meets(line.box, seen))
        this.groups[look.lineInk(line) || GRADES[line.grade]].push(line);
    for (const [group, lines] of Object.entries(this.groups)) {
      const isMass = figure.isMap && look.isMass(group);
      const ink = isMass && look.areas.length ? "area" : group;
      const [width, dashes] = isMass ? [1.3] : STROKES[group];
      const [isFew, isPlain] = [lines.length < FEW_LINES, GRADES.includes(group)];
      const isThin = isPlain ? !this.isClose : !figure.isMap;
      if (isFew) this.strokeLines(lines, ink, isThin ? 0.65 * width : width, dashes);
      else this.strokeLines(lines, ink);
      if (!this.isClose || !isFew || isMass || group === "failed") continue;
      for (const line of lines.filter(({ twoWay }) => !twoWay))
        this.arrow(line, isPlain && !figure.isMap ? "stays" : ink, isPlain ? 7 : 9);
    }
  }

  /** Paints an arrow that points along a line, or with `isBack` against it. */
  arrow(line, ink, size, share = 0.6, isBack = false) {
    const points = this.pixels(line.points);
    const length = lengthOf(points);
    if (length < 3 * size) return;
    const ahead = this.figure.inLayers ? length - 7 - size / 2 : share * length;
    const [x, y, angle] = along(points, isBack ? (1 - share) * length : ahead);
    const half = isBack ? -size / 2 : size / 2;
    const [dx, dy] = [half * Math.cos(angle), half * Math.sin(angle)];
    const barb = (side) => [x - dx - side * dy, y - dy + side * dx];
    this.path([x + dx, y + dy, ...barb(0.84), ...barb(-0.84)]).fill(ink);
  }

  /** Paints the dots. Their shapes differ too, for those who cannot go by colour. */
  paintDots(inView, inked) {
    const { figure, view, look } = this;
    const isStreetMap = figure.isMap && about.roads;
    const onMap = inView > 40 ? 3.2 : 4.5;
    const radius = figure.isMap ? onMap : 4.5 * clamp(view.scale, 0.4, 1);
    for (const dot of this.dots) {
      const [own, [x, y]] = [look.dotInk(dot.id), this.pixelOf(dot)];
      // Where a street map has many junctions, its lines say enough.
      if (isStreetMap && (own ? inked > FEW_DOTS : inView > 2 * FEW_DOTS)) continue;
      const r = isStreetMap ? radius / (own ? 1.7 : 3.5) : radius - 0.8;
      const up = { better: 1.2 * r, worse: -1.2 * r }[own];
      if (up) this.path([x, y - up, x + up, y + up, x - up, y + up, x, y - up]);
      else if (own === "cut") this.box(square(x, y, r));
      else this.circle(x, y, r);
      const ink = own || (isStreetMap ? "major" : "stays");
      this.fill(dot.leadsOn ? "ground" : ink).stroke(ink, 1.6);
      if (!isStreetMap) this.room.boxes.push(square(x, y, radius));
    }
  }

  /** Paints a bar of a round length, at most 110 pixels long. */
  paintScale() {
    const { y, scale, height } = this.view;
    const { top, unit } = about.map;
    const metresPerPixel = (EARTH_RADIUS * unit) / scale / Math.cosh(top - y * unit);
    const most = 110 * metresPerPixel;
    const power = 10 ** Math.floor(Math.log10(most));
    const metres = power * [5, 2, 1].find((digit) => digit * power <= most);
    const text = metres < 1000 ? `${number(metres)} m` : `${number(metres / 1000)} km`;
    const right = 12 + metres / metresPerPixel;
    this.box([12, height - 12, right, height - 10]).fill("aside");
    this.write(text, 12, height - 21, "aside", "12px");
  }
}

const ifFew = (dots) => (dots.length <= FEW_DOTS ? dots : []);
