// What pointing and clicking in the picture do. In `explore`, tools make that a step of
// the scenario, as steps.py lists them; a saved page has only the tool "look".

const sameStep = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const isTaken = (step) => app.wish.steps.some((old) => sameStep(old, step));
const stepAt = (kind, { tail, head, copy }) => [kind, tail.name, head.name, copy];

/** Returns the title and the hint of each tool that suits the network. */
function offeredTools() {
  const tools = {
    look: ["Look"],
    close: ["Close", `Click a ${VERTEX} or ${EDGE} to close it, and again to open it.`],
    area: about.map && ["Area", "Click its corners, and then the first or last again."],
    "two-way": ["Two-way", `Click a one-way ${EDGE}.`],
    link: ["Link", `Click a ${VERTEX}, and then another.`],
  };
  const [sources, targets] = [about.sources?.[0], about.targets?.[0]];
  for (const leg of present([(sources || !targets) && "source", targets && "target"])) {
    const place = `Click a ${VERTEX} to place a new ${siteNoun(leg)}`;
    tools[leg] = [capital(siteNoun(leg)), `${place}, or an old one to remove it.`];
  }
  return new Map(Object.entries(tools).filter(([, words]) => words));
}

/** The chosen `tool`, and the `draft`: an area's corners, or a link's start. */
class Editor {
  tools = offeredTools();
  tool = "look";
  draft = [];
  under = {}; // what the pointer is over, as `Viewer.under` gives it

  start() {
    document.addEventListener("keydown", ({ key }) => {
      if (key === "Escape") this.choose(this.draft.length ? this.tool : "look");
    });
    part("editor").hidden = false;
    this.choose("look");
  }

  choose(tool) {
    Object.assign(this, { tool, draft: [] });
    const button = ([key, [title]]) =>
      choice(`tool-${key}`, title, key === tool, () => this.choose(key));
    say("tools", [...this.tools].map(button));
    say("hint", this.tools.get(tool)[1]);
    app.repaint();
  }

  /** Returns the dot or the line that a click would act on. */
  get target() {
    const { dot, nearDot, line } = this.under;
    if (this.tool === "area") return {};
    if (this.tool === "two-way") return { line };
    if (this.tool === "look" || this.tool === "close") return dot ? { dot } : { line };
    return { dot: nearDot };
  }

  /** Names what lies under the pointer. */
  point(under) {
    this.under = under;
    const { dot, line } = this.target;
    const isLooking = this.tool === "look";
    const mark = isLooking && under.mark;
    const nameless = about.roads && "A street with no name";
    const street = line && !line.isRough && (line.street || nameless);
    const name = mark ? `${mark.rank}. ${mark.title}` : dot ? dotTitle(dot) : street;
    say("tip", name && named(name));
    part("canvas").style.cursor = mark ? "pointer" : isLooking ? "" : "crosshair";
    app.repaint();
  }

  click(under) {
    this.point(under);
    const { tool } = this;
    const { dot, line } = this.target;
    const { look, figure, view } = app.picture.viewer.painter;
    if (tool === "look") {
      if (under.mark) return app.go({ row: under.mark.key });
      const isOpen = line && !line.isRough && look.lineInk(line) !== "closed";
      if (dot ? look.closed[dot.id] : !isOpen) return;
      const part = source.partAt(dot, under.line);
      if (part) app.go({ part, index: 0 });
    } else if (tool === "area") {
      if (figure.isMap) this.corner(under.place, view.scale);
      else complain("An area is drawn on the map, and not on a diagram.");
    } else if (dot) this.clickDot(dot, look);
    else if (under.line?.isRough) complain("Zoom in first: this map is simplified.");
    else if (line && tool === "close" && look.closedLines[line.id]) this.reopen(line);
    else if (line) this.toggle(stepAt(tool === "close" ? "street" : tool, line));
  }

  clickDot(dot, { sites }) {
    const { tool } = this;
    if (tool === "close") return this.toggle(["vertex", dot.name]);
    if (isTaken(["vertex", dot.name]))
      return complain(`This ${VERTEX} is closed. Open it first.`);
    if (tool === "link") return this.linkEnd(dot);
    const add = [`add ${tool}`, dot.name];
    const remove = [`remove ${tool}`, dot.name];
    const [step, opposite] = sites.get(dot.id) === tool ? [remove, add] : [add, remove];
    this.toggle(isTaken(opposite) ? opposite : step);
  }

  /** Takes a step, or takes it back. */
  toggle(step) {
    const others = app.wish.steps.filter((old) => !sameStep(old, step));
    app.edit(isTaken(step) ? others : [...others, step]);
  }

  /** Takes back the steps that close a line, in either direction. */
  reopen(line) {
    const back = { ...line, tail: line.head, head: line.tail };
    const ways = line.twoWay ? [line, back] : [line];
    const steps = ways.flatMap((way) => [stepAt("street", way), stepAt("edge", way)]);
    const stays = (old) => !steps.some((step) => sameStep(old, step));
    if (steps.some(isTaken)) app.edit(app.wish.steps.filter(stays));
    else complain("An area closes this. Remove it from the scenario.");
  }

  /** Starts a link at a dot, or ends it there. */
  linkEnd(dot) {
    const [first] = this.draft;
    this.draft = first ? [] : [dot];
    const kind = about.twoWay ? "link" : "one-way link";
    if (first && first.id !== dot.id) this.toggle([kind, first.name, dot.name]);
    app.repaint();
  }

  /** Adds a corner to the area, or closes that if it is the first or the last again. */
  corner([x, y], scale) {
    const { draft } = this;
    const isHere = (old) => old && Math.hypot(old.x - x, old.y - y) * scale < 7;
    if (!isHere(draft[0]) && !isHere(draft.at(-1))) draft.push({ x, y });
    else if (draft.length >= 3) {
      const corners = draft.splice(0).map((corner) => coordinates(corner.x, corner.y));
      app.edit([...app.wish.steps, ["area", corners]]);
    }
    app.repaint();
  }

  /** Draws what is under way, and what a click would act on. */
  overlay(pen) {
    const { dot, line } = this.tool === "look" ? {} : this.target;
    const next = dot ? [dot.x, dot.y] : (this.under.place ?? []);
    const outline = [...this.draft.flatMap(({ x, y }) => [x, y]), ...next];
    if (line && !line.isRough) pen.trace([line.points]).stroke("accent", 9, [], 0.35);
    else if (this.draft.length)
      pen.trace([outline]).fill("accent", 0.15).stroke("accent", 2);
    for (const corner of present([this.draft, dot]))
      pen.circle(...pen.pixelOf(corner), 6).stroke("accent", 1.5);
  }
}
