// What the page says of the chosen row, or of the scenario as a whole.

const MOST_NAMES = 500;
const paragraph = (...parts) => element("p", ...parts);
const isAre = (n) => (n === 1 ? "is" : "are");

class Detail {
  constructor(words) {
    Object.assign(this, { words, about: words.about });
  }

  show(answer, search) {
    const { tab, rows, chosen, scene, changes } = answer;
    const row = rows[chosen];
    let [heading, effect] = [["Nothing to show"], [paragraph(this.words.nothing(tab))]];
    if (row) {
      const cells = tab.columns.map((key, i) => [key, row.numbers?.[i] ?? undefined]);
      const numbers = scene.numbers ?? Object.fromEntries(cells);
      [heading, effect] = [
        this.heading(row, scene),
        this.effect(tab, row, scene, numbers),
      ];
    } else if (changes) [heading, effect] = [["This scenario"], this.changes(changes)];
    else if (search) effect = [paragraph("No row here matches the search.")];
    say("heading", heading);
    say("where", row ? this.where(row, scene) : []);
    say("effect", effect);
    say("which", this.lists(answer));
    part("which").hidden = !part("which").children.length;
  }

  heading(row, { kind, ways = [] }) {
    if (kind === "link" || kind === "scenario") return [named(row.title)];
    if (kind === "repair") return ["Reopen ", named(row.title)];
    if (kind === "saving") return ["Dropping ", named(row.title)];
    if (kind === "closure") return ["Without ", named(row.title)];
    const unnamed = row.title.startsWith("near ")
      ? `a ${ways.length ? this.words.edge : this.words.vertex} `
      : "";
    if (kind !== "pair") return ["If ", unnamed, named(row.title), " fails"];
    const isOneName = ways.length > 1 && !row.title.includes(" and ");
    return ["If ", named(row.title), isOneName ? " fails in two places" : " both fail"];
  }

  /** On a street map, ids mean nothing to most readers, so they are only a tooltip. */
  where({ ids, at, extent }, scene) {
    const text = scene.extent ?? extent ?? (this.about.roads ? "" : ids);
    const parts = text ? [named(this.about.roads ? capital(text) : text)] : [];
    part("heading").title = printable(ids ?? "");
    if (!at || !this.about.map.degrees) return parts;
    const [lon, lat] = coordinates(this.about.map, ...at);
    const angle = (value, sides) =>
      `${Math.abs(value).toFixed(4)}° ${sides[+(value < 0)]}`;
    const link = element("a", `${angle(lat, "NS")}, ${angle(lon, "EW")}`);
    link.href = `https://www.openstreetmap.org/?mlat=${lat}&mlon=${lon}#map=18/${lat}/${lon}`;
    Object.assign(link, {
      target: "_blank",
      rel: "noreferrer",
      title: "See it on openstreetmap.org",
    });
    return [...parts.flatMap((ends) => [ends, " · "]), link];
  }

  effect(tab, row, scene, numbers) {
    let parts;
    if (scene.kind === "link") parts = this.link(scene, numbers, row.rank);
    else if (scene.kind === "pair") parts = this.pair(scene, numbers);
    else if (scene.kind === "saving") parts = [this.saving(row, numbers)];
    else if (scene.kind === "repair") parts = [this.repair(numbers, row.rank)];
    else if (tab.key === "doubtful" && row.rank) return this.doubtful(scene, numbers);
    else if (scene.isOutline) parts = this.outline(numbers);
    else if (tab.key === "detours" && row.rank) parts = this.trips(scene, numbers);
    else parts = this.loss(scene, numbers);
    parts.push(...(row.remarks ?? []).map((text) => paragraph(named(text))));
    if (tab.caveat && row.rank) parts.push(paragraph(tab.caveat));
    if (row.inside)
      parts.push(paragraph(`It lies mostly inside what row ${row.inside} cuts off.`));
    if (row.was !== undefined)
      parts.push(paragraph(`Before, it cut off ${this.words.weight(row.was)}.`));
    return [...parts, ...this.doubt({ ...row, ...scene }, "* ")];
  }

  doubtful({ size }, { cut_off, at_most }) {
    const firm = Number(cut_off) ? this.words.weight(cut_off) : "nothing";
    return [
      paragraph(strong(`${this.words.are(size, at_most)} cut off on this map.`)),
      paragraph(`If the roads that leave it meet outside it, this cuts off ${firm}.`),
    ];
  }

