// The line's key figures, and a card for each station with its tasks.

// Most names should take no more than two rows.
const CARD_WIDTH = Math.max(152, Math.min(250, 60 + (1.1 * sum(data.tasks.map(widthOf))) / data.tasks.length));

const HOW_TO_MOVE =
  "To move a task, drag it, or click it and then a station. " +
  "By keyboard, ← and → move it; or press Enter, choose a station with the arrows, and press Enter again.";

function keyFigures(line) {
  const figure = (title, name, format = shown) =>
    line[name] !== undefined &&
    html(
      "div",
      { "data-figure": name },
      html("b", {}, format(line[name])),
      html("span", {}, title),
      format(line[name]) !== format(line.solved[name]) && html("small", {}, `was ${format(line.solved[name])}`),
    );
  return [
    data.measures.map((name) =>
      figure(name === "cycle_time" && data.given.cycle_time ? "cycle time needed" : spoken(name), name),
    ),
    figure("efficiency", "efficiency", percent),
    figure("idle time per cycle", "idle_time"),
    figure("smoothness index", "smoothness", (index) => index.toFixed(2)),
  ];
}

function gauge(title, value, limit) {
  return html(
    "div",
    { class: classes({ gauge: true, over: value > limit }) },
    html("span", {}, title),
    html("span", {}, html("b", {}, shown(value)), ` of ${shown(limit)}`),
    html("i", {}, html("i", { style: `width: ${Math.min(100, (100 * value) / (limit || 1))}%` })),
  );
}

/** What a station's card and its sheet both say above the tasks. */
function stationFacts(line, station) {
  const { layout } = line,
    k = station - 1,
    crew = crewOf(line, station);
  const zones = data.zones.filter(({ task }) => layout.station[task] === station).map(({ name }) => name);
  const used = inArea(layout.used[k]);
  // Moved borders add up in floating point, whose noise must not look like a lack of space.
  const floor = data.sharing ? Math.max(used, +floorOf(line, station).toFixed(9)) : line.floor;
  const fact = (title, values) => values.length > 0 && html("p", { class: "fact" }, `${title}: ${values.join(", ")}`);
  return [
    data.crews && crew.length
      ? crew.map(({ worker, load }) => gauge(`worker ${worker}`, load, line.pace))
      : gauge("load", inTime(layout.loads[k]), line.pace),
    data.hasAreas && gauge("area", used, floor),
    data.today && fact("Load today", k < loadsToday.length ? [shown(inTime(loadsToday[k]))] : ["none, a new station"]),
    fact("Zone", [...new Set(zones)]),
    fact(
      "Tools",
      layout.tools[k].map((tool) => data.tools[tool].name),
    ),
  ];
}

function originOf(line, task) {
  const today = data.today?.assignment[task] ?? line.assignment[task];
  return today === line.assignment[task] ? null : today ? `from station ${today}` : "new";
}

function taskChip(line, task, editable) {
  const origin = originOf(line, task),
    edited = line.assignment[task] !== line.solved.assignment[task];
  const attributes = { class: classes({ task: true, edited, faulty: line.faultyTasks.has(task) }), "data-task": task };
  return html(
    editable ? "button" : "div",
    attributes,
    html("span", { class: classes({ name: true, numeral: /^[\d.]+$/.test(data.tasks[task]) }) }, data.tasks[task]),
    html("span", { class: "time" }, shown(inTime(data.times[task]))),
    line.worker && html("small", {}, `worker ${line.worker[task]}, starts at ${shown(line.start[task])}`),
    origin && html("small", { class: "origin" }, origin),
    restrictionsOf[task].map((words) => html("small", { class: "restriction" }, words)),
  );
}

function stationCards(line) {
  const refusal = whyNotEditable();
  const place = (label) =>
    !refusal && html("button", { class: "place", "aria-label": `Move to ${label}` }, "Move here");
  const card = (tasks, k) =>
    html(
      "div",
      {
        class: classes({ card: true, faulty: line.faultyStations.has(k + 1) }),
        style: `--station: ${colourOf(k + 1)}`,
        "data-station": k + 1,
        role: "group",
        "aria-label": `Station ${k + 1}`,
      },
      html("h4", {}, `Station ${k + 1}`),
      place(`station ${k + 1}`),
      stationFacts(line, k + 1),
      tasks.length
        ? tasks.map((task) => taskChip(line, task, !refusal))
        : html("p", { class: "vacant" }, vacancyOf(line, k + 1)),
    );
  return [
    heading("Stations", "Tasks in working order, with their times. ", refusal ?? HOW_TO_MOVE),
    html(
      "div",
      { class: "cards", style: `--card: ${CARD_WIDTH}px` },
      line.layout.tasks.map(card),
      !refusal &&
        html(
          "div",
          { class: "card new", "data-station": line.stations + 1 },
          html("h4", {}, "New station"),
          place("a new station"),
        ),
    ),
  ];
}
