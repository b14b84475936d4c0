// The signs on a picture: crosses, closures, facilities, and the rings of other rows.

class Signs {
  constructor(painter) {
    const { context, colour, look, figure, view, room } = painter;
    Object.assign(this, { painter, context, colour, look, figure, view, room });
    this.taken = []; // the x, y and radius of each sign so far
    this.size = figure.isMap ? 1 : clamp(view.scale, 0.5, 1);
  }

  /** Leaves the `marks` that it drew, and the `focus`: where the chosen row is. */
  paint(inView) {
    const { look, painter } = this;
    const at = (dot) => painter.pixels([dot.x, dot.y]);
    const few = (dots) => (dots.length <= FEW_DOTS ? dots : []);
    const cut = few(inView.filter((dot) => look.region[dot.id])).map(at);
    const sites = inView.filter((dot) => look.sites.has(dot.id));
    for (const dot of sites) this.site(...at(dot), sites.length > FEW_DOTS ? 4 : 7.5);
    for (const dot of few(inView.filter((d) => look.closed[d.id])))
      this.stop(at(dot), "closed");
    for (const way of look.bars) this.stop(this.middle(way), "closed", cut);
    for (const way of look.crosses) this.direction(way);
    const failed = few(inView.filter((dot) => look.failed[dot.id])).map(at);
    const crosses = [...failed, ...look.crosses.map((way) => this.middle(way))];
    [this.focus] = crosses.map((place) => this.stop(place, "failed", cut));
    if (look.scene?.kind === "link") this.focus = this.middle(look.scene.ways[0]);
    this.marks = look.marks.flatMap((row) => this.mark(row) ?? []);
  }

  lineOf({ tail, head, line }) {
    const joins = (l) =>
      [tail, head].every((id) => id === l.tail.id || id === l.head.id);
    return this.figure.lines.find((l) =>
      line === undefined ? joins(l) : l.id === line && !l.isRough,
    );
  }

  middle(way) {
    if (this.figure.isMap && way.at) return this.painter.pixels(way.at);
    const line = this.lineOf(way);
    if (!line?.box) return null;
    const points = this.painter.pixels(line.points);
    return along(points, lengthOf(points) / 2).slice(0, 2);
  }

  direction(way) {
    const line = way.both ? null : this.lineOf(way);
    this.context.fillStyle = this.colour.failed;
    if (line?.box) this.painter.arrow(line.points, 13, 0.8, line.tail.id !== way.tail);
  }

  disc(x, y, radius, fill, rim) {
    const { context, colour } = this;
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: colour[rim], lineWidth: 1.5 });
    if (fill) ((context.fillStyle = colour[fill]), context.fill());
    context.stroke();
    this.take(x, y, radius);
  }

  take(x, y, radius) {
    this.taken.push([x, y, radius]);
    this.room.reserve(x, y, radius);
  }

  strokes(ink, width, ...segments) {
    const { context } = this;
    Object.assign(context, { strokeStyle: this.colour[ink], lineWidth: width });
    context.beginPath();
    for (const [x, y, dx, dy] of segments) {
      context.moveTo(x - dx, y - dy);
      context.lineTo(x + dx, y + dy);
    }
    context.stroke();
  }

  /** A cross or a bar. It steps aside, on a stalk, if it would hide what is cut off. */
  stop(place, ink, cut = []) {
    if (!place) return null;
    const radius = (ink === "failed" ? 9 : 7.5) * this.size;
    const hides = ([a, b]) =>
      cut.filter(([x, y]) => Math.hypot(x - a, y - b) < radius + 4).length;
    let [x, y] = place;
    if (this.figure.isMap && 4 * hides(place) > cut.length) {
      const around = [-1, 1].flatMap((dy) =>
        [-1, 1].map((dx) => [x + 20 * dx, y + 20 * dy]),
      );
      [x, y] = around.sort((a, b) => hides(a) - hides(b))[0];
      const [dx, dy] = [(x - place[0]) / 2, (y - place[1]) / 2];
      this.strokes(ink, 1.5, [x - dx, y - dy, dx, dy]);
      this.take(...place, 6);
    }
    this.disc(x, y, radius, ink, "ground");
    const arm = 0.38 * radius;
    if (ink === "failed")
      this.strokes("ground", 2, [x, y, arm, arm], [x, y, arm, -arm]);
    else this.strokes("ground", 2.4, [x, y, 1.5 * arm, 0]);
    return [x, y];
  }

  site(x, y, half) {
    const { context, colour } = this;
    context.beginPath();
    context.roundRect(x - half, y - half, 2 * half, 2 * half, half / 3);
    Object.assign(context, {
      fillStyle: colour.accent,
      strokeStyle: colour.ground,
      lineWidth: 1.5,
    });
    context.fill();
    context.stroke();
    this.strokes("ground", half / 3.5, [x, y, 0.55 * half, 0], [x, y, 0, 0.55 * half]);
    this.take(x, y, half);
  }

  placeOf({ at, ends }) {
    const { figure, painter } = this;
    if (figure.isMap) return at && painter.pixels(at);
    if (!ends?.every((id) => figure.dots.has(id))) return null;
    if (ends.length > 1) return this.middle({ tail: ends[0], head: ends[1] });
    const { x, y } = figure.dots.get(ends[0]);
    return painter.pixels([x, y]);
  }

  /** Rings another row, with its rank unless that would hide a named dot. */
  mark(row) {
    const { context, view, painter } = this;
    const [x, y] = this.placeOf(row) ?? [-1, -1];
    const isNumbered = this.figure.isMap && (painter.about.roads || !painter.isClose);
    const radius = isNumbered ? 6 + 1.5 * String(row.rank).length : 7.5 * this.size;
    if (x < 0 || y < 0 || x > view.width || y > view.height) return null;
    if (this.taken.some(([a, b, r]) => Math.hypot(a - x, b - y) < r + radius + 1))
      return null;
    this.disc(x, y, radius, isNumbered && "card", "accent");
    if (isNumbered) {
      Object.assign(context, {
        font: `bold 10px ${painter.font}`,
        textBaseline: "middle",
      });
      context.fillStyle = this.colour.accent;
      context.fillText(row.rank, x - context.measureText(row.rank).width / 2, y + 0.5);
    }
    return { row, x, y };
  }
}
