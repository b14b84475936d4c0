// Pans, zooms and clicks in the picture, by mouse, touch and keyboard.

/** Listens to a viewer's canvas. Each method is named after the event that it takes. */
class Controls {
  pointers = new Map(); // the pixel of each that is down

  constructor(viewer) {
    this.viewer = viewer;
    const ofPointers = ["down", "move", "up", "cancel"].map((verb) => `pointer${verb}`);
    const listen = (kind, act) =>
      viewer.canvas.addEventListener(kind, (event) => viewer.view && act(event));
    for (const kind of ["keydown", "wheel", ...ofPointers])
      listen(kind, (event) => this[kind](event));
    for (const kind of ["pointerleave", "blur"]) listen(kind, () => viewer.aim(false));
    listen("focus", () => viewer.aim(viewer.canvas.matches(":focus-visible")));
  }

  keydown(event) {
    const { viewer } = this;
    const step = event.shiftKey ? 8 : 60;
    const dx = { ArrowLeft: step, ArrowRight: -step }[event.key];
    const dy = { ArrowUp: step, ArrowDown: -step }[event.key];
    const zoom = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (dx || dy || zoom) viewer.move({ dx, dy, zoom });
    else if (event.key === "0") viewer.fit("all");
    else if (event.key === "Enter") {
      viewer.paint();
      app.editor.click(viewer.under(...viewer.middle));
    } else return;
    viewer.isAiming = true;
    event.preventDefault();
  }

  wheel(event) {
    event.preventDefault();
    const zoom = Math.exp((-event.deltaY * (event.deltaMode ? 30 : 1)) / 300);
    this.viewer.move({ zoom, at: [event.offsetX, event.offsetY] });
  }

  pointerdown({ button, pointerId, offsetX, offsetY }) {
    if (button) return;
    this.viewer.canvas.setPointerCapture(pointerId);
    this.pointers.set(pointerId, [offsetX, offsetY]);
    this.dragged = this.pointers.size > 1 ? Infinity : 0;
  }

  /** Points with no pointer down, drags with one, and pinches with two. */
  pointermove({ pointerId, offsetX: x, offsetY: y }) {
    const { pointers, viewer } = this;
    const last = pointers.get(pointerId);
    viewer.isAiming = false;
    if (!last) return app.editor.point(viewer.under(x, y));
    const other = [...pointers.values()].find((pixel) => pixel !== last);
    pointers.set(pointerId, [x, y]);
    this.dragged += lengthOf([...last, x, y]);
    if (!other) return viewer.move({ dx: x - last[0], dy: y - last[1] });
    const before = lengthOf([...other, ...last]);
    if (before) viewer.move({ zoom: lengthOf([...other, x, y]) / before, at: other });
  }

  pointerup({ pointerId, offsetX, offsetY }) {
    if (this.pointers.delete(pointerId) && this.dragged <= 5)
      app.editor.click(this.viewer.under(offsetX, offsetY));
  }

  pointercancel({ pointerId }) {
    this.pointers.delete(pointerId);
  }
}
