// Where the answers come from: the page itself, or the server of `explore`.
//
// `view(wish)` gives a page of `rows` of the open `tab`, the place of the `chosen` one,
// its `scene`, any `changes`, and a `chart` that holds all that those mention.

// A search lists streets, then rows, then rows that cut the name off: first all the
// exact matches, and then the others.
const [EXACTLY, PARTLY, NO_MATCH] = [0, 3, 6];

function closeness(lines, wanted) {
  if (!lines.includes(wanted)) return NO_MATCH;
  return lines.split("\n").includes(wanted) ? EXACTLY : PARTLY;
}

/** Does what paging.py does, for the rows that a saved page holds. */
class SavedSource {
  constructor(data) {
    Object.assign(this, data, { chart: new Chart(data.chart) });
  }

  async wholeMap() {
    return this.chart;
  }

  async view(wish) {
    const { tabs, changes, sites, chart } = this;
    const first = tabs.find((tab) => tab.rows.length) ?? tabs[0];
    const tab = tabs.find(({ key }) => key === wish.tab) ?? first;
    // An address of the first release has the row's `number` in place of its key.
    const is = (key) => (row) => key === row.key || key === row.number;
    const holder = tab.rows.find((row) => row.inner.some(is(wish.row)));
    const open = ((!wish.search && holder) || tab.rows.find(is(wish.open)))?.key ?? "";
    const [all, size] = [this.rows(tab, { ...wish, open }), this.about.page];
    let index = wish.index ?? all.findIndex(is(wish.row));
    const lacksRow = index < 0 && Boolean(wish.row);
    if (index < 0)
      index = Math.max(
        all.findIndex((row) => row.tier === all.best),
        0,
      );
    index = clamp(index, 0, all.length - 1);
    const start = index - (index % size);
    const rows = all.slice(start, start + size);
    const isChosen = rows.length && !(changes && wish.whole);
    return {
      ...{ tabs, tab, rows, start, changes, sites, chart, open, lacksRow },
      ...(isChosen && { chosen: index - start, scene: all[index].scene }),
      more: all.length > start + size,
      partial: this.partial(tab, wish.search),
    };
  }

  /** The key of the street that a line is part of. */
  partAt(dot, line) {
    const holds = ({ scene }) => members(scene.lines).includes(line?.id);
    return this.streets.find(holds)?.key;
  }

  partial({ rows, cutShort }, search) {
    const lesser = sum(rows.map((row) => (row.lesser ?? 0) - row.inner.length));
    const names = Boolean(search) && !this.namesAll;
    return cutShort || lesser || names
      ? { rows: cutShort && rows.length, lesser, names }
      : null;
  }

  rows(tab, { search, sort, open, part }) {
    const wanted = folded(search).trim();
    const named = wanted && this.dotsNamed(wanted);
    const match = (row, byRegion = true) => {
      if (!wanted) return { tier: NO_MATCH };
      const own = closeness((row.folded ??= folded(row.text)), wanted);
      if (!row.rank) return { tier: own };
      const tier = Math.min(own + 1, NO_MATCH);
      const cut = byRegion && own && named.size ? members(row.scene.region) : [];
      const hits = cut.flatMap((v) => named.get(v) ?? []);
      return hits.reduce((best, hit) => (hit.tier < best.tier ? hit : best), { tier });
    };
    const groups = this.sorted(tab, sort).map((row) => {
      const [own, isOpen] = [match(row), row.key === open];
      const lesser = (isOpen || wanted ? row.inner : []).map((inner) => {
        const made = Object.assign(inner, { rank: row.rank, parent: row.key });
        return { ...made, ...match(made, own.tier === NO_MATCH) };
      });
      return [{ ...row, ...own }, ...lesser.filter((r) => isOpen || r.tier < NO_MATCH)];
    });
    for (const street of wanted ? this.streets : [])
      groups.push([{ ...street, ...match(street) }]);
    const tier = (group) => Math.min(...group.map((row) => row.tier));
    const found = groups.filter((group) => !wanted || tier(group) < NO_MATCH);
    if (!sort) found.sort((a, b) => tier(a) - tier(b));
    const clicked = this.streets.filter(({ key }) => key === part);
    const rest = found.flat().filter(({ key }) => key !== part);
    return Object.assign([...clicked, ...rest], { best: tier(rest) });
  }

