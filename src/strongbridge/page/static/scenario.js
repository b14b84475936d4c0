// The list of a scenario's steps, its history, and the files that it can be saved as.

const FILES = {
  page: ["This page, to use offline", "scenario.html"],
  geojson: ["The result, as GeoJSON", "scenario.geojson"],
  edges: ["The closed edges, for --close", "closed-edges.txt"],
  vertices: ["The closed vertices, for --close", "closed-vertices.txt"],
  updates: ["All changes to edges, for watch", "updates.txt"],
};

class ScenarioPanel {
  constructor(words, app, isLive) {
    Object.assign(this, { words, app, isLive, past: [], future: [] });
    onClick("whole", () => app.go({ whole: true, row: "" }, { isPicked: true }));
    if (!isLive) return;
    onClick("undo", () => this.undo());
    onClick("redo", () => this.redo());
    document.addEventListener("keydown", (event) => {
      const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
      if (event.key === "Escape") part("save").open = false;
      if (event.target.matches("input") || (key !== "z" && key !== "y")) return;
      event.preventDefault();
      if (key === "y" || event.shiftKey) this.redo();
      else this.undo();
    });
    const make = ([kind, [title, name]]) =>
      Object.assign(
        button(() => this.save(kind, name), title),
        { id: `save-${kind}` },
      );
    say("files", Object.entries(FILES).map(make));
  }

  /** Takes other steps. If they are refused, the history stays as it was. */
  async take(steps, past, future) {
    const before = { past: this.past, future: this.future };
    Object.assign(this, { past, future });
    const isRefused = await this.app.go(
      { steps, whole: true, row: "", open: "" },
      { target: null },
    );
    if (isRefused) Object.assign(this, before);
    this.showHistory();
  }

  edit(steps) {
    return this.take(steps, [...this.past, this.app.wish.steps], []);
  }

  /** After a reload there is no history, so the last step goes. */
  undo() {
    const [{ past, future }, { steps }] = [this, this.app.wish];
    if (past.length || steps.length)
      this.take(past.at(-1) ?? steps.slice(0, -1), past.slice(0, -1), [
        steps,
        ...future,
      ]);
  }

  redo() {
    const { past, future } = this;
    if (future.length)
      this.take(future[0], [...past, this.app.wish.steps], future.slice(1));
  }

  showHistory() {
    part("undo").disabled = !this.past.length && !this.app.wish.steps.length;
    part("redo").disabled = !this.future.length;
  }

  show({ changes, scene }, steps) {
    part("scenario").hidden = !changes;
    if (this.isLive) {
      this.showHistory();
      part("save-geojson").hidden = !this.words.about.map?.degrees;
      part("save-edges").hidden = !changes?.scene.lines;
      part("save-vertices").hidden = !changes?.scene.failed;
      part("save-updates").hidden = !changes;
    }
    if (!changes) return;
    if (scene) part("whole").removeAttribute("aria-current");
    else part("whole").setAttribute("aria-current", "true");
    const { numbers, worse, better } = changes;
    const amounts = [
      [numbers.cut_off, "cut off"],
      [worse.weight, "worse off"],
      [better.weight, "better off"],
    ];
    const said = amounts
      .filter(([n]) => Number(n))
      .map(([n, what]) => `${number(n)} ${what}`);
    say("verdict", [said.join(", ")]);
    const hadFocus = part("steps").contains(document.activeElement);
    say(
      "steps",
      changes.words.map((text, k) => this.step(text, steps, k)),
    );
    part("steps").scrollTop = part("steps").scrollHeight;
    if (hadFocus) part("whole").focus();
  }

  step(text, steps, k) {
    if (!this.isLive) return element("li", named(text));
    const remove = button(() => this.edit(steps.toSpliced(k, 1)), "×");
    remove.setAttribute("aria-label", `Take back: ${printable(text)}`);
    return element("li", named(text), remove);
  }

  async save(kind, name) {
    part("save").open = false;
    try {
      const text = await this.app.source.save(this.app.wish, kind);
      const href = URL.createObjectURL(
        new Blob([text], { type: "application/octet-stream" }),
      );
      Object.assign(element("a"), { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    } catch (problem) {
      this.app.report(problem);
    }
  }
}
