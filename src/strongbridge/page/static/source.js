// Where the answers come from: the page itself, or the server of `explore`.
//
// `view(wish)` gives a page of `rows` of the open `tab`, the place of the `chosen` one,
// its `scene`, any `changes`, and a `chart` that holds all that those mention.

// A search lists streets, then rows, then rows that cut the name off: first all the
// exact matches, and then the others. That order is a row's *tier*, as in paging.py.
const [EXACTLY, PARTLY, NO_MATCH] = [0, 3, 6];
const [OF_ROW, OF_REGION] = [1, 2];

/** Returns text as a search compares it: with no case or accents, and one arrow. */
function folded(text) {
  const plain = text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return plain.replace(/ *(<?->|→|↔) */g, " -> ");
}

/** Tells whether what is wanted is one of some lines, part of one, or neither. */
function closeness(lines, wanted) {
  if (!lines.includes(wanted)) return NO_MATCH;
  return lines.split("\n").includes(wanted) ? EXACTLY : PARTLY;
}

const tierOf = (row) => row.tier ?? NO_MATCH;

/** Answers from the rows that a saved page holds, as paging.py does from all. */
class SavedSource {
  chart = chartOf(DATA.chart);

  async wholeMap() {
    return this.chart;
  }

  async view(wish) {
    const { tabs, changes, sites } = DATA;
    const first = tabs.find((tab) => tab.rows.length) ?? tabs[0];
    const tab = tabs.find(({ key }) => key === wish.tab) ?? first;
    // A stored address may have the row's `number` in place of its key.
    const is = (key) => (row) => key === row.key || key === row.number;
    const holder = !wish.search && tab.rows.find((row) => row.inner.some(is(wish.row)));
    const open = (holder || tab.rows.find(is(wish.open)))?.key ?? "";
    const all = this.listed(tab, { ...wish, open });
    const asked = wish.index ?? all.findIndex(is(wish.row));
    const lacksRow = asked < 0 && wish.row;
    const place = asked < 0 ? all.indexOf(least(all, tierOf)) : asked;
    const index = clamp(place, 0, all.length - 1);
    const start = index - (index % about.page);
    const rows = all.slice(start, start + about.page);
    const lesser = sum(tab.rows.map((row) => (row.lesser ?? 0) - row.inner.length));
    const isChosen = rows.length && !(changes && wish.whole);
    return {
      ...{ tabs, tab, rows, start, changes, sites, open, lacksRow, chart: this.chart },
      ...(isChosen && { chosen: index - start, scene: all[index].scene }),
      more: all.length > start + about.page,
      lacking: { lesser, names: !DATA.namesAll },
    };
  }

  /** Returns the key of the street that a line is part of. */
  partAt(dot, line) {
    const hasLine = ({ scene }) => members(scene.lines).includes(line?.id);
    return DATA.streets.find(hasLine)?.key;
  }

  /** Returns all the rows to show, in their order. */
  listed(tab, { search, sort, open, part }) {
    const [wanted, rows] = [folded(search).trim(), sortedRows(tab, sort)];
    const groups = wanted
      ? this.found(rows, wanted, open)
      : rows.map((row) => [row, ...(row.key === open ? row.inner : [])]);
    const best = (group) => tierOf(least(group, tierOf));
    if (wanted && !sort) groups.sort((a, b) => best(a) - best(b));
    const clicked = DATA.streets.filter(({ key }) => key === part);
    return [...clicked, ...groups.flat().filter(({ key }) => key !== part)];
  }

  /** Returns each street that matches, and each row with those of its lesser rows. */
  found(rows, wanted, open) {
    const dots = this.dotsNamed(wanted);
    const matched = (row, byRegion) => {
      row.folded ??= folded(row.text);
      const tier = closeness(row.folded, wanted) + (row.rank ? OF_ROW : 0);
      const cut = byRegion && dots.size ? members(row.scene.region) : [];
      const hits = cut.flatMap((v) => dots.get(v) ?? []);
      return { ...row, ...least([{ tier }, ...hits], tierOf) };
    };
    const matches = (row) => row.tier < NO_MATCH;
    const groups = rows.map((row) => {
      const own = matched(row, true);
      const lesser = row.inner.map((inner) => matched(inner, !matches(own)));
      return [own, ...(row.key === open ? lesser : lesser.filter(matches))];
    });
    const streets = DATA.streets.map((street) => [matched(street, false)]);
    return [...groups, ...streets].filter((group) => group.some(matches));
  }

