// Writes the names on a picture: of the failure, of streets, and of dots.

const MOST_STREET_LABELS = 90;
const SHORTEST_PIECE = 30; // pixels of a street that may carry its name

class Lettering {
  /** `painter` has painted, and knows the `dots` and `groups` of lines in view. */
  constructor(painter) {
    const { context, look, figure, colour, view, room } = painter;
    Object.assign(this, { painter, context, look, figure, colour, view, room });
    Object.assign(context, {
      textBaseline: "middle",
      lineJoin: "round",
      lineWidth: 3.5,
    });
    context.strokeStyle = colour.ground;
  }

  write() {
    const { painter, figure, look } = this;
    if (!figure.isMap) return this.writeDiagram();
    const { roads } = painter.about;
    const inked = Object.entries(painter.groups).filter(
      ([ink]) => ink in INKS || !roads,
    );
    const lines = inked.flatMap(([, group]) => group);
    for (const { points } of lines.length < 1000 ? lines : [])
      for (let i = 2; i < points.length; i += 2)
        this.room.avoid(...painter.pixels(points.slice(i - 2, i + 2)));
    if (roads && look.row && painter.focus) {
      const ink = look.scene.kind === "link" ? "accent" : "failed";
      this.beside(
        shortLabel(look.row.title, 44),
        ...painter.focus,
        15,
        ink,
        "bold 13px",
      );
    }
    if (!roads) {
      // On a large map, a crowd of ids would hide the lines.
      const isCrowded = painter.dots.length > 80;
      const dots = painter.dots.filter((dot) => !isCrowded || this.isVital(dot));
      const rivals = isCrowded ? [] : dots.map(({ x, y }) => painter.pixels([x, y]));
      for (const dot of this.vitalFirst(dots).slice(0, 200)) this.writeDot(dot, rivals);
    }
    this.writePlaces();
    this.writeStreets();
  }

  isVital({ id }) {
    return (
      this.look.failed[id] ||
      this.look.crosses.some((w) => [w.tail, w.head].includes(id))
    );
  }

  vitalFirst(dots) {
    const rank = (dot) => (this.isVital(dot) ? 0 : this.look.matters(dot.id) ? 1 : 2);
    return dots.toSorted((a, b) => rank(a) - rank(b));
  }

  /** Every dot has a label: the layout leaves room above each. */
  writeDiagram() {
    const { context, painter, view } = this;
    const size = Math.min(view.scale, 1.25);
    context.textAlign = "center";
    for (const dot of painter.dots) {
      const [ink, font] = this.style(dot, size);
      const gap =
        (this.look.failed[dot.id] || this.look.closed[dot.id] ? 17 : 14) * size;
      const [x, y] = painter.pixels([dot.x, dot.y]);
      this.put(dot.label, x, y - gap, ink, font);
    }
    context.textAlign = "start";
  }

  style(dot, size) {
    if (this.isVital(dot)) return ["failed", `bold ${12 * size}px`];
    return [this.look.matters(dot.id) ? "text" : "aside", `${12 * size}px`];
  }

  writeDot(dot, rivals) {
    const gap = this.look.failed[dot.id] || this.look.sites.has(dot.id) ? 13 : 7;
    const place = this.painter.pixels([dot.x, dot.y]);
    this.beside(shortLabel(dot.label), ...place, gap, ...this.style(dot, 1), rivals);
  }

  beside(text, x, y, gap, ink, font, rivals) {
    this.context.font = `${font} ${this.painter.font}`;
    const { width } = this.context.measureText(text);
    const at = (distance) => this.room.place(x, y, width, distance, rivals);
    const spot = at(gap) ?? at(1.7 * gap);
    if (spot) this.put(text, ...spot, ink, font);
  }

  /** Names the largest settlements in view, as many as leave the map quiet. */
  writePlaces() {
    const { painter, view } = this;
    const seen = boxInView(view);
    const places = painter.geography.places.filter(([, x, y]) =>
      holds(seen, [x, y, x, y]),
    );
    for (const [rank, x, y, name] of places.slice(
      0,
      (view.width * view.height) / 32000,
    )) {
      const font = `600 ${[16, 14, 12, 11][rank]}px`;
      this.beside(shortLabel(name), ...painter.pixels([x, y]), 5, "aside", font);
    }
  }

  put(text, x, y, ink, font) {
    const { context } = this;
    context.font = `${font} ${this.painter.font}`;
    context.fillStyle = this.colour[ink];
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
    this.painter.written.push(text);
  }

  /** Names each street once, along its longest straight piece that has room. */
  writeStreets() {
    const { context, painter, view } = this;
    const pieces = [];
    for (const [ink, lines] of Object.entries(painter.groups)) {
      for (const line of lines) {
        const [left, top, right, bottom] = line.box;
        const size = Math.hypot(right - left, bottom - top) * view.scale;
        const isPlain = !(ink in INKS);
        if (line.street && size > SHORTEST_PIECE * (isPlain ? 1.3 : 0.8))
          pieces.push({
            line,
            isPlain,
            worth: size * (1 + line.grade) + 1e4 * !isPlain,
          });
      }
    }
    pieces.sort((a, b) => b.worth - a.worth);
    const done = new Set(painter.written);
    for (const { line, isPlain } of pieces.slice(0, 900)) {
      if (done.has(line.street) || done.size > MOST_STREET_LABELS) continue;
      const text = shortLabel(line.street, 44);
      context.font = `11px ${painter.font}`;
      const spot = this.alongStreet(line, context.measureText(text).width);
      if (!spot) continue;
      done.add(line.street);
      context.save();
      context.translate(spot.x, spot.y);
      context.rotate(spot.angle);
      context.textAlign = "center";
      this.put(text, 0, 0, isPlain ? "aside" : "text", "11px");
      context.restore();
    }
  }

  alongStreet(line, width) {
    const points = this.painter.pixels(line.points);
    const length = lengthOf(points);
    if (width > 3.5 * length) return null;
    const half = Math.min(width, length) / 2;
    for (const share of [0.5, 0.25, 0.75]) {
      const middle = clamp(share * length, half, length - half);
      const [[ax, ay], [bx, by]] = [-half, half].map((d) => along(points, middle + d));
      if (Math.hypot(bx - ax, by - ay) < 1.85 * half) continue; // too bent
      const angle = Math.atan((by - ay) / (bx - ax || 1e-9));
      const x = (ax + bx) / 2 + 9 * Math.sin(angle);
      const y = (ay + by) / 2 - 9 * Math.cos(angle);
      if (this.room.placeSlanted(x, y, angle, width)) return { x, y, angle };
    }
    return null;
  }
}
