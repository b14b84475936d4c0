// The menu that saves the picture, and in `explore` the scenario and its result.

const FILES = {
  picture: ["The picture, as PNG", "picture.png"],
  page: ["This page, to use offline", "scenario.html"],
  geojson: ["The result, as GeoJSON", "scenario.geojson"],
  geopackage: ["The result, as GeoPackage", "scenario.gpkg"],
  edges: ["The closed edges, for --close", "closed-edges.txt"],
  vertices: ["The closed vertices, for --close", "closed-vertices.txt"],
  updates: ["All changes to edges, for watch", "updates.txt"],
};

const GLYPHS = { mark: "○", site: "+", route: "—", added: "—", skip: "⋯" };

class SaveMenu {
  constructor(app) {
    this.app = app;
    const make = ([kind, [title, name]]) =>
      Object.assign(
        button(() => this.save(kind, name), title),
        { id: `save-${kind}` },
      );
    say("files", Object.entries(FILES).map(make));
    document.addEventListener("keydown", ({ key }) => {
      if (key === "Escape") part("save").open = false;
    });
  }

  show({ changes }) {
    const { isLive, about } = this.app;
    const offered = {
      page: true,
      geojson: about.map?.degrees,
      geopackage: about.map,
      edges: changes?.scene.lines,
      vertices: changes?.scene.failed,
      updates: changes,
    };
    for (const kind in offered)
      part(`save-${kind}`).hidden = !(isLive && offered[kind]);
  }

  async save(kind, name) {
    const { app } = this;
    part("save").open = false;
    part("save").firstElementChild.focus();
    try {
      const data = await (kind === "picture"
        ? this.picture()
        : app.source.save(app.wish, kind));
      const href = URL.createObjectURL(
        new Blob([data], { type: "application/octet-stream" }),
      );
      Object.assign(element("a"), { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    } catch (problem) {
      app.report(problem);
    }
  }

  /** The picture as it is seen, under the row's heading and over its legend. */
  picture() {
    const { viewer, look, figure, words, about } = this.app.picture;
    const { view, painter } = viewer;
    const [width, height] = [Math.max(view.width, 760), view.height + 120];
    const canvas = document.createElement("canvas");
    const context = blank(canvas, { width, height }, 2);
    painter.on(context, { width, height }).paintGround("card");
    context.drawImage(
      viewer.snapshot(),
      (width - view.width) / 2,
      64,
      view.width,
      view.height,
    );
    const write = (text, x, y, font, ink) => {
      Object.assign(context, {
        font: `${font} ${painter.font}`,
        fillStyle: painter.colour[ink],
      });
      context.fillText(text, x, y, width - x - 14);
      return x + context.measureText(text).width;
    };
    write(part("heading").textContent, 14, 28, "bold 18px", "text");
    write(part("effect").firstChild?.textContent ?? "", 14, 51, "14px", "text");
    let x = 0;
    for (const [ink, meaning] of look.legend(words, figure))
      x = write(
        meaning,
        write(GLYPHS[ink] ?? "■", x + 14, height - 33, "14px", INKS[ink]) + 4,
        height - 33,
        "13px",
        "text",
      );
    const credit = about.osm ? part("credit").textContent : "";
    write(
      `${document.title}. ${part("caption").textContent} ${credit}`,
      14,
      height - 12,
      "11px",
      "aside",
    );
    return new Promise((resolve) => canvas.toBlob(resolve));
  }
}
