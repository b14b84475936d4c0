// The card that says in sentences what the chosen row does, or the whole scenario.
//
// The *facts* of a row are its record, its scene and its numbers, all in one object.

const MOST_NAMES = 500;
// For some kinds of row, what says their effect, and the heading of what they affect.
const KINDS = {
  link: { inWords: linkInWords, affected: "Protected" },
  pair: { inWords: pairInWords, affected: "Stranded" },
  saving: { inWords: savingInWords, affected: "Saved" },
  repair: { inWords: repairInWords, affected: "Restored" },
};

/** Fills the card from a source's answer. */
function showDetail({ tab, rows, chosen, scene, changes, chart }, search) {
  const row = rows[chosen];
  if (row) {
    const cells = tab.columns.map((key, i) => [key, row.numbers?.[i]]);
    const facts = { ...row, ...(scene.numbers ?? Object.fromEntries(cells)), ...scene };
    say("heading", headingOf(facts));
    say("effect", effectOf(facts, tab));
  } else if (changes) {
    say("heading", "This scenario");
    say("effect", changesInWords(changes));
  } else {
    say("heading", "Nothing to show");
    say("effect", paragraph(whyEmpty(tab, search)));
  }
  // On a street map, ids mean nothing to most readers, so they are only a tooltip.
  part("heading").title = printable(row?.ids ?? "");
  say("where", row && whereabouts({ ...row, ...scene }));
  say("which", affected(scene, changes, chart));
  part("which").hidden = !part("which").children.length;
  const links = scene?.steps?.length;
  const build = links > 1 ? `Try links 1 to ${links}` : "Try it";
  say("try", { link: build, pair: "Close both" }[scene?.kind] ?? "Close it");
  part("try").hidden = !links;
}

/** Says what it means that a tab has no rows. */
function whyEmpty({ key }, search) {
  if (search) return "No row here matches the search.";
  if (key === "pairs")
    return "No two failures cut off anything that neither does alone.";
  if (key === "suggestions") return "No candidate link lowers the risk.";
  if (key === "doubtful") return "The edge of the map puts no place in doubt.";
  if (key === "groups") return "No group's failure does any harm.";
  if (/^late/.test(key)) return `No single failure puts anything past ${about.limit}.`;
  if (/^(delay|detours)/.test(key)) return "No single failure makes a route longer.";
  if (/direct$/.test(key)) return "There is no such dependency.";
  const noun = key.endsWith("edges") ? EDGE : VERTEX;
  return `No single ${noun} cuts anything off by failing.`;
}

/** Returns a row's title within a phrase, such as "If High Street fails". */
function headingOf({ kind, title, ways = [] }) {
  const name = named(title);
  if (kind === "pair") {
    const isOneName = ways.length > 1 && !title.includes(" and ");
    return ["If ", name, isOneName ? " fails in two places" : " both fail"];
  }
  const noun = title.startsWith("near ") && `a ${ways.length ? EDGE : VERTEX} `;
  if (kind === "failure") return ["If ", noun, name, " fails"];
  return [{ repair: "Reopen ", saving: "Dropping ", closure: "Without " }[kind], name];
}

/** Says which piece of a street a row is, and links to its place on the globe. */
function whereabouts({ ids, at, extent }) {
  const text = about.roads ? extent && capital(extent) : (extent ?? ids);
  if (!at || !about.map.degrees) return text && named(text);
  const [lon, lat] = coordinates(...at);
  const angle = (n, sides) => `${Math.abs(n).toFixed(4)}° ${sides[n < 0 ? 1 : 0]}`;
  const href = `https://www.openstreetmap.org/?mlat=${lat}&mlon=${lon}#map=18/${lat}/${lon}`;
  const title = "See it on openstreetmap.org";
  const link = element("a", { href, title, target: "_blank", rel: "noreferrer" });
  link.append(`${angle(lat, "NS")}, ${angle(lon, "EW")}`);
  return [text && [named(text), " · "], link];
}

/** Returns the paragraphs on what a row does. */
function effectOf(facts, tab) {
  const { kind, rank, remarks = [], inside, was } = facts;
  if (rank && tab.key === "doubtful") return doubtfulInWords(facts);
  const usual = rank && tab.key === "detours" ? tripsInWords : lossInWords;
  return [
    (KINDS[kind]?.inWords ?? usual)(facts),
    remarks.map((text) => paragraph(named(text))),
    rank && tab.caveat && paragraph(tab.caveat),
    inside && paragraph(`It lies mostly inside what row ${inside} cuts off.`),
    was !== undefined && paragraph(`Before, it cut off ${weighed(was)}.`),
    borderInWords(facts, "* "),
  ];
}

