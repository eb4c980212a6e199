// Rebalancing: today's loads beside the new ones, and the moves that lead there.

function beforeAndAfter(line, width) {
  const { loads, changes } = line.layout,
    { dropped } = data.today;
  const summary = (values) => `${count(values.length, "station")}, the busiest with ${shown(inTime(largest(values)))}`;
  const bar = (station, x, room, y) =>
    [
      ["today", loadsToday, "#c3cad1"],
      ["after", loads, "#3b93c6"],
    ].map(([when, values, fill], side) => {
      const load = inTime(values[station - 1] ?? 0),
        size = Math.min(36, room / 2);
      const tip = `station ${station} ${when}: ${shown(load)}`;
      return block({
        x: x + room / 2 + (side - 1) * size,
        y: y(load),
        width: size,
        height: y(0) - y(load),
        fill,
        label: "",
        tip,
      });
    });
  return [
    heading("Before and after", `Today (grey): ${summary(loadsToday)}. After (blue): ${summary(loads)}.`),
    loadChart({
      label: "Loads today and after",
      stations: Math.max(loads.length, loadsToday.length),
      pace: line.pace,
      rows: [
        ["today", loadsToday],
        ["after", loads],
      ],
      width,
      height: 170,
      bar,
    }),
    html("h3", {}, count(line.moves, "move")),
    changes.length > 0 &&
      html(
        "div",
        { id: "moves" },
        table(
          [
            ["task", ({ task }) => data.tasks[task]],
            ["time", ({ task }) => shown(inTime(data.times[task])), true],
            ["from station", ({ from }) => from || "new", true],
            ["to station", ({ to }) => to, true],
          ],
          changes.sort((a, b) => !a.from - !b.from),
        ),
      ),
    changes.length > line.moves && note("A new task does not count as a move, nor in today's loads."),
    dropped.length > 0 && note(`Dropped from today's line: ${listed(dropped.map(quoted))}.`),
  ];
}
