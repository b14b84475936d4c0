// Chooses between map and diagram, and gathers the charts that the view needs.

class Picture {
  /** `on` is as for a Viewer, and has `problem` for an answer that does not come. */
  constructor(source, words, on) {
    Object.assign(this, { source, words, about: words.about, on });
    this.viewer = new Viewer(part("canvas"), {
      ...on,
      painted: (view) => this.follow(view),
    });
    onClick("zoom-in", () => this.viewer.move({ zoom: 2 }));
    onClick("zoom-out", () => this.viewer.move({ zoom: 1 / 2 }));
    onClick("zoom-chosen", () => this.viewer.fit("chosen"));
    onClick("zoom-all", () => this.viewer.fit("all"));
    part("views").hidden = !this.about.map;
    part("credit").hidden = !this.about.osm;
  }

  async prepare() {
    if (this.about.map) this.whole ??= await this.source.wholeMap();
  }

  show(answer, wantsMap, target) {
    const { about } = this;
    const look = new Look(answer);
    const first = answer.chart.dots.get(look.scene?.near?.[0]);
    const isMap =
      Boolean(about.map) && (wantsMap || !first) && (!first || isPlaced(first));
    const before = this.figure;
    Object.assign(this, { answer, look });
    this.figure = isMap ? this.mapFigure() : this.diagram();
    const isNew = isMap ? !before?.isMap : this.figure !== before;
    for (const id of ["map", "diagram"])
      part(id).setAttribute("aria-pressed", isMap === (id === "map"));
    part("zoom-chosen").disabled = !look.scene;
    say("legend", look.legend().map(legendItem));
    say("caption", [isMap ? this.mapCaption() : this.diagramCaption()]);
    this.paint(isNew ? (target ?? "chosen") : target);
  }

  paint(target) {
    const { figure, look, about } = this;
    this.viewer.show(
      { figure, look, about, whole: figure.isMap && this.whole },
      target,
    );
  }

  mapFigure() {
    const { whole, local } = this;
    const { chart } = this.answer;
    const [charts, lines] = [[...new Set([whole, local ?? whole, chart])], []];
    for (const each of charts) {
      const isCovered = (line) =>
        each === whole && local && line.box && meets(line.box, local.box);
      for (const line of each.lines) if (!isCovered(line)) lines.push(line);
    }
    const dots = charts.length > 1 ? new Map() : whole.dots;
    for (const each of charts.length > 1 ? charts.toReversed() : [])
      for (const [id, dot] of each.dots)
        if (!dots.has(id) || !each.isRough) dots.set(id, dot);
    for (const way of this.look.added) {
      const [tail, head] = [chart.dots.get(way.tail), chart.dots.get(way.head)];
      if (!isPlaced(tail) || !isPlaced(head)) continue;
      const old = lines.find((line) => line.id === way.line && !line.isRough);
      const points = old?.points ?? [tail.x, tail.y, head.x, head.y];
      lines.push({
        tail,
        head,
        points,
        box: boxOf(points),
        isLink: true,
        twoWay: Boolean(old) || way.both,
      });
    }
    return { isMap: true, dots, lines, box: this.about.map.box };
  }

  /** A small network has one diagram, so that nothing moves between rows. */
  diagram() {
    const { about, look } = this;
    const { chart } = this.answer;
    const near = about.small ? [...chart.dots.keys()] : (look.scene?.near ?? []);
    const key = JSON.stringify([near, look.added, about.small || look.row?.key]);
    if (key !== this.lastKey)
      this.lastDiagram = diagramFigure(chart, near, look.added, look, about);
    this.lastKey = key;
    if (!near.length) this.lastDiagram.box = [0, 0, 1, 1];
    return this.lastDiagram;
  }

  /** Asks for the exact map of a view, once it rests. */
  follow(view) {
    const { whole, local, source } = this;
    clearTimeout(this.pause);
    if (!this.figure.isMap || !whole.isRough || !source.chartOf) return;
    const [seen, wanted] = [boxInView(view), boxInView(view, 0.2)];
    const side = (box) => Math.max(box[2] - box[0], box[3] - box[1]);
    const serves = (chart) => !chart.isRough || side(chart.box) < 1.3 * side(wanted);
    if (local && holds(local.box, seen) && serves(local)) return;
    if (serves(whole) && !local) return;
    this.pause = setTimeout(async () => {
      try {
        this.local = serves(whole) ? null : await source.chartOf(wanted);
      } catch (problem) {
        return this.on.problem(problem);
      }
      if (!this.figure.isMap) return;
      this.figure = this.mapFigure();
      say("caption", [this.mapCaption()]);
      if (this.viewer.controls.pointers.size) this.viewer.subject.figure = this.figure;
      else this.paint(this.viewer.target);
    }, 100);
  }

  mapCaption() {
    const { unplaced } = this.about.map;
    const rough = this.source.chartOf
      ? "Zoom in for the exact map."
      : "Away from the listed rows, the map is simplified.";
    return [
      (this.local ?? this.whole).isRough ? rough : "",
      unplaced
        ? `Left out for lack of a position: ${count(unplaced, this.words.vertex)}.`
        : "",
    ]
      .join(" ")
      .trim();
  }

  diagramCaption() {
    const { look, figure } = this;
    if (this.about.small || !look.scene) return "";
    const shown = [...figure.dots.keys()].filter((id) => look.region[id]).length;
    const some = shown < look.region.size ? `, with ${shown} of those cut off` : "";
    return `The neighbourhood${some}. A hollow ${this.words.vertex} has more edges than are shown.`;
  }
}

function legendItem([ink, meaning]) {
  const item = element("li", meaning);
  item.dataset.ink = ink;
  item.style.setProperty("--ink", `var(--${INKS[ink]})`);
  return item;
}
