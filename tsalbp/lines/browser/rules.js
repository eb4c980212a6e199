// The twins of model/checker.py and model/rules/: the same faults, in the same order and words.
// An absent limit is 2^60, which no sum reaches.

/** A fault names the stations and tasks to mark. */
const fault = (words, stations = [], tasks = []) => ({ words, stations, tasks });

function* orderFaults({ station, stations }) {
  if (stations > data.limits.stations) {
    const beyond = range(stations)
      .map((k) => k + 1)
      .slice(data.limits.stations);
    yield fault(`the line has ${stations} stations, more than the ${data.limits.stations} allowed`, beyond);
  }
  for (const [before, after] of data.arcs) {
    if (station[before] <= station[after]) continue;
    const words =
      `task ${named(after)} is at station ${station[after]}, ` +
      `ahead of its predecessor ${named(before)} at station ${station[before]}`;
    yield fault(words, [station[before], station[after]], [before, after]);
  }
}

function* timeFaults(loads, when = "") {
  const limit = data.limits.cycle_time;
  for (const [k, load] of loads.entries()) {
    if (load <= limit) continue;
    const words = `station ${k + 1} takes ${inFull(inTime(load))}${when}, over the cycle time ${inFull(inTime(limit))}`;
    yield fault(words, [k + 1]);
  }
}

function* areaFaults(layout) {
  const limit = data.limits.area;
  for (const [k, used] of layout.used.entries()) {
    if (used <= limit) continue;
    const words = `station ${k + 1} needs an area of ${inFull(inArea(used))}, over the limit ${inFull(inArea(limit))}`;
    yield fault(words, [k + 1]);
  }
}

/** By the name of the rule's module. A problem with a rule that is missing here cannot be edited. */
const TWINS = {
  *moves(layout) {
    const moves = layout.moves.length,
      most = data.limits.moves;
    if (moves > most) yield fault(`the line moves ${count(moves, "task")}, more than the ${most} allowed`);
  },

  sharing: areaFaults, // only with a space limit of 0: see whyNotEditable

  *tools() {}, // Layout adds their areas

  *demand(layout) {
    for (const [k, tasks] of data.objectives.includes("r3") ? layout.tasks.entries() : []) {
      if (tasks.length) continue;
      yield fault(`station ${k + 1} holds no task, which is not allowed while R3 is minimised`, [k + 1]);
    }
    for (const plan of data.robust ? data.plans : []) {
      yield* timeFaults(layout.sums(plan.times), ` under plan ${quoted(plan.name)}`);
    }
  },

  *allowed({ station }) {
    for (const { task, stations, words } of data.allowed) {
      if (stations.includes(station[task])) continue;
      yield fault(`task ${words}, but is at station ${station[task]}`, [station[task]], [task]);
    }
  },

  *together(layout) {
    for (const { tasks, words } of data.together) {
      const stations = layout
        .grouped(tasks)
        .map(([station]) => station)
        .sort(ascending);
      if (stations.length === 1) continue;
      yield fault(`task ${words}, but they are at stations ${listed(stations)}`, stations, tasks);
    }
  },

  *apart(layout) {
    for (const [station, tasks] of data.apart.flatMap((group) => layout.grouped(group.tasks))) {
      if (tasks.length === 1) continue;
      const words = `tasks ${listed(tasks.map(named))} must be at different stations, but share station ${station}`;
      yield fault(words, [station], tasks);
    }
  },

  *zones(layout) {
    for (const [k, zones] of layout.zones.entries()) {
      if (zones.size <= 1) continue;
      const mixed = [...zones].map(([name, task]) => `${quoted(name)} (task ${named(task)})`);
      yield fault(`station ${k + 1} mixes the zones ${listed(mixed)}`, [k + 1], [...zones.values()]);
    }
  },

  *allowance() {}, // the times hold it

  *evenness() {}, // a preference, which no line breaks
};

function whyNotEditable() {
  const unknown = data.rules.find(({ name }) => !Object.hasOwn(TWINS, name));
  const reason = data.crews
    ? "with several workers a move needs a new schedule"
    : data.sharing
      ? "with shared space a move shifts the borders between stations"
      : unknown && `the page cannot check its rule ${quoted(unknown.name)}`;
  return reason ? `This line cannot be edited here, because ${reason}.` : null;
}

function faultsOf(layout) {
  const governed = (measure) => data.rules.some((rule) => rule.governs === measure);
  return [
    ...orderFaults(layout),
    ...(governed("cycle_time") ? [] : timeFaults(layout.loads)),
    ...(governed("area") ? [] : areaFaults(layout)),
    ...data.rules.flatMap(({ name }) => [...TWINS[name](layout)]),
  ];
}
