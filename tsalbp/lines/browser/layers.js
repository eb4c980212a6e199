// Placing a graph in layers, after Sugiyama, Tagawa and Toda: layers, bends for long arcs, order, heights.

const MOST_NODES = 150000; // tasks and bends; beyond this a browser stalls
const ORDERING_EFFORT = 150000; // nodes times sweeps

/** Per task, its layer: after its predecessors, and then shifted to where its arcs are shortest. */
function layerOfEach(before, after) {
  const layer = [],
    backwards = [...data.order].reverse();
  const earliest = (task) => largest(before[task].map((other) => layer[other] + 1));
  const latest = (task) => smallest(after[task].map((other) => layer[other] - 1));
  for (const task of data.order) layer[task] = earliest(task);
  // Tasks that are pulled equally both ways move too, or a chain could never follow its end.
  for (let round = 0; round < 4; round++) {
    for (const task of backwards)
      if (after[task].length >= Math.max(1, before[task].length)) layer[task] = latest(task);
    for (const task of data.order)
      if (before[task].length >= Math.max(1, after[task].length)) layer[task] = earliest(task);
  }
  return layer;
}

/** An arc gets a bend in each layer that it passes. Arcs of one source, or of one target, share theirs as a trunk. */
function routed(nodes, before, after) {
  const bends = new Map(),
    long = (task, others) => others.filter((other) => Math.abs(nodes[other].layer - nodes[task].layer) > 1).length;
  const leaving = after.map((others, task) => long(task, others)),
    arriving = before.map((others, task) => long(task, others));
  const routes = [];
  for (const [source, target] of data.directArcs) {
    const trunk = leaving[source] > arriving[target] ? `from ${source}` : `to ${target}`,
      path = [nodes[source]];
    for (let layer = nodes[source].layer + 1; layer < nodes[target].layer; layer++) {
      const key = `${trunk} in ${layer}`;
      if (!bends.has(key)) bends.set(key, { layer, height: 0, left: [], right: [] });
      path.push(bends.get(key));
    }
    if (bends.size > MOST_NODES) return null;
    path.push(nodes[target]);
    path.slice(1).forEach((node, n) => {
      if (node.left.includes(path[n])) return;
      node.left.push(path[n]);
      path[n].right.push(node);
    });
    routes.push({ source, target, path });
  }
  return routes;
}

function crossingsOf(layers) {
  let crossings = 0;
  for (let n = 1; n < layers.length; n++) {
    const ended = new Array(layers[n].length + 1).fill(0); // a Fenwick tree of where earlier arcs end
    let seen = 0;
    for (const end of layers[n - 1].flatMap((node) => node.right.map((other) => other.rank).sort(ascending))) {
      crossings += seen++;
      for (let at = end + 1; at > 0; at -= at & -at) crossings -= ended[at];
      for (let at = end + 1; at < ended.length; at += at & -at) ended[at]++;
    }
  }
  return crossings;
}

const ranked = (layer) => layer.forEach((node, rank) => (node.rank = rank));

/** Nodes go to the mean rank of their neighbours on one side; those without any keep their places. */
function sortByNeighbours(layer, side) {
  const tied = layer.filter((node) => node[side].length),
    places = tied.map((node) => node.rank);
  for (const node of tied) node.pull = sum(node[side].map((other) => other.rank)) / node[side].length;
  tied.sort((a, b) => a.pull - b.pull).forEach((node, n) => (layer[places[n]] = node));
  ranked(layer);
}

function swapNeighbours(layer, alsoTies) {
  const gain = (upper, lower) => {
    let saved = 0;
    for (const a of upper) for (const b of lower) saved += Math.sign(a.rank - b.rank);
    return saved;
  };
  for (let n = 1; n < layer.length; n++) {
    const upper = layer[n - 1],
      lower = layer[n],
      saved = gain(upper.left, lower.left) + gain(upper.right, lower.right);
    if (saved > 0 || (alsoTies && saved === 0)) [layer[n - 1], layer[n]] = [lower, upper];
  }
  ranked(layer);
}

