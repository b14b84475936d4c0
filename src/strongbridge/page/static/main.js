// Joins the parts. All that the user has chosen is one *wish*, which `source` answers.

// What a saved page is about, by its first tab.
const SUBJECTS = {
  closure: "A closure",
  direct: "Savings",
  detours: "Longest detours",
  pairs: "Double failures",
  reopen: "Streets to reopen",
  scenarios: "Scenarios",
  suggestions: "Suggested links",
};

/** The page's state: the latest `wish`, the one `shown`, and that one's `answer`. */
class App {
  wish = { ...AT_FIRST, steps: [] };
  table = new Table();
  editor = new Editor();
  history = new ScenarioHistory();
  picture = new Picture();

  start() {
    const subject = (!DATA.changes && SUBJECTS[DATA.tabs?.[0].key]) || "Weak spots";
    const degrees =
      about.map?.degrees && "The coordinates are taken as longitude and latitude.";
    document.title = `${subject} in ${printable(about.title)}`;
    say("subject", subject);
    say("title", "in ", named(about.title));
    say("summary", overview());
    say("notes", printable(sentences(about.notes, degrees, "Made by strongbridge.")));
    this.listen();
    keepFocus();
    if (DATA.live) {
      this.editor.start();
      this.history.start();
      resumeAddress();
    }
    this.followAddress();
  }

  listen() {
    addEventListener("hashchange", () => this.followAddress());
    addEventListener("keydown", ({ key }) => {
      if (key === "Escape") part("save").open = false;
    });
    part("search").addEventListener("input", ({ target: { value } }) => {
      // A new search looks for its best row; with the search gone, the row stays.
      const open = this.answer?.rows[this.answer.chosen]?.parent || this.wish.open;
      if (value.trim()) this.go({ search: value, row: "", open: "", part: "" });
      else this.go({ search: "", open });
    });
    part("near").onchange = ({ target }) => this.go({ near: +target.value, row: "" });
    onClick("whole", () => this.go({ whole: true, row: "" }, { isPicked: true }));
    onClick("cancel", () => source.cancel());
    onClick("try", () => {
      // A second click finds none.
      const more = this.answer.scene?.steps.filter((step) => !isTaken(step));
      if (more?.length) this.edit([...this.wish.steps, ...more]);
    });
  }

  followAddress() {
    const wish = readAddress();
    const steps = DATA.live ? wish.steps : [];
    this.shown = null;
    this.wish = { ...wish, steps: steps ?? [], whole: !wish.row };
    part("search").value = wish.search;
    if (steps) this.go({}, { isSent: true });
    else report(new Refusal("the scenario in the address is damaged or cut short"));
  }

  /**
   * Changes part of the wish and shows the answer. Returns true if it is refused.
   *
   * The picture looks at the `target`. A row `isPicked` by a click, and a wish `isSent`
   * if it comes from the address.
   */
  async go(change, { target = "chosen", isPicked = false, isSent = false } = {}) {
    const wish = (this.wish = { ...this.wish, index: null, ...change });
    if (["row", "index", "tab"].some((key) => key in change)) wish.whole = change.whole;
    // A new scenario leaves the slow tabs, until they are asked for again.
    if (change.steps && ["pairs", "suggestions"].includes(wish.tab)) wish.tab = "";
    if (change.steps) writeAddress(wish);
    document.body.ariaBusy = true;
    try {
      if (about.map) this.picture.whole ??= await source.wholeMap();
      this.show(await source.view(wish), wish, target);
      if (isPicked && innerWidth <= 760) part("picture").scrollIntoView();
      if (isSent && this.answer.lacksRow)
        complain("The row that the address names is not on this page.");
    } catch (problem) {
      report(problem);
      const isOff = problem instanceof Refusal || problem === "cancelled";
      if (isOff && this.shown) this.settle(this.shown);
      else if (problem === "cancelled")
        this.go({ tab: "", row: "", search: "", sort: "" });
      return isOff;
    } finally {
      if (this.wish === wish || this.wish === this.shown) document.body.ariaBusy = null;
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
    const { tab, rows, chosen, scene, changes, open } = (this.answer = answer);
    const [row, whole] = [rows[chosen]?.key ?? "", Boolean(changes) && !scene];
    this.settle({ ...wish, tab: tab.key, row, open, whole, index: null });
    part("notice").hidden = true;
    const hasReach = DATA.live && tab.key === "suggestions" && about.map?.degrees;
    part("near").hidden = !hasReach;
    say("terms", glossary(answer.tabs));
    say("summary", changes && "At the start: ", overview());
    showFiles(answer);
    showScenario(answer, wish.steps);
    showDetail(answer, wish.search.trim());
    this.history.showButtons();
    this.table.show(answer, this.shown);
    this.picture.show(target);
  }

  /** Goes to a scenario of other steps, in a way that can be undone. */
  edit(steps) {
    return this.history.take(steps);
  }

  /** Shows a change in the editor's tool or draft. */
  repaint() {
    this.history.showButtons();
    this.picture.viewer.present();
  }
}

/** Tells the user why an answer did not come. Cancelled work needs no word. */
function report(problem) {
  if (problem instanceof ServerGone) {
    const kept = "The scenario is kept in the address. Start the command again with";
    const text = `The server does not answer. ${kept} --port ${location.port}.`;
    complain(text, "Try again", () => app.go({}, { target: null }));
  } else if (problem instanceof Refusal) {
    const afresh = ["Start afresh", () => app.go({ ...AT_FIRST, steps: [] })];
    complain(`Refused: ${problem.message}.`, ...(app.shown ? [] : afresh));
  } else if (typeof problem !== "string") throw problem;
}

/** Shows a message, with a button that closes it and calls any `remedy`. */
function complain(text, action = "OK", remedy = null) {
  say("problem", printable(text));
  say("remedy", action);
  part("notice").hidden = false;
  part("remedy").onclick = () => {
    part("notice").hidden = true;
    remedy?.();
  };
}

const app = new App();
app.start();
