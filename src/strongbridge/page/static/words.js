// Numbers and nouns in the user's words, and what the page says of the whole network.
//
// A function here returns text, or the parts of a passage, as `say` takes them.

const VERTEX = about.unit || (about.roads ? "junction" : "vertex");
const EDGE = about.unit ? "dependency" : about.roads ? "street" : "edge";

const wholeNumbers = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const fractions = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });

/** Formats a number. An integer past 2**53 comes as text, and keeps every digit. */
function number(n) {
  if (n === null) return "";
  return (Math.abs(n) < 100 ? fractions : wholeNumbers).format(n);
}

const percent = (share) => `${number(Math.round(1000 * share) / 10)}%`;
const plural = (noun) =>
  noun === "vertex" ? "vertices" : `${noun.replace(/(?<![aeiou])y$/, "ie")}s`;
const count = (n, noun) => `${number(n)} ${n === 1 ? noun : plural(noun)}`;
const isAre = (n) => (n === 1 ? "is" : "are");
const capital = (text) => text[0].toUpperCase() + text.slice(1);
const sentences = (...texts) => present(texts).join(" ");

/** Puts the user's words for vertices and for weight in place of ours. */
function inOwnWords(text) {
  const weight = capital(about.nouns.weight?.[1] ?? "weight");
  return text.replaceAll("vertices", plural(VERTEX)).replace(/^Weight/, weight);
}

/** Returns the user's word for a "source" or a "target". */
function siteNoun(leg) {
  const hasOneLeg = !about.sources?.[0] || !about.targets[0];
  return about.nouns[leg]?.[0] ?? (about.map && hasOneLeg ? "facility" : leg);
}

/** Returns a weight, with its noun if the user gave one. */
const weighed = (n) => sentences(number(n), about.nouns.weight?.[n === 1 ? 0 : 1]);

/** Says how many some vertices are, or what they weigh. A `size` of 0 is unknown. */
function amount(size, weight) {
  if (!about.weighted) return count(size || weight, VERTEX);
  if (about.nouns.weight) return weighed(weight);
  const whose = size ? `${count(size, VERTEX)} of weight` : "A weight of";
  return `${whose} ${number(weight)}`;
}

/** Returns an `amount` with its verb, such as "3 buildings are". */
function amountIs(size, weight) {
  const subject = size || (about.weighted ? 1 : weight);
  return `${amount(size, weight)} ${isAre(about.nouns.weight ? weight : subject)}`;
}

/** Says how large the network is, and what is asked about it. */
function overview() {
  const { vertices, edges, lines, components, largest } = about;
  const between = about.roads ? count(lines, "street segment") : count(edges, EDGE);
  const size = `${count(vertices, VERTEX)} and ${between}. `;
  if (about.access) return [size, routesInWords()];
  if (components === 1) return [size, `Every ${VERTEX} can reach every other.`];
  return [
    `${size}They form ${count(components, "component")}, or groups in which all `,
    `reach each other; ${number(largest)} ${isAre(largest)} in the largest.`,
  ];
}

/** Says from where and to where the routes lead, and how many they serve. */
function routesInWords() {
  const { sources, targets, served, vertices } = about;
  const leg = (word, noun, [size, first]) => {
    const own = about.nouns[noun]?.[size > 1 ? 1 : 0];
    const many = count(size, about.asked ? noun : "root");
    return size && [word, strong(own ? `the ${own}` : size > 1 ? many : named(first))];
  };
  if (!sources[0] && !targets[0]) return "A failure has nothing to cut.";
  const [from, to] = [leg(" from ", "source", sources), leg(" to ", "target", targets)];
  const some = served === vertices ? "all" : number(served);
  const serve = ` serve ${some} of the ${plural(VERTEX)}.`;
  return ["The routes", from, from && to && " and", to, serve];
}

const SIGNS = {
  "+3": "a row holds three lesser failures that do much the same.",
  "↔": "either direction does it.",
  "*": "more is cut off, unless roads outside the map make up for it.",
};

/** Explains the columns of all tabs, and the signs in the rows. */
function glossary(tabs) {
  const terms = [...new Map(tabs.flatMap((tab) => tab.words))];
  const explained = ([term, text]) => [
    strong(inOwnWords(term)),
    `: ${inOwnWords(text)} `,
  ];
  const all = [...terms, ...Object.entries(SIGNS)];
  return [all.map(explained), "An arrow marks a one-way edge."];
}
