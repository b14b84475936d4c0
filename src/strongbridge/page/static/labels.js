// Finds places for labels: never on a dot or another label, and on few lines.

const HALF_LINE = 6.5; // half a label's height, in pixels

class LabelRoom {
  constructor({ width, height }) {
    Object.assign(this, { width, height, boxes: [], segments: [] });
  }

  reserve(x, y, half) {
    this.boxes.push({
      left: x - half,
      top: y - half,
      right: x + half,
      bottom: y + half,
    });
  }

  avoid(...segment) {
    this.segments.push(segment);
  }

  /** Returns where a point's label starts, or null. No `rivals` may be nearer to it. */
  place(x, y, width, gap, rivals = []) {
    const [across, up] = [0.7 * gap, 0.7 * gap + HALF_LINE / 2];
    const free = [
      [gap, 0],
      [-gap - width, 0],
      [-width / 2, -gap - HALF_LINE],
      [-width / 2, gap + HALF_LINE],
      [across, -up],
      [across, up],
      [-across - width, -up],
      [-across - width, up],
    ]
      .map(([dx, dy]) => [x + dx, y + dy])
      .map(([left, y]) => ({
        left,
        right: left + width,
        top: y - HALF_LINE,
        bottom: y + HALF_LINE,
      }))
      .filter((box) => this.isFree(box))
      .filter((box) => rivals.every((p) => apart(box, ...p) >= apart(box, x, y)));
    if (!free.length) return null;
    const crossings = free.map(
      (box) => this.segments.filter((s) => crosses(s, box)).length,
    );
    const best = free[crossings.indexOf(Math.min(...crossings))];
    this.boxes.push(best);
    return [best.left, best.top + HALF_LINE];
  }

  /** Takes the room for a slanted label, if it is free. */
  placeSlanted(x, y, angle, width) {
    const pieces = Math.ceil(width / 12);
    const boxes = Array.from({ length: pieces + 1 }, (_, k) => {
      const shift = (k / pieces - 0.5) * width;
      const [a, b] = [x + shift * Math.cos(angle), y + shift * Math.sin(angle)];
      return { left: a - 7, right: a + 7, top: b - 7, bottom: b + 7 };
    });
    const isFree = boxes.every((box) => this.isFree(box));
    if (isFree) this.boxes.push(...boxes);
    return isFree;
  }

  isFree(box) {
    const inside =
      box.left > 0 && box.top > 0 && box.right < this.width && box.bottom < this.height;
    return inside && !this.boxes.some((other) => overlap(box, other));
  }
}

const apart = ({ left, top, right, bottom }, x, y) =>
  Math.hypot(x - clamp(x, left, right), y - clamp(y, top, bottom));

function overlap(a, b) {
  return (
    a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom
  );
}

function crosses([x1, y1, x2, y2], box) {
  const [left, right] = x1 < x2 ? [x1, x2] : [x2, x1];
  const [top, bottom] = y1 < y2 ? [y1, y2] : [y2, y1];
  if (!overlap({ left, right, top, bottom }, box)) return false;
  const side = (x, y) => Math.sign((x2 - x1) * (y - y1) - (y2 - y1) * (x - x1));
  const corners = [box.left, box.right].flatMap((x) => [
    side(x, box.top),
    side(x, box.bottom),
  ]);
  return Math.abs(sum(corners)) < 4;
}
