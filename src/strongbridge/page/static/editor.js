// The tools of `explore`, which turn clicks on the picture into the steps of a scenario.

const sameStep = (a, b) => JSON.stringify(a) === JSON.stringify(b);

class Editor {
  /** `app` has the `wish`, and can `edit` its steps and `complain`. */
  constructor(words, app) {
    Object.assign(this, { words, about: words.about, app, tool: "look", draft: [] });
    const { map, access, sources, targets } = this.about;
    const { vertex, edge } = words;
    const legs =
      access && targets[0]
        ? sources[0]
          ? ["source", "target"]
          : ["target"]
        : ["source"];
    const site = (leg) => [
      capital(words.site(leg)),
      `Click a ${vertex} to place a new ${words.site(leg)}, or an old one to remove it.`,
    ];
    this.tools = {
      look: ["Look", ""],
      close: [
        "Close",
        `Click a ${vertex} or ${edge} to close it, and again to open it.`,
      ],
      ...(map && {
        area: ["Area", "Click its corners, and then the first or last again."],
      }),
      "two-way": ["Two-way", `Click a one-way ${edge}.`],
      link: ["Link", `Click a ${vertex}, and then another.`],
      ...Object.fromEntries(legs.map((leg) => [leg, site(leg)])),
    };
  }

  start() {
    const make = ([tool, [title]]) =>
      Object.assign(
        button(() => this.choose(tool), title),
        { id: `tool-${tool}` },
      );
    say("tools", Object.entries(this.tools).map(make));
    document.addEventListener("keydown", ({ key }) => {
      if (key === "Escape") this.choose(this.draft.length ? this.tool : "look");
    });
    part("editor").hidden = false;
    this.choose("look");
  }

  choose(tool) {
    Object.assign(this, { tool, draft: [] });
    for (const key in this.tools)
      part(`tool-${key}`).setAttribute("aria-pressed", key === tool);
    say("hint", [this.tools[tool][1]]);
    part("hint").hidden = tool === "look";
    this.app.repaint();
  }

  /** The dot or the line that a click would act on. */
  target({ dot, nearDot, line }) {
    if (this.tool === "area") return {};
    if (this.tool === "two-way") return { line };
    if (this.tool === "look" || this.tool === "close") return dot ? { dot } : { line };
    return { dot: nearDot };
  }

  click(under, { look, figure, view }) {
    const { tool, app } = this;
    if (tool === "area") {
      if (figure.isMap) return this.corner(under.place, view.scale);
      return app.complain("An area is drawn on the map, and not on a diagram.");
    }
    const { dot, line } = this.target(under);
    if (!dot && under.line?.isRough)
      return app.complain("Zoom in first: this map is simplified.");
    if (line) {
      const step = [
        tool === "close" ? "street" : tool,
        line.tail.name,
        line.head.name,
        line.copy,
      ];
      this.toggle(step, tool === "close" && look.closedLines[line.id]);
    } else if (!dot) return;
    else if (tool === "close") this.toggle(["vertex", dot.name]);
    else if (app.wish.steps.some((old) => sameStep(old, ["vertex", dot.name])))
      app.complain(`This ${this.words.vertex} is closed. Open it first.`);
    else if (tool === "link") this.end(dot);
    else {
      const [add, remove] = ["add", "remove"].map((verb) => [
        `${verb} ${tool}`,
        dot.name,
      ]);
      const [step, opposite] =
        look.sites.get(dot.id) === tool ? [remove, add] : [add, remove];
      this.toggle(
        app.wish.steps.some((old) => sameStep(old, opposite)) ? opposite : step,
      );
    }
  }

  /** Takes a step, or takes it back. */
  toggle(step, isClosed = false) {
    const { steps } = this.app.wish;
    const [, u, v, copy] = step;
    const spellings = [step];
    if (isClosed)
      for (const kind of ["street", "edge"])
        spellings.push([kind, u, v, copy], [kind, v, u, copy]);
    const others = steps.filter(
      (old) => !spellings.some((same) => sameStep(old, same)),
    );
    if (others.length < steps.length) this.app.edit(others);
    else if (isClosed)
      this.app.complain("An area closes this. Remove it from the scenario.");
    else this.app.edit([...steps, step]);
  }

  end(dot) {
    const [first] = this.draft;
    this.draft = first ? [] : [dot];
    const kind = this.about.twoWay ? "link" : "one-way link";
    if (first && first.id !== dot.id) this.toggle([kind, first.name, dot.name]);
    this.app.repaint();
  }

  corner([x, y], scale) {
    const { draft, app } = this;
    const isAgain = [draft[0], draft.at(-1)].some(
      (c) => c && Math.hypot(c.x - x, c.y - y) * scale < 7,
    );
    if (!isAgain) draft.push({ x, y });
    else if (draft.length >= 3) {
      const corners = draft.splice(0).map((c) => coordinates(this.about.map, c.x, c.y));
      app.edit([...app.wish.steps, ["area", corners]]);
    }
    app.repaint();
  }

  /** Draws what is under way, and what a click would act on. */
  overlay(pen, under) {
    const { context, colour } = pen;
    const { dot, line } = under && this.tool !== "look" ? this.target(under) : {};
    const next = dot ? [dot.x, dot.y] : (under?.place ?? []);
    const outline = this.draft.flatMap(({ x, y }) => [x, y]);
    context.save();
    Object.assign(context, {
      strokeStyle: colour.accent,
      fillStyle: colour.accent,
      lineCap: "round",
    });
    context.beginPath();
    if (line && !line.isRough) {
      Object.assign(context, { lineWidth: 9, globalAlpha: 0.35 });
      pen.trace(line.points);
    } else if (outline.length) {
      pen.trace([...outline, ...next]);
      context.globalAlpha = 0.15;
      context.fill();
      Object.assign(context, { lineWidth: 2, globalAlpha: 1 });
    }
    context.stroke();
    context.restore();
    for (const { x, y } of [...this.draft, ...(dot ? [dot] : [])])
      new Signs(pen).disc(...pen.pixels([x, y]), 6, null, "accent");
  }
}
