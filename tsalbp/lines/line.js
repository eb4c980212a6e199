// Names only ever enter the page as text nodes.
const COLOURS = ["#8ec3e6", "#f2b48c", "#8fd5bd", "#e5b9d2", "#f3d48a", "#b9b4e3", "#c9ced3"];
const colour = (station) => COLOURS[station % COLOURS.length];
const short = (value) => String(+value.toFixed(3));
const words = (name) => name.replace("_", " ");
const largest = (values) => values.reduce((a, b) => Math.max(a, b), 0);

function fill(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (key === "onclick") node.onclick = value;
    else node.setAttribute(key, value);
  }
  for (const child of children.flat(Infinity)) node.append(child);
  return node;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const text = (x, y, content, anchor = "middle") => svg("text", { x, y, "text-anchor": anchor }, content);
const rule = (x1, y1, x2, y2, more = {}) => svg("line", { x1, y1, x2, y2, stroke: "#5a6570", ...more });
const canvas = (width, height, ...children) => svg("svg", { width, height, role: "img" }, children);
const LIMIT = { stroke: "#b34700", "stroke-dasharray": "5 3" };

function block(x, y, width, height, paint, label, tip) {
  const room = Math.floor((width - 4) / 6);
  const shown = label.length > room ? label.slice(0, room - 1) + "…" : label;
  return svg("g", {}, svg("title", {}, tip), svg("rect", { x, y, width, height, fill: paint, stroke: "#fff" }),
    height >= 12 && room >= Math.min(3, label.length) ? text(x + width / 2, y + height / 2 + 4, shown) : []);
}

const stationWidth = (line) => Math.max(34, Math.min(120, Math.floor(880 / line.stations)));

function timeBars(line) {
  const width = stationWidth(line), top = 28, height = 280, right = 50 + width * line.stations;
  const unit = height / (largest([line.pace, ...line.detail.map((station) => station.time)]) || 1);
  const y = (time) => top + height - time * unit;
  const bars = line.detail.map((station, k) => {
    let time = 0;
    const x = 50 + k * width, tasks = station.tasks.map((task) => {
      time += data.times[task];
      return block(x, y(time), width - 4, data.times[task] * unit, colour(k), data.tasks[task],
        `${data.tasks[task]}: ${short(data.times[task])}`);
    });
    return [tasks, text(x + width / 2 - 2, top + height + 15, k + 1), text(x + width / 2 - 2, top - 12, short(station.time))];
  });
  return canvas(right + 5, top + height + 22, bars, rule(46, y(line.pace), right, y(line.pace), LIMIT),
    text(42, y(line.pace) + 4, short(line.pace), "end"), text(42, top + height + 15, "station", "end"),
    text(42, top - 12, "load", "end"));
}

function floor(line) {
  const width = stationWidth(line), unit = width / (line.floor || 1), moved = (k) => (line.borrowed || [])[k] || 0;
  const border = (k) => 50 + k * width - moved(k) * unit;
  const stations = line.detail.map((station, k) => {
    let x = border(k);
    const parts = station.tasks.map((task) => [data.tasks[task], data.areas[task], colour(k)]);
    const tools = station.tools.map((tool) => [`tool ${tool}`, data.tools[tool], "#7c8791"]);
    const centre = (border(k) + border(k + 1)) / 2;
    const blocks = [...parts, ...tools].map(([name, area, paint]) => {
      x += area * unit;
      return block(x - area * unit, 24, area * unit, 56, paint, name, `${name}: ${short(area)}`);
    });
    return [blocks, text(centre, 14, short(station.area)), text(centre, 98, k + 1),
      station.tools.slice(0, 3).map((tool, row) => text(centre, 112 + 12 * row, tool.slice(0, width / 6)))];
  });
  const borders = Array.from({ length: line.stations + 1 }, (_, k) => [
    rule(border(k), 20, border(k), 84, { "stroke-width": 2 }),
    moved(k) ? rule(50 + k * width, 18, 50 + k * width, 88, LIMIT) : []]);
  return canvas(55 + width * line.stations, line.tool_units ? 142 : 104, stations, borders,
    rule(50, 80, border(line.stations), 80), text(42, 14, "used", "end"), text(42, 98, "station", "end"));
}

function schedule(line) {
  const unit = 780 / (line.pace || 1), rows = [];
  line.detail.forEach((station, k) => {
    for (const worker of [...new Set(station.tasks.map((task) => line.worker[task]))].sort((a, b) => a - b)) {
      const y = 18 + 22 * rows.length;
      rows.push([text(124, y + 14, `station ${k + 1}, worker ${worker}`, "end"),
        station.tasks.filter((task) => line.worker[task] === worker).map((task) =>
          block(130 + line.start[task] * unit, y, data.times[task] * unit, 20, colour(k), data.tasks[task],
            `${data.tasks[task]}: ${short(line.start[task])} to ${short(line.start[task] + data.times[task])}`))]);
    }
  });
  const bottom = 20 + 22 * rows.length;
  return canvas(935, bottom, rows, rule(910, 14, 910, bottom, LIMIT), text(910, 10, short(line.pace)), text(130, 10, 0));
}

