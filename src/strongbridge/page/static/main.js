// Joins the parts. All that the user has chosen is one *wish*, which a source answers.

class App {
  constructor(data) {
    const words = new Words(data.about);
    Object.assign(this, { words, about: data.about, isLive: Boolean(data.live) });
    this.source = this.isLive
      ? new LiveSource(data.about, showProgress)
      : new SavedSource(data);
    this.table = new Table(words, (change, how) => this.go(change, how));
    this.detail = new Detail(words);
    this.editor = new Editor(words, this);
    this.panel = new ScenarioPanel(words, this, this.isLive);
    this.menu = new SaveMenu(this);
    this.picture = new Picture(this.source, words, new Geography(data.geography), {
      point: (under) => this.point(under),
      click: (under) => this.click(under),
      overlay: (pen) => this.editor.overlay(pen, this.under),
      problem: (problem) => this.report(problem),
    });
    this.introduce((!data.changes && SUBJECTS[data.tabs?.[0].key]) || "Weak spots");
    this.listen();
    if (this.isLive) {
      this.editor.start();
      resumeAddress();
    }
    this.followAddress();
  }

  introduce(subject) {
    const { title, notes, map } = this.about;
    const degrees = map?.degrees
      ? ["The coordinates are taken as longitude and latitude."]
      : [];
    document.title = `${subject} in ${printable(title)}`;
    say("subject", [subject]);
    say("title", ["in ", named(title)]);
    this.summarize(null);
    say("notes", [
      printable([...notes, ...degrees, "Made by strongbridge."].join(" ")),
    ]);
  }

  /** The overview is of the start, and a scenario may make it untrue. */
  summarize(changes) {
    say("summary", [changes ? "At the start: " : "", ...this.words.overview()]);
  }

  listen() {
    addEventListener("hashchange", () => this.followAddress());
    part("search").addEventListener("input", ({ target: { value } }) => {
      // A new search looks for its best row; with the search gone, the row stays.
      const parent = this.answer?.rows[this.answer.chosen]?.parent;
      this.go(
        value.trim()
          ? { search: value, row: "", open: "", part: "" }
          : { search: "", ...(parent && { open: parent }) },
      );
    });
    part("near").addEventListener("change", ({ target }) =>
      this.go({ near: +target.value, row: "" }),
    );
    for (const view of ["map", "diagram"])
      onClick(view, () => this.go({ view: view === "map" ? "" : view }));
    onClick("cancel", () => this.source.cancel());
    onClick("remedy", () => {
      part("notice").hidden = true;
      this.remedy?.();
    });
    onClick("try", () => {
      const { steps } = this.wish;
      const isNew = (step) => !steps.some((old) => sameStep(old, step));
      const more = this.answer.scene?.steps.filter(isNew); // none at a second click
      if (more?.length) this.edit([...steps, ...more]);
    });
    keepFocus();
  }

  followAddress() {
    const wish = readAddress();
    this.shown = null;
    this.wish = { ...wish, steps: this.isLive ? wish.steps : [], whole: !wish.row };
    part("search").value = wish.search;
    if (this.wish.steps) return this.go({}, { isSent: true });
    this.wish.steps = [];
    this.report(new Refusal("the scenario in the address is damaged or cut short"));
  }

  /** Changes part of the wish and shows the answer. Returns true if it is refused. */
  async go(change, { target = "chosen", isPicked = false, isSent = false } = {}) {
    const picks = ["row", "index", "tab"].some((key) => key in change);
    const wish = {
      ...this.wish,
      index: null,
      ...(picks && { whole: false }),
      ...change,
    };
    // A new scenario leaves the slow tabs, until they are asked for again.
    if (change.steps && ["pairs", "suggestions"].includes(wish.tab)) wish.tab = "";
    this.wish = wish;
    if (change.steps) writeAddress(wish);
    document.body.setAttribute("aria-busy", "true");
    try {
      await this.picture.prepare();
      this.show(await this.source.view(wish), wish, target);
      if (isPicked && innerWidth <= 760) part("picture").scrollIntoView();
      if (isSent && this.answer.lacksRow)
        this.complain("The row that the address names is not on this page.");
    } catch (problem) {
      this.report(problem);
      const isOff = problem instanceof Refusal || problem === "cancelled";
      if (isOff && this.shown) this.settle(this.shown);
      if (problem === "cancelled" && !this.shown)
        this.go({ tab: "", row: "", search: "", sort: "" });
      return isOff;
    } finally {
      if (this.wish === wish || this.wish === this.shown)
        document.body.removeAttribute("aria-busy");
    }
  }

