// The figure of a neighbourhood, for a graph with no map. Its unit is a pixel.

const DENSE = 1.8; // lines to a dot; streets have fewer

function shortLabel(text, most = 30) {
  const letters = [...printable(text)];
  if (letters.length > most) letters.splice(0.4 * most, letters.length - most + 1, "…");
  return letters.join("");
}

const isLayered = (about) => about.largest < 2 || (about.access && !about.asked);

/** `near` lists the dots to show, which may be the whole graph. */
function diagramFigure(chart, near, look, about) {
  const [inLayers, isWhole] = [
    isLayered(about),
    about.small && near.length === chart.dots.size,
  ];
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `bold 12px ${getComputedStyle(document.body).fontFamily}`;
  // A package needs its version only beside another one.
  const bare = ({ label }) => label.replace(/(?<=.)@[^@]*$/, "");
  const names = near.map((id) => bare(chart.dots.get(id)));
  const isPlain = (name) =>
    about.unit && names.indexOf(name) === names.lastIndexOf(name);
  const dots = new Map(
    near.map((id, k) => {
      const dot = chart.dots.get(id);
      const label = shortLabel(isPlain(names[k]) ? names[k] : dotTitle(dot, about));
      return [
        id,
        { ...dot, label, streets: null, width: ruler.measureText(label).width },
      ];
    }),
  );
  const links = look.added.map(({ tail, head, both }) => ({
    ...{ tail: { id: tail }, head: { id: head }, twoWay: both, isLink: true },
  }));
  let lines = [...chart.lines, ...links]
    .filter(({ tail, head, isRough }) => !isRough && tail.id !== head.id)
    .filter(({ tail, head }) => dots.has(tail.id) && dots.has(head.id))
    .map((line) => ({
      ...line,
      tail: dots.get(line.tail.id),
      head: dots.get(line.head.id),
    }));
  if (!isWhole && (inLayers || lines.length > DENSE * dots.size)) {
    const trail = (look.scene?.trail ?? []).flatMap((id) => dots.get(id) ?? []);
    lines = thinned(inLayers ? withoutRepeats(lines, look) : lines, look, trail);
    const [root, next] = trail;
    if (
      next &&
      !lines.some(
        ({ tail, head }) => [tail, head].includes(root) && [tail, head].includes(next),
      )
    )
      lines.push({ tail: root, head: next, isSkip: true });
    const joined = new Set(lines.flatMap(({ tail, head }) => [tail.id, head.id]));
    for (const id of near) if (!joined.has(id) && !look.matters(id)) dots.delete(id);
  }
  for (const dot of dots.values()) {
    const shown = lines.filter(({ tail, head }) => tail === dot || head === dot);
    dot.leadsOn = shown.length < dot.degree;
  }
  if (dots.size) (inLayers ? layeredLayout : springLayout)([...dots.values()], lines);
  for (const line of lines) line.box = boxOf(line.points);
  const box = boxOf([
    ...labelCorners([...dots.values()]),
    ...lines.flatMap((l) => l.box),
  ]);
  const hasSkip = lines.some((line) => line.isSkip);
  return { isMap: false, inLayers, isWhole, hasSkip, dots, lines, box };
}

const labelCorners = (dots) =>
  dots.flatMap(({ x, y, width }) => [x - width / 2, y - 22, x + width / 2, y + 8]);

/** Of the lines that lead to what is cut off, keeps one shortest route to each dot. */
function withoutRepeats(lines, { region }) {
  const inward = lines.filter(({ head }) => region[head.id]);
  const queue = [
    ...new Set(inward.map(({ tail }) => tail).filter(({ id }) => !region[id])),
  ];
  const entry = new Map();
  for (const dot of queue) {
    for (const line of inward) {
      if (line.tail !== dot || entry.has(line.head)) continue;
      entry.set(line.head, line);
      queue.push(line.head);
    }
  }
  return lines.filter((line) => line.isLink || (entry.get(line.head) ?? line) === line);
}

/** Of a tangle, keeps the lines of a trail and of what is cut off, and a few around. */
function thinned(lines, look, trail) {
  const room = { toFailure: 10, fromFailure: 5, inward: 4, outward: 4 };
  return lines.filter(({ tail, head, isLink }) => {
    if (trail.includes(tail) && trail[trail.indexOf(tail) + 1] === head) return true;
    // A line back into the trail would turn it round.
    if (trail.slice(0, -1).includes(head) && look.matters(tail.id)) return false;
    const inner = [tail, head].filter((dot) => look.matters(dot.id));
    if (inner.length !== 1 || isLink) return inner.length || isLink;
    const kinds = look.region[inner[0].id]
      ? ["inward", "outward"]
      : ["toFailure", "fromFailure"];
    return room[kinds[+(inner[0] === tail)]]-- > 0;
  });
}
