// Pans, zooms and clicks in a viewer, by mouse, touch and keyboard.

class Controls {
  constructor(viewer) {
    const { canvas } = viewer;
    Object.assign(this, { viewer, pointers: new Map() });
    const listen = (kind, act) =>
      canvas.addEventListener(kind, (event) => this.viewer.view && act(event), {
        passive: false,
      });
    listen("keydown", (event) => this.onKey(event));
    listen("wheel", (event) => this.onWheel(event));
    listen("pointerdown", (event) => this.onDown(event));
    listen("pointermove", (event) => this.onMove(event));
    listen("pointerup", (event) => this.onUp(event));
    listen("pointercancel", (event) => this.pointers.delete(event.pointerId));
    for (const kind of ["pointerleave", "blur"])
      listen(kind, () => this.viewer.aim(false));
    listen("focus", () => this.viewer.aim(canvas.matches(":focus-visible")));
  }

  onKey(event) {
    const step = event.shiftKey ? 8 : 60;
    const moves = {
      ArrowLeft: { dx: step },
      ArrowRight: { dx: -step },
      ArrowUp: { dy: step },
      ArrowDown: { dy: -step },
      "+": { zoom: 1.5 },
      "=": { zoom: 1.5 },
      "-": { zoom: 1 / 1.5 },
    };
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "0") this.viewer.fit("all");
    else if (event.key in moves) this.viewer.move(moves[event.key]);
    else if (event.key === "Enter") {
      this.viewer.paint();
      this.viewer.on.click(
        this.viewer.under(this.viewer.view.width / 2, this.viewer.view.height / 2),
      );
    } else return;
    this.viewer.isAiming = true;
    event.preventDefault();
  }

  onWheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    this.viewer.move({
      zoom: Math.exp(-pixels / 300),
      x: event.offsetX,
      y: event.offsetY,
    });
  }

  onDown(event) {
    if (event.button) return;
    this.viewer.canvas.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    this.dragged = this.pointers.size > 1 ? Infinity : 0;
  }

  onMove({ pointerId, offsetX, offsetY }) {
    const { pointers } = this;
    this.viewer.isAiming = false;
    if (!pointers.has(pointerId))
      return this.viewer.on.point(this.viewer.under(offsetX, offsetY));
    const [lastX, lastY] = pointers.get(pointerId);
    const [dx, dy] = [offsetX - lastX, offsetY - lastY];
    this.dragged += Math.hypot(dx, dy);
    pointers.delete(pointerId);
    const [other] = pointers.values();
    pointers.set(pointerId, [offsetX, offsetY]);
    if (!other) return this.viewer.move({ dx, dy });
    const [x, y] = other;
    const before = Math.hypot(lastX - x, lastY - y);
    if (before)
      this.viewer.move({ zoom: Math.hypot(offsetX - x, offsetY - y) / before, x, y });
  }

  onUp({ pointerId, offsetX, offsetY }) {
    if (this.pointers.delete(pointerId) && this.dragged <= 5)
      this.viewer.on.click(this.viewer.under(offsetX, offsetY));
  }
}
