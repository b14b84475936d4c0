// Charts and sets, as charts.py packs them.
//
// A dot has its vertex's number as `id`. A line joins the dots `tail` and `head`, and
// has flat `points` and a `box`. A *figure* is the dots and lines of one picture.

/** The numbers of a packed set. */
function members(packed = []) {
  const found = [];
  if (typeof packed === "string") {
    const bytes = atob(packed);
    for (let i = 0; i < 8 * bytes.length; i++)
      if (bytes.charCodeAt(i >> 3) & (1 << (i & 7))) found.push(i);
    return found;
  }
  for (let i = 0, end = 0; i < packed.length; i += 2) {
    const start = end + packed[i];
    end = start + packed[i + 1];
    for (let v = start; v < end; v++) found.push(v);
  }
  return found;
}

/** A packed set as flags by number. */
function flags(packed) {
  const numbers = members(packed);
  const found = new Uint8Array(numbers.length ? numbers.at(-1) + 1 : 0);
  for (const v of numbers) found[v] = 1;
  return Object.assign(found, { size: numbers.length });
}

/** The left, top, right and bottom of flat points. */
function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (let i = 0; i < points.length; i++) {
    box[i % 2] = Math.min(box[i % 2], points[i]);
    box[2 + (i % 2)] = Math.max(box[2 + (i % 2)], points[i]);
  }
  return box;
}

const meets = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
const holds = (a, b) => a[0] <= b[0] && b[2] <= a[2] && a[1] <= b[1] && b[3] <= a[3];
const isPlaced = (dot) => typeof dot?.x === "number";

class Chart {
  constructor(record) {
    let [id, line, bend, x, y] = [0, 0, 0, 0, 0];
    const dots = record.dots.map((gap, i) => ({
      id: (id += gap),
      name: record.ids[i],
      label: record.labels[i] ?? record.ids[i],
      degree: record.degrees[i],
      x: record.x?.[i],
      y: record.y?.[i],
    }));
    this.dots = new Map(dots.map((dot) => [dot.id, dot]));
    this.isRough = record.street.length < record.lines.length;
    this.lines = record.lines.map((gap, i) => {
      const [tail, head] = [dots[record.tails[i]], dots[record.heads[i]]];
      const street = record.streets[record.street[i]];
      const points = [tail.x, tail.y];
      for (let left = record.bendCounts?.[i] ?? 0; left > 0; left--)
        points.push((x += record.bends[bend++]), (y += record.bends[bend++]));
      points.push(head.x, head.y);
      for (const dot of street ? [tail, head] : [])
        (dot.streets ??= new Set()).add(street);
      return {
        id: (line += gap),
        tail,
        head,
        points,
        box: isPlaced(tail) && isPlaced(head) ? boxOf(points) : null,
        street,
        isRough: street === undefined,
        twoWay: Boolean(record.twoWay[i]),
        grade: record.grades[i],
        copy: record.copies[i],
      };
    });
  }
}

/** What people call a dot: on a street map, by the streets that meet there. */
function dotTitle(dot, about) {
  return about.roads && dot.streets
    ? [...dot.streets].slice(0, 2).join(" & ")
    : dot.label;
}

/** A point of the map in the graph's own coordinates, such as longitude and latitude. */
function coordinates({ left, top, unit, degrees }, x, y) {
  const plane = [left + x * unit, top - y * unit];
  if (!degrees) return plane;
  const radians = [plane[0], Math.atan(Math.sinh(plane[1]))];
  return radians.map((r) =>
    Number(((((r * 180) / Math.PI + 540) % 360) - 180).toFixed(6)),
  );
}

function distanceToLine(points, x, y) {
  let least = Infinity;
  for (let i = 2; i < points.length; i += 2) {
    const [ax, ay] = [points[i - 2], points[i - 1]];
    const [dx, dy] = [points[i] - ax, points[i + 1] - ay];
    const t = clamp(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1), 0, 1);
    least = Math.min(least, Math.hypot(ax + t * dx - x, ay + t * dy - y));
  }
  return least;
}

function lengthOf(points) {
  let length = 0;
  for (let i = 2; i < points.length; i += 2)
    length += Math.hypot(points[i] - points[i - 2], points[i + 1] - points[i - 1]);
  return length;
}

/** The x, y and direction at some distance along a line. */
function along(points, distance) {
  for (let i = 2; ; i += 2) {
    const [dx, dy] = [points[i] - points[i - 2], points[i + 1] - points[i - 1]];
    const step = Math.hypot(dx, dy) || 1e-9;
    if (distance <= step || i + 2 >= points.length) {
      const t = distance / step;
      return [points[i - 2] + t * dx, points[i - 1] + t * dy, Math.atan2(dy, dx)];
    }
    distance -= step;
  }
}
