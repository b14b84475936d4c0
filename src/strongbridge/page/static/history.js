// The card that lists the steps of a scenario, and their undo and redo.

/** The scenarios that came before the present one, and those that were undone. */
class ScenarioHistory {
  past = [];
  future = [];

  start() {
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

  /** Goes to other steps. If they are refused, the history stays as it was. */
  async take(steps, past = [...this.past, app.wish.steps], future = []) {
    const before = { past: this.past, future: this.future };
    Object.assign(this, { past, future });
    const wish = { steps, whole: true, row: "", open: "", part: "" };
    const isRefused = await app.go(wish, { target: null });
    if (isRefused) Object.assign(this, before);
    this.showButtons();
  }

  /** Takes back a corner, or else a change; after a reload, the last step. */
  undo() {
    if (app.editor.draft.pop()) return app.repaint();
    const { past, future } = this;
    const { steps } = app.wish;
    const earlier = past.at(-1) ?? (steps.length && steps.slice(0, -1));
    if (earlier) this.take(earlier, past.slice(0, -1), [steps, ...future]);
  }

  redo() {
    const [next, ...later] = this.future;
    if (next) this.take(next, [...this.past, app.wish.steps], later);
  }

  showButtons() {
    const undoable = this.past.length + app.wish.steps.length + app.editor.draft.length;
    part("undo").disabled = !undoable;
    part("redo").disabled = !this.future.length;
  }
}

/** Fills the card from a source's answer, or hides it if there is no scenario. */
function showScenario({ changes, scene }, steps) {
  part("scenario").hidden = !changes;
  if (!changes) return;
  part("whole").ariaCurrent = scene ? null : true;
  const some = (n, what) => n && `${weighed(n)} ${what}`;
  const amounts = [
    some(changes.numbers.late, "too late"),
    some(changes.numbers.cut_off, "cut off"),
    some(changes.worse.weight, "worse off"),
    some(changes.better.weight, "better off"),
  ];
  const item = (text, k) => {
    const onclick = () => app.edit(steps.toSpliced(k, 1));
    const ariaLabel = `Take back: ${printable(text)}`;
    const remove = DATA.live && element("button", { onclick, ariaLabel }, "×");
    return element("li", {}, named(text), remove);
  };
  say("verdict", present(amounts).join(", "));
  say("steps", changes.words.map(item));
  part("steps").scrollTop = part("steps").scrollHeight;
}
