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
  added: "accent",
  site: "accent",
  mark: "accent",
};

class Look {
  constructor({ scene, changes, sites, rows, chosen }) {
    const [own, before] = [scene ?? {}, changes?.scene ?? {}];
    const isLink = own.kind === "link";
    this.scene = scene ?? changes?.scene;
    this.row = rows[chosen];
    this.failed = flags(own.failed);
    this.failedLines = flags(isLink ? [] : own.lines);
    this.alike = flags(own.alike);
    this.alikeLines = flags(own.alikeLines);
    this.closed = flags(before.failed);
    this.closedLines = flags(before.lines);
    this.region = flags(isLink ? [] : this.scene?.region);
    this.lost = flags(scene && before.region);
    this.better = flags(isLink ? own.region : scene ? [] : changes?.better.region);
    this.worse = flags(scene ? [] : changes?.worse.region);
    this.crosses = (!isLink && own.ways) || [];
    this.bars = before.ways ?? [];
    this.added = [...(changes?.added ?? []), ...((isLink && own.ways) || [])];
    this.sites = new Map(
      Object.entries(sites).flatMap(([leg, ids]) => ids.map((id) => [id, leg])),
    );
    this.marks = rows.filter((row) => row !== this.row && !row.parent);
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

  lineInk({ id, tail: { id: u }, head: { id: v }, isLink }) {
    if (isLink) return "added";
    if (this.closedLines[id] || this.closed[u] || this.closed[v]) return "closed";
    if (this.failedLines[id]) return "failed";
    if (this.alikeLines[id]) return "alike";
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
  legend() {
    const legs = [...new Set(this.sites.values())];
    return [
      [
        "failed",
        "Fails",
        this.failed.size || this.failedLines.size || this.crosses.length,
      ],
      ["alike", "Does the same", this.alike.size || this.alikeLines.size],
      ["closed", "Closed", this.closed.size || this.closedLines.size],
      ["cut", "Cut off", this.region.size],
      ["lost", "Cut off already", this.lost.size],
      ["better", "Better", this.better.size],
      ["worse", "Worse", this.worse.size],
      ["added", "New", this.added.length],
      ["site", legs.length && capital(legs.join(" or ")), legs.length],
      ["mark", "Other row", this.marks.length],
    ].filter(([, , isUsed]) => isUsed);
  }
}
