// The drawings of one line. Where its stations do not fit side by side, they continue in a band below.

/** Calls `draw(stations, x, pitch)` for each band, where `x` gives a station's left edge. */
function inBands(stations, { width, left, right = 0, least, most }, draw) {
  const room = width - left - right,
    bands = Math.ceil(stations / Math.max(1, Math.floor(room / least)));
  const size = Math.ceil(stations / bands),
    pitch = Math.min(most, room / size);
  return range(Math.ceil(stations / size)).map((band) => {
    const numbers = range(Math.min(size, stations - band * size)).map((k) => band * size + k + 1);
    return draw(numbers, (station) => left + (station - numbers[0]) * pitch, pitch);
  });
}

/** Bars over a scale of time, with the cycle time dashed. `rows` are the figures above each, as [title, loads]. */
function loadChart({ label, stations, pace, rows, width, height, bar, attributes = () => ({}) }) {
  const loads = rows.flatMap(([, values]) => values.map(inTime)),
    peak = largest([pace, ...loads]) || 1;
  const marks = ticks(0, peak, 5).filter((mark) => mark <= peak),
    top = 10 + 15 * rows.length;
  const left = 10 + largest(["station", shown(pace), ...marks.map(String)].map(widthOf));
  const least = Math.max(20, 5 + largest([stations, ...loads].map((value) => widthOf(shown(value)))));
  const tall = stations * least > width - left ? height * 0.55 : height;
  const y = (time) => top + tall * (1 - time / peak);
  return inBands(stations, { width, left, least, most: 170 }, (numbers, x, pitch) => {
    const right = x(numbers.at(-1)) + pitch,
      gap = Math.min(10, pitch / 7);
    const figure = (station, load, row) =>
      load !== undefined &&
      text(x(station) + pitch / 2, 13 + 15 * row, shown(inTime(load)), "middle", {
        class: classes({ soft: row < rows.length - 1, over: inTime(load) > pace }),
      });
    return canvas(
      width,
      top + tall + 28,
      label,
      marks.map((mark) => [
        stroke(left, y(mark), right, y(mark), "grid"),
        Math.abs(y(mark) - y(pace)) > 12 && text(left - 6, y(mark) + 4, mark, "end", { class: "soft" }),
      ]),
      numbers.map((station) =>
        svg(
          "g",
          attributes(station),
          svg("rect", { class: "column", x: x(station), y: 0, width: pitch, height: top + tall + 22 }),
          bar(station, x(station) + gap / 2, pitch - gap, y),
          rows.map(([, values], row) => figure(station, values[station - 1], row)),
          text(x(station) + pitch / 2, top + tall + 16, station, "middle", { class: "station-number" }),
        ),
      ),
      stroke(left, y(pace), right, y(pace), "limit"),
      text(left - 6, y(pace) + 4, shown(pace), "end", { class: "pace" }),
      rows.map(([title], row) => text(left - 6, 13 + 15 * row, title, "end", { class: "soft" })),
      text(left - 6, top + tall + 16, "station", "end", { class: "soft" }),
    );
  });
}

function timeChart(line, width) {
  const bar = (station, x, barWidth, y) => {
    let done = 0;
    return line.layout.tasks[station - 1].map((task) => {
      const time = inTime(data.times[task]);
      done += time;
      return block({
        x,
        y: y(done),
        width: barWidth,
        height: y(0) - y(time),
        fill: colourOf(station),
        label: data.tasks[task],
        tip: `${data.tasks[task]}: ${shown(time)}`,
        "data-task": task,
        class: line.faultyTasks.has(task) && "faulty",
      });
    });
  };
  const attributes = (station) => ({ "data-station": station, class: line.faultyStations.has(station) && "faulty" });
  return [
    heading("Time", "The tasks of each station, from the bottom up. The dashed line is the cycle time."),
    loadChart({
      label: "Time per station",
      stations: line.stations,
      pace: line.pace,
      rows: [["load", line.layout.loads]],
      width,
      height: 280,
      bar,
      attributes,
    }),
  ];
}

function scheduleChart(line, width) {
  const duties = range(line.stations).flatMap((k) => {
    const crew = crewOf(line, k + 1);
    return crew.length
      ? crew.map((duty) => ({ ...duty, station: k + 1, title: `station ${k + 1}, worker ${duty.worker}` }))
      : [{ tasks: [], title: `station ${k + 1}, empty` }];
  });
  const left = 8 + largest(duties.map(({ title }) => widthOf(title))),
    bottom = 22 + 24 * duties.length;
  const x = (time) => left + (width - left - 24) * (time / (line.pace || 1));
  const marks = ticks(0, line.pace, width > 600 ? 8 : 3).filter((mark) => x(mark) < x(line.pace) - 36);
  const row = ({ station, tasks, title }, n) => [
    text(left - 6, 37 + 24 * n, title, "end"),
    tasks.map((task) => {
      const start = line.start[task],
        end = start + inTime(data.times[task]);
      return block({
        x: x(start),
        y: 22 + 24 * n,
        width: x(end) - x(start),
        height: 22,
        fill: colourOf(station),
        label: data.tasks[task],
        tip: `${data.tasks[task]}: ${shown(start)} to ${shown(end)}`,
      });
    }),
  ];
  return [
    heading("Workers", "Who does what, and when. The dashed line is the cycle time."),
    canvas(
      width,
      bottom,
      "The workers' schedule",
      marks.map((mark) => [
        stroke(x(mark), 16, x(mark), bottom, "grid"),
        text(x(mark), 11, mark, "middle", { class: "soft" }),
      ]),
      duties.map(row),
      stroke(x(line.pace), 16, x(line.pace), bottom, "limit"),
      text(x(line.pace), 11, shown(line.pace), "middle", { class: "pace" }),
    ),
  ];
}

