/** Seeded problems small enough to enumerate, in every variant and with the cases that trouble solvers. */
import seedrandom from "seedrandom";
import { allAllocations, score } from "./oracle.js";

export const VARIANTS = [
  "integer",
  "forced",
  "budget",
  "spendAll",
  "maxCleared",
  "resources",
  "victims",
  "worstPenalty",
  "expectedPenalty",
  "reliability",
  "shares",
  "distributions",
  "given",
  "paired",
  "rules",
  "ranges",
];

export const HAZARDS = ["ties", "repeats", "zeros", "noSpread", "wide", "exact", "oneSite", "oneScenario"];

function dice(seed) {
  const random = seedrandom.alea(`problem/${seed}`);
  const whole = (least, most) => least + Math.floor(random() * (most - least + 1));
  return {
    whole,
    real: (least, most) => Math.round((least + random() * (most - least)) * 1000) / 1000,
    chance: (probability) => random() < probability,
    pick: (items) => items[whole(0, items.length - 1)],
  };
}

/** A random mix of variants and hazards. */
export function randomFeatures(seed) {
  const { chance } = dice(`features/${seed}`);
  const variants = VARIANTS.filter((name) => (name === "ranges" ? seed % 5 === 4 : chance(0.22)));
  return [...variants, ...HAZARDS.filter((name) => chance(/^one/.test(name) ? 0.04 : 0.15))];
}

/** Most are feasible. `size` gives a number of `sites` or `scenarios`, for problems too large to enumerate. */
export function randomProblem(seed, features = randomFeatures(seed), size = {}) {
  const roll = dice(seed);
  const has = (feature) => features.includes(feature);
  const problem = { sites: makeSites(roll, has, size.sites), seed: roll.whole(1, 1000) };
  if (has("resources")) {
    problem.resources = Array.from({ length: roll.whole(1, 4) }, (_, k) => ({
      id: `r${k}`,
      viability: has("ties") ? roll.pick([0.5, 1]) : roll.real(0.3, 1),
    }));
  }
  if (has("victims")) addVictims(problem, roll);
  addScenarios(problem, roll, has, size.scenarios);
  if (has("ranges")) addRanges(problem, dice(`ranges/${seed}`));
  const model = modelAllocation(problem, roll, has);
  addLimits(problem, roll, has, model);
  if (has("rules")) addRules(problem, roll, model);
  return problem;
}

function makeSites({ whole, real, chance, pick }, has, size) {
  const several = has("integer") || has("resources");
  const count = size ?? (has("oneSite") ? 1 : several ? whole(2, 4) : whole(3, 8));
  const sites = [];
  for (let i = 0; i < count; i++) {
    const rate = () => (has("ties") ? pick([0.25, 0.5, 0.75]) : real(0.05, 0.95));
    const amount = (most) => (has("ties") ? whole(1, 3) : real(1, most));
    let site = { population: amount(50), cost: amount(10), proportion: rate(), tpr: rate(), tnr: rate() };
    if (has("wide")) site.population = Math.round(10 ** real(0, 9));
    if (has("wide") && chance(0.3)) site.cost = Math.round(10 ** real(0, 7));
    if (has("zeros")) {
      for (const field of ["population", "cost"]) if (chance(0.2)) site[field] = 0;
      for (const field of ["proportion", "tpr", "tnr"]) if (chance(0.3)) site[field] = pick([0, 1]);
    }
    if (has("repeats") && i > 0 && chance(0.6)) site = { ...pick(sites) };
    site.id = `s${i}`;
    if (several) site.max = whole(1, 4);
    if (has("forced") && chance(0.35)) {
      site.min = whole(0, has("resources") ? 1 : (site.max ?? 1));
      site.max = chance(0.6) ? site.min : Math.max(site.min, site.max ?? 1);
    }
    if (site.min > site.max) site.max = site.min;
    if (has("distributions") && chance(0.6)) site.distribution = pick(["triangular", "uniform", "normal"]);
    if (has("distributions") && chance(0.4)) site.spread = real(0, 0.5);
    sites.push(site);
  }
  return sites;
}

function addVictims(problem, { real, chance, pick }) {
  problem.victimShare = chance(0.1) ? pick([0, 1]) : real(0.1, 0.9);
  for (const site of problem.sites) {
    if (chance(0.7)) site.traffickerTpr = real(0, 1);
    if (chance(0.2)) site.victimShare = real(0, 1);
  }
}

function addScenarios(problem, { whole, real, chance, pick }, has, size) {
  const { sites } = problem;
  const count = (most) => (has("oneScenario") ? 1 : whole(2, most));
  const table = (covered, length) => {
    const weights = Array.from({ length }, (_, k) => (k > 0 && has("zeros") && chance(0.2) ? 0 : whole(1, 5)));
    const total = weights.reduce((a, b) => a + b);
    const proportion = (site) => {
      if (has("noSpread")) return site.proportion;
      return has("ties") ? pick([0.25, 0.5, 0.75]) : Math.min(1, Math.max(0, site.proportion + real(-0.3, 0.3)));
    };
    return weights.map((weight) => ({
      probability: weight / total,
      proportions: Object.fromEntries(covered.map((site) => [site.id, proportion(site)])),
    }));
  };
  if (has("paired")) {
    const nodes = sites.slice(0, Math.ceil(sites.length / 2));
    const edges = sites.slice(nodes.length);
    for (const edge of edges) Object.assign(edge, { from: nodes[0].id, to: nodes.at(-1).id });
    problem.scenarios = { nodes: table(nodes, count(3)), edges: table(edges, count(3)) };
  } else if (has("given")) problem.scenarios = table(sites, size ?? count(8));
  else {
    problem.scenarios = size ?? count(chance(0.2) ? 30 : 10);
    problem.spread = has("noSpread") ? 0 : pick([0.05, 0.1, 0.3]);
    if (has("distributions")) problem.distribution = pick(["triangular", "uniform", "normal"]);
  }
}

