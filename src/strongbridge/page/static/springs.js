// A diagram for a graph with cycles: near in the graph is near on the page.

const SPRING = 85; // pixels
const CLEARANCE = 11; // between a line and a dot that it does not touch

/** Gives each dot its `x` and `y`, and each line its `points`. */
function springLayout(dots, lines) {
  relax(dots, hops(dots, lines));
  level(dots);
  separate(dots);
  for (const line of lines) line.points = clearCourse(line, dots);
}

/** Returns the fewest lines between each two dots, or a few if none join them. */
function hops(dots, lines) {
  const table = dots.map((a) => dots.map((b) => (a === b ? 0 : Infinity)));
  for (const [i, j] of lines.map((l) => [dots.indexOf(l.tail), dots.indexOf(l.head)]))
    table[i][j] = table[j][i] = 1;
  for (const [k, via] of table.entries())
    for (const row of table)
      via.forEach((d, j) => (row[j] = Math.min(row[j], row[k] + d)));
  const unjoined = Math.max(...table.flat().filter(isFinite)) / 2 + 1.5;
  return table.map((row) => row.map((d) => (isFinite(d) ? d : unjoined)));
}

/**
 * Makes distances on the page follow distances in the graph, as in "Graph Drawing
 * by Stochastic Gradient Descent" by Zheng, Pawar and Goodman.
 */
function relax(dots, distance) {
  const STEPS = 60;
  let seed = 1; // the same picture every time
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  for (const axis of "xy") for (const dot of dots) dot[axis] = SPRING * random();
  const pairs = dots.flatMap((a, i) =>
    dots.slice(0, i).map((b, j) => [a, b, distance[i][j]]),
  );
  const firstRate = Math.max(...distance.flat()) ** 2;
  for (let step = 0; step < STEPS; step++) {
    const rate = firstRate * (0.01 / firstRate) ** (step / (STEPS - 1));
    for (let left = pairs.length; left > 0; left--) {
      const pick = Math.floor(random() * left);
      const [a, b, wanted] = pairs[pick];
      [pairs[pick], pairs[left - 1]] = [pairs[left - 1], pairs[pick]];
      const [dx, dy] = [a.x - b.x, a.y - b.y];
      const excess = 1 - (SPRING * wanted) / (Math.hypot(dx, dy) || 1e-9);
      const pull = (Math.min(rate / wanted ** 2, 1) * excess) / 2;
      a.x -= pull * dx;
      a.y -= pull * dy;
      b.x += pull * dx;
      b.y += pull * dy;
    }
  }
}

/** Turns the dots so that their long axis is level, like the picture's. */
function level(dots) {
  const centred = (values) => values.map((v) => v - sum(values) / values.length);
  const [x, y] = ["x", "y"].map((axis) => centred(dots.map((dot) => dot[axis])));
  const product = (a, b) => sum(a.map((v, i) => v * b[i]));
  const angle = Math.atan2(2 * product(x, y), product(x, x) - product(y, y)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (const [i, dot] of dots.entries())
    [dot.x, dot.y] = [x[i] * cos + y[i] * sin, y[i] * cos - x[i] * sin];
}

/** Pushes dots apart until each has room for its label. */
function separate(dots) {
  for (let round = 0, moved = true; moved && round < 300; round++) {
    moved = false;
    dots.forEach((a, i) => {
      for (const b of dots.slice(0, i)) {
        const lackX = (a.width + b.width) / 2 + 8 - Math.abs(a.x - b.x);
        const lackY = 36 - Math.abs(a.y - b.y);
        if (lackX <= 0 || lackY <= 0) continue;
        const [axis, lack] = lackX < lackY ? ["x", lackX] : ["y", lackY];
        const push = (lack / 2 + 0.5) * (a[axis] < b[axis] ? -1 : 1);
        a[axis] += push;
        b[axis] -= push;
        moved = true;
      }
    });
  }
}

/** Returns a straight line if that passes no other dot, and else one that swerves. */
function clearCourse({ tail, head }, dots) {
  const straight = [tail.x, tail.y, head.x, head.y];
  const others = dots.filter((dot) => dot !== tail && dot !== head);
  const room = (points) =>
    Math.min(CLEARANCE, ...others.map(({ x, y }) => distanceToLine(points, x, y)));
  const [dx, dy] = [head.x - tail.x, head.y - tail.y];
  const length = Math.hypot(dx, dy) || 1;
  const STEPS = 16;
  const bowed = (bow, skew) =>
    Array.from({ length: STEPS + 1 }, (_, k) => {
      const t = k / STEPS;
      const aside = (4 * bow * t * (1 - t) * (1 + skew * (1 - 2 * t))) / length;
      return [tail.x + t * dx - aside * dy, tail.y + t * dy + aside * dx];
    }).flat();
  let [best, most] = [straight, room(straight)];
  for (let k = 2; k < 40 && most < CLEARANCE; k++) {
    for (const skew of [0, 1, -1]) {
      const points = bowed(7 * (k >> 1) * (k % 2 ? -1 : 1), skew);
      const left = room(points);
      if (left > most) [best, most] = [points, left];
    }
  }
  return best;
}
