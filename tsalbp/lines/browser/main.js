// The page's state, which is the chosen line and each line's edits, and the drawing of all from it.

class Page {
  constructor() {
    this.chosen = 0;
    this.histories = data.lines.map((line) => [line.assignment]);
    this.lines = data.lines.map((line, index) => lineOf(index, line.assignment));
    this.mover = whyNotEditable() ? null : new Mover(this);
    this.graph = new Graph(byId("precedence"));
    byId("choice").hidden = data.lines.length === 1;
    byId("undo").hidden = byId("reset").hidden = !this.mover;
    this.listen();
    this.draw();
  }

  get line() {
    return this.lines[this.chosen];
  }

  get history() {
    return this.histories[this.chosen];
  }

  choose(index) {
    this.chosen = index;
    this.draw();
    document.querySelector("#front .chosen button").focus({ preventScroll: true });
  }

  move(task, station) {
    this.history.push(this.line.assignment.with(task, station));
    this.update(`Moved ${named(task)} to station ${station}.`);
  }

  /** A step like any other, so that it can be undone. */
  reset() {
    this.history.push(this.line.solved.assignment);
    this.update();
  }

  undo() {
    if (this.history.length === 1) return;
    const focused = Mover.numberAt(document.activeElement, "task");
    this.history.pop();
    this.update("Undone.");
    if (focused !== null) Mover.focusTask(focused, { preventScroll: true });
  }

  update(news) {
    this.lines[this.chosen] = lineOf(this.chosen, this.history.at(-1));
    this.draw(news);
  }

  announce(news) {
    const { line } = this,
      { faults } = line;
    // What is minimised has no limit to break, so a loss there would otherwise pass without a word.
    const changed = data.objectives.filter((name) => shown(line[name]) !== shown(line.solved[name]));
    const shifts = changed.map((name) => `${spoken(name)} ${shown(line[name])} (was ${shown(line.solved[name])})`);
    const judgement = faults.length
      ? `This line breaks ${count(faults.length, "rule")}:`
      : "This line keeps every rule.";
    put(byId("status"), news && `${news} `, shifts.length > 0 && `Now ${listed(shifts)}. `, html("b", {}, judgement));
    if (news) this.dock();
    const bar = byId("bar");
    if (bar.classList.contains("docked")) document.body.style.setProperty("--bar", `${bar.offsetHeight}px`);
  }

  /** Once editing begins the bar stays in view. Its old place is kept, so that nothing shifts under the pointer. */
  dock() {
    byId("dock").style.minHeight = `${byId("dock").getBoundingClientRect().height}px`;
    byId("bar").classList.add("docked");
  }

  draw(news) {
    const { line } = this,
      width = (this.width = byId("line").clientWidth),
      choose = (index) => this.choose(index);
    this.mover?.letGo();
    put(
      byId("verdict"),
      line.edited ? "This line was edited by hand, so no proof or bound applies to it." : data.verdict,
    );
    put(
      byId("plot"),
      data.objectives.length > 1 && data.lines.length > 1 && frontPlot(line, choose, Math.min(460, width)),
    );
    put(byId("front"), frontRows(this.lines, this.chosen, choose));
    put(
      byId("title"),
      `Line ${line.number}: ${count(line.stations, "station")} `,
      data.objectives.length + line.edited > 0 &&
        html("span", { class: classes({ proof: true, proven: line.proven, edited: line.edited }) }, line.proof),
    );
    put(byId("figures"), keyFigures(line));
    put(byId("time"), line.worker ? scheduleChart(line, width) : timeChart(line, width));
    put(byId("stations"), stationCards(line));
    put(byId("changes"), data.today && beforeAndAfter(line, width));
    put(byId("floor"), data.hasAreas && floorChart(line, width));
    put(byId("overloads"), line.robustness && overloadChart(line, width));
    put(
      byId("broken"),
      line.faults.map(({ words }) => html("li", {}, words)),
    );
    put(byId("sheets"), sheetsOf(line));
    byId("bar").classList.toggle("faulty", line.faults.length > 0);
    byId("undo").disabled = this.history.length === 1;
    byId("reset").disabled = !line.edited;
    this.graph.colour(line);
    this.announce(news);
  }

  listen() {
    byId("undo").onclick = () => this.undo();
    byId("reset").onclick = () => this.reset();
    byId("json").onclick = () => download(this.line, "json", jsonOf(this.line));
    byId("csv").onclick = () => download(this.line, "csv", csvOf(this.line));
    byId("print").onclick = () => print();
    addEventListener("beforeprint", fitSheets);
    addEventListener("keydown", (event) => {
      const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key.toLowerCase() === "z";
      if (!isUndo || event.target instanceof HTMLInputElement) return;
      event.preventDefault();
      this.undo();
    });
    // Also when a scroll bar appears. The width is 0 while printing.
    new ResizeObserver(() =>
      requestAnimationFrame(() => {
        if ([0, this.width].includes(byId("line").clientWidth)) return;
        this.draw();
        this.graph.resize();
      }),
    ).observe(byId("line"));
  }
}

new Page();
