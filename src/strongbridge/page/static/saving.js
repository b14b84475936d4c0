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

// What stands for some inks in the legend of a PNG. The others have a square.
const GLYPHS = { mark: "○", site: "+", route: "—", added: "—", skip: "⋯" };

/** Fills the menu with the files that can be made of an answer. */
function showFiles({ changes }) {
  const { lines, failed } = changes?.scene ?? {};
  const results = ["page", about.map?.degrees && "geojson", about.map && "geopackage"];
  const steps = [lines && "edges", failed && "vertices", changes && "updates"];
  const button = (kind) => {
    const onclick = () => saveFile(kind).catch(report);
    return element("button", { id: `save-${kind}`, onclick }, FILES[kind][0]);
  };
  say("files", present(["picture", DATA.live && [results, steps]]).map(button));
}

/** Closes the menu, and lets the browser save one kind of file. */
async function saveFile(kind) {
  part("save").open = false;
  part("save").firstElementChild.focus();
  const data = await (kind === "picture" ? pictureFile() : source.save(app.wish, kind));
  const blob = new Blob([data], { type: "application/octet-stream" });
  const href = URL.createObjectURL(blob);
  element("a", { href, download: FILES[kind][1] }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** Returns a PNG of the picture as it is seen, with its heading and its legend. */
function pictureFile() {
  const { viewer } = app.picture;
  const { view, look, figure } = viewer;
  const [width, height] = [Math.max(view.width, 760), view.height + 120];
  const pen = new Pen(element("canvas"), { width, height }, 2);
  const left = (width - view.width) / 2;
  pen.cover("card");
  pen.copy(viewer.snapshot(), [left, 64, left + view.width, 64 + view.height]);
  const write = (text, x, y, font, ink = "text") => {
    Object.assign(pen.context, { font: `${font} ${FONT}`, fillStyle: colourOf(ink) });
    pen.context.fillText(text, x, y, width - x - 14); // which narrows what is too long
    return x + pen.widthOf(text, font);
  };
  write(part("heading").textContent, 14, 22, "bold 18px");
  write(part("effect").firstChild?.textContent ?? "", 14, 46, "14px");
  let x = 0;
  for (const [ink, meaning] of look.legend(figure)) {
    x = write(GLYPHS[ink] ?? "■", x + 14, height - 38, "14px", ink);
    x = write(meaning, x + 4, height - 38, "13px");
  }
  const credit = about.osm && part("credit").textContent;
  const footer = sentences(`${document.title}.`, part("caption").textContent, credit);
  write(footer, 14, height - 16, "11px", "aside");
  return new Promise((resolve) => pen.canvas.toBlob(resolve));
}
