/** DTRAP by enumeration, written as plainly as possible from docs/models.md. It shares no code with src/. */
import seedrandom from "seedrandom";

export const THRESHOLDS = ["minDetected", "maxCleared", "minVictims", "minTraffickers"];

const sum = (items, term) => items.reduce((total, item, index) => total + term(item, index), 0);

/** Newton's method on Φ(x) = ½ + φ(x) (x + x³/3 + x⁵/15 + …). */
export function inverseNormal(u) {
  let x = 0;
  for (let step = 0; step < 40; step++) {
    let series = 0;
    for (let term = x, k = 3; series + term !== series; term *= (x * x) / k, k += 2) series += term;
    const move = (0.5 - u) * Math.sqrt(2 * Math.PI) * Math.exp((x * x) / 2) + series;
    x -= move;
    if (Math.abs(move) < 1e-10) break;
  }
  return x;
}

const OFFSETS = {
  triangular: (u) => (u < 0.5 ? Math.sqrt(2 * u) - 1 : 1 - Math.sqrt(2 * (1 - u))),
  uniform: (u) => 2 * u - 1,
  normal: inverseNormal,
};

function proportionAt(u, site, problem) {
  const { proportionLow: a, proportion: m, proportionHigh: c } = site;
  if (a !== undefined)
    return u * (c - a) < m - a ? a + Math.sqrt(u * (c - a) * (m - a)) : c - Math.sqrt((1 - u) * (c - a) * (c - m));
  const { spread = 0.1, relativeSpread } = (site.spread ?? site.relativeSpread) === undefined ? problem : site;
  const width = relativeSpread === undefined ? spread : relativeSpread * Math.min(m, 1 - m);
  return Math.min(1, Math.max(0, m + width * OFFSETS[site.distribution ?? problem.distribution ?? "triangular"](u)));
}

/** The scenarios that can happen, each as `{ number, probability, s }` with s by site. */
export function scenariosOf(problem) {
  const { sites, scenarios = 1000, seed = 1 } = problem;
  if (typeof scenarios === "number") {
    const streams = sites.map((site) => seedrandom.alea(`${seed}/${site.id}`));
    return Array.from({ length: scenarios }, (_, index) => ({
      number: index + 1,
      probability: 1 / scenarios,
      s: sites.map((site, i) => proportionAt(streams[i](), site, problem)),
    }));
  }
  const list = Array.isArray(scenarios)
    ? scenarios
    : scenarios.nodes.flatMap((node) =>
        scenarios.edges.map((edge) => ({
          probability: node.probability * edge.probability,
          proportions: { ...node.proportions, ...edge.proportions },
        })),
      );
  return list
    .map(({ probability, proportions }, k) => ({
      number: k + 1,
      probability,
      s: sites.map(({ id }) => proportions[id]),
    }))
    .filter(({ probability }) => probability > 0);
}

/** One scenario's totals when site i has levels[i] units' worth of monitoring, and the cases there are in all. */
function outcome(problem, levels, s) {
  const got = { falsePositives: 0, falseNegatives: 0, minDetected: 0, maxCleared: 0, minVictims: 0, minTraffickers: 0 };
  const cases = { population: 0, minDetected: 0, maxCleared: 0, minVictims: 0, minTraffickers: 0 };
  problem.sites.forEach((site, i) => {
    const { population, tpr, tnr, traffickerTpr = tpr, victimShare = problem.victimShare ?? 1 } = site;
    const victims = population * s[i] * victimShare;
    const traffickers = population * s[i] * (1 - victimShare);
    const others = population * (1 - s[i]);
    got.falsePositives += levels[i] * others * (1 - tnr);
    got.falseNegatives += levels[i] * (victims * (1 - tpr) + traffickers * (1 - traffickerTpr));
    got.minVictims += levels[i] * victims * tpr;
    got.minTraffickers += levels[i] * traffickers * traffickerTpr;
    got.maxCleared += levels[i] * others * tnr;
    cases.population += population;
    cases.minVictims += victims;
    cases.minTraffickers += traffickers;
    cases.maxCleared += others;
  });
  got.minDetected = got.minVictims + got.minTraffickers;
  cases.minDetected = cases.minVictims + cases.minTraffickers;
  return { got, cases };
}

