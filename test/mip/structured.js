/** Seeded small models with the structure that particular techniques look for. */
import seedrandom from "seedrandom";
import { modelOf } from "./models.js";

const times = (count, make) => Array.from({ length: count }, (_, k) => make(k));

function chooser(seed) {
  const random = seedrandom.alea(seed);
  return { random, between: (low, high) => low + Math.floor(random() * (high - low + 1)) };
}

/** A dense row from `[column, coefficient]` pairs. */
function rowOf(count, terms, lower, upper) {
  const coefficients = new Array(count).fill(0);
  for (const [column, value] of terms) coefficients[column] += value;
  return [coefficients, lower, upper];
}

/**
 * Arc a has a flow, column 2a, and a switch, column 2a + 1. Nodes have supplies or demands. With `untidy`, rows are scaled
 * or are inequalities, and some arcs gain on the way, have a floor, or have a small capacity that is bought by the unit.
 */
export function fixedChargeNetwork(seed, nodes, arcCount, untidy = true) {
  const { random, between } = chooser(`network ${seed}`);
  const odd = (share) => untidy && random() < share;
  const arcs = times(arcCount, (a) => {
    const from = a < nodes ? a : between(0, nodes - 1);
    return { from, to: (from + (a < nodes ? 1 : between(1, nodes - 1))) % nodes, gain: odd(0.1) ? 2 : 1 };
  });
  const demand = times(nodes, (node) => (node === 0 ? 0 : odd(0.2) ? -between(1, 9) : between(0, 1) * between(1, 20)));
  demand[0] = -demand.reduce((sum, need) => sum + need);
  const columns = arcs.flatMap(() => [
    [between(0, 4), odd(0.1) ? between(-2, 2) : 0, Infinity],
    [between(20, 200), 0, odd(0.1) ? 2 : 1, true],
  ]);
  const balances = demand.map((need, node) => {
    const scale = odd(0.4) ? [-1, 0.1, -3][between(0, 2)] : 1;
    const terms = arcs.flatMap(({ from, to, gain }, a) => [
      [2 * a, scale * ((to === node ? gain : 0) - (from === node ? 1 : 0))],
    ]);
    const limits = [scale * need, scale * (odd(0.3) ? Infinity : need)];
    return rowOf(columns.length, terms, Math.min(...limits), Math.max(...limits));
  });
  const links = arcs.map((_, a) =>
    rowOf(
      columns.length,
      [
        [2 * a, 1],
        [2 * a + 1, odd(0.2) ? -between(5, 30) : -1000],
      ],
      -Infinity,
      0,
    ),
  );
  return modelOf(columns, [...balances, ...links]);
}

/** Each period has a set-up, an amount made and a stock. Returns the optimum too, by Wagner and Whitin's recursion. */
export function lotSizing(seed, periods) {
  const { between } = chooser(`lots ${seed}`);
  const demand = times(periods, () => between(1, 60));
  const setUp = times(periods, () => between(100, 400));
  const columns = setUp.flatMap((cost) => [
    [cost, 0, 1, true],
    [0, 0, Infinity],
    [2, 0, Infinity],
  ]);
  const rows = demand.flatMap((need, t) => [
    rowOf(columns.length, [[3 * t + 1, 1], [3 * t + 2, -1], ...(t > 0 ? [[3 * t - 1, 1]] : [])], need, need),
    rowOf(
      columns.length,
      [
        [3 * t + 1, 1],
        [3 * t, -10_000],
      ],
      -Infinity,
      0,
    ),
  ]);
  const best = [0];
  for (let end = 1; end <= periods; end++) {
    const held = (made) => demand.slice(made, end).reduce((sum, need, wait) => sum + 2 * wait * need, 0);
    best.push(Math.min(...times(end, (made) => best[made] + setUp[made] + held(made))));
  }
  return { model: modelOf(columns, rows), optimum: best[periods] };
}

/**
 * Items go into bins of size 100, all of one price or of two. Sizes are multiples of `grain`, and some pairs may not share a bin. Returns the optimum too,
 * by trying every packing.
 */
export function binPacking(seed, items, bins, grain = 5) {
  const { between } = chooser(`bins ${seed}`);
  const sizes = times(items, () => grain * between(25 / grain, 60 / grain));
  const prices = times(bins, (bin) => (seed % 3 === 0 && bin % 2 === 0 ? 3 : 2));
  const apart = times(seed % 4, (k) => [k, between(k + 1, items - 1)]);
  const x = (item, bin) => bins + item * bins + bin;
  const columns = [...prices, ...times(items * bins, () => 0)].map((cost) => [cost, 0, 1, true]);
  const row = (...parts) => rowOf(columns.length, ...parts);
  const rows = [
    ...times(items, (item) =>
      row(
        times(bins, (bin) => [x(item, bin), 1]),
        1,
        1,
      ),
    ),
    ...times(bins, (bin) => row([[bin, -100], ...sizes.map((size, item) => [x(item, bin), size])], -Infinity, 0)),
    ...apart.flatMap((pair) =>
      times(bins, (bin) =>
        row(
          pair.map((item) => [x(item, bin), 1]),
          -Infinity,
          1,
        ),
      ),
    ),
  ];
  let optimum = Infinity;
  const loads = [];
  const binOf = [];
  const cheapest = prices.toSorted();
  const pack = (item) => {
    const cost = cheapest.slice(0, loads.length).reduce((sum, price) => sum + price, 0);
    if (loads.length > bins || cost >= optimum) return;
    if (item === items) optimum = cost;
    for (let bin = 0; item < items && bin <= loads.length; bin++) {
      const load = (loads[bin] ?? 0) + sizes[item];
      if (load > 100 || apart.some(([first, second]) => second === item && binOf[first] === bin)) continue;
      binOf[item] = bin;
      loads[bin] = load;
      pack(item + 1);
      loads[bin] -= sizes[item];
      if (loads[bin] === 0) loads.pop();
    }
  };
  pack(0);
  return { model: modelOf(columns, rows), optimum };
}

/** Random rows and all their images under a rotation of the columns, which is then a symmetry that swaps nothing. */
export function rotating(seed, period, rings) {
  const { between } = chooser(`rotating ${seed}`);
  const columns = times(rings, (ring) => [-between(1, 5), 0, ring === 0 && seed % 2 ? 2 : 1, true]).flatMap((column) =>
    times(period, () => column),
  );
  const rows = times(3, () => {
    const terms = times(4, () => [between(0, rings - 1), between(0, period - 1), between(2, 7)]);
    const limit = between(6, 11);
    const turned = (turn) => terms.map(([ring, place, value]) => [ring * period + ((place + turn) % period), value]);
    return times(period, (turn) => rowOf(columns.length, turned(turn), -Infinity, limit));
  });
  return modelOf(columns, rows.flat());
}
