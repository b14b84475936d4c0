// A diagram in columns, with edges that run from left to right, after "Methods for
// Visual Understanding of Hierarchical System Structures" by Sugiyama, Tagawa and Toda.
//
// An edge that skips a column gets a *stop* there, so it passes no vertex. The edges
// that lead to one vertex share their stops.

const TALLEST = 14; // dots in a column
const [DOT_ROOM, STOP_ROOM, COLUMN_GAP] = [25, 4, 30]; // pixels

/** Gives each dot its `x` and `y`, and each line its `points`. */
function layeredLayout(dots, lines) {
  const order = inOrder(dots, lines);
  const ends = (line) => [line.tail, line.head].sort((a, b) => a.order - b.order);
  order.forEach((dot, i) => Object.assign(dot, { order: i, column: 0 }));
  const edges = lines.map(ends).sort(([a], [b]) => a.order - b.order);
  for (const [a, b] of edges) b.column = Math.max(b.column, a.column + 1);
  for (const dot of order.toReversed()) {
    // With nothing before it, a dot moves up to what it leads to.
    const next = edges.filter(([a]) => a === dot).map(([, b]) => b.column);
    if (next.length && !dot.column) dot.column = Math.min(...next) - 1;
  }

  for (let column = 0; order.some((dot) => dot.column >= column); column++) {
    // In a tall column, some dots that lead nowhere step to the right.
    const inColumn = order.filter((dot) => dot.column === column);
    const leaves = inColumn.filter((dot) => !edges.some(([a]) => a === dot));
    const excess = Math.max(inColumn.length - TALLEST, 0);
    for (const dot of leaves.filter((_, i) => i % 2).slice(0, excess)) dot.column++;
  }

  const columns = [];
  const enter = (stop) => {
    (columns[stop.column] ??= []).push(stop);
    return Object.assign(stop, { y: 0, before: new Set(), after: new Set() });
  };
  for (const dot of order) Object.assign(enter(dot), { stops: [] });
  const routes = lines.map((line) => {
    const [first, last] = ends(line);
    const route = [first];
    for (let column = first.column + 1; column <= last.column; column++) {
      const stop =
        column < last.column ? (last.stops[column] ??= enter({ column })) : last;
      route.at(-1).after.add(stop);
      stop.before.add(route.at(-1));
      route.push(stop);
    }
    return route[0] === line.tail ? route : route.reverse();
  });
  arrange(columns.filter(Boolean));
  lines.forEach((line, i) => (line.points = through(routes[i])));
}

/** Returns the dots so that edges run forward, but for those that close a cycle. */
function inOrder(dots, lines) {
  const after = new Map(dots.map((dot) => [dot, []]));
  for (const { tail, head } of lines) after.get(tail).push(head);
  const entered = new Set(lines.map((line) => line.head));
  const [seen, finished] = [new Set(), []];
  const visit = (dot) => {
    if (seen.has(dot)) return;
    seen.add(dot);
    after.get(dot).forEach(visit);
    finished.push(dot);
  };
  [...dots.filter((dot) => !entered.has(dot)), ...dots].forEach(visit);
  return finished.reverse();
}

/** Moves each stop towards its neighbours, and then spaces the columns. */
function arrange(columns) {
  const above = (stop) => (stop.stops ? DOT_ROOM : STOP_ROOM); // the label goes there
  const below = (stop) => (stop.stops ? 9 : STOP_ROOM);
  const stack = (column) => {
    let y = 0;
    const tight = column.map((stop) => (y += above(stop) + below(stop)) - below(stop));
    // Pooling neighbours that are too close gives the least total displacement.
    const pools = [];
    column.forEach((stop, i) => {
      const pool = { shift: stop.y - tight[i], size: 1 };
      while (pools.length && pools.at(-1).shift > pool.shift) {
        const { shift, size } = pools.pop();
        pool.shift = (pool.shift * pool.size + shift * size) / (pool.size += size);
      }
      pools.push(pool);
    });
    const shifts = pools.flatMap(({ shift, size }) => Array(size).fill(shift));
    column.forEach((stop, i) => (stop.y = tight[i] + shifts[i]));
  };
  for (let sweep = 0; sweep < 17; sweep++) {
    for (const column of sweep % 2 ? columns.toReversed() : columns) {
      for (const stop of column) {
        const beside = [...stop.before, ...(sweep ? stop.after : [])];
        if (beside.length) stop.y = sum(beside.map(({ y }) => y)) / beside.length;
      }
      stack(column.sort((a, b) => a.y - b.y));
    }
  }
  let x = 0;
  for (const column of columns) {
    const half = Math.max(14, ...column.map((stop) => (stop.width ?? 0) / 2));
    for (const stop of column) Object.assign(stop, { x: x + half, half });
    x += 2 * half + COLUMN_GAP;
  }
}

/** Returns a line that is level within each column, and curves between them. */
function through(route) {
  const points = [route[0].x, route[0].y];
  route.slice(1).forEach((to, i) => {
    const from = route[i];
    const way = Math.sign(to.x - from.x);
    const [start, end] = [from.x + way * from.half, to.x - way * to.half];
    for (let k = 0; k <= 10; k++) {
      const t = k / 10;
      const eased = t * t * (3 - 2 * t);
      points.push(start + t * (end - start), from.y + eased * (to.y - from.y));
    }
    points.push(to.x, to.y);
  });
  return points;
}
