// The names on a picture: of the failure, of dots, of places and of streets.

const MOST_STREET_LABELS = 90;
const SHORTEST_PIECE = 30; // pixels of a street that may carry its name
const HALF_LINE = 6.5; // half a label's height, in pixels

/** Returns a name without its middle, if it is too long for a picture. */
function shortLabel(text, most = 30) {
  const letters = [...printable(text)];
  if (letters.length > most) letters.splice(0.4 * most, letters.length - most + 1, "…");
  return letters.join("");
}

/** Writes the names on what a `Painter` has painted, and lists them as `written`. */
class Lettering {
  written = [];

  /** `focus` is the pixel of the chosen row, if it has one. */
  constructor(pen, focus) {
    Object.assign(this, { pen, look: pen.look, room: pen.room });
    if (pen.figure.isMap) this.writeMap(focus);
    else this.writeDiagram();
  }

  /** Labels a map. The labels avoid all lines, or among streets those in colour. */
  writeMap(focus) {
    const { pen, look, room } = this;
    const avoided = ([ink, group]) =>
      about.roads && GRADES.includes(ink) ? [] : group;
    const lines = Object.entries(pen.groups).flatMap(avoided);
    for (const { points } of lines.length < 1000 ? lines : [])
      for (let i = 2; i < points.length; i += 2)
        room.segments.push(pen.pixels(points.slice(i - 2, i + 2)));
    if (!about.roads) this.writeDots();
    else if (look.row && focus) {
      const ink = look.scene.kind === "link" ? "accent" : "failed";
      this.beside(shortLabel(look.row.title, 44), focus, 15, [ink, "bold 13px"]);
    }
    this.writePlaces();
    this.writeStreets();
  }

  put(text, ...how) {
    this.pen.write(text, ...how);
    this.written.push(text);
  }

  /** Writes some text near a pixel, if there is room. */
  beside(text, [x, y], gap, [ink, font], rivals = []) {
    const width = this.pen.widthOf(text, font);
    const at = (distance) => this.room.place(x, y, width, distance, rivals);
    const box = at(gap) ?? at(1.7 * gap);
    if (box) this.put(text, box[0], box[1] + HALF_LINE, ink, font);
  }

  /** Returns 0 for a dot of the failure, 1 for one that it affects, and else 2. */
  rank({ id }) {
    const { failed, crosses } = this.look;
    if (failed[id] || crosses.some((way) => way.tail === id || way.head === id))
      return 0;
    return this.look.matters(id) ? 1 : 2;
  }

  /** Returns the ink and the font of a dot's label. */
  style(dot, size = 1) {
    const rank = this.rank(dot);
    return [["failed", "text", "aside"][rank], `${rank ? "" : "bold "}${12 * size}px`];
  }

  /** Labels every dot of a diagram, whose layout leaves room above each. */
  writeDiagram() {
    const { pen, look } = this;
    const size = Math.min(pen.view.scale, 1.25);
    for (const dot of pen.dots) {
      const gap = look.failed[dot.id] || look.closed[dot.id] ? 17 : 14;
      const [x, y] = pen.pixelOf(dot);
      this.put(dot.label, x, y - gap * size, ...this.style(dot, size), "center");
    }
  }

  /** Labels the dots of a map; in a crowd, which would hide the lines, only a few. */
  writeDots() {
    const { pen, look } = this;
    const isCrowded = pen.dots.length > 80;
    const dots = pen.dots.filter((dot) => !isCrowded || !this.rank(dot));
    const rivals = isCrowded ? [] : dots.map((dot) => pen.pixelOf(dot));
    for (const dot of dots.sort((a, b) => this.rank(a) - this.rank(b)).slice(0, 200)) {
      const gap = look.failed[dot.id] || look.sites.has(dot.id) ? 13 : 7;
      const label = shortLabel(dot.label);
      this.beside(label, pen.pixelOf(dot), gap, this.style(dot), rivals);
    }
  }

  /** Names the largest settlements in view, as many as leave the map quiet. */
  writePlaces() {
    const { pen } = this;
    const seen = boxInView(pen.view);
    const most = (pen.view.width * pen.view.height) / 32000;
    const inView = (DATA.geography.places ?? []).filter(([, x, y]) =>
      contains(seen, x, y),
    );
    for (const [rank, x, y, name] of inView.slice(0, most)) {
      const font = `600 ${[16, 14, 12, 11][rank]}px`;
      this.beside(shortLabel(name), pen.pixels([x, y]), 5, ["aside", font]);
    }
  }

