// The precedence graph. A line only colours it, so that it keeps still during edits.

class Graph {
  static BADGE = 22; // the width of a station's number
  static READABLE = 0.66; // the least zoom at which names can be read

  constructor(section) {
    this.before = data.tasks.map(() => []);
    this.after = data.tasks.map(() => []);
    for (const [first, second] of data.directArcs) {
      this.before[second].push(first);
      this.after[first].push(second);
    }
    // Beside a short name, which is often a number, the station's number would be confusing: it goes below.
    this.compact = data.tasks.every((name) => widthOf(name) <= 36);
    this.plan = layOutGraph(
      data.tasks.map((name) => this.boxOf(name)),
      this.before,
      this.after,
    );
    if (!this.plan) {
      put(section, heading("Precedence", "The graph is too large to draw."));
      return;
    }
    this.drawing = canvas(0, 0, "The precedence graph");
    this.overview = svg("svg", { class: "overview", "aria-hidden": "true" });
    this.window = svg("rect", { class: "window" });
    this.view = html("div", { class: "graph" }, this.drawing);
    this.caption = html("p", { class: "note caption" });
    this.continued = html("span", {}, " An arc that ends at a letter continues from that letter in the next row.");
    const button = (label, title, onclick) => html("button", { title, onclick }, label);
    put(
      section,
      heading(
        "Precedence",
        "From left to right; each task has its station's colour and number. Arcs that others imply are left out.",
        this.continued,
      ),
      html(
        "div",
        { class: "buttons zoom" },
        button("Whole graph", null, () => this.showWhole()),
        button("Reading size", null, () => this.zoomTo(this.readable)),
        button("−", "Zoom out", () => this.zoomTo(this.zoom / 1.3)),
        button("+", "Zoom in", () => this.zoomTo(this.zoom * 1.3)),
        html("input", {
          type: "search",
          placeholder: "Find a task",
          "aria-label": "Find a task",
          oninput: (event) => this.find(event.target.value),
        }),
      ),
      this.overview,
      this.view,
      this.caption,
    );
    this.listen();
    this.resize();
  }

  boxOf(name) {
    const rows = wrapped(name, Math.max(96, Math.min(200, widthOf(name) / 3.2))),
      width = largest(rows.map(widthOf));
    return this.compact
      ? { rows, width: Math.max(30, width + 8), height: 30 }
      : { rows, width: width + 10 + Graph.BADGE, height: 9 + 13 * rows.length };
  }

  draw(room) {
    const { nodes, routes } = this.plan,
      { width, height, tops, links } = (this.size = placeInRows(this.plan, room));
    const frame = ({ at, width, height }) =>
      svg("rect", { x: at.x - width / 2, y: at.y - height / 2, width, height, rx: 4 });
    const label = ({ at: { x, y }, width, rows }) =>
      this.compact
        ? [text(x, y + 11, "", "middle", { class: "badge" }), text(x, y - 2, rows[0], "middle", { class: "strong" })]
        : [
            text(x - width / 2 + 3 + Graph.BADGE / 2, y + 4, "", "middle", { class: "badge strong" }),
            centred(x + Graph.BADGE / 2, y, rows),
          ];
    const link = ({ x, y }, n) =>
      svg("g", { class: "link" }, svg("circle", { cx: x, cy: y, r: 7.5 }), text(x, y + 3, lettered(n)));
    const paths = routes.map(({ path }) => arcThrough(path));
    this.arcs = paths.map((d) => svg("path", { d, class: "arc" }));
    this.traced = svg("g", {});
    this.nodes = nodes.map((node, task) =>
      svg("g", { class: "node", "data-node": task, tabindex: 0, role: "img" }, frame(node), label(node)),
    );
    this.dots = nodes.map(frame);
    put(
      this.drawing,
      tops.slice(1).map((y) => stroke(0, y, width, y, "grid")),
      svg("g", { class: "arcs" }, this.arcs),
      this.traced,
      links.map(({ exit, entry }, n) => [link(exit, n), link(entry, n)]),
      this.nodes,
    );
    put(this.overview, svg("path", { d: paths.join("") }), this.dots, this.window);
    for (const each of [this.drawing, this.overview]) each.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.continued.hidden = !links.length;
    if (this.line) this.colour(this.line);
    this.trace(null);
  }

  colour(line) {
    if (!this.plan) return;
    this.line = line;
    line.assignment.forEach((station, task) => {
      const node = this.nodes[task];
      for (const box of [node.firstChild, this.dots[task]]) box.setAttribute("fill", colourOf(station));
      node.querySelector(".badge").textContent = this.compact ? `st ${station}` : station;
      node.setAttribute("aria-label", `${data.tasks[task]}, station ${station}`);
      node.classList.toggle("faulty", line.faultyTasks.has(task));
    });
    this.plan.routes.forEach(({ source, target }, n) => {
      this.arcs[n].classList.toggle("faulty", line.assignment[source] > line.assignment[target]);
    });
  }

