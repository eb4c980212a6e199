// What is printed: one sheet for each station of the line that is showing.

function sheetOf(line, station) {
  const { layout } = line,
    tasks = crewOf(line, station).flatMap((duty) => duty.tasks);
  const some = (cell) => tasks.some((task) => cell(task).length);
  const toolsOf = (task) => data.needs[task].map((tool) => data.tools[tool].name).join(", ");
  const list = (title, items, kind) =>
    items.length > 0 &&
    html(
      "div",
      { class: kind },
      html("h3", {}, title),
      html(
        "ul",
        {},
        items.map((item) => html("li", {}, item)),
      ),
    );
  const { changes } = layout;
  const here = line.faults.filter(({ stations }) => !stations.length || stations.includes(station));
  const standing = line.faults.length
    ? `Edited by hand. The line breaks ${count(line.faults.length, "rule")}.`
    : line.edited && "Edited by hand.";
  return html(
    "article",
    { class: "sheet", style: `--station: ${colourOf(station)}` },
    html(
      "div",
      {},
      html("h2", {}, `Station ${station}`, html("small", {}, ` of ${line.stations}`)),
      note(html("b", {}, data.name), `, line ${line.number}. Cycle time ${shown(line.pace)}. `, data.statement),
      standing && html("p", { class: classes({ standing: true, over: line.faults.length }) }, standing),
      html("div", { class: "facts" }, stationFacts(line, station)),
      list(
        "Broken rules",
        here.map(({ words }) => words),
        "over",
      ),
      tasks.length
        ? table(
            [
              ["step", (task) => tasks.indexOf(task) + 1, true],
              ["task", (task) => html("b", {}, data.tasks[task])],
              line.worker && ["worker", (task) => line.worker[task], true],
              line.start && ["start", (task) => shown(line.start[task]), true],
              ["time", (task) => shown(inTime(data.times[task])), true],
              data.hasAreas && ["area", (task) => shown(inArea(data.areas[task])), true],
              some(toolsOf) && ["tools", toolsOf],
              some((task) => restrictionsOf[task]) && ["restrictions", (task) => restrictionsOf[task].join("; ")],
            ],
            tasks,
          )
        : html("p", { class: "vacant" }, vacancyOf(line, station)),
      list(
        "Moved in",
        changes.filter(({ to }) => to === station).map(({ task }) => `${data.tasks[task]}: ${originOf(line, task)}`),
      ),
      list(
        "Moved out",
        changes.filter(({ from }) => from === station).map(({ task, to }) => `${data.tasks[task]}: to station ${to}`),
      ),
    ),
  );
}

const sheetsOf = (line) => range(line.stations).map((k) => sheetOf(line, k + 1));

/** Shrinks what would not fit on its sheet. A smaller text also gets longer rows, so this takes a few steps. */
function fitSheets() {
  const sheets = byId("sheets");
  sheets.classList.add("measured");
  for (const sheet of sheets.children) {
    const content = sheet.firstChild;
    for (let scale = 1; content.offsetHeight * scale > sheet.clientHeight;) {
      scale *= 0.95;
      Object.assign(content.style, { width: `${100 / scale}%`, transform: `scale(${scale})` });
    }
  }
  sheets.classList.remove("measured");
}
