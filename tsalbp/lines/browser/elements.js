// Building HTML and SVG. Names only ever enter the page as text nodes.

const COLOURS = ["#a5cfec", "#f5c3a1", "#a3dcc8", "#e9c4da", "#f5dc9f", "#c6c2ea", "#cfdfa8"];
const FONT = "11px system-ui, sans-serif";
const colourOf = (station) => COLOURS[(station - 1) % COLOURS.length];
const byId = (id) => document.getElementById(id);

/** Lists are flattened, and what is false or missing is left out, so that a part can be written `wanted && part`. */
function add(node, child) {
  if (Array.isArray(child)) for (const each of child) add(node, each);
  else if (child !== false && child != null) node.append(child);
  return node;
}

function put(node, ...children) {
  node.replaceChildren(add(document.createDocumentFragment(), children));
}

function filled(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") node[key] = value;
    else if (value !== false && value != null) node.setAttribute(key, value);
  }
  return add(node, children);
}

const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const classes = (flags) =>
  Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");

const note = (...children) => html("p", { class: "note" }, children);
const heading = (title, ...explanation) => [html("h3", {}, title), note(explanation)];
const text = (x, y, content, anchor = "middle", more = {}) =>
  svg("text", { x, y, "text-anchor": anchor, ...more }, content);
const stroke = (x1, y1, x2, y2, kind) => svg("line", { x1, y1, x2, y2, class: kind });
const canvas = (width, height, label, ...children) =>
  svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": label }, children);

/** Each column is its title, a function from a row to its cell, and whether it holds numbers. */
function table(columns, rows) {
  const wanted = columns.filter(Boolean);
  const cells = (tag, content) => wanted.map((column) => html(tag, { class: column[2] && "number" }, content(column)));
  return html(
    "table",
    {},
    html(
      "thead",
      {},
      html(
        "tr",
        {},
        cells("th", ([title]) => title),
      ),
    ),
    html(
      "tbody",
      {},
      rows.map((row) =>
        html(
          "tr",
          {},
          cells("td", ([, cell]) => cell(row)),
        ),
      ),
    ),
  );
}

const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: FONT });
const widths = new Map();

function widthOf(words) {
  if (!widths.has(words)) widths.set(words, ruler.measureText(words).width);
  return widths.get(words);
}

/** The rows of a text, broken at spaces, and inside a word only if that is too long by itself. */
function wrapped(words, width) {
  const rows = [];
  for (const word of words.split(/\s+/)) {
    if (rows.length && widthOf(`${rows.at(-1)} ${word}`) <= width) rows.push(`${rows.pop()} ${word}`);
    else if (widthOf(word) <= width) rows.push(word);
    else {
      rows.push("");
      for (const letter of word) {
        if (widthOf(rows.at(-1) + letter) > width) rows.push(letter);
        else rows.push(rows.pop() + letter);
      }
    }
  }
  return rows;
}

const centred = (x, y, rows) => rows.map((row, n) => text(x, y + 4 + 13 * (n - (rows.length - 1) / 2), row));

/** As much of a name as a box holds without breaking a word; nothing if that would be a stump. */
function fitted(name, width, height) {
  if (height < 11) return [];
  if (widthOf(name) <= width) return [name];
  if (width < 36) return [];
  const rows = wrapped(name, width),
    room = Math.max(1, Math.floor(height / 13));
  if (rows.length <= room && rows.join(" ") === name) return rows;
  const whole = rows.findIndex((_, n) => !`${name} `.startsWith(`${rows.slice(0, n + 1).join(" ")} `));
  const kept = rows.slice(0, whole < 0 ? room : Math.min(room, whole + 1)),
    last = [...kept.pop()];
  while (last.length && widthOf(`${last.join("")}…`) > width) last.pop();
  return [...kept, `${last.join("")}…`];
}

function block({ x, y, width, height, fill, label, tip, ...more }) {
  return svg(
    "g",
    more,
    svg("title", {}, tip),
    svg("rect", { x, y, width, height, fill, class: "block" }),
    centred(x + width / 2, y + height / 2, fitted(label, width - 3, height)),
  );
}

/** About `wanted` round numbers, from at most `low` to at least `high`. */
function ticks(low, high, wanted, whole = false) {
  const rough = (high - low || high || 1) / wanted,
    power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(whole ? 1 : 0, power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.8));
  const first = Math.floor(low / step + 1e-9),
    last = Math.ceil(high / step - 1e-9);
  return range(last - first + 1).map((n) => +((first + n) * step).toPrecision(14));
}
