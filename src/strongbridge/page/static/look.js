// How an answer colours a figure. An *ink* names a meaning, and INKS gives its colour.

const INKS = {
  failed: "failed",
  alike: "failed",
  stub: "failed", // a line at a vertex that fails
  closed: "closed",
  cut: "cut",
  lost: "lost", // cut off by the scenario, while a row is chosen
  better: "better",
  worse: "worse",
  area: "area",
  route: "route", // the way round
  skip: "main", // stands for a longer route
  added: "accent",
  site: "accent",
  mark: "accent",
};

class Look {
  constructor({ scene, changes, sites, rows, chosen }, about) {
    const [own, before] = [scene ?? {}, changes?.scene ?? {}];
    const isLink = own.kind === "link" || own.kind === "repair";
    this.scene = scene ?? changes?.scene;
    this.row = rows[chosen];
    this.failed = flags(own.failed);
    this.failedLines = flags(isLink ? [] : own.lines);
    this.reopened = flags(own.kind === "repair" ? own.lines : []);
    this.route = flags(this.scene?.route);
    this.areas = [about, before, own].flatMap(({ areas }) => unpacked(areas));
    this.alike = flags(own.alike);
    this.alikeLines = flags(own.alikeLines);
    this.closed = flags(before.failed);
    this.closedLines = flags(before.lines ?? about.shut);
    this.region = flags(isLink ? [] : this.scene?.region);
    this.lost = flags(scene && before.region);
    this.better = flags(isLink ? own.region : scene ? [] : changes?.better.region);
    this.worse = flags(scene ? [] : changes?.worse.region);
    this.crosses = (!isLink && own.ways) || [];
    this.bars = before.ways ?? [];
    this.added = [
      ...(changes?.added ?? []),
      ...((own.kind === "link" && own.ways) || []),
    ];
    this.masses = Object.entries({ closed: this.closedLines, failed: this.failedLines })
      .filter(([, { size }]) => size > (this.areas.length ? 12 : 150))
      .map(([ink]) => ink);
    this.sites = new Map(
      Object.entries(sites).flatMap(([leg, ids]) => ids.map((id) => [id, leg])),
    );
    this.marks = rows.filter((row) => row !== this.row && row.rank && !row.parent);
    const ways = [...this.crosses, ...this.bars, ...this.added];
    this.ends = new Set(ways.flatMap(({ tail, head }) => [tail, head]));
  }

  /** Whether a dot is part of the story, and not only near it. */
  matters(id) {
    return Boolean(this.dotInk(id)) || this.ends.has(id);
  }

  dotInk(id) {
    if (this.failed[id]) return "failed";
    if (this.closed[id]) return "closed";
    if (this.region[id]) return "cut";
    if (this.alike[id]) return "alike";
    return this.better[id] ? "better" : this.worse[id] ? "worse" : "";
  }

  lineInk({ id, tail: { id: u }, head: { id: v }, isLink, isSkip }) {
    if (isSkip) return "skip";
    if (isLink || this.reopened[id]) return "added";
    if (this.closedLines[id] || this.closed[u] || this.closed[v]) return "closed";
    if (this.failedLines[id]) return "failed";
    if (this.alikeLines[id]) return "alike";
    if (this.route[id]) return "route";
    const { region, failed, better, worse, lost } = this;
    if ((region[u] && (region[v] || failed[v])) || (region[v] && failed[u]))
      return "cut";
    if (failed[u] || failed[v]) return "stub";
    if (region[u] || region[v]) return "";
    if (worse[u] || worse[v]) return "worse";
    if (better[u] || better[v]) return "better";
    return lost[u] && lost[v] ? "lost" : "";
  }

  /** The inks in use, each with its meaning. */
  legend(words, figure) {
    const legs = [...new Set(this.sites.values())].map((leg) => words.site(leg));
    const [fails, cut] = {
      saving: ["Dropped", "Saved"],
      closure: [this.closedLines.size ? "Closed as well" : "Closed", "Cut off"],
    }[this.row && this.scene.kind] ?? ["Fails", "Cut off"];
    const beyond = `Past ${words.about.limit}`;
    const hasArea = figure.isMap && this.areas.length;
    const lines = (ink, { size }) => !(hasArea && this.masses.includes(ink)) && size;
    return [
      ["area", "Closed area", hasArea],
      [
        "failed",
        fails,
        this.failed.size || lines("failed", this.failedLines) || this.crosses.length,
      ],
      ["alike", "Does the same", this.alike.size || this.alikeLines.size],
      ["closed", "Closed", this.closed.size || lines("closed", this.closedLines)],
      ["cut", this.scene?.isLate ? beyond : cut, this.region.size],
      ["route", "Way round", this.route.size],
      ["lost", `${words.about.limit ? beyond : "Cut off"} already`, this.lost.size],
      ["better", "Better", this.better.size],
      ["worse", "Worse", this.worse.size],
      [
        "added",
        this.reopened.size ? "Reopened" : "New",
        this.added.length || this.reopened.size,
      ],
      ["skip", "By way of others", figure.hasSkip],
      ["site", legs.length && capital(legs.join(" or ")), legs.length],
      ["mark", "Other row", this.marks.length],
    ].filter(([, , isUsed]) => isUsed);
  }
}
