// The tabs, and one page of a ranking, to be sorted and walked through by keyboard.

const LAST = 2 ** 31 - 1;
const ROW_KEYS = {
  ArrowUp: -1,
  ArrowDown: 1,
  PageUp: -10,
  PageDown: 10,
  Home: -LAST,
  End: LAST,
};
// The tabs whose keys are not their titles.
const TAB_TITLES = {
  vertices: plural(VERTEX),
  edges: plural(EDGE),
  "delay-edges": "delays",
  "delay-vertices": `delays by ${VERTEX}`,
  "late-edges": "too late",
  "late-vertices": `too late by ${VERTEX}`,
  "cycle-edges": `${plural(EDGE)} in cycles`,
  "cycle-vertices": `${plural(VERTEX)} in cycles`,
  doubtful: "in doubt",
};

/** The card of the rankings. Each answer fills it anew, and `keepFocus` follows. */
class Table {
  constructor() {
    part("rows").addEventListener("keydown", (event) => this.onKey(event));
    onClick("earlier", () => app.go({ index: app.answer.start - about.page }));
    onClick("later", () => app.go({ index: app.answer.start + about.page }));
  }

  show(answer, wish) {
    const { tabs, tab, rows, chosen, start, more } = answer;
    this.index = start + (chosen ?? -1);
    const buttons = tabs.map(({ key }) => tabButton(key, key === tab.key));
    say("tabs", buttons);
    say("columns", columnHeads(tab, wish.sort));
    const most = Math.max(...rows.map((row) => row.numbers?.at(-1) ?? 0)) || 1;
    const lines = rows.map((row) => tableRow(row, tab, row.key === wish.open, most));
    say("rows", lines);
    if (chosen !== undefined) lines[chosen].ariaCurrent = true;
    if (lines.length) reveal(lines[chosen ?? 0]);
    say("listed", listedInWords(answer, wish.search.trim()));
    part("pages").hidden = !start && !more;
    part("earlier").disabled = !start;
    part("later").disabled = !more;
  }

  onKey(event) {
    const { key, target } = event;
    const row = app.answer.rows[target.closest("tr").sectionRowIndex];
    const step = ROW_KEYS[key];
    if (step) app.go({ index: (this.index = clamp(this.index + step, 0, LAST)) });
    else if (key === "ArrowRight" && row.lesser)
      app.go({ row: row.key, open: row.key });
    else if (key === "ArrowLeft") app.go({ row: row.parent || row.key, open: "" });
    else return;
    event.preventDefault();
  }
}

/** Scrolls a row into view, and makes it the one at which the Tab key stops. */
function reveal(line) {
  const scroller = part("scroller");
  const lowest = line.offsetTop + line.offsetHeight - scroller.clientHeight;
  const highest = line.offsetTop - part("columns").offsetHeight;
  scroller.scrollTop = clamp(scroller.scrollTop, Math.min(lowest, highest), highest);
  line.querySelector(".name").tabIndex = 0;
}

/** Returns the button that opens a tab. */
function tabButton(key, isOpen) {
  const open = () => app.go({ tab: key, row: "", open: "", sort: "", part: "" });
  return choice(key, capital(TAB_TITLES[key] ?? key), isOpen, isOpen ? null : open);
}

/** Returns the columns' titles. A click on one sorts by it, and a second reverses. */
function columnHeads({ key: tab, columns, words }, sort) {
  const isRanked = !["scenarios", "suggestions", "reopen"].includes(tab);
  const order = sort || (isRanked ? `-${columns.at(-1)}` : "rank");
  const head = (key, title) => {
    const [first, second] = columns.includes(key) ? [`-${key}`, key] : [key, `-${key}`];
    const wish = { sort: order === first ? second : first, index: 0, part: "" };
    const way = order === key ? "ascending" : "descending";
    const ariaSort = order === first || order === second ? way : null;
    const sorter = { id: `sort-${key}`, onclick: () => app.go(wish) };
    return element("th", { scope: "col", ariaSort }, element("button", sorter, title));
  };
  const titles = words.map(([text]) => inOwnWords(text).replace(/ (?=cut off$)/, "\n"));
  const amounts = columns.map((key, i) => head(key, titles[i]));
  return [head("rank", "#"), head("name", "Name"), amounts];
}