/** Relative spreads, for the problem and for sites, and sites with their own low and high ends. */
function addRanges(problem, { real, chance, pick }) {
  if (typeof problem.scenarios !== "number") return;
  if (chance(0.6)) {
    delete problem.spread;
    problem.relativeSpread = pick([0, 0.3, 1]);
  }
  for (const site of problem.sites.filter(({ spread, distribution }) => spread === undefined && !distribution)) {
    if (chance(0.3)) site.proportion /= 100;
    if (chance(0.5)) {
      site.proportionLow = site.proportion * pick([0, 1, real(0, 1)]);
      site.proportionHigh = Math.min(1, site.proportion * pick([1, real(1, 3)]));
    } else if (chance(0.6)) site.relativeSpread = real(0, 1);
  }
}

/** An allocation that the limits are set around, so that they bind and can usually be met. */
function modelAllocation(problem, { whole, pick }, has) {
  const { sites, resources } = problem;
  if (!resources) return sites.map(({ id, min = 0, max = 1 }) => ({ id, units: whole(min, max) }));
  const units = (allocation) => allocation.reduce((total, entry) => total + entry.units, 0);
  const few = sites.length > 4 ? { ...problem, sites: sites.slice(0, 4) } : problem;
  const allowed = allAllocations(few).filter(
    (allocation) => !has("spendAll") || units(allocation) === resources.length,
  );
  return pick(allowed) ?? [];
}

function addLimits(problem, { real, chance, pick }, has, model) {
  const { outcomes, cost } = score(problem, model);
  const soft = has("worstPenalty") || has("expectedPenalty");
  const threshold = (name) => {
    const ceiling = name === "maxCleared";
    const of = has("shares") && chance(0.8) ? pick(["cases", "population"]) : undefined;
    const levels = outcomes.map(({ got, cases }) =>
      of ? got[name] / cases[of === "cases" ? name : of] || 0 : got[name],
    );
    const worst = ceiling ? Math.max(...levels) : Math.min(...levels);
    const attained = has("reliability") && chance(0.5) ? pick(levels) : worst;
    const factor = ceiling ? real(soft ? 0.5 : 0.9, 1.3) : real(0.6, soft ? 1.6 : 1.1);
    const level = has("exact") ? attained : attained * factor;
    return of ? { share: Math.min(1, level), of } : level;
  };
  const names = ["minDetected"];
  if (has("maxCleared") || chance(0.2)) names.push("maxCleared");
  if (has("victims")) names.push(...["minVictims", "minTraffickers"].filter(() => chance(0.5)));
  for (const name of names) problem[name] = threshold(name);
  if (has("spendAll")) problem.spendAll = true;
  if (has("budget") || (has("spendAll") && (!has("resources") || chance(0.5)))) {
    problem.budget = has("exact") || (has("spendAll") && chance(0.9)) ? cost : cost * real(0.8, 1.4);
  }
  if (soft) {
    const price = () => (has("zeros") && chance(0.2) ? 0 : pick([real(0.2, 3), real(1, 20), 1, 100]));
    const softened = names.filter(() => chance(0.6));
    problem.penalty = chance(0.5) ? price() : Object.fromEntries(softened.map((name) => [name, price()]));
    problem.shortfall = has("expectedPenalty") ? "expected" : "worst";
  }
  if (has("reliability")) problem.reliability = pick([0.5, 0.6, 0.75, 0.8, 0.9, real(0.3, 1)]);
}

function addRules(problem, { whole, real, chance, pick }, model) {
  const { sites } = problem;
  for (const site of sites) site.tags = { region: pick(["north", "south"]) };
  const unitsAt = (id) => model.find((entry) => entry.id === id)?.units ?? 0;
  const limits = (weights) => {
    const total = Object.entries(weights).reduce((sum, [id, weight]) => sum + weight * unitsAt(id), 0);
    const [min, max] = [total - whole(0, 1), total + whole(0, 1)];
    return pick([{ min }, { max }, { min, max }, { min: total + 1 }, { max }, { min }]);
  };
  const ones = (some) => Object.fromEntries(some.map(({ id }) => [id, 1]));
  problem.rules = Array.from({ length: whole(1, 3) }, () => {
    const first = pick(sites);
    const some = sites.filter((site) => site === first || chance(0.5));
    const kind = whole(sites.length > 1 ? 0 : 1, 3);
    if (kind === 0) return { site: first.id, requires: pick(sites.filter((site) => site !== first)).id };
    if (kind === 1) return { sites: some.map(({ id }) => id), ...limits(ones(some)) };
    if (kind === 2) {
      return {
        where: { ...first.tags },
        ...limits(ones(sites.filter(({ tags }) => tags.region === first.tags.region))),
      };
    }
    const weights = Object.fromEntries(some.map(({ id }) => [id, chance(0.5) ? whole(-2, 3) : real(-2, 3)]));
    return { weights, ...limits(weights) };
  });
}

/** Freezes a value and all within it, so that any write to it throws. */
export function frozen(value) {
  if (typeof value === "object" && value !== null) Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}
