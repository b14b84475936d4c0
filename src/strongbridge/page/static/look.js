// How an answer colours a figure: which ink each dot and line has, and what that means.

/** The parts that a row or a scenario affects, as flags by their numbers. */
class Look {
  constructor({ scene, changes, sites, rows, chosen }) {
    const [own, before] = [scene ?? {}, changes?.scene ?? {}];
    const link = own.kind === "link" ? own : {};
    const repair = own.kind === "repair" ? own : {};
    const isGain = own === link || own === repair;
    const failure = isGain ? {} : own;
    const whole = (!scene && changes) || {};
    this.scene = scene ?? changes?.scene;
    this.row = rows[chosen];
    this.failed = flags(own.failed);
    this.failedLines = flags(failure.lines);
    this.reopened = flags(repair.lines);
    this.route = flags(this.scene?.route);
    this.areas = [about, before, own].flatMap(({ areas }) => shapesOf(areas));
    this.alike = flags(own.alike);
    this.alikeLines = flags(own.alikeLines);
    this.closed = flags(before.failed);
    this.closedLines = flags(before.lines ?? about.shut);
    this.region = flags((whole.scene ?? failure).region);
    this.lost = flags(scene && before.region); // cut off already, by the scenario
    this.better = flags(isGain ? own.region : whole.better?.region);
    this.worse = flags(whole.worse?.region);
    this.crosses = failure.ways ?? [];
    this.bars = before.ways ?? [];
    this.added = present([changes?.added, link.ways]);
    const withLeg = ([leg, ids]) => ids.map((id) => [id, leg]);
    this.sites = new Map(Object.entries(sites).flatMap(withLeg));
    this.marks = rows.filter((row) => row !== this.row && row.rank && !row.parent);
    const ways = [...this.crosses, ...this.bars, ...this.added];
    this.ends = new Set(ways.flatMap(({ tail, head }) => [tail, head]));
  }

  /** Tells whether an ink has too many lines for each to stand out, as in a flood. */
  isMass(ink) {
    const lines = { closed: this.closedLines, failed: this.failedLines }[ink];
    return lines?.size > (this.areas.length ? 12 : 150);
  }

  /** Tells whether a dot is part of the story, and not only near it. */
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

  lineInk({ id, tail: { id: u }, head: { id: v }, ink }) {
    const { region, failed, better, worse, lost } = this;
    if (ink) return ink;
    if (this.reopened[id]) return "added";
    if (this.closedLines[id] || this.closed[u] || this.closed[v]) return "closed";
    if (this.failedLines[id]) return "failed";
    if (this.alikeLines[id]) return "alike";
    if (this.route[id]) return "route";
    if (failed[u] || failed[v]) return region[u] || region[v] ? "cut" : "stub";
    if (region[u] || region[v]) return region[u] && region[v] ? "cut" : "";
    if (worse[u] || worse[v]) return "worse";
    if (better[u] || better[v]) return "better";
    return lost[u] && lost[v] ? "lost" : "";
  }

  /** Returns the inks that a figure uses, each with its meaning. */
  legend(figure) {
    const kind = this.row && this.scene.kind;
    const closure = this.closedLines.size ? "Closed as well" : "Closed";
    const fails = { saving: "Dropped", closure }[kind] ?? "Fails";
    const beyond = about.limit ? `Past ${about.limit}` : "Cut off";
    const cut = this.scene?.isLate ? beyond : kind === "saving" ? "Saved" : "Cut off";
    const hasArea = figure.isMap && this.areas.length;
    const lines = (ink, { size }) => !(hasArea && this.isMass(ink)) && size;
    const hasFailure = this.failed.size || lines("failed", this.failedLines);
    const legs = [...new Set(this.sites.values())].map(siteNoun).join(" or ");
    const meanings = {
      area: hasArea && "Closed area",
      failed: (hasFailure || this.crosses.length) && fails,
      alike: (this.alike.size || this.alikeLines.size) && "Does the same",
      closed: (this.closed.size || lines("closed", this.closedLines)) && "Closed",
      cut: this.region.size && cut,
      route: this.route.size && "Way round",
      lost: this.lost.size && `${beyond} already`,
      better: this.better.size && "Better",
      worse: this.worse.size && "Worse",
      added: this.reopened.size ? "Reopened" : this.added.length && "New",
      skip: figure.lines.some(({ ink }) => ink === "skip") && "By way of others",
      site: legs && capital(legs),
      mark: this.marks.length && "Other row",
    };
    return Object.entries(meanings).filter(([, meaning]) => meaning);
  }
}