function overloads(line) {
  const width = Math.max(40, stationWidth(line)), table = line.robustness.overload, worst = largest(table.flat()) || 1;
  const cells = table.map((shares, k) => [text(70 + (k + 0.5) * width, 12, k + 1), shares.map((share, plan) =>
    block(70 + k * width, 18 + 22 * plan, width, 22, share ? `rgba(213,94,0,${0.25 + 0.55 * share / worst})` : "#f3f5f7",
      share ? `${(100 * share).toFixed(1)}%` : "", `station ${k + 1}, plan ${data.plans[plan]}: ${short(100 * share)} %`))]);
  return canvas(75 + width * line.stations, 22 + 22 * data.plans.length, cells, text(64, 12, "station", "end"),
    data.plans.map((plan, row) => text(64, 33 + 22 * row, `plan ${plan}`.slice(0, 11), "end")));
}

function graph(line) {
  const before = data.tasks.map(() => []), depth = [], heights = [], row = [];
  for (const [first, second] of data.arcs) before[second].push(first);
  for (const task of data.order) depth[task] = largest(before[task].map((other) => depth[other] + 1));
  for (const task of line.detail.flatMap((station) => station.tasks)) {
    row[task] = heights[depth[task]] || 0;
    heights[depth[task]] = row[task] + 1;
  }
  const width = Math.min(130, 30 + 6 * largest(data.tasks.map((name) => name.length))), rows = largest(heights);
  const x = (task) => 4 + depth[task] * (width + 28), y = (task) => 4 + 32 * (row[task] + (rows - heights[depth[task]]) / 2);
  const arcs = data.arcs.map(([a, b]) => {
    const from = x(a) + width, bow = depth[b] - depth[a] > 1 ? -26 : 0;
    return svg("path", { fill: "none", stroke: "#9aa4ad",
      d: `M${from} ${y(a) + 11}C${from + 20} ${y(a) + 11 + bow} ${x(b) - 20} ${y(b) + 11 + bow} ${x(b)} ${y(b) + 11}` });
  });
  return canvas(heights.length * (width + 28), 32 * rows, arcs, data.tasks.map((name, task) =>
    block(x(task), y(task), width, 22, colour(line.assignment[task] - 1), `${line.assignment[task]}: ${name}`,
      `${name}: station ${line.assignment[task]}`)));
}

function frontPlot(chosen) {
  const [across, up] = data.objectives;
  const scale = (name, from, to) => {
    const values = data.lines.map((line) => line[name]), high = largest(values), low = values.reduce((a, b) => Math.min(a, b));
    return { low, high, at: (value) => from + (to - from) * (high > low ? (value - low) / (high - low) : 0.5) };
  };
  const x = scale(across, 72, 320), y = scale(up, 160, 28);
  return canvas(340, 212, rule(54, 14, 54, 176), rule(54, 176, 335, 176), text(196, 206, words(across)),
    text(58, 10, words(up), "start"), [x.low, x.high].map((value) => text(x.at(value), 191, short(value))),
    [y.low, y.high].map((value) => text(48, y.at(value) + 4, short(value), "end")),
    data.lines.map((line, n) => svg("circle", { class: "point", cx: x.at(line[across]), cy: y.at(line[up]), r: 7,
      stroke: "#0072b2", "stroke-width": 2, fill: n === chosen ? "#0072b2" : "#fff", onclick: () => show(n) },
    svg("title", {}, `Line ${n + 1}: ${short(line[across])}, ${short(line[up])}`))));
}

function show(chosen) {
  const line = data.lines[chosen], { efficiency, idle_time, smoothness } = line.balance;
  const part = (title, note, drawing) => [html("h3", {}, title), html("p", { class: "note" }, note), html("div", { class: "wide" }, drawing)];
  const replace = (id, ...children) => document.getElementById(id).replaceChildren(...children.flat(Infinity));
  replace("plot", data.objectives.length > 1 && data.lines.length > 1 ? frontPlot(chosen) : []);
  replace("front", html("thead", {}, html("tr", {}, ["line", ...data.measures, "proof"].map((name) => html("th", {}, words(name))))),
    html("tbody", {}, data.lines.map((each, n) => html("tr", { class: n === chosen ? "chosen" : "", onclick: () => show(n) },
      [n + 1, ...data.measures.map((name) => short(each[name])), each.proof].map((cell) => html("td", {}, cell))))));
  replace("line", html("h2", {}, `Line ${chosen + 1}: ${line.stations} station${line.stations > 1 ? "s" : ""}`),
    html("p", {}, `Efficiency ${(100 * efficiency).toFixed(1)} %, idle time ${short(idle_time)} per cycle, smoothness index ${smoothness.toFixed(2)}.`),
    line.worker ? part("Workers", "Who does what, and when. The dashed line is the cycle time.", schedule(line))
      : part("Time", "The tasks of each station, from the bottom up. The dashed line is the cycle time.", timeBars(line)),
    data.hasAreas ? part("Floor", `Each station has ${short(line.floor)}.` + (line.tool_units ? " Tools are dark grey." : "")
      + (line.shared_space ? " A dashed line shows where a border stood before it moved." : ""), floor(line)) : [],
    line.robustness ? part("Overload per demand plan", `Time beyond the cycle time. R3 is ${line.r3.toFixed(3)}.`, overloads(line)) : [],
    part("Precedence", "From left to right; each task has its station's number and colour.", graph(line)),
    part("Stations", "", html("table", {}, line.detail.map((station, k) => html("tr", {}, html("th", {}, k + 1),
      html("td", { class: "long" }, station.tasks.map((task) => data.tasks[task]).join(", ") || "(lends its space)"))))));
}

show(0);