function limitOf(threshold, name, cases) {
  if (typeof threshold === "number") return threshold;
  return threshold.share * cases[threshold.of === "population" ? "population" : name];
}

export function penaltyOf({ penalty }, name) {
  if (typeof penalty !== "number") return penalty?.[name];
  return name === "minDetected" || name === "maxCleared" ? penalty : undefined;
}

function keepsRule(rule, sites, units, exceeds) {
  const unitsAt = (id) => units[sites.findIndex((site) => site.id === id)];
  if (rule.requires) return unitsAt(rule.site) === 0 || unitsAt(rule.requires) > 0;
  const tagged = (site) => Object.entries(rule.where).every(([tag, label]) => site.tags?.[tag] === label);
  let total;
  if (rule.sites) total = sum(rule.sites, unitsAt);
  else if (rule.weights) total = sum(Object.entries(rule.weights), ([id, weight]) => weight * unitsAt(id));
  else total = sum(sites, (site, i) => (tagged(site) ? units[i] : 0));
  return !exceeds(total, rule.max ?? Infinity) && !exceeds(-total, -(rule.min ?? -Infinity));
}

/** An allocation's objective and totals, and whether it is feasible with `leeway` times the stated tolerance. */
export function score(problem, allocation, { scenarios = scenariosOf(problem), leeway = 1 } = {}) {
  const { sites, resources, budget = Infinity, spendAll, rules = [], reliability = 1 } = problem;
  const exceeds = (value, limit) => value - limit > leeway * Math.max(1e-6, 1e-9 * Math.abs(limit));
  const entries = sites.map((site) => allocation.find(({ id }) => id === site.id) ?? { units: 0 });
  const units = entries.map((entry) => entry.units);
  const viability = (id) => resources.find((resource) => resource.id === id).viability;
  const levels = resources ? entries.map((entry) => sum(entry.resources ?? [], viability)) : units;
  const placed = allocation.flatMap((entry) => entry.resources ?? []);
  const cost = sum(sites, (site, i) => site.cost * units[i]);
  const outcomes = scenarios.map(({ s }) => outcome(problem, levels, s));
  const expected = (term) => sum(scenarios, ({ probability }, w) => probability * term(w));

  let penalty = 0;
  const missed = scenarios.map(() => false);
  for (const name of THRESHOLDS.filter((name) => problem[name] !== undefined)) {
    const sign = name === "maxCleared" ? 1 : -1;
    const price = penaltyOf(problem, name);
    const shortfalls = outcomes.map(({ got, cases }, w) => {
      const limit = limitOf(problem[name], name, cases);
      if (price === undefined && exceeds(sign * got[name], sign * limit)) missed[w] = true;
      return Math.max(0, sign * (got[name] - limit));
    });
    penalty +=
      (price ?? 0) * (problem.shortfall === "expected" ? expected((w) => shortfalls[w]) : Math.max(...shortfalls));
  }
  const missProbability = expected((w) => (missed[w] ? 1 : 0));
  const feasible =
    missProbability <= 1 - reliability + 1e-11 &&
    sites.every(({ min = 0, max = 1 }, i) => Number.isInteger(units[i]) && units[i] >= min && units[i] <= max) &&
    !exceeds(cost, budget) &&
    !(spendAll && budget < Infinity && exceeds(-cost, -budget)) &&
    (!resources || entries.every((entry) => (entry.resources ?? []).length === entry.units)) &&
    new Set(placed).size === placed.length &&
    !(spendAll && resources && placed.length < resources.length) &&
    rules.every((rule) => keepsRule(rule, sites, units, exceeds));
  const falsePositives = expected((w) => outcomes[w].got.falsePositives);
  const falseNegatives = expected((w) => outcomes[w].got.falseNegatives);
  const objective = falsePositives + falseNegatives + penalty;
  return { objective, feasible, falsePositives, falseNegatives, penalty, cost, missed, missProbability, outcomes };
}

