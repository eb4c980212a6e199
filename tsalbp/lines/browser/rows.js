// Folding the layers of a graph into rows as wide as the page, as a text is broken into lines.

const MARGIN = 8;
const LINK_WIDTH = 42; // for an arc that leaves its row, and its letter
const LETTER_WIDTH = 20;
const MOST_LINKS = 26; // from one row to the next; with more, scrolling is easier to follow

const spanOf = (layer) => largest(layer.map((node) => node.width ?? 0));
const leavers = (layer) => layer.filter((node) => node.right.length);

/** Steep arcs, and many of them, need more room to be told apart. */
function gapAfter(layer) {
  const drops = layer.flatMap((node) => node.right.map((other) => Math.abs(other.y - node.y)));
  return Math.min(90, 20 + largest(drops) / 10 + drops.length / 3);
}

/** The layers of each row. Rows are few and cut few arcs; if that cannot be had, there is one. */
function folded(layers, room) {
  const widths = layers.map((layer) => spanOf(layer) + gapAfter(layer));
  if (sum(widths) * 0.85 <= room) return [layers];
  const best = [{ cost: 0, rows: [] }];
  for (let end = 1; end <= layers.length; end++) {
    const links = leavers(layers[end - 1]).length;
    for (let start = end - 1, width = LINK_WIDTH; start >= 0 && width < room && links <= MOST_LINKS; start--) {
      width += start === end - 1 ? spanOf(layers[start]) : widths[start];
      if (width + (start ? LETTER_WIDTH + gapAfter(layers[start - 1]) : MARGIN) > room) continue;
      const cost = best[start]?.cost + 12 + links + 4 * (1 - width / room) ** 2;
      if (cost < (best[end]?.cost ?? Infinity))
        best[end] = { cost, rows: [...best[start].rows, layers.slice(start, end)] };
    }
  }
  return best[layers.length]?.rows ?? [layers];
}

/** A to Z, then AA. */
const lettered = (n) => (n >= 26 ? lettered(Math.floor(n / 26) - 1) : "") + String.fromCharCode(65 + (n % 26));

/** Heights near those wanted, which rise, far enough apart for a letter each. */
function spread(wanted) {
  const heights = [];
  for (const y of wanted) heights.push(Math.max(y, (heights.at(-1) ?? -Infinity) + 16));
  const shift = (sum(heights) - sum(wanted)) / heights.length;
  return heights.map((y) => y - shift);
}

/** Gives each node its place `at`, and the `links` that end a row an `exit` and an `entry`. */
function placeInRows({ layers, loose }, room) {
  const rows = layers.length ? folded(layers, room) : [],
    tops = [],
    links = [];
  let width = 0,
    height = 0,
    arriving = [];
  for (const node of layers.flat()) node.exit = node.entry = null;
  for (const row of rows) {
    const leaving = leavers(row.at(-1)),
      exits = spread(leaving.map((node) => node.y));
    const entries = spread(arriving.map((node) => node.y));
    const edges = [
      ...row.flat().flatMap((node) => [node.y - node.height / 2, node.y + node.height / 2]),
      ...[...exits, ...entries].flatMap((y) => [y - 8, y + 8]),
    ];
    const shift = height + 1.5 * MARGIN - smallest(edges);
    let x = arriving.length ? LETTER_WIDTH + gapAfter(arriving) : MARGIN;
    for (const layer of row) {
      const span = spanOf(layer);
      for (const node of layer) node.at = { x: x + span / 2, y: node.y + shift, span };
      x += span + (layer === row.at(-1) ? LINK_WIDTH : gapAfter(layer));
    }
    arriving.forEach((node, n) => (node.entry = { x: 12, y: entries[n] + shift, span: 14 }));
    leaving.forEach((node, n) => (node.exit = { x: x - 12, y: exits[n] + shift, span: 14 }));
    links.push(...leaving);
    tops.push(height);
    width = Math.max(width, leaving.length ? x : x - LINK_WIDTH + MARGIN);
    height = shift - smallest(edges.map((y) => -y)) + 1.5 * MARGIN;
    arriving = leaving;
  }

  // Tasks without arcs stand below, where they lengthen no layer.
  if (loose.length) {
    const pitch = spanOf(loose) + MARGIN,
      rise = largest(loose.map((node) => node.height)) + MARGIN;
    const perRow = Math.max(1, Math.floor((Math.max(width, room) - MARGIN) / pitch));
    loose.forEach((node, n) => {
      node.at = {
        x: MARGIN / 2 + pitch * ((n % perRow) + 0.5),
        y: height + MARGIN / 2 + rise * (Math.floor(n / perRow) + 0.5),
      };
    });
    tops.push(height);
    width = Math.max(width, MARGIN + pitch * Math.min(perRow, loose.length));
    height += rise * Math.ceil(loose.length / perRow) + MARGIN;
  }
  return { width, height, tops, links };
}

/** An arc with its arrowhead, for SVG. It bends only between layers, so it passes behind no task. */
function arcThrough(path) {
  const curve = (from, to) => {
    const start = from.x + from.span / 2,
      end = to.x - to.span / 2 - 4,
      middle = (start + end) / 2;
    return `H${start}C${middle} ${from.y} ${middle} ${to.y} ${end} ${to.y}`;
  };
  const steps = path.slice(1).map((node, n) => {
    const { at, exit, entry } = path[n];
    return exit ? `${curve(at, exit)}H${exit.x}M${entry.x} ${entry.y}${curve(entry, node.at)}` : curve(at, node.at);
  });
  const first = path[0],
    last = path.at(-1);
  return `M${first.at.x + first.width / 2} ${first.at.y}${steps.join("")}H${last.at.x - last.width / 2}m-4-2.5l4 2.5-4 2.5`;
}
