// A line as the page shows it: as the checker measured it, or measured here after an edit.

/** `assignment` may be the solved line's own. The result has the fields of a line in JSON, and its `layout`. */
function lineOf(index, assignment) {
  const solved = data.lines[index];
  const edited = assignment.some((station, task) => station !== solved.assignment[task]);
  const layout = edited ? new Layout(assignment) : new Layout(assignment, solved.stations);
  const line = edited ? measured(layout) : solved;
  const faults = edited ? faultsOf(layout) : [];
  if (line.start) for (const tasks of layout.tasks) tasks.sort((a, b) => line.start[a] - line.start[b]);
  return {
    ...line,
    number: index + 1,
    solved,
    edited,
    layout,
    faults,
    pace: data.given.cycle_time ?? line.cycle_time,
    floor: data.given.area ?? line.area,
    faultyStations: new Set(faults.flatMap((each) => each.stations)),
    faultyTasks: new Set(faults.flatMap((each) => each.tasks)),
  };
}

function measured(layout) {
  const planLoads = data.plans.map((plan) => layout.sums(plan.times));
  const cycle = largest([layout.loads, ...(data.robust ? planLoads : [])].flat());
  const manned = layout.loads.filter((_, k) => layout.tasks[k].length),
    busiest = largest(manned);
  const paid = (data.given.cycle_time ?? inTime(cycle)) * manned.length,
    work = inTime(sum(manned));
  return {
    assignment: layout.station,
    stations: layout.stations,
    cycle_time: inTime(cycle),
    area: inArea(largest(layout.used)),
    proof: "edited",
    efficiency: paid ? work / paid : 1,
    idle_time: +(paid - work).toFixed(9),
    smoothness: inTime(Math.sqrt(sum(manned.map((load) => (busiest - load) ** 2)))),
    ...(data.today && { moves: layout.moves.length }),
    ...(data.measures.includes("tool_units") && toolsOn(layout)),
    ...(data.measures.includes("shared_space") && { shared_space: 0 }),
    ...(data.plans.length && overloadsOf(planLoads, cycle)),
  };
}

function toolsOn(layout) {
  const units = layout.tools.flat();
  return { tool_units: units.length, tool_area: inArea(sum(units.map((tool) => data.tools[tool].area))) };
}

/** Whether a station is overloaded is decided in integers; by how much, in floating point. */
function overloadsOf(planLoads, cycle) {
  const given = data.given.cycle_time,
    { plan, time } = data.scales;
  const most = given === null ? cycle * (plan / time) : data.limits.plan_cycle_time;
  const allowed = given === null ? most : given * plan;
  const share = (load) => (load > most ? Math.max(Number.EPSILON, (load - allowed) / (allowed || 1)) : 0);
  const overload = planLoads[0].map((_, k) => planLoads.map((loads) => share(loads[k])));
  return { r3: overload.flat().filter(Boolean).length / overload.flat().length, robustness: { overload } };
}

/** A station's workers, each with their tasks in turn and their load. */
function crewOf(line, station) {
  const held = line.layout.tasks[station - 1],
    workerOf = (task) => line.worker?.[task] ?? 1;
  return [...new Set(held.map(workerOf))].sort(ascending).map((worker) => {
    const tasks = held.filter((task) => workerOf(task) === worker);
    return { worker, tasks, load: inTime(sum(tasks.map((task) => data.times[task]))) };
  });
}

/** What a station has of the floor once the borders have moved. */
const floorOf = (line, station) => line.floor + (line.borrowed?.[station - 1] ?? 0) - (line.borrowed?.[station] ?? 0);

function vacancyOf(line, station) {
  return data.sharing && floorOf(line, station) < line.floor ? "Empty: it lends its space" : "Empty";
}

const loadsToday = data.today && range(data.today.stations).map(() => 0);
data.today?.assignment.forEach((station, task) => {
  if (station) loadsToday[station - 1] += data.times[task];
});

/** Per task, its restrictions in a few words each. */
const restrictionsOf = data.tasks.map(() => []);
for (const { task, stations } of data.allowed) {
  restrictionsOf[task].push(`only at station ${listed(inRuns(stations), "or")}`);
}
for (const [groups, relation] of [
  [data.together, "with"],
  [data.apart, "apart from"],
]) {
  for (const { tasks } of groups) {
    for (const task of tasks) {
      const others = tasks.filter((other) => other !== task);
      const names =
        others.length > 4 ? [...others.slice(0, 3).map(named), `${others.length - 3} more`] : others.map(named);
      restrictionsOf[task].push(`${relation} ${listed(names)}`);
    }
  }
}
for (const { task, name } of data.zones) restrictionsOf[task].push(`zone ${name}`);
