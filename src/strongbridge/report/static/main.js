// Joins the table, the picture and the words.

const MOST_NAMES = 200;
const part = (id) => document.getElementById(id);
const say = (id, parts) => part(id).replaceChildren(...parts);
const onClick = (id, action) => part(id).addEventListener("click", action);

const data = JSON.parse(part("data").textContent);
const { summary } = data;
const network = new Network(data.drawing);
const words = new Words(summary, network);
const table = new Table(document.querySelector("table"), words, (row) => choose(row));
const viewer = new Viewer(part("canvas"), network, {
  point(dot, mark) {
    part("tip").hidden = dot === undefined && !mark;
    if (mark) say("tip", [...words.failure(mark), ` cuts off ${words.amount(mark)}`]);
    else if (dot !== undefined) say("tip", [words.vertex(dot)]);
  },
  choose(row) {
    table.reveal(row);
    choose(row);
  },
});
const KINDS = {
  points: { noun: "vertex", column: "Vertex", tab: "Vertices" },
  bridges: { noun: "edge", column: "Edge", tab: "Edges" },
};
const current = { kind: "points", row: null, wantsMap: Boolean(network.map) };

const damage = (row) => row.lostPairs ?? row.cutOff;

function press(ids, pressed) {
  for (const id of ids) part(id).setAttribute("aria-pressed", id === pressed);
}

function showKind(kind) {
  current.kind = kind;
  press(Object.keys(KINDS), kind);
  table.show(data[kind], KINDS[kind].column);
  filter();
  choose(data[kind][0], "all");
}

function filter() {
  const { kind } = current;
  const shown = table.filter(part("filter").value);
  say("listed", [words.listed(shown, data[kind], summary[kind], KINDS[kind].noun)]);
}

function choose(row, target = network.small ? "all" : "failure") {
  current.row = row;
  const states = network.states(row);
  if (row) {
    table.mark(row);
    const cut = [...network.names.keys()].filter((dot) => states[dot] === CUT);
    say("failure", words.heading(row));
    say("effect", words.effect(row));
    say("which", words.which(row, cut.slice(0, MOST_NAMES)));
  }
  const onMap =
    current.wantsMap && (row?.failed ?? []).every((dot) => network.isPlaced(dot));
  const figure = onMap
    ? network.mapFigure()
    : network.diagramFigure(row, summary.largest < 2 ? layeredLayout : springLayout);
  const isDrawn = (dot) => (onMap ? network.isPlaced(dot) : dot in figure.x);
  const marks = data[current.kind].filter((other) => other.failed.every(isDrawn));
  const shownCut = figure.dots.filter((dot) => states[dot] === CUT).length;
  say("caption", [onMap ? words.mapCaption() : words.diagramCaption(row, shownCut)]);
  press(["map", "diagram"], onMap ? "map" : "diagram");
  part("zoom-failure").hidden = !(onMap && row);
  viewer.show({ figure, row, states, marks }, target);
}

function start() {
  for (const [kind, { tab }] of Object.entries(KINDS)) {
    data[kind].forEach((row, i, [worst]) => {
      if (row.lostPairs) row.lostPairs = BigInt(row.lostPairs);
      row.rank = i + 1;
      row.text = [row.name ?? "", ...row.failed.map((dot) => network.name(dot))]
        .join(" ")
        .trim()
        .toLowerCase();
      row.share = Number(damage(row)) / (Number(damage(worst)) || 1);
    });
    part(kind).textContent = `${tab} (${number(summary[kind])})`;
    part(kind).hidden = !data[kind].length;
    onClick(kind, () => showKind(kind));
  }
  const [point, bridge] = [data.points[0], data.bridges[0]];
  const worst = !point || (bridge && damage(bridge) > damage(point)) ? bridge : point;
  document.title += ` in ${printable(summary.title)}`;
  say("title", ["in ", element("bdi", printable(summary.title))]);
  say("summary", words.overview(worst));
  say("terms", worst ? words.terms() : []);
  say("notes", [printable([...summary.notes, "Made by strongbridge."].join(" "))]);

  part("filter").addEventListener("input", filter);
  onClick("zoom-in", () => viewer.move({ zoom: 2 }));
  onClick("zoom-out", () => viewer.move({ zoom: 1 / 2 }));
  onClick("zoom-failure", () => viewer.fit("failure"));
  onClick("zoom-all", () => viewer.fit("all"));
  for (const id of ["map", "diagram"]) {
    onClick(id, () => {
      current.wantsMap = id === "map";
      choose(current.row);
    });
  }
  part("views").hidden = !network.map || !worst;
  for (const id of ["rankings", "detail", "legend"]) part(id).hidden = !worst;
  if (worst) showKind(worst === point ? "points" : "bridges");
  else if (network.map || (network.small && network.size)) choose(null, "all");
  else document.querySelector("main").hidden = true;
}

start();
