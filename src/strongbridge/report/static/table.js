// A ranking that can be sorted, filtered, and walked through by keyboard.

const BATCH = 100; // rows are made as the user gets near them

class Table {
  /** Calls `choose` with a row that the user picks. */
  constructor(table, words, choose) {
    Object.assign(this, {
      words,
      choose,
      head: table.tHead.rows[0],
      body: table.tBodies[0],
    });
    this.scroller = table.parentElement;
    this.scroller.addEventListener("scroll", () => {
      const { scrollTop, scrollHeight, clientHeight } = this.scroller;
      if (scrollTop + 2 * clientHeight > scrollHeight)
        this.extend(this.body.rows.length);
    });
    this.body.addEventListener("click", (event) =>
      this.pick(event.target.closest("tr").sectionRowIndex),
    );
    this.body.addEventListener("keydown", (event) => this.onKey(event));
  }

  /** Shows rows in rank order, under `noun` as the title of their names. */
  show(rows, noun) {
    const { aboutAccess, summary } = this.words;
    const collator = new Intl.Collator("en", { numeric: true });
    const cutOff = {
      title: summary.weighted ? "Weight cut off" : "Cut off",
      key: "cutOff",
    };
    const numbers = aboutAccess
      ? [cutOff]
      : [cutOff, { title: "Lost pairs", key: "lostPairs" }];
    this.columns = [
      { title: "#", compare: (a, b) => a.rank - b.rank },
      { title: noun, compare: (a, b) => collator.compare(a.text, b.text) },
      ...numbers.map(({ title, key }) => ({
        title,
        compare: (a, b) => Number(a[key] - b[key]),
        descending: true,
      })),
    ];
    Object.assign(this, { rows, numbers });
    this.head.replaceChildren(
      ...this.columns.map((column) => {
        const button = element("button", column.title);
        button.addEventListener("click", () => this.sort(column));
        column.cell = element("th", button);
        column.cell.scope = "col";
        return column.cell;
      }),
    );
    this.sort(this.columns.at(-1));
  }

  line(row) {
    const button = element("button", ...this.words.failure(row));
    button.tabIndex = -1;
    const cells = [
      number(row.rank),
      button,
      ...this.numbers.map(({ key }) => number(row[key])),
    ];
    const line = element("tr", ...cells.map((cell) => element("td", cell)));
    line.lastChild.className = "meter";
    line.lastChild.style.setProperty("--share", `${100 * row.share}%`);
    return line;
  }

  /** Sorts by a column, the other way round if that is the order already. */
  sort(column) {
    const was = column.cell.getAttribute("aria-sort");
    const descending = was ? was === "ascending" : column.descending;
    for (const { cell } of this.columns) cell.removeAttribute("aria-sort");
    column.cell.setAttribute("aria-sort", descending ? "descending" : "ascending");
    this.sorted = [...this.rows].sort(
      (a, b) => column.compare(a, b) * (descending ? -1 : 1),
    );
    this.filter(this.wanted ?? "");
  }

  /** Keeps the rows whose names hold this text; returns their number. */
  filter(text) {
    this.wanted = text.trim().toLowerCase();
    this.shown = this.sorted.filter((row) => row.text.includes(this.wanted));
    this.body.replaceChildren();
    this.scroller.scrollTop = 0;
    this.extend(0);
    return this.shown.length;
  }

  /** Makes the rows up to this one, and a batch more. */
  extend(index) {
    const rows = this.shown.slice(this.body.rows.length, index + BATCH);
    this.body.append(...rows.map((row) => (row.line ??= this.line(row))));
    this.placeTabStop();
  }

  /** The Tab key stops once in the rows: at the chosen one, or else the first. */
  placeTabStop() {
    if (this.stop) this.stop.tabIndex = -1;
    const line = this.chosen?.isConnected ? this.chosen : this.body.firstChild;
    this.stop = line?.querySelector("button");
    if (this.stop) this.stop.tabIndex = 0;
  }

  mark(row) {
    const line = (row.line ??= this.line(row));
    this.chosen?.classList.remove("chosen");
    this.chosen?.removeAttribute("aria-current");
    line.classList.add("chosen");
    line.setAttribute("aria-current", "true");
    this.chosen = line;
    this.placeTabStop();
  }

  reveal(row) {
    const index = this.shown.indexOf(row);
    if (index < 0) return;
    this.extend(index);
    this.scroller.scrollTop = row.line.offsetTop - this.scroller.clientHeight / 2;
  }

  pick(index) {
    const row = this.shown[index];
    this.extend(index);
    row.line.querySelector("button").focus();
    this.choose(row);
  }

  onKey(event) {
    const steps = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -10,
      PageDown: 10,
      Home: -Infinity,
      End: Infinity,
    };
    if (!(event.key in steps)) return;
    event.preventDefault();
    const index = event.target.closest("tr").sectionRowIndex + steps[event.key];
    this.pick(clamp(index, 0, this.shown.length - 1));
  }
}