  /** Makes the controls and the address say what the page shows. */
  settle(wish) {
    writeAddress((this.shown = this.wish = wish));
    part("near").value = wish.near;
    if (part("search").value.trim() !== wish.search.trim())
      part("search").value = wish.search;
  }

  show(answer, wish, target) {
    const { tab, rows, chosen, scene } = answer;
    this.answer = answer;
    this.settle({
      ...wish,
      tab: tab.key,
      row: rows[chosen]?.key ?? "",
      open: answer.open,
      index: null,
      whole: Boolean(answer.changes) && !scene,
    });
    part("notice").hidden = true;
    part("near").hidden = !(
      this.isLive &&
      tab.key === "suggestions" &&
      this.about.map?.degrees
    );
    part("try").hidden = !scene?.steps?.length;
    say("try", [this.words.trial(scene)]);
    this.menu.show(answer);
    say("terms", this.words.terms(answer.tabs));
    this.summarize(answer.changes);
    this.panel.show(answer, wish.steps);
    this.table.show(answer, this.shown);
    this.detail.show(answer, wish.search.trim());
    this.picture.show(answer, wish.view !== "diagram", target);
  }

  edit(steps) {
    return this.panel.edit(steps);
  }

  repaint() {
    if (this.isLive && this.wish) this.panel.showHistory();
    if (this.picture.viewer.painter) this.picture.viewer.present();
  }

  point(under) {
    const { editor, about } = this;
    const { dot, line } = under ? editor.target(under) : {};
    const mark = editor.tool === "look" && under?.mark;
    const street =
      line &&
      !line.isRough &&
      (line.street || (about.roads && "A street with no name"));
    const name = mark
      ? `${mark.rank}. ${mark.title}`
      : dot
        ? dotTitle(dot, about)
        : street;
    this.under = under;
    part("tip").hidden = !name;
    if (name) say("tip", [named(name)]);
    part("canvas").style.cursor = mark
      ? "pointer"
      : editor.tool === "look"
        ? ""
        : "crosshair";
    this.repaint();
  }

  click(under) {
    this.point(under);
    if (this.editor.tool !== "look")
      this.editor.click(under, this.picture.viewer.painter);
    else if (under.mark) this.go({ row: under.mark.key });
    else {
      const { look } = this.picture;
      const { dot, line } = this.editor.target(under);
      if (
        dot
          ? look.closed[dot.id]
          : !line || line.isRough || look.lineInk(line) === "closed"
      )
        return;
      const part = this.source.partAt(dot, under.line);
      if (part) this.go({ part, index: 0 });
    }
  }

  report(problem) {
    if (problem instanceof ServerGone) {
      const kept = "The scenario is kept in the address. Start the command again with";
      const text = `The server does not answer. ${kept} --port ${location.port}.`;
      this.complain(text, "Try again", () => this.go({}, { target: null }));
    } else if (problem instanceof Refusal) {
      const text = `Refused: ${problem.message}.`;
      if (this.shown) this.complain(text);
      else
        this.complain(text, "Start afresh", () => this.go({ ...AT_FIRST, steps: [] }));
    } else if (typeof problem !== "string") throw problem;
  }

  complain(text, action = "OK", remedy = null) {
    this.remedy = remedy;
    say("problem", [printable(text)]);
    say("remedy", [action]);
    part("notice").hidden = false;
  }
}

/** When the control that has the focus goes, passes the focus to what is chosen. */
function keepFocus() {
  let last;
  const works = (control) =>
    control?.isConnected && !control.disabled && control.checkVisibility();
  document.addEventListener("focusin", ({ target }) => (last = target));
  new MutationObserver(() => {
    if (!last || works(last)) return;
    const heirs = [".name[tabindex='0']", "canvas"];
    if (part("whole").hasAttribute("aria-current")) heirs.unshift("#whole");
    const heir = heirs.map((query) => document.querySelector(query)).find(works);
    heir?.focus({ preventScroll: true });
  }).observe(document.body, { subtree: true, childList: true, attributes: true });
}

function showProgress(progress) {
  part("busy").hidden = !progress;
  if (!progress) return;
  const [task, done, total] = progress;
  say("task", [task]);
  if (total) part("progress").value = done / total;
  else part("progress").removeAttribute("value");
}

const app = new App(JSON.parse(part("data").textContent));