/** The best of several starts. The first is the given order, and the others are shuffled by a fixed seed. */
function untangled(layers) {
  const sweeps = Math.max(2, Math.min(320, Math.floor(ORDERING_EFFORT / layers.flat().length)));
  let best = layers,
    fewest = Infinity,
    seed = 1;
  for (let sweep = 0; sweep < sweeps && fewest; sweep++) {
    if (sweep && sweep % 16 === 0) {
      for (const node of layers.flat()) node.pull = seed = (seed * 48271) % 2147483647;
      for (const layer of layers) layer.sort((a, b) => a.pull - b.pull);
    }
    layers.forEach(ranked);
    for (const layer of sweep % 2 ? [...layers].reverse() : layers)
      sortByNeighbours(layer, sweep % 2 ? "right" : "left");
    for (let pass = 0; pass < 4; pass++) for (const layer of layers) swapNeighbours(layer, pass === 0 && sweep % 4 > 1);
    const crossings = crossingsOf(layers);
    if (crossings < fewest) [best, fewest] = [layers.map((layer) => [...layer]), crossings];
  }
  return best;
}

/** Each node as near to its neighbours' height as order and spacing allow, by pooling adjacent violators. */
function settle(layer) {
  const pools = [];
  let offset = 0;
  layer.forEach((node, n) => {
    if (n) offset += (layer[n - 1].height + node.height) / 2 + (layer[n - 1].height && node.height ? 9 : 6);
    node.offset = offset;
    const pool = { nodes: [node], weight: 0, moment: 0 };
    for (const other of [...node.left, ...node.right]) {
      const weight = node.height || other.height ? 1 : 4; // keeps long arcs straight
      pool.weight += weight;
      pool.moment += weight * (other.y - offset);
    }
    while (pools.length && pools.at(-1).moment / pools.at(-1).weight > pool.moment / pool.weight) {
      const above = pools.pop();
      Object.assign(pool, {
        nodes: above.nodes.concat(pool.nodes),
        weight: above.weight + pool.weight,
        moment: above.moment + pool.moment,
      });
    }
    pools.push(pool);
  });
  for (const { nodes, weight, moment } of pools) for (const node of nodes) node.y = moment / weight + node.offset;
}

/** A bend stays level with the one before it wherever there is room, or a long arc would look like stairs. */
function straighten(layer) {
  const clear = (upper, lower) => !upper || !lower || lower.y - upper.y >= (upper.height + lower.height) / 2 + 5.9;
  for (const n of [...layer.keys(), ...[...layer.keys()].reverse()]) {
    const node = layer[n],
      from = node.left.find((other) => !other.height) ?? node.left[0];
    const level = from && { y: from.y, height: 0 };
    if (!node.height && clear(layer[n - 1], level) && clear(level, layer[n + 1])) node.y = level.y;
  }
}

/** Gives each of the tasks' boxes its layer and height `y`, and each arc its path. Null if that is too much to draw. */
function layOutGraph(boxes, before, after) {
  const layerOf = layerOfEach(before, after);
  const nodes = boxes.map((box, task) => ({ ...box, layer: layerOf[task], left: [], right: [] }));
  const routes = routed(nodes, before, after);
  if (!routes) return null;
  const linked = [...new Set(routes.flatMap(({ path }) => path))];
  let layers = range(largest(layerOf) + 1).map(() => []);
  for (const node of linked) layers[node.layer].push(Object.assign(node, { y: 0 }));
  layers = untangled(layers.filter((layer) => layer.length));
  for (let round = 0; round < 30; round++) (round % 2 ? [...layers].reverse() : layers).forEach(settle);
  layers.forEach(straighten);
  return { nodes, routes, layers, loose: nodes.filter((node) => node.y === undefined) };
}