/** Says what a failure cuts off within the map, and what if its roads meet beyond. */
function doubtfulInWords({ size, cut_off, at_most }) {
  const firm = cut_off ? weighed(cut_off) : "nothing";
  return [
    paragraph(strong(`${amountIs(size, at_most)} cut off on this map.`)),
    paragraph(`If the roads that leave it meet outside it, this cuts off ${firm}.`),
  ];
}

/** Warns if the map's border may hide more harm. */
function borderInWords({ border, atMost }, mark) {
  const most = atMost ? `up to ${weighed(atMost)}` : "more";
  const doubt = "If the roads that leave the map do not meet outside it";
  return border && paragraph(mark, `${doubt}, this cuts off ${most}.`);
}

/** Says what dropping a dependency saves. */
function savingInWords({ atLeast, packages, bytes }) {
  const size = typeof bytes === "number" ? `, of ${count(bytes, "byte")}` : "";
  const saved = count(packages, VERTEX) + size;
  const some = atLeast ? `at least ${saved}` : packages ? saved : "nothing";
  return paragraph(strong(`It saves ${some}.`));
}

/** Says what reopening a street restores. */
function repairInWords({ restored, rank }) {
  const after = rank > 1 ? ", once the rows above it are open." : ".";
  return paragraph(strong(`It restores ${amount(0, restored).toLowerCase()}`), after);
}

const cutOffInWords = (size, weight) =>
  `${size || weight ? amountIs(size, weight) : "Nothing is"} cut off.`;

/** Says the little that a large map's page holds of one of its shorter streets. */
function outlineInWords({ cut_off }) {
  const lacks = (what) =>
    paragraph(`This page does not hold ${what}; explore shows it.`);
  if (cut_off === null) return lacks("what closing it costs");
  return [paragraph(strong(cutOffInWords(0, cut_off))), lacks("the way round")];
}

/** Says what a failure or a closure cuts off, and whom it delays. */
function lossInWords(facts) {
  const { size, cut_off, lost_pairs, delay, late, isLate, staying, sentence } = facts;
  if (facts.isOutline) return outlineInWords(facts);
  const lead = isLate
    ? `${amountIs(0, late)} no longer within ${about.limit}.`
    : cutOffInWords(size, cut_off);
  const stays = size && !about.nouns.weight && staying;
  const rest = sentences(
    isLate && (cut_off ? `Cut off: ${weighed(cut_off)}.` : "Nothing is cut off."),
    stays && `${number(stays)} ${isAre(stays)} still served.`,
    waysLeft(facts),
  );
  const pairs = [about.weighted && "By weight, ", count(lost_pairs, "pair")];
  const own = (_, leg) => `another ${siteNoun(leg)} is`;
  return present([
    paragraph(strong(lead), rest && ` ${rest}`),
    lost_pairs && paragraph(pairs, " can no longer reach each other both ways."),
    delay === 0 && paragraph("No route that is left gets longer."),
    late && !isLate && paragraph(`No longer within ${about.limit}: ${weighed(late)}.`),
    sentence && paragraph(named(sentence.replace(/another (source|target) is/g, own))),
    facts.waysRound?.map((text) => paragraph(named(text))),
  ]);
}

/** Says for how many of those that are cut off the way in or the way out remains. */
function waysLeft({ size, wayIn, wayOut }) {
  if (wayIn === undefined) return "";
  const who = (n) => (size === 1 ? "It" : n === size ? "All" : number(n));
  const have = (n, what) => n && `${who(n)} ${n === 1 ? "has" : "have"} ${what}`;
  const kinds = [
    have(wayIn, "a way in but no way back"),
    have(wayOut, "a way out but no way in"),
    have(size - wayIn - wayOut, "no way in and no way out"),
  ];
  return `${present(kinds).join("; ")}.`;
}

/** Says which trips get longer, and how many become impossible. */
function tripsInWords({ sentence, cut_off }) {
  return [
    paragraph(named(sentence ?? "No trip that is still possible gets longer.")),
    cut_off && paragraph("Impossible now: ", strong(count(cut_off, "trip")), "."),
  ];
}

/** Says what two failures strand together, and which other pairs do the same. */
function pairInWords({ size, products, stranded, pairs }) {
  const side = ({ size, names }) => [
    size > 1 && `any of ${number(size)} ${size > 6 ? "such as" : "on"} `,
    namesOf(names),
  ];
  const both = ([these, those]) =>
    element("p", { className: "aside" }, side(these), strong(" with "), side(those));
  const lead = strong(`${amountIs(size, stranded)} stranded:`);
  const others = paragraph(`${count(pairs, "pair")} do just that, among them:`);
  return [
    paragraph(lead, " cut off by the two together, and by neither alone."),
    pairs !== 1 && [others, products.map(both)],
  ];
}

