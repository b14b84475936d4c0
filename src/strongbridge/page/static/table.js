// The tabs, and one page of a ranking, to be sorted and walked through by keyboard.

const LAST = 2 ** 31 - 1;

class Table {
  /** Calls `go` with the part of the wish that changes, and whether a row was picked. */
  constructor(words, go) {
    const table = document.querySelector("table");
    Object.assign(this, {
      words,
      go,
      head: table.tHead.rows[0],
      body: table.tBodies[0],
    });
    this.body.addEventListener("keydown", (event) => this.onKey(event));
    onClick("earlier", () => go({ index: this.answer.start - words.about.page }));
    onClick("later", () => go({ index: this.answer.start + words.about.page }));
  }

  show(answer, wish) {
    const { tab, rows, chosen, start, more } = answer;
    const hadFocus = this.body.contains(document.activeElement);
    const isNew =
      JSON.stringify(this.answer?.tab.columns) !== JSON.stringify(tab.columns);
    Object.assign(this, { answer, wish, index: start + (chosen ?? -1) });
    this.showTabs();
    if (isNew || this.columnsOf !== tab.key) this.showColumns();
    this.showOrder();
    const most = Math.max(...rows.map((row) => Number(row.numbers?.at(-1) ?? 0)));
    this.body.replaceChildren(...rows.map((row) => this.line(row, most)));
    const line = this.body.rows[chosen ?? 0];
    if (chosen !== undefined) line.setAttribute("aria-current", "true");
    if (line) this.reveal(line, hadFocus);
    say("listed", this.words.listed(answer, wish.search.trim()));
    part("pages").hidden = !start && !more;
    part("earlier").disabled = !start;
    part("later").disabled = !more;
  }

  /** The Tab key stops once in the rows: at the chosen one, or else the first. */
  reveal(line, takesFocus) {
    const [stop, scroller] = [line.querySelector(".name"), part("scroller")];
    stop.tabIndex = 0;
    if (takesFocus) stop.focus({ preventScroll: true });
    const lowest = line.offsetTop + line.offsetHeight - scroller.clientHeight;
    const highest = line.offsetTop - this.head.offsetHeight;
    scroller.scrollTop = clamp(scroller.scrollTop, Math.min(lowest, highest), highest);
  }

  showTabs() {
    const { tabs, tab } = this.answer;
    const keys = tabs.map(({ key }) => key);
    const open = (key) => {
      if (key !== this.answer.tab.key)
        this.go({ tab: key, row: "", open: "", sort: "", part: "" });
    };
    if (String(keys) !== this.keys) {
      const make = (key) => button(() => open(key), this.words.tab(key));
      say(
        "tabs",
        keys.map((key) => Object.assign(make(key), { id: key })),
      );
    }
    this.keys = String(keys);
    for (const key of keys) part(key).setAttribute("aria-pressed", key === tab.key);
  }

  showColumns() {
    const { tab } = this.answer;
    const numbers = tab.columns.map((key) => [key, this.words.column(key, tab)]);
    const cells = [["rank", "#"], ["name", "Name"], ...numbers].map(([key, title]) => {
      const cell = element(
        "th",
        button(() => this.sort(key), title),
      );
      return Object.assign(cell, { scope: "col", key });
    });
    this.head.replaceChildren(...cells);
    this.columnsOf = tab.key;
  }

  get order() {
    const { key, columns } = this.answer.tab;
    const isRanked = !["scenarios", "suggestions", "reopen"].includes(key);
    return this.wish.sort || (isRanked ? `-${columns.at(-1)}` : "rank");
  }

  showOrder() {
    for (const cell of this.head.cells) {
      const way = { [cell.key]: "ascending", [`-${cell.key}`]: "descending" }[
        this.order
      ];
      if (typeof way === "string") cell.setAttribute("aria-sort", way);
      else cell.removeAttribute("aria-sort");
    }
  }

  /** Sorts by a column, the other way round if that is the order already. */
  sort(key) {
    const ways = [key, `-${key}`];
    if (this.answer.tab.columns.includes(key)) ways.reverse();
    this.go({ sort: ways[+(this.order === ways[0])], index: 0, part: "" });
  }

  line(row, most) {
    const name = styled(
      "name",
      element("button", named(row.title), row.border ? " *" : ""),
    );
    name.tabIndex = -1;
    const about = [
      element("div", name, row.lesser ? this.fold(row) : ""),
      ...this.remark(row),
    ];
    const cells = [
      element("td", row.parent || !row.rank ? "" : number(row.rank)),
      element("td", ...about),
      ...(row.numbers ?? []).map((n, k) =>
        element("td", row.atLeast ? "≥ " : "", row.said?.[k] ?? number(n)),
      ),
    ];
    if (!row.numbers) cells[1].colSpan = 1 + this.answer.tab.columns.length;
    if (row.was !== undefined) {
      const { columns } = this.answer.tab;
      const k = columns.indexOf("cut_off");
      const way = Number(row.was) < Number(row.numbers[k]) ? "worse" : "better";
      cells[2 + k].append(
        element("small", styled(way, element("span", `was ${number(row.was)}`))),
      );
    }
    const share = Number(row.numbers?.at(-1)) / (most || 1);
    if (row.numbers)
      styled("meter", cells.at(-1)).style.setProperty("--share", `${100 * share}%`);
    const line = styled(row.parent ? "lesser" : "", element("tr", ...cells));
    line.classList.toggle("compared", row.was !== undefined);
    line.addEventListener("click", () => {
      name.focus({ preventScroll: true });
      this.go({ row: row.key }, { isPicked: true });
    });
    return line;
  }

  remark({ found, streets, ids, parent, remarks, extent }) {
    const { key, columns } = this.answer.tab;
    const verb =
      { suggestions: "protects", reopen: "restores" }[key] ??
      (columns.includes("late") ? "delays" : "cuts off");
    const small = (...parts) => [element("small", ...parts)];
    if (found) return small(`${verb} `, named(found));
    if (remarks) return small(named(remarks.join(" ")));
    if (streets && !parent) return small(`${verb} `, ...namesOf(streets));
    if (extent) return small(named(extent));
    return ids && !this.words.about.roads ? small(named(ids)) : [];
  }

  fold({ key, lesser }) {
    const isOpen = key === this.wish.open;
    const toggle = (event) => {
      event.stopPropagation();
      this.go({ row: key, open: isOpen ? "" : key });
    };
    const made = styled("fold", button(toggle, `+${number(lesser)}`));
    made.setAttribute("aria-expanded", isOpen);
    return Object.assign(made, {
      tabIndex: -1,
      title: count(lesser, "lesser failure"),
    });
  }

  onKey(event) {
    const steps = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -10,
      PageDown: 10,
      Home: -LAST,
      End: LAST,
    };
    const row = this.answer.rows[event.target.closest("tr").sectionRowIndex];
    if (event.key in steps) {
      this.index = clamp(this.index + steps[event.key], 0, LAST);
      this.go({ index: this.index });
    } else if (event.key === "ArrowRight" && row.lesser)
      this.go({ row: row.key, open: row.key });
    else if (event.key === "ArrowLeft")
      this.go({ row: row.parent || row.key, open: "" });
    else return;
    event.preventDefault();
  }
}
