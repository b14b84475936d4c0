// What the page says of the chosen row, or of the scenario as a whole.

const MOST_NAMES = 500;
const AT_BORDER = "reaches the edge of the map, and may have a way outside.";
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
      const numbers = Object.fromEntries(
        tab.columns.map((key, i) => [key, row.numbers[i]]),
      );
      [heading, effect] = [
        this.heading(row, scene),
        this.effect(tab, row, scene, numbers),
      ];
    } else if (changes) [heading, effect] = [["This scenario"], this.changes(changes)];
    else if (search) effect = [paragraph("No row here matches the search.")];
    say("heading", heading);
    say("where", row ? this.where(row) : []);
    say("effect", effect);
    say("which", this.lists(answer));
    part("which").hidden = !part("which").children.length;
  }

  heading(row, { kind, ways = [] }) {
    if (kind === "link") return [named(row.title)];
    if (kind === "closure") return ["Without ", named(row.title)];
    const unnamed = row.title.startsWith("near ")
      ? `a ${ways.length ? this.words.edge : this.words.vertex} `
      : "";
    if (kind !== "pair") return ["If ", unnamed, named(row.title), " fails"];
    const isOneName = ways.length > 1 && !row.title.includes(" and ");
    return ["If ", named(row.title), isOneName ? " fails in two places" : " both fail"];
  }

  where({ ids, at }) {
    const parts = ids ? [named(ids)] : [];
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
    return [...parts.flatMap((ends) => [ends, element("br")]), link];
  }

  effect(tab, row, scene, numbers) {
    let parts;
    if (scene.kind === "link") parts = this.link(scene, numbers, row.rank);
    else if (scene.kind === "pair") parts = this.pair(scene, numbers);
    else if (tab.key === "detours") parts = [this.trips(numbers)];
    else parts = this.loss(scene, numbers);
    if (row.inside)
      parts.push(paragraph(`It lies mostly inside what row ${row.inside} cuts off.`));
    if (row.was !== undefined)
      parts.push(paragraph(`At the start it cut off ${number(row.was)}.`));
    if (row.border) parts.push(paragraph(`* This ${AT_BORDER}`));
    return parts;
  }

  loss(scene, { cut_off, lost_pairs, delay }) {
    const { size, staying } = scene;
    const verb = `${isAre(size)} cut off`;
    const lead = size
      ? `${this.words.amount(size, cut_off)} ${verb}.`
      : "Nothing is cut off.";
    const rest =
      size && staying ? ` ${number(staying)} ${isAre(staying)} still served.` : "";
    const parts = [paragraph(strong(lead), rest, ...this.waysLeft(scene))];
    if (Number(lost_pairs)) {
      const weighed = this.about.weighted ? "By weight, " : "";
      parts.push(
        paragraph(
          `${weighed}${count(lost_pairs, "pair")} can no longer reach each other both ways.`,
        ),
      );
    }
    if (delay !== undefined) parts.push(this.delay(delay, "The routes that are left"));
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

  delay(delay, routes) {
    if (!Number(delay)) return paragraph(`${routes} stay as short as they were.`);
    const each = this.about.weighted ? ", each times its weight" : "";
    return paragraph(
      `${routes} get longer by `,
      strong(number(delay)),
      ` in all${each}, in ${this.words.distance}.`,
    );
  }

  trips({ delay, cut_off }) {
    const made = this.delay(delay, "The trips that are still possible");
    if (Number(cut_off))
      made.append(" Impossible now: ", strong(count(cut_off, "trip")), ".");
    return made;
  }

  pair({ size, products }, { stranded, pairs }) {
    const side = ({ size, names }) => [
      size > 1 ? `any of ${number(size)} ${size > 6 ? "such as" : "on"} ` : "",
      ...namesOf(names),
    ];
    const lead = `${this.words.amount(size, stranded)} ${isAre(size)} stranded:`;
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

  link({ size, share, cost, metres, served, ways }, numbers, rank) {
    const isStraight = ways[0].line === undefined;
    const length =
      metres !== undefined && isStraight
        ? `It is ${number(metres)} m long, as the crow flies. `
        : "";
    const joined = this.about.weighted
      ? `a weight of ${number(served)}`
      : count(served, this.words.vertex);
    const price =
      cost !== 1 && Math.round(cost) !== metres ? `It costs ${number(cost)}. ` : "";
    return [
      paragraph(
        strong(`It removes ${percent(share)} of the risk`),
        `, and protects ${this.words.amount(size, numbers.protected)}.`,
        served ? ` It newly serves ${joined}.` : "",
      ),
      paragraph(
        length,
        price,
        rank > 1 ? "The numbers assume that the earlier links are built." : "",
      ),
    ];
  }

  changes({ scene, numbers, border, better, worse, worst }) {
    const { words } = this;
    const closes = scene.failed || scene.lines;
    const parts = closes ? this.loss(scene, numbers) : [];
    if (border) parts.splice(1, 0, paragraph(`What is cut off ${AT_BORDER}`));
    for (const [way, { size, weight }, why] of [
      ["worse", worse, "More single failures would cut them off."],
      ["better", better, "Fewer single failures would cut them off."],
    ]) {
      const lead = strong(`${words.amount(size, weight)} ${isAre(size)} ${way} off.`);
      if (size) parts.push(paragraph(styled(way, lead), ` ${why}`));
    }
    const [before, after] = [worst[0], worst.at(-1)];
    const change = (key) => {
      const [a, b] = [before[key], after[key]];
      if (a === b)
        return [strong(number(b)), worst.length > 1 ? ", as at the start" : ""];
      // What is cut off is no longer at risk, and that is no gain.
      const way = Number(b) > Number(a) ? "worse" : scene.size ? "" : "better";
      return [styled(way, strong(number(b))), ` (${number(a)} at the start)`];
    };
    if (worst.length < 2)
      parts.push(
        paragraph(
          "The question is now who is served, so it does not compare with the start.",
        ),
      );
    return [
      ...parts,
      paragraph(
        `${capital(plural(words.way))} that cut something off: `,
        ...change("edges"),
        ".",
      ),
      paragraph("The most that one cuts off: ", ...change("cut_off"), "."),
    ];
  }

  lists({ scene, changes, chart }) {
    const title = { link: "Protected", pair: "Stranded" }[scene?.kind] ?? "Cut off";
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