/** Says what a new link protects, and what it costs. */
function linkInWords(facts) {
  const { size, share, cost, metres, served, ways, rank } = facts;
  const [last, ...risk] = facts.trial;
  const removed = share ? `${percent(share)} of the risk` : "no risk by itself.";
  const after = rank > 1 && " after the links above it";
  const protects = share && [after, `, and protects ${amount(size, facts.protected)}.`];
  const serves = served && ` It newly serves ${amount(0, served).toLowerCase()}.`;
  const isMeasured = metres !== undefined && ways[0].line === undefined;
  return [
    paragraph(strong(`It removes ${removed}`), protects, serves),
    riskInWords(last > 1 ? `With links 1 to ${last}` : "With it", risk),
    paragraph(
      isMeasured && `It is ${number(metres)} m long, as the crow flies. `,
      cost !== 1 && Math.round(cost) !== metres && `It costs ${number(cost)}.`,
    ),
  ];
}

/** Compares the risk before and after some links are `built`. */
function riskInWords(built, [before, after]) {
  const change = after < before ? `falls from ${number(before)} to` : "stays at";
  const share = after < before && `, by ${percent(1 - after / before)}`;
  return paragraph(`${built}, the risk ${change} `, strong(number(after)), share, ".");
}

/** Says what a scenario cuts off, and what is better and worse than before it. */
function changesInWords(changes) {
  const { scene, numbers, worst, risk, since, reach } = changes;
  // With other facilities or links, `reach` tells how the routes compare.
  const facts = { ...numbers, ...scene, delay: reach ? null : numbers.delay };
  const [lead, ...loss] = scene.failed || scene.lines ? lossInWords(facts) : [];
  const moved = (way, more, routes) => {
    const { size, weight } = changes[way];
    const who = styled(way, strong(`${amountIs(size, weight)} ${way} off.`));
    const or = reach?.moves && `, or their routes are ${routes}`;
    const why = ` ${more} single failures would cut them off`;
    return (about.weighted ? weight : size) && paragraph(who, why, or, ".");
  };
  const compared = ({ title, values, texts, isGood = false }) => {
    const [was, now] = texts ?? values.map(number);
    const start = `${inOwnWords(title)}: `;
    if (was === now)
      return paragraph(start, strong(now), since && `, as ${since}`, ".");
    const isGain = Number(values[1]) > Number(values[0]) === isGood;
    // What is cut off is no longer at risk or far away, and that is no gain.
    const way = isGain ? (scene.size ? "" : "better") : "worse";
    return paragraph(start, styled(way, strong(now)), ` (${was} ${since}).`);
  };
  const ofWorst = (title, key) =>
    compared({ title, values: [worst[0][key], worst.at(-1)[key]] });
  const edges = about.roads ? "Street directions" : capital(plural(EDGE));
  const asked = "The question is now who is served.";
  return [
    [lead, borderInWords(changes), loss],
    risk && riskInWords("With the new links", risk),
    !since && paragraph(`${asked} Later steps are compared with this.`),
    moved("worse", "More", "longer"),
    moved("better", "Fewer", "shorter"),
    reach?.figures.map(compared),
    ofWorst(`${edges} that cut something off`, "edges"),
    ofWorst("The most that one cuts off", "cut_off"),
  ];
}

/** Lists the vertices that a row or a scenario affects: on a map, by their streets. */
function affected(scene, changes, chart) {
  const list = (heading, { region, size, streets, moreStreets } = {}) => {
    if (!size) return null;
    const isByStreet = about.roads && streets;
    const label = (id) => chart.dots.get(id)?.label ?? [];
    const names = isByStreet || members(region).flatMap(label).slice(0, MOST_NAMES);
    const rest = isByStreet ? moreStreets : size - names.length;
    const items = present([names.map(named), rest && `and ${number(rest)} more`]);
    const lines = items.map((item) => element("li", {}, item));
    return [element("h3", {}, heading, isByStreet && ", on"), element("ul", {}, lines)];
  };
  const own = scene ?? changes?.scene;
  const title = KINDS[own?.kind]?.affected ?? (own?.isLate ? "Too late" : "Cut off");
  const { worse, better } = (!scene && changes) || {};
  return [list(title, own), list("Worse off", worse), list("Better off", better)];
}
