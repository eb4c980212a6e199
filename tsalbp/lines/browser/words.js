// Numbers and lists as text. Where a broken rule uses them, they read exactly as in Python.

const sum = (values) => values.reduce((a, b) => a + b, 0);
const largest = (values) => values.reduce((a, b) => Math.max(a, b), 0);
const smallest = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const range = (length) => Array.from({ length }, (_, index) => index);
const ascending = (a, b) => a - b;

const inTime = (scaled) => scaled / data.scales.time;
const inArea = (scaled) => scaled / data.scales.area;

/** Every digit. Python turns to an exponent sooner than JavaScript, and pads it. */
const inFull = (value) => (value && value < 1e-4 ? value.toExponential().replace(/e-(\d)$/, "e-0$1") : String(value));
const shown = (value) => String(value < 0.01 ? +value.toPrecision(3) : +value.toFixed(4));
const percent = (share) => `${(100 * share).toFixed(1)} %`;
const spoken = (measure) => (measure === "r3" ? "R3" : measure.replace("_", " "));

const quoted = (name) => `"${name}"`;
const named = (task) => quoted(data.tasks[task]);
const count = (number, noun) => `${number.toLocaleString("en-US")} ${noun}${number === 1 ? "" : "s"}`;

function listed(items, lastJoint = "and") {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} ${lastJoint} ${items.at(-1)}` : String(items[0]);
}

/** Rising whole numbers, with "3 to 6" for three or more in a row. */
function inRuns(numbers) {
  const runs = [];
  for (const number of numbers) {
    if (runs.at(-1)?.at(-1) === number - 1) runs.at(-1).push(number);
    else runs.push([number]);
  }
  return runs.flatMap((run) => (run.length > 2 ? [`${run[0]} to ${run.at(-1)}`] : run));
}
