// The front: a table of its lines, and a plot of the first two objectives.

const WHOLE_MEASURES = ["stations", "workers", "moves"];

function frontRows(lines, chosen, choose) {
  const titles = ["line", ...data.measures.map(spoken)];
  const row = (line, index) =>
    html(
      "tr",
      { class: index === chosen && "chosen", onclick: () => choose(index) },
      html(
        "td",
        { class: "number" },
        html("button", { "aria-label": `Line ${line.number}`, "aria-pressed": String(index === chosen) }, line.number),
      ),
      data.measures.map((name) => html("td", { class: "number" }, shown(line[name]))),
      html("td", {}, line.proof, line.faults.length > 0 && `, breaks ${count(line.faults.length, "rule")}`),
    );
  return [
    html(
      "thead",
      {},
      html(
        "tr",
        {},
        titles.map((title) => html("th", { class: "number" }, title)),
        html("th", {}, "proof"),
      ),
    ),
    html("tbody", {}, lines.map(row)),
  ];
}

function frontPlot(line, choose, width) {
  const [across, up] = data.objectives,
    height = 270,
    bottom = height - 42,
    top = 26;
  const marksOf = (name, wanted) => {
    const values = [...data.lines, line].map((each) => each[name]);
    return ticks(smallest(values), largest(values), wanted, WHOLE_MEASURES.includes(name));
  };
  const scale = (marks, from, to) => (value) =>
    from + (to - from) * (marks.length > 1 ? (value - marks[0]) / (marks.at(-1) - marks[0]) : 0.5);
  const xs = marksOf(across, width > 400 ? 6 : 4),
    ys = marksOf(up, 5);
  const left = 12 + largest(ys.map((mark) => widthOf(String(mark))));
  const x = scale(xs, left + 16, width - 24),
    y = scale(ys, bottom - 14, top + 8);
  const tip = (each) => data.objectives.map((name) => `${spoken(name)} ${shown(each[name])}`).join(", ");
  const point = (each, index) =>
    svg(
      "circle",
      {
        class: classes({ point: true, chosen: index + 1 === line.number }),
        cx: x(each[across]),
        cy: y(each[up]),
        r: data.lines.length > 25 ? 4 : 6,
        onclick: () => choose(index),
      },
      svg(
        "title",
        {},
        `Line ${index + 1}${index + 1 === line.number && line.edited ? " as solved" : ""}: ${tip(each)}`,
      ),
    );
  return canvas(
    width,
    height,
    `The front: ${spoken(up)} against ${spoken(across)}`,
    xs.map((mark) => [
      stroke(x(mark), top, x(mark), bottom + 4, "grid"),
      text(x(mark), bottom + 17, mark, "middle", { class: "tick x" }),
    ]),
    ys.map((mark) => [
      stroke(left - 4, y(mark), width, y(mark), "grid"),
      text(left - 8, y(mark) + 4, mark, "end", { class: "tick y" }),
    ]),
    stroke(left, top, left, bottom, "axis"),
    stroke(left, bottom, width, bottom, "axis"),
    text((left + width) / 2, height - 6, spoken(across), "middle", { class: "strong" }),
    text(0, 14, spoken(up), "start", { class: "strong" }),
    data.lines.map(point),
    line.edited &&
      svg(
        "path",
        { class: "edit", d: `M${x(line[across])} ${y(line[up]) - 7}l7 7-7 7-7-7z` },
        svg("title", {}, `As edited: ${tip(line)}`),
      ),
  );
}