function floorChart(line, width) {
  const { layout } = line,
    taken = (station) => line.borrowed?.[station - 1] ?? 0;
  // Without sharing, a station that is too full must not be drawn over its neighbour.
  const span = (data.sharing ? line.floor : Math.max(line.floor, line.area)) || 1;
  const overhang = (150 * largest((line.borrowed ?? []).map(Math.abs))) / span;
  const frame = { width, left: 48 + Math.min(60, overhang), right: 2 + Math.min(60, overhang), least: 64, most: 170 };
  const band = (numbers, x, pitch) => {
    const unit = pitch / span,
      border = (station) => x(station) - taken(station) * unit;
    const station = (number) => {
      const used = inArea(layout.used[number - 1]),
        end = border(number) + floorOf(line, number) * unit;
      const centre = (border(number) + border(number + 1)) / 2,
        over = !data.sharing && used > line.floor;
      const parts = [
        ...layout.tasks[number - 1].map((task) => [data.tasks[task], data.areas[task], colourOf(number)]),
        ...layout.tools[number - 1].map((tool) => [`tool ${data.tools[tool].name}`, data.tools[tool].area, "#aab2ba"]),
      ];
      let next = border(number);
      const blocks = parts.map(([label, area, fill]) => {
        const size = inArea(area) * unit;
        next += size;
        return block({
          x: next - size,
          y: 22,
          width: size,
          height: 44,
          fill,
          label,
          tip: `${label}: ${shown(inArea(area))}`,
        });
      });
      return [
        blocks,
        svg("rect", {
          class: "border",
          x: border(number),
          y: 22,
          width: Math.max(0, end - border(number)),
          height: 44,
        }),
        taken(number) !== 0 && stroke(x(number), 17, x(number), 71, "limit"),
        text(centre, 15, shown(used), "middle", { class: over && "over" }),
        text(centre, 82, number, "middle", { class: "station-number" }),
      ];
    };
    return canvas(
      width,
      94,
      "Floor per station",
      numbers.map(station),
      text(42, 15, "used", "end", { class: "soft" }),
      text(42, 82, "station", "end", { class: "soft" }),
    );
  };
  return [
    heading(
      "Floor",
      data.given.area || data.sharing ? "Each station has" : "The fullest station needs",
      ` an area of ${shown(line.floor)}.`,
      line.tool_units > 0 && " Tools are grey.",
      line.shared_space > 0 && " A dashed line shows where a border stood before it moved.",
    ),
    inBands(line.stations, frame, band),
  ];
}

function overloadChart(line, width) {
  const { overload } = line.robustness,
    worst = largest(overload.flat()) || 1;
  const left =
    10 + Math.min(width / 3, largest(["station", ...data.plans.map(({ name }) => `plan ${name}`)].map(widthOf)));
  const band = (numbers, x, pitch) =>
    canvas(
      width,
      30 + 22 * data.plans.length,
      "Overload per station and plan",
      text(left - 6, 13, "station", "end", { class: "soft" }),
      data.plans.map(({ name }, row) =>
        text(left - 6, 33 + 22 * row, [fitted(`plan ${name}`, left - 8, 13), svg("title", {}, name)], "end"),
      ),
      numbers.map((station) => [
        text(x(station) + pitch / 2, 13, station, "middle", { class: "station-number" }),
        overload[station - 1].map((share, row) =>
          block({
            x: x(station),
            y: 18 + 22 * row,
            width: pitch,
            height: 22,
            fill: share ? `rgba(213, 94, 0, ${0.2 + (0.5 * share) / worst})` : "#f3f5f7",
            label: share >= 0.0005 ? percent(share) : share ? "<0.1 %" : "",
            tip: `station ${station}, plan ${data.plans[row].name}: ${shown(100 * share)} %`,
          }),
        ),
      ]),
    );
  return [
    heading("Overload per demand plan", `Time beyond the cycle time, as a share of it. R3 is ${line.r3.toFixed(3)}.`),
    inBands(line.stations, { width, left, least: 52, most: 120 }, band),
  ];
}
