// The figure of a neighbourhood, for a graph with no map. Its unit is a pixel.

const DENSE = 1.8; // lines to a dot; streets have fewer
const LEGIBLE = 0.88; // the least scale at which the labels can be read
/** Whether diagrams are in columns, as suits dependencies. */
const IN_LAYERS = about.largest < 2 || (about.access && !about.asked);

/** Returns the diagram of the dots that are `near`, which may be all of the graph. */
function diagramOf(chart, near, look) {
  const isWhole = about.small && near.length === chart.dots.size;
  const dots = labelled(near.map((id) => chart.dots.get(id)));
  const between = (u, v, line) => {
    const [tail, head] = [dots.get(u), dots.get(v)];
    return tail && head && u !== v && !line.isRough && { ...line, tail, head };
  };
  const old = (line) => between(line.tail.id, line.head.id, line);
  const link = (way) => between(way.tail, way.head, { twoWay: way.both, ink: "added" });
  let lines = present([chart.lines.map(old), look.added.map(link)]);
  if (!isWhole && (IN_LAYERS || lines.length > DENSE * dots.size)) {
    const trail = (look.scene?.trail ?? []).flatMap((id) => dots.get(id) ?? []);
    lines = thinned(IN_LAYERS ? withoutRepeats(lines, look) : lines, look, trail);
    const [root, next] = trail;
    if (next && !lines.some((line) => joins(line, root.id, next.id)))
      lines.push({ tail: root, head: next, ink: "skip" });
    const joined = new Set(lines.flatMap(({ tail, head }) => [tail.id, head.id]));
    for (const id of near) if (!joined.has(id) && !look.matters(id)) dots.delete(id);
  }
  const shown = [...dots.values()];
  const linesAt = (dot) => lines.filter((l) => l.tail === dot || l.head === dot);
  for (const dot of shown) dot.leadsOn = linesAt(dot).length < dot.degree;
  if (dots.size) (IN_LAYERS ? layeredLayout : springLayout)(shown, lines);
  for (const line of lines) line.box = boxOf(line.points);
  const corners = [...labelCorners(shown), ...lines.flatMap((line) => line.box)];
  const box = dots.size ? boxOf(corners) : [0, 0, 1, 1];
  return { isMap: false, inLayers: IN_LAYERS, isWhole, dots, lines, box };
}

/** Returns copies of some dots by their ids, each with its `label` and that `width`. */
function labelled(dots) {
  const ruler = new Pen(element("canvas"), { width: 1, height: 1 });
  // A package needs its version only beside another one.
  const bare = dots.map(({ label }) => label.replace(/(?<=.)@[^@]*$/, ""));
  const isOnly = (name) => about.unit && bare.indexOf(name) === bare.lastIndexOf(name);
  const copy = (dot, k) => {
    const label = shortLabel(isOnly(bare[k]) ? bare[k] : dotTitle(dot));
    const width = ruler.widthOf(label, "bold 12px");
    return [dot.id, { ...dot, streets: null, label, width }];
  };
  return new Map(dots.map(copy));
}

const labelCorners = (dots) =>
  dots.flatMap(({ x, y, width }) => [x - width / 2, y - 22, x + width / 2, y + 8]);

/** Of the lines that lead to what is cut off, keeps one shortest route to each dot. */
function withoutRepeats(lines, { region }) {
  const inward = lines.filter(({ head }) => region[head.id]);
  const queue = new Set(inward.map(({ tail }) => tail).filter(({ id }) => !region[id]));
  const entry = new Map();
  for (const dot of queue) {
    for (const line of inward.filter(({ tail }) => tail === dot)) {
      if (!entry.has(line.head)) entry.set(line.head, line);
      queue.add(line.head);
    }
  }
  return lines.filter((line) => line.ink || (entry.get(line.head) ?? line) === line);
}

/** Of a tangle, keeps the lines of a trail and of what is cut off, and a few around. */
function thinned(lines, look, trail) {
  // How many more may lead to and from the failure, and what it cuts off.
  const room = { failure: { to: 10, from: 5 }, region: { to: 4, from: 4 } };
  return lines.filter(({ tail, head, ink }) => {
    if (trail.includes(tail) && trail[trail.indexOf(tail) + 1] === head) return true;
    // A line back into the trail would turn it round.
    if (trail.slice(0, -1).includes(head) && look.matters(tail.id)) return false;
    const inner = [tail, head].filter((dot) => look.matters(dot.id));
    if (inner.length !== 1 || ink) return inner.length || ink;
    const left = look.region[inner[0].id] ? room.region : room.failure;
    return left[inner[0] === tail ? "from" : "to"]-- > 0;
  });
}
