// The card of the picture: map or diagram, its legend, and the charts that it needs.

/** Makes the figure of each answer, from the `whole` map and a `local`, exact part. */
class Picture {
  viewer = new Viewer();

  constructor() {
    onClick("zoom-in", () => this.viewer.move({ zoom: 2 }));
    onClick("zoom-out", () => this.viewer.move({ zoom: 1 / 2 }));
    onClick("zoom-chosen", () => this.show("chosen"));
    onClick("zoom-all", () => this.show("all"));
    onClick("map", () => app.go({ view: "" }));
    onClick("diagram", () => app.go({ view: "diagram" }));
    onClick("fill", () => {
      part("fill").ariaPressed = document.body.classList.toggle("filled");
      this.show(this.viewer.target);
    });
    part("views").hidden = !about.map;
    part("credit").hidden = !about.osm;
  }

  /** Shows the last answer, and looks at a `target` as `Viewer.fit` does. */
  show(target) {
    const { viewer } = this;
    const { answer, wish } = app;
    if (!answer) return;
    const look = new Look(answer);
    const first = answer.chart.dots.get(look.scene?.near?.[0]);
    const isMap = about.map && (!first || (isPlaced(first) && wish.view !== "diagram"));
    const figure = isMap ? this.mapFigure(look) : this.diagram(look, target === "all");
    const isNew = isMap ? !viewer.figure?.isMap : figure !== viewer.figure;
    Object.assign(viewer, { figure, look });
    part("map").ariaPressed = figure.isMap;
    part("diagram").ariaPressed = !figure.isMap;
    part("zoom-chosen").disabled = !look.scene;
    say("legend", look.legend(figure).map(legendItem));
    say("caption", isMap ? this.mapCaption() : diagramCaption(figure, look));
    viewer.fit(isNew ? (target ?? "chosen") : target);
  }

  mapFigure(look) {
    const { whole, local } = this;
    const { chart } = app.answer;
    const others = present([local, chart !== whole && chart]);
    const isCovered = ({ box }) => local && box && meets(box, local.box);
    const rest = whole.lines.filter((line) => !isCovered(line));
    const lines = rest.concat(...others.map((each) => each.lines));
    // The dots of an exact map know all their streets, so they come before others.
    const dots = others.length ? new Map() : whole.dots;
    for (const each of others.length ? [whole, ...others].reverse() : [])
      for (const [id, dot] of each.dots)
        if (!dots.has(id) || !each.isRough) dots.set(id, dot);
    for (const way of look.added) {
      const [tail, head] = [chart.dots.get(way.tail), chart.dots.get(way.head)];
      if (!isPlaced(tail) || !isPlaced(head)) continue;
      const old = lines.find((line) => line.id === way.line && !line.isRough);
      const points = old?.points ?? [tail.x, tail.y, head.x, head.y];
      const twoWay = Boolean(old) || way.both;
      lines.push({ tail, head, points, box: boxOf(points), ink: "added", twoWay });
    }
    return { isMap: true, dots, lines, box: about.map.box };
  }

  /**
   * Returns the diagram. A small network has only one, so that nothing moves between
   * rows. One in columns loses its last dots until it can be read without panning.
   */
  diagram(look, wantsAll) {
    const { chart } = app.answer;
    const near = look.scene?.near ?? [];
    const fits = ({ box }) =>
      !IN_LAYERS || fitted(box, stageSize(), 14).scale >= LEGIBLE;
    if (about.small) {
      const key = JSON.stringify([look.added, chart.dots.size]);
      if (key !== this.lastKey)
        this.all = diagramOf(chart, [...chart.dots.keys()], look);
      this.lastKey = key;
      if (wantsAll || !look.scene?.near || fits(this.all)) return this.all;
    }
    for (let size = near.length; ; size = Math.floor(0.85 * size)) {
      const figure = diagramOf(chart, near.slice(0, size), look);
      if (size <= 3 || fits(figure)) return figure;
    }
  }

  /** Asks the server for the exact map of a view, once that rests. */
  follow(view) {
    const { whole, local, viewer } = this;
    clearTimeout(this.pause);
    if (!viewer.figure.isMap || !whole.isRough || !DATA.live) return;
    const [seen, wanted] = [boxInView(view), boxInView(view, 0.2)];
    const side = (box) => Math.max(box[2] - box[0], box[3] - box[1]);
    const serves = (chart) => !chart.isRough || side(chart.box) < 1.3 * side(wanted);
    if (local ? holds(local.box, seen) && serves(local) : serves(whole)) return;
    const fetchLocal = async () => {
      this.local = serves(whole) ? null : await source.mapOf(wanted);
      if (!viewer.figure.isMap) return;
      viewer.figure = this.mapFigure(viewer.look);
      say("caption", this.mapCaption());
      if (!viewer.controls.pointers.size) viewer.fit(viewer.target);
    };
    this.pause = setTimeout(() => fetchLocal().catch(report), 100);
  }

  mapCaption() {
    const { isRough } = this.local ?? this.whole;
    const { unplaced } = about.map;
    return sentences(
      isRough && DATA.live && "Zoom in for the exact map.",
      isRough && !DATA.live && "Away from the listed rows, the map is simplified.",
      unplaced && `Left out for lack of a position: ${count(unplaced, VERTEX)}.`,
    );
  }
}

/** Says how much of the graph a diagram shows, unless that is all. */
function diagramCaption({ isWhole, dots }, { scene, region }) {
  const shown = [...dots.keys()].filter((id) => region[id]).length;
  const some = shown < region.size && `, with ${shown} of the ${number(region.size)}`;
  const hollow = `A hollow ${VERTEX} has more ${plural(EDGE)} than are shown.`;
  return !isWhole && scene && ["The neighbourhood", some, `. ${hollow}`];
}

/** Returns an entry of the legend, whose sign page.css draws. */
function legendItem([ink, meaning]) {
  const item = element("li", {}, meaning);
  item.dataset.ink = ink;
  item.style.setProperty("--ink", `var(--${ink})`);
  return item;
}
