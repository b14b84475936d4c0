// A diagram for a graph with cycles: near in the graph is near on the page.

const SPRING = 85; // pixels
const CLEARANCE = 11; // between a line and a dot that it does not touch

/** Gives each dot its `x` and `y`, and each line its `points`. */
function springLayout(dots, lines) {
  const position = new Map(dots.map((dot, i) => [dot, i]));
  const beside = dots.map(() => []);
  for (const { tail, head } of lines) {
    beside[position.get(tail)].push(position.get(head));
    beside[position.get(head)].push(position.get(tail));
  }
  const [xs, ys] = relaxed(dots, beside);
  dots.forEach((dot, i) =>
    Object.assign(dot, { x: SPRING * xs[i], y: SPRING * ys[i] }),
  );
  separate(dots);
  for (const line of lines) line.points = clearCourse(line, dots);
}

/** The fewest edges between each two dots; a little more than the most if apart. */
function hops(beside) {
  const table = beside.map((_, start) => {
    const distance = beside.map(() => -1);
    distance[start] = 0;
    const queue = [start];
    for (const v of queue) {
      for (const w of beside[v]) {
        if (distance[w] < 0) {
          distance[w] = distance[v] + 1;
          queue.push(w);
        }
      }
    }
    return distance;
  });
  const apart = Math.max(...table.flat()) / 2 + 1.5;
  return table.map((row) => row.map((d) => (d < 0 ? apart : d)));
}

/**
 * Makes distances on the page follow distances in the graph, as in "Graph Drawing
 * by Stochastic Gradient Descent" by Zheng, Pawar and Goodman.
 */
function relaxed(dots, beside) {
  const STEPS = 60;
  let seed = 1; // the same picture every time
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const distance = hops(beside);
  const [xs, ys] = [dots.map(random), dots.map(random)];
  const pairs = dots.flatMap((_, i) => dots.slice(0, i).map((_, j) => [i, j]));
  const firstRate = Math.max(...distance.flat()) ** 2;
  for (let step = 0; step < STEPS; step++) {
    const rate = firstRate * (0.01 / firstRate) ** (step / (STEPS - 1));
    for (let left = pairs.length; left > 0; left--) {
      const pick = Math.floor(random() * left);
      const [i, j] = pairs[pick];
      [pairs[pick], pairs[left - 1]] = [pairs[left - 1], pairs[pick]];
      const [dx, dy, wanted] = [xs[i] - xs[j], ys[i] - ys[j], distance[i][j]];
      const length = Math.hypot(dx, dy) || 1e-9;
      const pull = (Math.min(rate / wanted ** 2, 1) * (length - wanted)) / (2 * length);
      xs[i] -= pull * dx;
      ys[i] -= pull * dy;
      xs[j] += pull * dx;
      ys[j] += pull * dy;
    }
  }
  return levelled(xs, ys);
}

/** Turns the points so that their long axis is level, like the picture's. */
function levelled(xs, ys) {
  const centred = (values) => values.map((v) => v - sum(values) / values.length);
  const [x, y] = [centred(xs), centred(ys)];
  const product = (a, b) => sum(a.map((v, i) => v * b[i]));
  const angle = Math.atan2(2 * product(x, y), product(x, x) - product(y, y)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [x.map((v, i) => v * cos + y[i] * sin), y.map((v, i) => v * cos - x[i] * sin)];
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