  /** Marks all that must come before a task and after it, and most strongly its direct neighbours. */
  trace(task) {
    const reached = (neighbours) => {
      const found = new Set(task === null ? [] : neighbours[task]);
      for (const each of found) for (const next of neighbours[each]) found.add(next);
      return found;
    };
    const earlier = reached(this.before),
      later = reached(this.after);
    byId("precedence").classList.toggle("tracing", task !== null);
    this.nodes.forEach((node, each) => {
      node.classList.toggle("earlier", earlier.has(each));
      node.classList.toggle("later", later.has(each));
      node.classList.toggle("traced", each === task);
    });
    put(
      this.traced,
      this.plan.routes.map(({ source, target }, n) => {
        const kind = { earlier: target === task || earlier.has(target), later: source === task || later.has(source) };
        const direct = source === task || target === task;
        return (
          (kind.earlier || kind.later) &&
          svg("path", { d: this.arcs[n].getAttribute("d"), class: classes({ arc: true, direct, ...kind }) })
        );
      }),
    );
    const list = (kind, title, tasks) =>
      html("span", { class: kind }, ` ${title} ${tasks.length ? listed(tasks.map(named)) : "no task"}.`);
    put(
      this.caption,
      task === null
        ? "Point at a task, or tab to it, to see what comes before it (blue) and after it (orange)."
        : [
            html("b", {}, data.tasks[task]),
            `: time ${shown(inTime(data.times[task]))}, station ${this.line.assignment[task]}`,
            restrictionsOf[task].map((words) => `, ${words}`),
            ".",
            list("earlier", "Follows", this.before[task]),
            list("later", "Precedes", this.after[task]),
          ],
    );
  }

  find(words) {
    const names = data.tasks.map((name) => name.toLowerCase()),
      wanted = words.trim().toLowerCase();
    const task = names.includes(wanted) ? names.indexOf(wanted) : names.findIndex((name) => name.includes(wanted));
    if (!wanted || task < 0) return this.trace(null);
    this.trace(task);
    this.zoomTo(this.zoom < Graph.READABLE ? this.readable : this.zoom, this.plan.nodes[task].at);
    if (this.zoom <= this.fit) this.nodes[task].scrollIntoView({ block: "nearest" });
  }

  resize() {
    if (!this.plan) return;
    const room = this.view.offsetWidth - 4;
    this.draw(Math.max(440, room / 0.92));
    this.fit = Math.min(1.15, room / this.size.width);
    this.readable = this.fit < 0.85 ? 1 : this.fit;
    this.zoomTo(this.fit < Graph.READABLE ? 0.9 : this.fit, (this.plan.layers[0]?.[0] ?? this.plan.nodes[0]).at);
  }

  /** The zoom at which all rows fit the window at once. */
  get whole() {
    return Math.min(this.fit, (0.75 * innerHeight) / this.size.height);
  }

  showWhole() {
    this.zoomTo(this.whole);
    this.view.scrollIntoView({ block: "nearest" });
  }

  zoomTo(zoom, centre = this.centre) {
    this.zoom = Math.max(this.whole, Math.min(2.5, zoom));
    this.drawing.setAttribute("width", this.size.width * this.zoom);
    this.drawing.setAttribute("height", this.size.height * this.zoom);
    this.view.classList.toggle("zoomed", this.zoom > this.fit);
    this.overview.style.display = this.zoom > this.fit ? "" : "none";
    this.view.scrollTo(
      centre.x * this.zoom - this.view.clientWidth / 2,
      centre.y * this.zoom - this.view.clientHeight / 2,
    );
    this.frameWindow();
  }

  get centre() {
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.view;
    return { x: (scrollLeft + clientWidth / 2) / this.zoom, y: (scrollTop + clientHeight / 2) / this.zoom };
  }

  frameWindow() {
    const { scrollLeft: x, scrollTop: y, clientWidth: width, clientHeight: height } = this.view;
    for (const [key, value] of Object.entries({ x, y, width, height }))
      this.window.setAttribute(key, value / this.zoom);
  }

  listen() {
    const taskOf = (element) => (element?.closest("[data-node]") ? +element.closest("[data-node]").dataset.node : null);
    const pointIn = (drawing, event) =>
      new DOMPoint(event.clientX, event.clientY).matrixTransform(drawing.getScreenCTM().inverse());
    const on = (element, names, handler) => names.forEach((name) => element.addEventListener(name, handler));
    on(this.view, ["scroll"], () => this.frameWindow());
    on(this.drawing, ["mouseover"], (event) => this.trace(taskOf(event.target) ?? taskOf(document.activeElement)));
    on(this.drawing, ["mouseleave"], () => this.trace(taskOf(document.activeElement)));
    // Listeners for focus on an SVG element would make it a stop for the tab key.
    on(this.view, ["focusin"], (event) => this.trace(taskOf(event.target)));
    on(this.view, ["focusout"], () => this.trace(null));
    on(this.drawing, ["click"], (event) => this.zoom < Graph.READABLE && this.zoomTo(1, pointIn(this.drawing, event)));
    on(
      this.drawing,
      ["mousemove"],
      (event) => event.buttons === 1 && this.view.scrollBy(-event.movementX, -event.movementY),
    );
    on(
      this.overview,
      ["mousedown", "mousemove"],
      (event) => event.buttons === 1 && this.zoomTo(this.zoom, pointIn(this.overview, event)),
    );
  }
}
