/** The benchmarks' inputs. All are synthetic, and the same on every run. */
import { alea } from "../dist/base/random.js";
import { syntheticFleet, syntheticResources, syntheticStations } from "../dist/cases/synthetic.js";
import { shape } from "./shapes.js";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

function draws(seed) {
  const random = alea(seed);
  const between = (low, high) => low + (high - low) * random();
  return { between, whole: (low, high) => Math.floor(between(low, high + 1)) };
}

/** Towns and the routes between them, each taking up to `max` units. */
function network(towns, max) {
  const { between, whole } = draws(`network/${towns}`);
  const site = (id, ends) => ({
    id,
    ...ends,
    population: whole(10, 60),
    cost: whole(1, 9),
    proportion: between(0.15, 0.7),
    tpr: between(0.4, 0.9),
    tnr: between(0.4, 0.9),
    max,
    tags: { region: `region ${whole(1, 5)}` },
  });
  const route = (index) => {
    const from = index % towns;
    return site(`route ${index}`, { from: `town ${from}`, to: `town ${(from + whole(1, towns - 1)) % towns}` });
  };
  const sites = [...times(towns, (index) => site(`town ${index}`)), ...times(2 * towns, route)];
  return { synthetic: true, sites, minDetected: 8 * towns, maxCleared: 8 * towns, budget: 3 * towns };
}

function lpText(objective, rows, binaries = []) {
  return [objective, "Subject To", ...rows, "Binary", ...binaries.map((name) => ` ${name}`), "End\n"].join("\n");
}

/** Depots with a fixed charge and a capacity serve customers in a square. */
function depots(depotCount, customerCount) {
  const { between, whole } = draws("depots");
  const place = () => [between(0, 1), between(0, 1)];
  const sites = times(depotCount, () => ({
    at: place(),
    capacity: whole(2, 10) * Math.round((10 * customerCount) / depotCount),
    charge: whole(300, 900),
  }));
  const customers = times(customerCount, () => ({ at: place(), demand: whole(5, 35) }));
  const cost = (depot, customer) =>
    Math.round(10 * Math.hypot(depot.at[0] - customer.at[0], depot.at[1] - customer.at[1]) * 10) / 10;
  const costs = sites.flatMap((depot, d) => [
    `${depot.charge} open${d}`,
    ...customers.map((customer, c) => `${cost(depot, customer)} ship${d}_${c}`),
  ]);
  return lpText(
    `Minimize\n ${costs.join(" + ")}`,
    [
      ...customers.map(({ demand }, c) => ` ${sites.map((_, d) => `ship${d}_${c}`).join(" + ")} = ${demand}`),
      ...sites.map(
        ({ capacity }, d) => ` ${customers.map((_, c) => `ship${d}_${c}`).join(" + ")} - ${capacity} open${d} <= 0`,
      ),
    ],
    times(depotCount, (d) => `open${d}`),
  );
}

/** The most valuable items within sparse knapsacks, some pairs of items excluding each other. */
function packing(itemCount, knapsackCount, whole01) {
  const { whole } = draws("packing");
  const someItems = (count) => [...new Set(times(count, () => `x${whole(0, itemCount - 1)}`))];
  const knapsacks = times(
    knapsackCount,
    () =>
      ` ${someItems(10)
        .map((item) => `${whole(5, 40)} ${item}`)
        .join(" + ")} <= ${whole(60, 120)}`,
  );
  const conflicts = times(itemCount, (item) => ` x${item} + x${(item + whole(1, 4)) % itemCount} <= 1`);
  const items = times(itemCount, (item) => `x${item}`);
  return lpText(
    `Maximize\n ${items.map((item) => `${whole(10, 99)} ${item}`).join(" + ")}`,
    [...knapsacks, ...conflicts],
    whole01 ? items : [],
  );
}

/** Every item weighs on every knapsack, and is worth about its mean weight, which makes for a large tree. */
function knapsacks(itemCount, knapsackCount) {
  const { whole } = draws("knapsacks");
  const weights = times(knapsackCount, () => times(itemCount, () => whole(1, 1000)));
  const total = (values) => values.reduce((sum, value) => sum + value);
  const sum = (values) => values.map((value, item) => `${value} x${item}`).join(" + ");
  const worth = (item) => Math.round(total(weights.map((row) => row[item])) / knapsackCount) + whole(0, 500);
  return lpText(
    `Maximize\n ${sum(times(itemCount, worth))}`,
    weights.map((row) => ` ${sum(row)} <= ${Math.floor(total(row) / 2)}`),
    times(itemCount, (item) => `x${item}`),
  );
}