/** Every way to choose one item from each list. */
function choices(lists) {
  return lists.reduce((heads, list) => heads.flatMap((head) => list.map((item) => [...head, item])), [[]]);
}

/** Every allocation within the sites' own limits. */
export function allAllocations({ sites, resources }) {
  const counts = sites.map(({ min = 0, max = 1 }) => Array.from({ length: max - min + 1 }, (_, k) => min + k));
  const monitored = (entries) => entries.filter(({ units }) => units > 0);
  if (!resources) return choices(counts).map((units) => monitored(sites.map(({ id }, i) => ({ id, units: units[i] }))));
  const homes = [undefined, ...sites.map(({ id }) => id)];
  return choices(resources.map(() => homes))
    .map((home) =>
      sites.map(({ id }) => {
        const there = resources.filter((_, k) => home[k] === id).map((resource) => resource.id);
        return { id, units: there.length, resources: there };
      }),
    )
    .filter((entries) => entries.every(({ units }, i) => counts[i].includes(units)))
    .map(monitored);
}

/**
 * The feasible allocations as `{ allocation, objective, … }`, best first. It allows a hundredth of the tolerance:
 * a solver must find each of these, and may accept or refuse those that need more.
 */
export function enumerate(problem, leeway = 0.01) {
  const scenarios = scenariosOf(problem);
  return allAllocations(problem)
    .map((allocation) => ({ allocation, ...score(problem, allocation, { scenarios, leeway }) }))
    .filter(({ feasible }) => feasible)
    .sort((a, b) => a.objective - b.objective);
}

/** The largest K at which some allocation is feasible, found by trying what each detects in each scenario. */
export function mostDetected(problem, leeway) {
  const scenarios = scenariosOf(problem);
  const penalty = typeof problem.penalty === "number" ? { maxCleared: problem.penalty } : problem.penalty;
  let most;
  for (const { allocation, outcomes } of enumerate({ ...problem, minDetected: 0 }, leeway)) {
    const levels = outcomes.map(({ got }) => got.minDetected).filter((level) => !(level <= most));
    const works = (minDetected) =>
      score({ ...problem, minDetected, penalty }, allocation, { scenarios, leeway }).feasible;
    most = levels.sort((a, b) => b - a).find(works) ?? most;
  }
  return most;
}

/** How far two computations of this problem's objective may differ by rounding. */
export function objectiveTolerance(problem, objective) {
  const people = sum(problem.sites, ({ population, max = 1 }) => population * Math.max(1, max));
  const prices = sum(THRESHOLDS, (name) => penaltyOf(problem, name) ?? 0);
  return 1e-6 + 1e-8 * Math.abs(objective) + 1e-14 * people * (1 + prices);
}

/**
 * What is wrong with a result, as a list of sentences. `best` is the optimum's value, or undefined if there is none.
 * With `limited`, the solve may have stopped early.
 */
export function faultsOf(problem, result, { best, gap = 1e-4, limited = false }) {
  const { status, objective, bound, allocation } = result;
  const faults = [];
  const tolerance = objectiveTolerance(problem, best ?? objective ?? 0);
  if (!limited && status !== "optimal" && status !== "infeasible") faults.push(`${status}: ${result.reason}`);
  if (status === "infeasible" && best !== undefined) faults.push(`infeasible, but ${best} is possible`);
  if (bound !== null && bound > best + tolerance) faults.push(`the bound ${bound} cuts off the optimum ${best}`);
  if (status !== "optimal" && status !== "feasible") return faults;
  const truth = score(problem, allocation, { leeway: 1.01 });
  if (!truth.feasible) faults.push("the allocation is not feasible");
  if (!(Math.abs(truth.objective - objective) <= tolerance)) faults.push(`${objective} is really ${truth.objective}`);
  if (status === "optimal") {
    const allowed = gap * Math.abs(objective) + tolerance;
    if (objective - best > allowed) faults.push(`${objective} is called optimal, but ${best} is possible`);
    if (bound === null || objective - bound > allowed)
      faults.push(`${objective} is called optimal with bound ${bound}`);
  }
  return faults;
}