  /** Names each street once, along its longest straight piece that has room. */
  writeStreets() {
    const { context, groups, view } = this.pen;
    const pieces = [];
    for (const [group, lines] of Object.entries(groups)) {
      const isPlain = GRADES.includes(group);
      for (const line of lines.filter(({ street }) => street)) {
        const [left, top, right, bottom] = line.box;
        const size = Math.hypot(right - left, bottom - top) * view.scale;
        const worth = size * (1 + line.grade) + (isPlain ? 0 : 1e4);
        if (size > SHORTEST_PIECE * (isPlain ? 1.3 : 0.8))
          pieces.push({ line, isPlain, worth });
      }
    }
    pieces.sort((a, b) => b.worth - a.worth);
    const done = new Set(this.written);
    for (const { line, isPlain } of pieces.slice(0, 900)) {
      if (done.has(line.street) || done.size > MOST_STREET_LABELS) continue;
      const text = shortLabel(line.street, 44);
      const spot = this.alongStreet(line, this.pen.widthOf(text, "11px"));
      if (!spot) continue;
      done.add(line.street);
      context.save();
      context.translate(spot.x, spot.y);
      context.rotate(spot.angle);
      this.put(text, 0, 0, isPlain ? "aside" : "text", "11px", "center");
      context.restore();
    }
  }

  /** Returns the middle and the angle of a label beside a line, if there is room. */
  alongStreet(line, width) {
    const points = this.pen.pixels(line.points);
    const length = lengthOf(points);
    const half = Math.min(width, length) / 2;
    for (const share of width > 3.5 * length ? [] : [0.5, 0.25, 0.75]) {
      const middle = clamp(share * length, half, length - half);
      const [[ax, ay], [bx, by]] = [-half, half].map((d) => along(points, middle + d));
      if (Math.hypot(bx - ax, by - ay) < 1.85 * half) continue; // too bent
      const angle = Math.atan((by - ay) / (bx - ax || 1e-9));
      const x = (ax + bx) / 2 + 9 * Math.sin(angle);
      const y = (ay + by) / 2 - 9 * Math.cos(angle);
      if (this.room.placeSlanted(x, y, angle, width)) return { x, y, angle };
    }
  }
}

/** The room for labels, which cover none of the `boxes` and few of the `segments`. */
class LabelRoom {
  constructor({ width, height }) {
    Object.assign(this, { frame: [0, 0, width, height], boxes: [], segments: [] });
  }

  isFree(box) {
    return holds(this.frame, box) && !this.boxes.some((other) => meets(box, other));
  }

  /** Takes and returns a box for a point's label. No `rivals` may be nearer to it. */
  place(x, y, width, gap, rivals) {
    const top = y - HALF_LINE;
    const at = (dx, dy) => [x + dx, top + dy, x + dx + width, top + dy + 2 * HALF_LINE];
    const [across, up] = [0.7 * gap, 0.7 * gap + HALF_LINE / 2];
    const boxes = [
      ...[gap, -gap - width].map((dx) => at(dx, 0)),
      ...[-1, 1].map((way) => at(-width / 2, way * (gap + HALF_LINE))),
      ...[across, -across - width].flatMap((dx) => [at(dx, -up), at(dx, up)]),
    ];
    const isOwn = (box) => rivals.every((p) => apart(box, ...p) >= apart(box, x, y));
    const free = boxes.filter((box) => this.isFree(box) && isOwn(box));
    const crossings = (box) => this.segments.filter((s) => crosses(s, box)).length;
    const best = least(free, crossings);
    if (best) this.boxes.push(best);
    return best;
  }

  /** Takes the room for a slanted label, and returns whether it was free. */
  placeSlanted(x, y, angle, width) {
    const pieces = Math.ceil(width / 12);
    const boxes = Array.from({ length: pieces + 1 }, (_, k) => {
      const shift = (k / pieces - 0.5) * width;
      return square(x + shift * Math.cos(angle), y + shift * Math.sin(angle), 7);
    });
    const isFree = boxes.every((box) => this.isFree(box));
    if (isFree) this.boxes.push(...boxes);
    return isFree;
  }
}

/** Returns how far a point is from a box. */
const apart = ([left, top, right, bottom], x, y) =>
  Math.hypot(x - clamp(x, left, right), y - clamp(y, top, bottom));

/** Tells whether a segment passes through a box. */
function crosses([x1, y1, x2, y2], box) {
  if (!meets(boxOf([x1, y1, x2, y2]), box)) return false;
  const [left, top, right, bottom] = box;
  const side = (x, y) => Math.sign((x2 - x1) * (y - y1) - (y2 - y1) * (x - x1));
  return Math.abs(sum([left, right].map((x) => side(x, top) + side(x, bottom)))) < 4;
}