/** Returns the element of a row. Its bar is full if its last number is the `most`. */
function tableRow(row, tab, isOpen, most) {
  const { key, title, rank, parent, numbers, lesser, was } = row;
  const name = element("button", { className: "name", tabIndex: -1 }, named(title));
  if (row.border) name.append(" *");
  const colSpan = numbers ? 1 : 1 + tab.columns.length;
  const top = element("div", {}, name, lesser && foldButton(row, isOpen));
  const remark = remarkOn(row, tab);
  const cells = (numbers ?? []).map((n, k) => {
    const cell = element("td", {}, row.atLeast && "≥ ", row.said?.[k] ?? number(n));
    if (was === undefined || tab.columns[k] !== "cut_off") return cell;
    const className = Number(was) < Number(n) ? "worse" : "better";
    cell.append(element("small", { className }, `was ${number(was)}`));
    return cell;
  });
  cells.at(-1)?.classList.add("meter");
  cells.at(-1)?.style.setProperty("--share", `${(100 * numbers.at(-1)) / most}%`);
  const onclick = () => {
    name.focus({ preventScroll: true });
    app.go({ row: key }, { isPicked: true });
  };
  const place = element("td", {}, rank && !parent && number(rank));
  const text = element("td", { colSpan }, top, remark && element("small", {}, remark));
  const className = parent ? "lesser" : "";
  return element("tr", { className, onclick }, place, text, cells);
}

/** Returns the small line under a row's name, if there is anything to say. */
function remarkOn({ found, streets, ids, parent, remarks, extent }, { key, columns }) {
  const harm = columns.includes("late") ? "delays " : "cuts off ";
  const verb = { suggestions: "protects ", reopen: "restores " }[key] ?? harm;
  if (found) return [verb, named(found)];
  if (remarks) return named(remarks.join(" "));
  if (streets && !parent) return [verb, namesOf(streets)];
  return extent ? named(extent) : ids && !about.roads && named(ids);
}

/** Returns the badge that shows and hides a row's lesser failures. */
function foldButton({ key, lesser }, ariaExpanded) {
  const onclick = (event) => {
    event.stopPropagation();
    app.go({ row: key, open: ariaExpanded ? "" : key });
  };
  const title = count(lesser, "lesser failure");
  const properties = { className: "fold", tabIndex: -1, title, ariaExpanded, onclick };
  return element("button", properties, `+${number(lesser)}`);
}

/** Says which rows are shown, and always whether a saved page lacks some. */
function listedInWords({ tab, rows, start, more, lacking = {} }, search) {
  const { failures, summary, estimate, risk } = tab;
  const range = `Rows ${number(start + 1)} to ${number(start + rows.length)}`;
  const matches = rows.length
    ? `${count(rows.length, "matching row")}.`
    : "No row here matches.";
  const removed = rows.length && risk && percent(1 - risk[1] / risk[0]);
  const shown = sentences(
    start || more ? `${range}${search && " of the matches"}.` : search && matches,
    failures && !search && `${count(failures, "single failure")} in all.`,
    summary && printable(summary),
    estimate && "The numbers are estimates.",
    removed && `Together they remove ${removed} of the risk.`,
  );
  const { lesser, names } = lacking;
  const lacks = sentences(
    tab.cutShort && `This page holds only the first ${count(tab.rows.length, "row")}.`,
    lesser &&
      `${count(lesser, "lesser failure")} of its rows ${isAre(lesser)} left out.`,
    names && search && "It does not name all that is cut off.",
  );
  const warning = strong(`${lacks} What you look for may still be at risk.`);
  return [shown, lacks && [" ", search ? warning : lacks]];
}