  doubt({ border, atMost }, mark = "") {
    const most = atMost ? `up to ${this.words.weight(atMost)}` : "more";
    const text = `If the roads that leave the map do not meet outside it, this cuts off ${most}.`;
    return border ? [paragraph(mark + text)] : [];
  }

  saving({ atLeast }, { packages, bytes }) {
    const size = bytes === undefined ? "" : `, of ${count(bytes, "byte")}`;
    const saved = count(packages, this.words.vertex) + size;
    const some = atLeast ? `at least ${saved}` : packages ? saved : "nothing";
    return paragraph(strong(`It saves ${some}.`));
  }

  /** A large map's page holds little of its shorter streets. */
  outline({ cut_off: n }) {
    const rest = (what) =>
      paragraph(`This page does not hold ${what}; explore shows it.`);
    if (n === null) return [rest("what closing it costs")];
    const who = Number(n)
      ? this.words.are(this.about.weighted ? 0 : n, n)
      : "Nothing is";
    return [paragraph(strong(`${who} cut off.`)), rest("the way round")];
  }

  repair({ restored }, rank) {
    const who = this.words.amount(this.about.weighted ? 0 : restored, restored);
    const after = rank > 1 ? ", once the rows above it are open." : ".";
    return paragraph(strong(`It restores ${who.toLowerCase()}`), after);
  }

  loss(scene, { cut_off, lost_pairs, delay, late }) {
    const { words, about } = this;
    const { size, staying, sentence } = scene;
    let lead =
      size || Number(cut_off)
        ? `${words.are(size, cut_off)} cut off.`
        : "Nothing is cut off.";
    let rest = "";
    if (scene.isLate) {
      lead = `${words.are(about.weighted ? 0 : late, late)} no longer within ${about.limit}.`;
      rest = Number(cut_off)
        ? ` Cut off: ${words.weight(cut_off)}.`
        : " Nothing is cut off.";
    } else if (size && staying && !about.nouns.weight)
      rest = ` ${number(staying)} ${isAre(staying)} still served.`;
    const parts = [paragraph(strong(lead), rest, ...this.waysLeft(scene))];
    if (Number(lost_pairs)) {
      const weighed = this.about.weighted ? "By weight, " : "";
      parts.push(
        paragraph(
          `${weighed}${count(lost_pairs, "pair")} can no longer reach each other both ways.`,
        ),
      );
    }
    if (delay === 0) parts.push(paragraph("No route that is left gets longer."));
    if (Number(late) && !scene.isLate)
      parts.push(paragraph(`No longer within ${about.limit}: ${words.weight(late)}.`));
    const own = (text, leg) =>
      text.replace(`another ${leg} is`, `another ${words.site(leg)} is`);
    if (sentence)
      parts.push(paragraph(named(["source", "target"].reduce(own, sentence))));
    for (const text of scene.waysRound ?? []) parts.push(paragraph(named(text)));
    return parts;
  }

  /** Says for how many the way in or the way out remains. */
  waysLeft({ size, wayIn, wayOut }) {
    if (wayIn === undefined) return [];
    const kinds = [
      [wayIn, "a way in but no way back"],
      [wayOut, "a way out but no way in"],
      [size - wayIn - wayOut, "no way in and no way out"],
    ].filter(([n]) => n);
    const who = (n) => (size === 1 ? "It" : n === size ? "All" : number(n));
    return [
      ` ${kinds.map(([n, what]) => `${who(n)} ${n === 1 ? "has" : "have"} ${what}`).join("; ")}.`,
    ];
  }

  trips({ sentence }, { cut_off }) {
    const parts = [
      paragraph(named(sentence ?? "No trip that is still possible gets longer.")),
    ];
    if (Number(cut_off))
      parts.push(paragraph("Impossible now: ", strong(count(cut_off, "trip")), "."));
    return parts;
  }

  pair({ size, products }, { stranded, pairs }) {
    const side = ({ size, names }) => [
      size > 1 ? `any of ${number(size)} ${size > 6 ? "such as" : "on"} ` : "",
      ...namesOf(names),
    ];
    const lead = `${this.words.are(size, stranded)} stranded:`;
    const first = paragraph(
      strong(lead),
      " cut off by the two together, and by neither alone.",
    );
    if (Number(pairs) === 1) return [first];
    return [
      first,
      paragraph(`${count(pairs, "pair")} do just that, among them:`),
      ...products.map(([these, those]) =>
        styled("aside", paragraph(...side(these), strong(" with "), ...side(those))),
      ),
    ];
  }

