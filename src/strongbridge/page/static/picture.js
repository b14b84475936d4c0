// Chooses between map and diagram, and gathers the charts that the view needs.

class Picture {
  /** `on` is as for a Viewer, and has `problem` for an answer that does not come. */
  constructor(source, words, geography, on) {
    Object.assign(this, { source, words, about: words.about, geography, on });
    this.viewer = new Viewer(part("canvas"), {
      ...on,
      painted: (view) => this.follow(view),
    });
    onClick("zoom-in", () => this.viewer.move({ zoom: 2 }));
    onClick("zoom-out", () => this.viewer.move({ zoom: 1 / 2 }));
    const again = (target) =>
      this.answer && this.show(this.answer, this.wantsMap, target);
    onClick("zoom-chosen", () => again("chosen"));
    onClick("zoom-all", () => again("all"));
    onClick("fill", () => {
      part("fill").setAttribute(
        "aria-pressed",
        document.body.classList.toggle("filled"),
      );
      again(this.viewer.target);
    });
    part("views").hidden = !this.about.map;
    part("credit").hidden = !this.about.osm;
  }

  async prepare() {
    if (this.about.map) this.whole ??= await this.source.wholeMap();
  }

  show(answer, wantsMap, target) {
    const { about } = this;
    const look = new Look(answer, about);
    const first = answer.chart.dots.get(look.scene?.near?.[0]);
    const isMap =
      Boolean(about.map) && (wantsMap || !first) && (!first || isPlaced(first));
    const before = this.figure;
    Object.assign(this, { answer, look, wantsMap });
    this.figure = isMap ? this.mapFigure() : this.diagram(target === "all");
    const isNew = isMap ? !before?.isMap : this.figure !== before;
    for (const id of ["map", "diagram"])
      part(id).setAttribute("aria-pressed", isMap === (id === "map"));
    part("zoom-chosen").disabled = !look.scene;
    say("legend", look.legend(this.words, this.figure).map(legendItem));
    say("caption", [isMap ? this.mapCaption() : this.diagramCaption()]);
    this.paint(isNew ? (target ?? "chosen") : target);
  }

  paint(target) {
    const { figure, look, about, geography } = this;
    this.viewer.show(
      { figure, look, about, geography, whole: figure.isMap && this.whole },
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

  /** A small network has one diagram, so that nothing moves between rows.
   *  One in columns loses its last dots until it can be read without panning. */
  diagram(wantsAll) {
    const { about, look } = this;
    const { chart } = this.answer;
    const { clientWidth: width, clientHeight: height } = part("stage");
    const fits = ({ box }) =>
      !isLayered(about) || fitted(box, width, height, 14).scale >= LEGIBLE;
    if (about.small) {
      const key = JSON.stringify([look.added, chart.dots.size]);
      if (key !== this.lastKey)
        this.all = diagramFigure(chart, [...chart.dots.keys()], look, about);
      this.lastKey = key;
      if (wantsAll || !look.scene?.near || fits(this.all)) return this.all;
    }
    const near = look.scene?.near ?? [];
    for (let size = near.length; ; size = Math.floor(0.85 * size)) {
      const figure = diagramFigure(chart, near.slice(0, size), look, about);
      if (!size) figure.box = [0, 0, 1, 1];
      if (size <= 3 || fits(figure)) return figure;
    }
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
    if (figure.isWhole || !look.scene) return "";
    const shown = [...figure.dots.keys()].filter((id) => look.region[id]).length;
    const some =
      shown < look.region.size
        ? `, with ${shown} of the ${number(look.region.size)}`
        : "";
    const { vertex, edge } = this.words;
    return `The neighbourhood${some}. A hollow ${vertex} has more ${plural(edge)} than are shown.`;
  }
}

function legendItem([ink, meaning]) {
  const item = element("li", meaning);
  item.dataset.ink = ink;
  item.style.setProperty("--ink", `var(--${INKS[ink]})`);
  return item;
}
