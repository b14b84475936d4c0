// The charts and sets that charts.py packs, unpacked; and a little plane geometry.
//
// *Points* are flat lists: x, y, x, y and so on. A *box* is left, top, right, bottom.

const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** Returns the first item with the least measure, if that is below a limit. */
function least(items, measure, limit = Infinity) {
  let best;
  for (const item of items) {
    const value = measure(item);
    if (value < limit) [best, limit] = [item, value];
  }
  return best;
}

/** Returns the numbers in a packed set. */
function members(packed = []) {
  const found = [];
  if (typeof packed === "string") {
    const bytes = atob(packed);
    for (let i = 0; i < 8 * bytes.length; i++)
      if (bytes.charCodeAt(i >> 3) & (1 << (i & 7))) found.push(i);
    return found;
  }
  for (let i = 0, v = 0; i < packed.length; i += 2) {
    v += packed[i];
    for (const end = v + packed[i + 1]; v < end; v++) found.push(v);
  }
  return found;
}

/** Returns a packed set as a flag for each number, with its `size`. */
function flags(packed) {
  const numbers = members(packed);
  const found = new Uint8Array(numbers.length ? numbers.at(-1) + 1 : 0);
  for (const v of numbers) found[v] = 1;
  return Object.assign(found, { size: numbers.length });
}

/**
 * Returns the part of the graph in a record: its `dots` by id, and its `lines`.
 *
 * A dot's `id` is its vertex's number. A line joins the dots `tail` and `head`, and on
 * a map has `points` and a `box`. One that `isRough` stands for many others.
 */
function chartOf(record) {
  let [id, line, bend, x, y] = [0, 0, 0, 0, 0];
  const dots = record.dots.map((gap, i) => ({
    id: (id += gap),
    name: record.ids[i],
    label: record.labels[i] ?? record.ids[i],
    degree: record.degrees[i],
    x: record.x?.[i],
    y: record.y?.[i],
  }));
  const lines = record.lines.map((gap, i) => {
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
      twoWay: record.twoWay[i],
      grade: record.grades[i],
      copy: record.copies[i],
    };
  });
  const isRough = record.street.length < lines.length;
  return { dots: new Map(dots.map((dot) => [dot.id, dot])), lines, isRough };
}

const isPlaced = (dot) => typeof dot?.x === "number";
const joins = ({ tail, head }, u, v) =>
  [u, v].every((id) => id === tail.id || id === head.id);

/** Returns what people call a dot: on a street map, the streets that meet there. */
const dotTitle = ({ streets, label }) =>
  about.roads && streets ? [...streets].slice(0, 2).join(" & ") : label;

/** Returns a point of the map in the graph's own coordinates, such as degrees. */
function coordinates(x, y) {
  const { left, top, unit, degrees } = about.map;
  const [east, north] = [left + x * unit, top - y * unit];
  if (!degrees) return [east, north];
  const inDegrees = (radians) => (((radians * 180) / Math.PI + 540) % 360) - 180;
  return [east, Math.atan(Math.sinh(north))].map((r) => +inDegrees(r).toFixed(6));
}

/** Returns the box around some points. */
function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (let i = 0; i < points.length; i++) {
    box[i % 2] = Math.min(box[i % 2], points[i]);
    box[2 + (i % 2)] = Math.max(box[2 + (i % 2)], points[i]);
  }
  return box;
}

const square = (x, y, half) => [x - half, y - half, x + half, y + half];
const meets = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
const holds = (a, b) => a[0] <= b[0] && b[2] <= a[2] && a[1] <= b[1] && b[3] <= a[3];
const contains = (box, x, y) =>
  box[0] <= x && x <= box[2] && box[1] <= y && y <= box[3];

/** Returns how far a point is from the line through some points. */
function distanceToLine(points, x, y) {
  let nearest = Infinity;
  for (let i = 2; i < points.length; i += 2) {
    const [ax, ay] = [points[i - 2], points[i - 1]];
    const [dx, dy] = [points[i] - ax, points[i + 1] - ay];
    const t = clamp(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1), 0, 1);
    nearest = Math.min(nearest, Math.hypot(ax + t * dx - x, ay + t * dy - y));
  }
  return nearest;
}

/** Returns the length of the line through some points. */
function lengthOf(points) {
  let length = 0;
  for (let i = 2; i < points.length; i += 2)
    length += Math.hypot(points[i] - points[i - 2], points[i + 1] - points[i - 1]);
  return length;
}

/** Returns the x, y and direction at some distance along a line. */
function along(points, distance) {
  for (let i = 2; ; i += 2) {
    const [dx, dy] = [points[i] - points[i - 2], points[i + 1] - points[i - 1]];
    const t = distance / (Math.hypot(dx, dy) || 1e-9);
    if (t <= 1 || i + 2 >= points.length)
      return [points[i - 2] + t * dx, points[i - 1] + t * dy, Math.atan2(dy, dx)];
    distance -= Math.hypot(dx, dy);
  }
}
