// The twin of model/layout.py: tasks spread over stations, in scaled integers. Stations count from 1.

class Layout {
  /** As for the checker, a line ends with its last task unless it says otherwise. */
  constructor(station, stations = largest(station)) {
    this.station = station;
    this.stations = stations;
    this.tasks = range(stations).map(() => []);
    for (const task of data.order) this.tasks[station[task] - 1].push(task);
    this.tools = this.tasks.map((tasks) => [...new Set(tasks.flatMap((task) => data.needs[task]))].sort(ascending));
    this.loads = this.sums(data.times);
    this.used = this.sums(data.areas).map((area, k) => area + sum(this.tools[k].map((tool) => data.tools[tool].area)));
  }

  sums(values) {
    return this.tasks.map((tasks) => sum(tasks.map((task) => values[task])));
  }

  /** Pairs of a station and those of the tasks that it holds. */
  grouped(tasks) {
    const groups = new Map();
    for (const task of tasks) groups.set(this.station[task], [...(groups.get(this.station[task]) ?? []), task]);
    return [...groups];
  }

  /** Per station, a map from each of its zones to the first task of that zone. */
  get zones() {
    const zones = this.tasks.map(() => new Map());
    for (const { task, name } of data.zones) {
      const here = zones[this.station[task] - 1];
      if (!here.has(name)) here.set(name, task);
    }
    return zones;
  }

  /** The moves and the new tasks, whose `from` is 0. */
  get changes() {
    if (!data.today) return [];
    const all = this.tasks.flat().map((task) => ({ task, from: data.today.assignment[task], to: this.station[task] }));
    return all.filter(({ from, to }) => from !== to);
  }

  get moves() {
    return this.changes.filter(({ from }) => from);
  }
}