  link({ size, share, cost, metres, served, ways, trial }, numbers, rank) {
    const { words } = this;
    const isStraight = ways[0].line === undefined;
    const length =
      metres !== undefined && isStraight
        ? `It is ${number(metres)} m long, as the crow flies. `
        : "";
    const joined = this.about.weighted
      ? words.amount(0, served).toLowerCase()
      : count(served, words.vertex);
    const price =
      cost !== 1 && Math.round(cost) !== metres ? `It costs ${number(cost)}. ` : "";
    const after = rank > 1 ? " after the links above it" : "";
    const lead = share
      ? [
          strong(`It removes ${percent(share)} of the risk`),
          `${after}, and protects ${words.amount(size, numbers.protected)}.`,
        ]
      : [strong("It removes no risk by itself.")];
    const [last, ...risk] = trial;
    return [
      paragraph(...lead, served ? ` It newly serves ${joined}.` : ""),
      this.risk(last > 1 ? `With links 1 to ${last}` : "With it", risk),
      paragraph(length, price),
    ];
  }

  risk(built, [before, after]) {
    const change = after < before ? ` falls from ${number(before)} to ` : " stays at ";
    const share = after < before ? `, by ${percent(1 - after / before)}` : "";
    return paragraph(`${built}, the risk${change}`, strong(number(after)), `${share}.`);
  }

  changes(changes) {
    const { scene, numbers, better, worse, worst, risk, since, reach } = changes;
    const { words } = this;
    const closes = scene.failed || scene.lines;
    // With other facilities or links, `reach` tells how the routes compare.
    const parts = closes
      ? this.loss(scene, { ...numbers, ...(reach && { delay: undefined }) })
      : [];
    parts.splice(1, 0, ...this.doubt(changes));
    if (risk) parts.push(this.risk("With the new links", risk));
    if (!since)
      parts.push(
        paragraph(
          "The question is now who is served. Later steps are compared with this.",
        ),
      );
    for (const [way, { size, weight }, more, routes] of [
      ["worse", worse, "More", "longer"],
      ["better", better, "Fewer", "shorter"],
    ]) {
      const lead = strong(`${words.are(size, weight)} ${way} off.`);
      const or = reach?.moves ? `, or their routes are ${routes}` : "";
      if (this.about.weighted ? Number(weight) : size)
        parts.push(
          paragraph(
            styled(way, lead),
            ` ${more} single failures would cut them off${or}.`,
          ),
        );
    }
    const compared = (title, [before, after], texts, isGain = (a, b) => b < a) => {
      const [was, now] = texts ?? [number(before), number(after)];
      if (was === now)
        return paragraph(`${title}: `, strong(now), since ? `, as ${since}.` : ".");
      // What is cut off is no longer at risk or far away, and that is no gain.
      const way = !isGain(Number(before), Number(after))
        ? "worse"
        : scene.size
          ? ""
          : "better";
      return paragraph(`${title}: `, styled(way, strong(now)), ` (${was} ${since}).`);
    };
    const both = (key) => [worst[0][key], worst.at(-1)[key]];
    return [
      ...parts,
      ...(reach?.figures ?? []).map(({ title, values, texts, isGood }) =>
        compared(words.own(title), values, texts, (a, b) => b > a === isGood),
      ),
      compared(`${capital(plural(words.way))} that cut something off`, both("edges")),
      compared("The most that one cuts off", both("cut_off")),
    ];
  }

  lists({ scene, changes, chart }) {
    const title =
      { link: "Protected", pair: "Stranded", saving: "Saved", repair: "Restored" }[
        scene?.kind
      ] ?? ((scene ?? changes?.scene)?.isLate ? "Too late" : "Cut off");
    const groups = scene
      ? [[title, scene]]
      : [
          [title, changes?.scene],
          ["Worse off", changes?.worse],
          ["Better off", changes?.better],
        ];
    return groups.flatMap(([heading, group]) =>
      group?.size ? this.list(heading, group, chart) : [],
    );
  }

  /** Lists some vertices: by street on a map, and else by name. */
  list(heading, { region, size, streets, moreStreets }, chart) {
    const isByStreet = this.about.roads && streets;
    const known = () =>
      members(region).flatMap((id) => chart.dots.get(id)?.label ?? []);
    const names = isByStreet ? streets : known().slice(0, MOST_NAMES);
    const rest = isByStreet ? moreStreets : size - names.length;
    const items = [...names.map(named), ...(rest ? [`and ${number(rest)} more`] : [])];
    return [
      element("h3", heading, isByStreet ? ", on" : ""),
      element("ul", ...items.map((item) => element("li", item))),
    ];
  }
}
