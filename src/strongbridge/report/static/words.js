// All that the page says. Names reach it as text nodes, and never as markup.

const numberFormat = new Intl.NumberFormat("en-US");
const number = (n) => numberFormat.format(n);

function count(n, noun) {
  const plural = noun === "vertex" ? "vertices" : `${noun}s`;
  return `${number(n)} ${Number(n) === 1 ? noun : plural}`;
}

/** Spells out what would reorder or hide text. Joiners stay: some scripts need them. */
function printable(text) {
  return text.replace(
    /[\p{Cc}\p{Cs}\p{Bidi_Control}\u200b\u2028\u2029\ufeff]/gu,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const strong = (text) => element("strong", text);

/** Each method returns the parts of a passage: strings and elements. */
class Words {
  constructor(summary, network) {
    this.summary = summary;
    this.network = network;
    this.aboutAccess = summary.largest < 2 || summary.asked;
  }

  /** Isolated, so that a name written right to left cannot turn an arrow round. */
  vertex(dot) {
    return element("bdi", this.network.name(dot));
  }

  failure({ failed: [u, v], bothWays, name }) {
    if (v === undefined) return [this.vertex(u)];
    if (name) {
      const ends = [u, v].map((dot) => element("bdi", printable(this.network.names[dot])));
      const arrow = bothWays ? " ↔ " : " → ";
      return [element("bdi", printable(name)), " (", ends[0], arrow, ends[1], ")"];
    }
    return [this.vertex(u), bothWays ? " ↔ " : " → ", this.vertex(v)];
  }

  overview(worst) {
    const { vertices, edges, components, largest, points, bridges } = this.summary;
    const size = `The network has ${count(vertices, "vertex")} and ${count(edges, "edge")}`;
    if (this.summary.asked) return [size, ...this.access(worst)];
    if (this.aboutAccess) return [size, ...this.noCycle(worst)];
    const shape =
      components === 1
        ? ", and every vertex can reach every other. "
        : `, in ${number(components)} components: groups in which every vertex can ` +
          `reach every other. The largest has ${count(largest, "vertex")}. `;
    if (!worst) {
      return [
        size + shape,
        strong("There is no single point of failure."),
        " Whichever vertex or edge fails, the vertices that reach each other still do.",
      ];
    }
    return [
      size + shape,
      strong(count(points, "vertex")),
      " and ",
      strong(count(bridges, "edge")),
      ` would each split ${components === 1 ? "it" : "a component"} by failing alone. `,
      ...this.worst(worst),
    ];
  }

  access(worst) {
    const { starts, targets, points, bridges } = this.summary;
    const legs = [
      starts ? `from ${count(starts, "source")}` : "",
      targets ? `to ${count(targets, "target")}` : "",
    ];
    const opening = `. This page follows the routes ${legs.filter(Boolean).join(" and ")}. `;
    if (!worst) return [opening, strong("No single failure cuts anything off.")];
    return [
      opening,
      strong(count(points, "vertex")),
      " and ",
      strong(count(bridges, "edge")),
      " would each cut something off by failing alone. ",
      ...this.worst(worst),
    ];
  }

  noCycle(worst) {
    const { starts, points } = this.summary;
    if (!starts)
      return [". No edge joins two vertices, so a failure has nothing to cut."];
    const opening =
      ", and no cycle: no two vertices reach each other both ways. So this page follows " +
      `the routes from its ${count(starts, "start")}, where no edge enters. `;
    if (!worst) return [opening, strong("No vertex is the only way to another.")];
    const verb = points === 1 ? " is" : " are each";
    return [
      opening,
      strong(count(points, "vertex")),
      `${verb} the only way to some other. `,
      ...this.worst(worst),
    ];
  }

  worst(row) {
    const name = element("strong", ...this.failure(row));
    return ["The worst is ", name, `, which cuts off ${this.amount(row)}.`];
  }

  amount(row) {
    const weight = this.summary.weighted ? `, of weight ${number(row.cutOff)}` : "";
    return count(row.cutVertices, "vertex") + weight;
  }

  heading(row) {
    const place = this.network
      .whereOnEarth(row.failed)
      ?.map(
        (degrees, axis) =>
          `${Math.abs(degrees).toFixed(4)}° ${["NS", "EW"][axis][+(degrees < 0)]}`,
      );
    const where = place ? [" ", element("span", `at ${place.join(", ")}`)] : [];
    return ["If ", ...this.failure(row), " fails", ...where];
  }

  effect(row) {
    const verb = row.cutVertices === 1 ? "is" : "are";
    const cut = strong(
      `${this.amount(row)}${this.summary.weighted ? "," : ""} ${verb} cut off`,
    );
    const others = number(row.staying);
    if (this.aboutAccess) {
      const rest = row.staying ? ` The other ${others} ${this.summary.asked ? "are still served" : "can still be reached"}.` : "";
      const noun = row.failed.length === 1 ? "vertex" : "edge";
      const route = this.summary.targets ? "each depends on" : "every route there passes";
      return [cut, `: ${route} this ${noun}.${rest}`];
    }
    const apart =
      row.pieces > row.cutVertices
        ? "each on its own"
        : `in ${number(row.pieces - 1)} pieces`;
    const pieces = row.pieces > 2 ? `, ${apart}` : "";
    const ways = row.wayIn
      ? row.wayOut
        ? "Some cannot be reached, and some have no way back."
        : "There is still a way in, but no way back."
      : row.wayOut
        ? "There is still a way out, but no way in."
        : "There is no way in and no way out.";
    const rest =
      row.staying === 1
        ? "One vertex is left on its own."
        : `${others} others stay connected.`;
    return [cut, `${pieces}. ${ways} ${rest}`];
  }

  which(row, dots) {
    const names = dots.flatMap((dot) => [", ", this.vertex(dot)]).slice(1);
    const rest = row.cutVertices - dots.length;
    const streets = (row.mainNames ?? []).flatMap((name) => [", ", element("bdi", printable(name))]);
    const where = streets.length ? [" on ", ...streets.slice(1)] : [];
    return ["Cut off", ...where, ": ", ...names, rest ? ` and ${number(rest)} more` : ""];
  }

  listed(shown, rows, total, noun) {
    if (shown < rows.length)
      return `${number(shown)} of ${count(rows.length, "row")} match.`;
    const twins = rows.filter((row) => row.bothWays).length;
    const covered = rows.length + twins;
    const scope =
      covered < total
        ? `The worst ${number(covered)} of ${count(total, noun)}.`
        : `${count(total, noun)} in all.`;
    return scope + (twins ? " A row with ↔ stands for both directions." : "");
  }

  mapCaption() {
    const { complete, map } = this.network;
    return [
      "Drag to pan and scroll to zoom. An arrow marks a one-way edge.",
      map.globe ? "The coordinates are taken as longitude and latitude." : "",
      complete ? "" : "Away from the listed failures the map is simplified.",
      map.unplaced
        ? `Left out for lack of a position: ${count(map.unplaced, "vertex")}.`
        : "",
    ].join(" ");
  }

  diagramCaption(row, shownCut) {
    if (this.network.small)
      return "The whole network, as a diagram. An arrow marks a one-way edge.";
    const part =
      shownCut < row.cutVertices ? `, with ${shownCut} of those cut off` : "";
    return (
      `The neighbourhood, as a diagram${part}. An arrow marks a one-way edge; ` +
      "a hollow vertex has more edges than are shown."
    );
  }

  terms() {
    const { weighted } = this.summary;
    const size = weighted ? "the total weight of the vertices" : "the vertices";
    const limit =
      " This page asks whether a route exists, not how long the detour is.";
    const parts = [
      strong("Vertex"),
      ": a point of the network, such as a junction or a module. ",
      strong("Edge"),
      ": a link, in one direction. ",
    ];
    if (this.aboutAccess)
      return [...parts, strong("Cut off"), `: ${size} that can no longer be served.`];
    return [
      ...parts,
      strong("Cut off"),
      `: ${size} parted from the ${weighted ? "heaviest" : "largest"} piece that is left. `,
      strong("Lost pairs"),
      ": pairs of vertices that can no longer reach each other both ways" +
        `${weighted ? ", each counted as the product of its weights" : ""}.${limit}`,
    ];
  }
}
