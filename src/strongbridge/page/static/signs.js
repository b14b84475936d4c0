// The signs on a picture: crosses, closures, facilities, and the rings of other rows.

/**
 * Paints the signs among the dots in view. It then knows the `marks` of the other rows,
 * and the `focus`, which is the pixel of the chosen one.
 */
class Signs {
  taken = []; // the x, y and radius of each sign so far

  constructor(pen, inView) {
    const { look, figure, view } = pen;
    Object.assign(this, { pen, figure });
    this.size = figure.isMap ? 1 : clamp(view.scale, 0.5, 1);
    const placesOf = (flags) =>
      ifFew(inView.filter(({ id }) => flags[id])).map((dot) => pen.pixelOf(dot));
    const cut = placesOf(look.region);
    const sites = inView.filter((dot) => look.sites.has(dot.id));
    const half = sites.length > FEW_DOTS ? 4 : 7.5;
    for (const dot of sites) this.site(...pen.pixelOf(dot), half);
    for (const place of placesOf(look.closed)) this.stop(place, "closed", []);
    for (const way of look.bars) this.stop(this.middle(way), "closed", cut);
    for (const way of look.crosses) {
      const line = !way.both && this.lineOf(way);
      if (line?.box) pen.arrow(line, "failed", 13, 0.8, line.tail.id !== way.tail);
    }
    const crosses = [...placesOf(look.failed), ...look.crosses.map(this.middle, this)];
    [this.focus] = crosses.map((place) => this.stop(place, "failed", cut));
    if (look.scene?.kind === "link") this.focus = this.middle(look.scene.ways[0]);
    this.marks = present(look.marks.map(this.mark, this));
  }

  lineOf({ tail, head, line }) {
    const { lines } = this.figure;
    if (line === undefined) return lines.find((each) => joins(each, tail, head));
    return lines.find(({ id, isRough }) => id === line && !isRough);
  }

  /** Returns the pixel halfway along an edge, if the figure has it. */
  middle(way) {
    if (this.figure.isMap && way.at) return this.pen.pixels(way.at);
    const line = this.lineOf(way);
    const points = line?.box && this.pen.pixels(line.points);
    return points && along(points, lengthOf(points) / 2).slice(0, 2);
  }

  /** Keeps later signs and labels away from a pixel. */
  take(x, y, radius) {
    this.taken.push([x, y, radius]);
    this.pen.room.boxes.push(square(x, y, radius));
  }

  /** Paints a cross or a bar. It steps aside on a stalk if it would hide the `cut`. */
  stop(place, ink, cut) {
    if (!place) return null;
    const { pen } = this;
    const radius = (ink === "failed" ? 9 : 7.5) * this.size;
    const hides = ([a, b]) =>
      cut.filter(([x, y]) => Math.hypot(x - a, y - b) < radius + 4).length;
    let [x, y] = place;
    if (this.figure.isMap && 4 * hides(place) > cut.length) {
      const row = (dy) => [-20, 20].map((dx) => [x + dx, y + dy]);
      [x, y] = least([-20, 20].flatMap(row), hides);
      pen.path([...place, x, y]).stroke(ink, 1.5);
      this.take(...place, 6);
    }
    const arm = 0.38 * radius;
    pen.circle(x, y, radius).fill(ink).stroke("ground", 1.5);
    if (ink === "failed") pen.star(x, y, [arm, arm], [arm, -arm]).stroke("ground", 2);
    else pen.star(x, y, [1.5 * arm, 0]).stroke("ground", 2.4);
    this.take(x, y, radius);
    return [x, y];
  }

  /** Paints a facility. */
  site(x, y, half) {
    const { pen } = this;
    const arm = 0.55 * half;
    pen.box(square(x, y, half), half / 3);
    pen.fill("site").stroke("ground", 1.5);
    pen.star(x, y, [arm, 0], [0, arm]).stroke("ground", half / 3.5);
    this.take(x, y, half);
  }

  /** Returns the pixel of a row, if the figure has it. */
  placeOf({ at, ends }) {
    const { figure, pen } = this;
    if (figure.isMap) return at && pen.pixels(at);
    if (!ends?.every((id) => figure.dots.has(id))) return null;
    if (ends.length > 1) return this.middle({ tail: ends[0], head: ends[1] });
    return pen.pixelOf(figure.dots.get(ends[0]));
  }

  /** Rings another row, with its rank unless that would hide a named dot. */
  mark(row) {
    const { pen } = this;
    const [x, y] = this.placeOf(row) ?? [-1, -1];
    const isNumbered = this.figure.isMap && (about.roads || !pen.isClose);
    const radius = isNumbered ? 6 + 1.5 * String(row.rank).length : 7.5 * this.size;
    const touches = ([a, b, r]) => Math.hypot(a - x, b - y) < r + radius + 1;
    if (!contains(pen.room.frame, x, y) || this.taken.some(touches)) return null;
    pen.circle(x, y, radius);
    if (isNumbered) pen.fill("card");
    pen.stroke("mark", 1.5);
    if (isNumbered)
      pen.write(row.rank, x, y + 0.5, "mark", "bold 10px", "center", null);
    this.take(x, y, radius);
    return { row, x, y };
  }
}
