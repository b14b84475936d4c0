// Where the answers come from: the page itself, or the server of `explore`.
//
// `view(wish)` gives a page of `rows` of the open `tab`, the place of the `chosen` one,
// its `scene`, any `changes`, and a `chart` that holds all that those mention.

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
    const [all, size] = [this.rows(tab, wish), this.about.page];
    let index = wish.index ?? all.findIndex((row) => row.key === wish.row);
    if (index < 0) index = all.slice(0, size).findIndex((row) => row.match === "name");
    index = clamp(index, 0, all.length - 1);
    const start = index - (index % size);
    const rows = all.slice(start, start + size);
    const isChosen = rows.length && !(changes && wish.whole);
    return {
      ...{ tabs, tab, rows, start, changes, sites, chart },
      ...(isChosen && { chosen: index - start, scene: all[index].scene }),
      more: all.length > start + size,
      partial: this.partial(tab, wish.search),
    };
  }

  partial({ rows, cutShort }, search) {
    const lacksRows = cutShort || rows.some((row) => row.inner.length < row.lesser);
    const names = !this.namesAll;
    if (!lacksRows && !(names && search)) return null;
    return { rows: lacksRows && sum(rows.map((row) => 1 + row.inner.length)), names };
  }

  rows(tab, { search, sort, open }) {
    const wanted = folded(search).trim();
    const isNamed = wanted && this.dotsNamed(wanted);
    const match = (row, byRegion = true) => {
      if (!wanted) return "";
      if ((row.folded ??= folded(row.text)).includes(wanted)) return "name";
      const isHit = byRegion && members(row.scene.region).some((v) => isNamed.has(v));
      return isHit ? "region" : "";
    };
    return this.sorted(tab, sort).flatMap((row) => {
      const [own, isOpen] = [match(row), row.key === open];
      const lesser = (isOpen || wanted ? row.inner : []).map((inner) => ({
        ...inner,
        ...{ rank: row.rank, parent: row.key, match: match(inner, !own) },
      }));
      if (wanted && !own && !lesser.some((inner) => inner.match)) return [];
      return [
        { ...row, match: own },
        ...lesser.filter((inner) => isOpen || inner.match),
      ];
    });
  }

  dotsNamed(wanted) {
    const text = (dot) =>
      folded([dot.name, dot.label, ...(dot.streets ?? [])].join("\n"));
    const dots = [...this.chart.dots.values()];
    const found = dots.filter((dot) => (dot.folded ??= text(dot)).includes(wanted));
    return new Set(found.map((dot) => dot.id));
  }

  sorted({ rows, columns }, sort) {
    rows.forEach((row, i) => (row.rank = i + 1));
    const [by, sign] = [sort.replace(/^-/, ""), sort.startsWith("-") ? -1 : 1];
    if (!["name", "rank", ...columns].includes(by)) return rows;
    const key = (row) => {
      if (by === "name")
        return folded(row.title).replace(/\d+/g, (n) => n.padStart(20, 0));
      const value = by === "rank" ? row.rank : row.numbers[columns.indexOf(by)];
      return typeof value === "string" ? BigInt(value) : value;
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
    return (await this.ask("save", { ...wish, kind }, this.onProgress)).text;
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