/** Goods go from sources to sinks in a square, at a cost that grows with distance. */
function transport(sourceCount, sinkCount) {
  const { between, whole } = draws("transport");
  const [sources, sinks] = [sourceCount, sinkCount].map((count) =>
    times(count, () => [between(0, 100), between(0, 100)]),
  );
  const costs = sources.flatMap((a, s) =>
    sinks.map((b, t) => `${Math.round(Math.hypot(a[0] - b[0], a[1] - b[1]))} x${s}_${t}`),
  );
  const supply = Math.ceil((25 * sinkCount) / sourceCount);
  return lpText(`Minimize\n ${costs.join(" + ")}`, [
    ...sources.map((_, s) => ` ${sinks.map((_, t) => `x${s}_${t}`).join(" + ")} <= ${whole(supply, 2 * supply)}`),
    ...sinks.map((_, t) => ` ${sources.map((_, s) => `x${s}_${t}`).join(" + ")} >= ${whole(10, 40)}`),
  ]);
}

/** The cheapest sets that hold every element. */
function covering(setCount, elementCount) {
  const { whole } = draws("covering");
  const sets = times(setCount, (set) => `x${set}`);
  const rows = times(
    elementCount,
    () => ` ${[...new Set(times(12, () => sets[whole(0, setCount - 1)]))].join(" + ")} >= 1`,
  );
  return lpText(`Minimize\n ${sets.map((set) => `${whole(1, 100)} ${set}`).join(" + ")}`, rows, sets);
}

/** Products share one machine. Making any of one in a period costs a set-up, and stock costs too. */
function lotSizing(productCount, periodCount) {
  const { whole } = draws("lot sizing");
  const lots = times(productCount, (product) => times(periodCount, (period) => `${product}_${period}`));
  const capacity = 90 * productCount;
  const rows = lots.flatMap((periods) =>
    periods.flatMap((lot, t) => [
      ` ${t > 0 ? `stock${periods[t - 1]} + ` : ""}make${lot} - stock${lot} = ${whole(20, 80)}`,
      ` make${lot} - ${capacity} setup${lot} <= 0`,
    ]),
  );
  return lpText(
    `Minimize\n ${lots
      .flat()
      .map((lot) => `${whole(200, 500)} setup${lot} + ${whole(1, 3)} stock${lot}`)
      .join(" + ")}`,
    [
      ...rows,
      ...times(periodCount, (t) => ` ${lots.map((periods) => `make${periods[t]}`).join(" + ")} <= ${capacity}`),
    ],
    lots.flat().map((lot) => `setup${lot}`),
  );
}

const json = (problem) => JSON.stringify(problem);
const REGION_RULES = times(5, (index) => ({ where: { region: `region ${index + 1}` }, min: 4, max: 8 }));

/** A small problem of sites alike in size, on which cuts matter. */
const alike = (seed, sites, features = {}) =>
  json(
    shape(seed, {
      sites,
      scenarios: 100,
      resources: "none",
      softness: "hard",
      rules: "none",
      victims: false,
      aim: 0.1,
      ...features,
    }).problem,
  );

const FILES = {
  "equal-limited.json": () => alike(551, 120),
  "equal-tiers.json": () => alike(1184, 120),
  "equal-units.json": () => alike(589, 120),
  "stations.csv": () => syntheticStations(),
  "resources.csv": () =>
    ["id,viability", ...syntheticResources(80).map(({ id, viability }) => `${id},${viability}`), ""].join("\n"),
  "network.json": () => json(network(60, 1)),
  "network-units.json": () => json(network(60, 4)),
  "network-rules.json": () => json({ ...network(60, 1), rules: REGION_RULES }),
  "network-expected.json": () => json({ ...network(60, 1), penalty: 20, shortfall: "expected" }),
  "depots.lp": () => depots(20, 50),
  "packing.lp": () => packing(150, 60, true),
  "knapsacks.lp": () => knapsacks(80, 10),
  "small-knapsack.lp": () => knapsacks(20, 1),
  "small-transport.lp": () => transport(4, 6),
  "transport.lp": () => transport(40, 120),
  "covering.lp": () => covering(400, 200),
  "lot-sizing.lp": () => lotSizing(4, 12),
  "large-relaxation.lp": () => packing(1200, 800, false),
};

/** The text of the input with this name, or undefined if there is none. A fleet's name holds its size. */
export function inputText(name) {
  const fleet = /^fleet-(\d+)\.csv$/.exec(name);
  return fleet ? syntheticFleet({ vessels: Number(fleet[1]) }) : FILES[name]?.();
}