  /** For each dot with a name that matches, how closely, and the name. */
  dotsNamed(wanted) {
    const named = new Map();
    for (const dot of this.chart.dots.values()) {
      const names = [dot.label, dot.name, ...(dot.streets ?? [])];
      const tiers = (dot.folded ??= names.map(folded)).map((t) => closeness(t, wanted));
      const tier = Math.min(...tiers);
      if (tier < NO_MATCH)
        named.set(dot.id, { tier: tier + 2, found: names[tiers.indexOf(tier)] });
    }
    return named;
  }

  sorted({ rows, columns }, sort) {
    rows.forEach((row, i) => (row.rank = i + 1));
    const [by, sign] = [sort.replace(/^-/, ""), sort.startsWith("-") ? -1 : 1];
    if (!["name", "rank", ...columns].includes(by)) return rows;
    const key = (row) => {
      if (by === "name")
        return folded(row.title).replace(/\d+/g, (n) => n.padStart(20, 0));
      const value = by === "rank" ? row.rank : row.numbers[columns.indexOf(by)];
      return typeof value === "string" ? BigInt(value) : (value ?? -1);
    };
    const keyed = rows.map((row) => [key(row), row]);
    return keyed.sort(([a], [b]) => sign * ((a > b) - (a < b))).map(([, row]) => row);
  }
}

class Refusal extends Error {}
class ServerGone extends Error {}

/** A later request of one kind replaces an earlier one, whose work then stops. */
class LiveSource {
  /** Calls `onProgress` with a task, the steps done and their total, or with null. */
  constructor(about, onProgress) {
    Object.assign(this, { about, onProgress, running: new Map() });
  }

  async wholeMap() {
    const [left, top, right, bottom] = this.about.map.box;
    const rim = Math.max(right, bottom) / 20;
    return this.chartOf([left - rim, top - rim, right + rim, bottom + rim]);
  }

  async chartOf(box) {
    const record = await this.ask("chart", { box: box.map(Math.round) }, () => {});
    return Object.assign(new Chart(record), { box });
  }

  async view(wish) {
    const answer = await this.ask("view", wish, this.onProgress);
    return { ...answer, chart: new Chart(answer.chart) };
  }

  async save(wish, kind) {
    const { text, bytes } = await this.ask("save", { ...wish, kind }, this.onProgress);
    return text ?? Uint8Array.from(atob(bytes), (c) => c.charCodeAt(0));
  }

  /** The step that would close a dot or a line. */
  partAt(dot, line) {
    const step = dot
      ? ["vertex", dot.name]
      : ["street", line.tail.name, line.head.name, line.copy];
    return JSON.stringify(step);
  }

  cancel() {
    for (const path of ["view", "save"]) this.running.get(path)?.abort("cancelled");
  }

  /** Throws "cancelled" or "replaced" if the answer is no longer wanted. */
  async ask(path, request, onProgress) {
    const control = new AbortController();
    const { signal } = control;
    this.running.get(path)?.abort("replaced");
    this.running.set(path, control);
    try {
      const response = await fetch(path, {
        method: "POST",
        body: JSON.stringify(request),
        signal,
      });
      // Another start has another secret, and perhaps another map. See door.html.
      if (response.status === 403) return await new Promise(() => location.reload());
      let record;
      for await (const line of linesOf(response)) {
        record = JSON.parse(line);
        if (record.progress) onProgress(record.progress);
      }
      signal.throwIfAborted();
      if (record?.error) throw new Refusal(record.error);
      if (!record || record.progress) throw new ServerGone();
      return record;
    } catch (problem) {
      if (signal.aborted) throw signal.reason;
      throw problem instanceof Refusal ? problem : new ServerGone();
    } finally {
      if (this.running.get(path) === control) onProgress(null);
    }
  }
}

async function* linesOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk; !(chunk = await reader.read()).done;) {
    const lines = chunk.value.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop();
    yield* lines;
  }
}
