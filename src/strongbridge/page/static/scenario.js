// The list of a scenario's steps, and its history.

class ScenarioPanel {
  constructor(words, app, isLive) {
    Object.assign(this, { words, app, isLive, past: [], future: [] });
    onClick("whole", () => app.go({ whole: true, row: "" }, { isPicked: true }));
    if (!isLive) return;
    onClick("undo", () => this.undo());
    onClick("redo", () => this.redo());
    document.addEventListener("keydown", (event) => {
      const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
      if (event.target.matches("input") || (key !== "z" && key !== "y")) return;
      event.preventDefault();
      if (key === "y" || event.shiftKey) this.redo();
      else this.undo();
    });
  }

  /** Takes other steps. If they are refused, the history stays as it was. */
  async take(steps, past, future) {
    const before = { past: this.past, future: this.future };
    Object.assign(this, { past, future });
    const isRefused = await this.app.go(
      { steps, whole: true, row: "", open: "", part: "" },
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
    if (this.app.editor.draft.pop()) return this.app.repaint();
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
    const { wish, editor } = this.app;
    part("undo").disabled = ![this.past, wish.steps, editor.draft].some(
      (v) => v.length,
    );
    part("redo").disabled = !this.future.length;
  }

  show({ changes, scene }, steps) {
    part("scenario").hidden = !changes;
    if (this.isLive) this.showHistory();
    if (!changes) return;
    if (scene) part("whole").removeAttribute("aria-current");
    else part("whole").setAttribute("aria-current", "true");
    const { numbers, worse, better } = changes;
    const amounts = [
      [numbers.late, "too late"],
      [numbers.cut_off, "cut off"],
      [worse.weight, "worse off"],
      [better.weight, "better off"],
    ];
    const said = amounts
      .filter(([n]) => Number(n))
      .map(([n, what]) => `${this.words.weight(n)} ${what}`);
    say("verdict", [said.join(", ")]);
    say(
      "steps",
      changes.words.map((text, k) => this.step(text, steps, k)),
    );
    part("steps").scrollTop = part("steps").scrollHeight;
  }

  step(text, steps, k) {
    if (!this.isLive) return element("li", named(text));
    const remove = button(() => this.edit(steps.toSpliced(k, 1)), "×");
    remove.setAttribute("aria-label", `Take back: ${printable(text)}`);
    return element("li", named(text), remove);
  }
}
