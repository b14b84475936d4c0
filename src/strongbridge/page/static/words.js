// What the page says of the network and its rankings.
// Methods return text, or the parts of a passage: strings and elements.

const SUBJECTS = {
  closure: "A closure",
  direct: "Savings",
  detours: "Longest detours",
  pairs: "Double failures",
  reopen: "Streets to reopen",
  scenarios: "Scenarios",
  suggestions: "Suggested links",
};

class Words {
  constructor(about) {
    this.about = about;
    [this.vertex, this.edge] = about.roads
      ? ["junction", "street"]
      : ["vertex", "edge"];
    if (about.unit) [this.vertex, this.edge] = [about.unit, "dependency"];
    this.way = about.roads ? "street direction" : this.edge;
  }

  tab(key) {
    const [vertices, edges] = [this.vertex, this.edge].map(plural);
    const titles = {
      "delay-edges": "delays",
      "delay-vertices": `delays by ${this.vertex}`,
      "late-edges": "too late",
      "late-vertices": `too late by ${this.vertex}`,
      doubtful: "in doubt",
      direct: "direct",
      indirect: "indirect",
      "cycle-edges": `${edges} in cycles`,
      "cycle-vertices": `${vertices} in cycles`,
    };
    return capital({ vertices, edges, ...titles }[key] ?? key);
  }

  column(key, { columns, words }) {
    return this.own(words[columns.indexOf(key)][0]).replace(/ (?=cut off$)/, "\n");
  }

  /** Puts the user's words in place of ours. */
  own(text) {
    const what = this.about.nouns.weight?.[1];
    return text
      .replaceAll("vertices", plural(this.vertex))
      .replace(/^Weight/, capital(what ?? "weight"));
  }

  site(leg) {
    const { nouns, map, sources, targets } = this.about;
    return nouns[leg]?.[0] ?? (map && !(sources?.[0] && targets[0]) ? "facility" : leg);
  }

  /** A weight, with its noun if the user gave one. */
  weight(n) {
    const noun = this.about.nouns.weight?.[+(Number(n) !== 1)];
    return noun ? `${number(n)} ${noun}` : number(n);
  }

  /** Some vertices, or what they weigh. */
  amount(size, weight) {
    if (!this.about.weighted || weight === undefined) return count(size, this.vertex);
    if (this.about.nouns.weight) return this.weight(weight);
    const whose = size ? `${count(size, this.vertex)} of weight` : "A weight of";
    return `${whose} ${number(weight)}`;
  }

  /** Such as "3 buildings are". */
  are(size, weight) {
    const n = this.about.nouns.weight && weight !== undefined ? weight : size || 1;
    return `${this.amount(size, weight)} ${Number(n) === 1 ? "is" : "are"}`;
  }

  /** What the button says that takes a row as a step. */
  trial({ kind, steps } = {}) {
    if (kind === "link")
      return steps?.length > 1 ? `Try links 1 to ${steps.length}` : "Try it";
    return kind === "pair" ? "Close both" : "Close it";
  }

  overview() {
    const { vertices, edges, lines, components, largest, access, roads } = this.about;
    const between = roads ? count(lines, "street segment") : count(edges, this.edge);
    const size = `${count(vertices, this.vertex)} and ${between}. `;
    if (access) return [size, ...this.question()];
    if (components === 1) return [size, `Every ${this.vertex} can reach every other.`];
    return [
      size,
      `They form ${count(components, "component")}, or groups in which all reach each ` +
        `other; ${number(largest)} ${largest === 1 ? "is" : "are"} in the largest.`,
    ];
  }

  question() {
    const { sources, targets, served, asked } = this.about;
    const leg = (word, noun, [size, first]) => {
      const own = this.about.nouns[noun]?.[+(size > 1)];
      const many = count(size, asked ? noun : "root");
      const name = own ? `the ${own}` : size > 1 ? many : named(first ?? "");
      return size ? [` ${word} `, strong(name)] : [];
    };
    if (!sources[0] && !targets[0]) return ["A failure has nothing to cut."];
    return [
      "The routes",
      ...leg("from", "source", sources),
      sources[0] && targets[0] ? " and" : "",
      ...leg("to", "target", targets),
      ` serve ${served === this.about.vertices ? "all" : number(served)} of the ${plural(this.vertex)}.`,
    ];
  }

  /** Says which rows are shown, and always whether a saved page lacks some. */
  listed({ tab, rows, start, more, partial }, search) {
    const range = `Rows ${number(start + 1)} to ${number(start + rows.length)}`;
    const parts = [];
    if (!rows.length) parts.push(search ? "No row here matches." : "");
    else if (start || more) parts.push(`${range}${search ? " of the matches" : ""}.`);
    else if (search) parts.push(`${count(rows.length, "matching row")}.`);
    if (tab.failures && !search)
      parts.push(`${count(tab.failures, "single failure")} in all.`);
    if (tab.summary) parts.push(printable(tab.summary));
    if (tab.estimate) parts.push("The numbers are estimates.");
    if (tab.risk && rows.length) {
      const [before, after] = tab.risk;
      parts.push(`Together they remove ${percent(1 - after / before)} of the risk.`);
    }
    return [parts.join(" "), ...(partial ? [" ", this.partial(partial, search)] : [])];
  }

  partial({ rows, lesser, names }, search) {
    const lacks = [
      rows ? `This page holds only the first ${count(rows, "row")}.` : "",
      lesser
        ? `${count(lesser, "lesser failure")} of its rows ${isAre(lesser)} left out.`
        : "",
      names && search ? "It does not name all that is cut off." : "",
      search ? "What you look for may still be at risk." : "",
    ];
    return (search ? strong : (text) => text)(lacks.join(" ").trim());
  }

  /** What an empty tab means. */
  nothing({ key }) {
    if (key === "pairs")
      return "No two failures cut off anything that neither does alone.";
    if (key === "suggestions") return "No candidate link lowers the risk.";
    if (key === "doubtful") return "The edge of the map puts no place in doubt.";
    if (key.startsWith("late"))
      return `No single failure puts anything past ${this.about.limit}.`;
    if (/^de/.test(key)) return "No single failure makes a route longer.";
    if (key.endsWith("direct")) return "There is no such dependency.";
    if (key === "groups") return "No group's failure does any harm.";
    const noun = key.endsWith("edges") ? this.edge : this.vertex;
    return `No single ${noun} cuts anything off by failing.`;
  }

  terms(tabs) {
    return [...new Map(tabs.flatMap((tab) => tab.words))]
      .flatMap(([heading, meaning]) => [
        strong(this.own(heading)),
        `: ${this.own(meaning)} `,
      ])
      .concat(
        strong("+3"),
        ": a row holds three lesser failures that do much the same. ",
        strong("↔"),
        ": either direction does it. ",
        strong("*"),
        ": more is cut off, unless roads outside the map make up for it. An arrow marks a one-way edge.",
      );
  }
}

const percent = (share) => `${number(Math.round(1000 * share) / 10)}%`;