  /** Returns the tier and the name of each dot that has a name that matches. */
  dotsNamed(wanted) {
    const named = new Map();
    for (const dot of this.chart.dots.values()) {
      const names = [dot.label, dot.name, ...(dot.streets ?? [])];
      const tiers = (dot.folded ??= names.map(folded)).map((t) => closeness(t, wanted));
      const tier = Math.min(...tiers);
      const found = names[tiers.indexOf(tier)];
      if (tier < NO_MATCH) named.set(dot.id, { tier: tier + OF_REGION, found });
    }
    return named;
  }
}

/** Returns a tab's rows by "name", "rank" or a column; after "-", in reverse. */
function sortedRows({ rows, columns }, sort) {
  const [by, sign] = [sort.replace(/^-/, ""), sort.startsWith("-") ? -1 : 1];
  if (!["name", "rank", ...columns].includes(by)) return rows;
  const key = ({ title, rank, numbers }) => {
    if (by === "name") return folded(title).replace(/\d+/g, (n) => n.padStart(20, 0));
    const value = by === "rank" ? rank : numbers[columns.indexOf(by)];
    return typeof value === "string" ? BigInt(value) : (value ?? -1);
  };
  const keyed = rows.map((row) => [key(row), row]);
  return keyed.sort(([a], [b]) => sign * ((a > b) - (a < b))).map(([, row]) => row);
}

/** The server's reason for not doing what was asked. */
class Refusal extends Error {}
/** The server does not answer. */
class ServerGone extends Error {}

/** Answers from the server. A request replaces and stops the last of its kind. */
class LiveSource {
  running = new Map();

  wholeMap() {
    const [left, top, right, bottom] = about.map.box;
    const rim = Math.max(right, bottom) / 20;
    return this.mapOf([left - rim, top - rim, right + rim, bottom + rim]);
  }

  async mapOf(box) {
    const record = await this.ask("chart", { box: box.map(Math.round) }, () => {});
    return { ...chartOf(record), box };
  }

  async view(wish) {
    const answer = await this.ask("view", wish, showProgress);
    return { ...answer, chart: chartOf(answer.chart) };
  }

  async save(wish, kind) {
    const { text, bytes } = await this.ask("save", { ...wish, kind }, showProgress);
    return text ?? Uint8Array.from(atob(bytes), (c) => c.charCodeAt(0));
  }

  /** Returns the step that would close a dot or a line, as JSON. */
  partAt(dot, line) {
    return JSON.stringify(dot ? ["vertex", dot.name] : stepAt("street", line));
  }

  cancel() {
    for (const path of ["view", "save"]) this.running.get(path)?.abort("cancelled");
  }

  /** Returns an answer. Throws "cancelled" or "replaced" if it is no longer wanted. */
  async ask(path, request, onProgress) {
    const control = new AbortController();
    const { signal } = control;
    const body = JSON.stringify(request);
    this.running.get(path)?.abort("replaced");
    this.running.set(path, control);
    let record;
    try {
      const response = await fetch(path, { method: "POST", body, signal });
      // Another start has another secret, and perhaps another map. See door.html.
      if (response.status === 403) await new Promise(() => location.reload());
      record = await lastLine(response, onProgress);
    } catch {
      // With no record, what follows says why.
    }
    if (this.running.get(path) === control) onProgress(null);
    signal.throwIfAborted();
    if (!record) throw new ServerGone();
    if (record.error) throw new Refusal(record.error);
    return record;
  }
}

/** Returns the line of JSON that follows those that tell the progress, if it comes. */
async function lastLine(response, onProgress) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  let record;
  for (let chunk; !(chunk = await reader.read()).done;) {
    const lines = chunk.value.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop();
    for (const line of lines) onProgress((record = JSON.parse(line)).progress);
  }
  return record?.progress ? null : record;
}

/** Shows a task, how many steps are done and their total; or else hides them. */
function showProgress(progress) {
  part("busy").hidden = !progress;
  if (!progress) return;
  const [task, done, total] = progress;
  say("task", task);
  if (total) part("progress").value = done / total;
  else part("progress").removeAttribute("value");
}

const source = DATA.live ? new LiveSource() : new SavedSource();
