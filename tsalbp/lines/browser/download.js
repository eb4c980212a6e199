// The line that is showing, as the files of lines/files.py, which `check` and `--from` read.

function jsonOf(line) {
  const { stations, cycle_time, area, moves, tool_units, tool_area, r3, smoothness } = line;
  const fields = !line.edited
    ? line.printed
    : {
        stations,
        cycle_time,
        area,
        moves,
        tool_units,
        tool_area,
        r3,
        smoothness,
        proven: false,
        bounds: {},
        assignment: Object.fromEntries(data.tasks.map((name, task) => [name, line.assignment[task]])),
        ...(data.today && { moved: line.layout.moves.map((move) => ({ ...move, task: data.tasks[move.task] })) }),
        edited: true,
        broken: line.faults.map(({ words }) => words),
      };
  return JSON.stringify({ ...data.fileHeader, lines: [fields] }, null, 1);
}

function csvOf(line) {
  const inert = (name) => name.replace(new RegExp(data.formulaStart), "'$1");
  const cell = (value) => (/[",\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  const columns = [
    ["task", (task) => inert(data.tasks[task])],
    ["time", (task) => inTime(data.times[task])],
    data.hasAreas && ["area", (task) => inArea(data.areas[task])],
    line.worker && ["worker", (task) => line.worker[task]],
    line.start && ["start", (task) => line.start[task]],
    data.today && ["today", (task) => data.today.assignment[task] || "new"],
  ].filter(Boolean);
  const rows = line.layout.tasks.flatMap((tasks, k) =>
    tasks.length
      ? tasks.map((task) => [1, k + 1, ...columns.map(([, value]) => value(task))])
      : [[1, k + 1, ...columns.map(() => "")]],
  );
  const header = ["line", "station", ...columns.map(([title]) => title)];
  const content = [header, ...rows].map((row) => `${row.map(String).map(cell).join(",")}\r\n`).join("");
  return /[^\x00-\x7f]/.test(content) ? `\ufeff${content}` : content; // or Excel takes it for its own code page
}

function download(line, suffix, content) {
  const stem =
    data.name
      .replace(/[^\p{L}\p{N}]+/gu, "-")
      .replace(/^-|-$/g, "")
      .slice(0, 60) || "tsalbp";
  const href = URL.createObjectURL(new Blob([content], { type: suffix === "csv" ? "text/csv" : "application/json" }));
  html("a", { href, download: `${stem}-line-${line.number}${line.edited ? "-edited" : ""}.${suffix}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
