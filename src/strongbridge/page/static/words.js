// What the page says of the network and its rankings.
// Methods return text, or the parts of a passage: strings and elements.

const SUBJECTS = {
  closure: "A closure",
  direct: "Savings",
  detours: "Longest detours",
  pairs: "Double failures",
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
    this.distance = about.distance;
  }

  tab(key) {
    const [vertices, edges] = [this.vertex, this.edge].map(plural);
    const titles = {
      "delay-edges": "delays",
      "delay-vertices": `delays by ${this.vertex}`,
      direct: "direct dependencies",
      indirect: "indirect ones",
      "cycle-edges": `${edges} in cycles`,
      "cycle-vertices": `${vertices} in cycles`,
    };
    return capital({ vertices, edges, ...titles }[key] ?? key);
  }

  column(key, { columns, words }) {
    return words[columns.indexOf(key)][0].replace(/ (?=cut off$)/, "\n");
  }

  /** Some vertices, and with weights what they weigh. */
  amount(size, weight) {
    const weighed = this.about.weighted && weight !== undefined;
    return count(size, this.vertex) + (weighed ? ` of weight ${number(weight)}` : "");
  }

  overview() {
    const { vertices, edges, components, largest, access, roads } = this.about;
    const lines = roads
      ? `${count(edges, "street segment")}, counting each direction`
      : "";
    const size = `${count(vertices, this.vertex)} and ${lines || count(edges, this.edge)}. `;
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
    const leg = (word, noun, [size, first]) =>
      size ? [` ${word} `, strong(size > 1 ? count(size, noun) : named(first))] : [];
    if (!sources[0] && !targets[0]) return ["A failure has nothing to cut."];
    return [
      "This page follows the routes",
      ...leg("from", "source", sources),
      sources[0] && targets[0] ? " and" : "",
      ...leg("to", "target", targets),
      asked ? "" : ", where everything starts",
      `. They serve ${served === this.about.vertices ? "all" : number(served)} of the ${plural(this.vertex)}.`,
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
    if (tab.estimate) parts.push("The numbers are estimates.");
    if (tab.risk && rows.length) {
      const [before, after] = tab.risk;
      parts.push(`Together they remove ${percent(1 - after / before)} of the risk.`);
    }
    return [parts.join(" "), ...(partial ? [" ", this.partial(partial, search)] : [])];
  }

  partial({ rows, names }, search) {
    const lacks = [
      rows ? `This page holds only the worst ${count(rows, "row")}.` : "",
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
    if (/^de/.test(key)) return "No single failure makes a route longer.";
    if (key.endsWith("direct")) return "There is no such dependency.";
    if (key === "groups") return "No group's failure does any harm.";
    const noun = key.endsWith("edges") ? this.edge : this.vertex;
    return `No single ${noun} cuts anything off by failing.`;
  }

  terms(tabs) {
    const own = (text) => text.replaceAll("vertices", plural(this.vertex));
    return [...new Map(tabs.flatMap((tab) => tab.words))]
      .flatMap(([heading, meaning]) => [strong(heading), `: ${own(meaning)} `])
      .concat(
        strong("+3"),
        ": a row holds three lesser failures that do much the same. ",
        strong("↔"),
        ": either direction does it. ",
        strong("*"),
        ": there may be another way outside the map. An arrow marks a one-way edge.",
      );
  }
}

const percent = (share) => `${number(Math.round(1000 * share) / 10)}%`;
