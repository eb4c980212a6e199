// Moving a task by dragging, by two clicks, or by keyboard. Plain mouse events serve, so it works in the chart too.

class Mover {
  static MOST_HINT_WORK = 3e6; // stations times tasks and arcs

  /** The `page` has the `line` that is showing, and can `move` a task and `announce` something. */
  constructor(page) {
    this.page = page;
    this.held = null;
    this.press = null;
    const area = byId("line");
    area.classList.add("editable");
    area.addEventListener("mousedown", (event) => this.onPress(event));
    area.addEventListener("click", (event) => this.onClick(event));
    area.addEventListener("keydown", (event) => this.onKey(event));
    document.addEventListener("mousemove", (event) => this.onDrag(event));
    document.addEventListener("mouseup", (event) => this.onRelease(event));
    document.addEventListener("keydown", (event) => event.key === "Escape" && this.cancel());
  }

  static numberAt(element, key) {
    const found = element?.closest?.(`[data-${key}]`);
    return found ? +found.dataset[key] : null;
  }

  static focusTask(task, options) {
    document.querySelector(`#stations [data-task="${task}"]`).focus(options);
  }

  static focusStation(station) {
    document.querySelector(`#stations [data-station="${station}"] .place`)?.focus();
  }

  static mark(name, key, holds) {
    for (const element of document.querySelectorAll(`#line [data-${key}]`))
      element.classList.toggle(name, holds(+element.dataset[key]));
  }

  /** The other stations to which a task can go without a fault that the line does not have already. */
  freeStations(task) {
    const { assignment, stations, faults } = this.page.line,
      known = new Set(faults.map(({ words }) => words));
    if (stations * (data.tasks.length + data.arcs.length) > Mover.MOST_HINT_WORK) return null;
    const isFree = (station) =>
      faultsOf(new Layout(assignment.with(task, station))).every(({ words }) => known.has(words));
    return range(stations + 1)
      .map((k) => k + 1)
      .filter((station) => station !== assignment[task] && isFree(station));
  }

  hold(task) {
    const free = this.freeStations(task);
    this.held = task;
    byId("line").classList.add("holding");
    Mover.mark("held", "task", (each) => each === task);
    Mover.mark("free", "station", (station) => Boolean(free?.includes(station)));
    const where = free?.length ? `station ${listed(inRuns(free), "or")} (green)` : "no other station";
    const hint = free ? ` The rules let it go to ${where}.` : "";
    this.page.announce(`Moving ${named(task)}.${hint} Escape cancels.`);
  }

  letGo() {
    this.ghost?.remove();
    clearInterval(this.scrolling);
    this.held = this.press = this.ghost = null;
    byId("line").classList.remove("holding");
    for (const element of document.querySelectorAll(".held, .free, .target"))
      element.classList.remove("held", "free", "target");
  }

  cancel() {
    const task = this.held;
    if (task === null) return;
    this.letGo();
    this.page.announce();
    Mover.focusTask(task, { preventScroll: true });
  }

  drop(task, station, byKeyboard) {
    if (!station || station === this.page.line.assignment[task]) return this.cancel();
    this.page.move(task, station);
    Mover.focusTask(task, { preventScroll: !byKeyboard });
  }

  onPress(event) {
    const task = Mover.numberAt(event.target, "task");
    this.dragged = false;
    if (task !== null && event.button === 0) this.press = { task, x: event.clientX, y: event.clientY };
  }

  stationUnder(event) {
    return Mover.numberAt(document.elementFromPoint(event.clientX, event.clientY) ?? event.target, "station");
  }

  onDrag(event) {
    if (!this.press) return;
    if (!this.ghost) {
      if (Math.hypot(event.clientX - this.press.x, event.clientY - this.press.y) < 5) return;
      this.dragged = true;
      this.hold(this.press.task);
      this.ghost = document.body.appendChild(html("div", { class: "ghost" }, data.tasks[this.held]));
      this.scrolling = setInterval(() => this.scrollAtEdge(), 30);
    }
    this.pointer = event;
    Object.assign(this.ghost.style, { left: `${event.clientX + 10}px`, top: `${event.clientY + 10}px` });
    const under = this.stationUnder(event);
    Mover.mark("target", "station", (station) => station === under);
  }

  scrollAtEdge() {
    const { clientY } = this.pointer,
      step = clientY < 30 ? -18 : clientY > innerHeight - 30 ? 18 : 0;
    if (!step) return;
    scrollBy(0, step);
    this.onDrag(this.pointer);
  }

  onRelease(event) {
    if (this.ghost) this.drop(this.held, this.stationUnder(event), false);
    this.press = null;
    setTimeout(() => (this.dragged = false)); // after the click that ends a drag, which is none
  }

  onClick(event) {
    const task = Mover.numberAt(event.target, "task"),
      station = Mover.numberAt(event.target, "station");
    const byKeyboard = event.detail === 0;
    if (station === null || (this.dragged && !byKeyboard)) return;
    if (this.held !== null && station !== this.page.line.assignment[this.held])
      this.drop(this.held, station, byKeyboard);
    else if (task === null || task === this.held) this.cancel();
    else {
      this.hold(task);
      if (byKeyboard) Mover.focusStation(station);
    }
  }

  onKey(event) {
    const task = Mover.numberAt(event.target, "task"),
      station = Mover.numberAt(event.target, "station");
    const across = { ArrowLeft: -1, ArrowRight: 1 }[event.key],
      down = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (station === null || event.altKey || event.ctrlKey || event.metaKey) return;
    const { layout, stations } = this.page.line,
      end = { Home: 1, End: stations + 1 }[event.key];
    if (this.held !== null && (across || down || end)) Mover.focusStation(end ?? station + (across ?? down));
    else if (task !== null && across) this.drop(task, station + across, true);
    else if (task !== null && down) {
      const tasks = layout.tasks.flat();
      Mover.focusTask(tasks[tasks.indexOf(task) + down] ?? task);
    } else return;
    event.preventDefault();
  }
}
