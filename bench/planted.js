/**
 * Seeded DTRAP problems that are known to be feasible, and only just. A thrifty plan is chosen first, and then the floors,
 * the ceiling and the budget are all set within a few percent of what it reaches. All are synthetic.
 */
import seedrandom from "seedrandom";
import { shape, sum } from "./shapes.js";

/** Returns { problem, plan, label }. `evaluate` is the library's, and `features` are as for `shape`. */
export function planted(seed, evaluate, features = {}) {
  const random = seedrandom.alea(`planted/${seed}`);
  const pick = (...options) => options[Math.floor(random() * options.length)];
  const { problem, label } = shape(seed, {
    sites: Math.round(50 * 400 ** random()),
    floor: "count",
    budget: "none",
    ceiling: "none",
    softness: pick("hard", "hard", "chance"),
    victims: random() < 0.4,
    scenarios: pick(100, 1000, 1000),
    ...features,
  });
  const plan = thriftyPlan(problem, random, pick);
  problem.rules = rulesKeptBy(plan, problem.rules ?? []);

  const reached = evaluate(problem, plan);
  const slack = pick(0.01, 0.03, 0.1);
  const [low, high] = problem.reliability ? ["p05", "p95"] : ["min", "max"];
  problem.minDetected = reached.detected[low] * (1 - slack);
  if (problem.minTraffickers) problem.minTraffickers = reached.traffickers[low] * (1 - slack);
  if (random() < 0.7) problem.budget = reached.cost * (1 + slack);
  if (random() < 0.6) problem.maxCleared = reached.cleared[high] * (1 + slack);
  if (problem.reliability)
    problem.reliability = Math.min(problem.reliability, 1 - evaluate(problem, plan).missProbability);
  const limits = ["budget", "maxCleared"].filter((name) => name in problem);
  return { problem, plan, label: [label, ...limits, `slack ${slack}`].join(", ") };
}

/** The sites that use least, for each case, of a random mixture of money, cleared people and units. */
function thriftyPlan({ sites, resources, minTraffickers }, random, pick) {
  const cleared = ({ population, proportion, tnr }) => population * (1 - proportion) * tnr;
  const uses = [({ cost }) => cost, cleared, () => 1].map((use) => {
    const weight = random() ** 2 / sum(sites.map(use));
    return (site) => weight * use(site);
  });
  const lean = minTraffickers ? random() : 0;
  const cases = ({ population, proportion, tpr, victimShare = 0 }) =>
    population * proportion * tpr * (1 - lean * victimShare);
  const rating = new Map(sites.map((site) => [site, sum(uses.map((use) => use(site))) / cases(site)]));
  const wanted = Math.max(4, Math.round(sites.length * pick(0.005, 0.02, 0.1)));
  const count = Math.min(resources?.length ?? Infinity, wanted);
  const plan = [];
  let placed = 0;
  for (const { id, max } of sites.toSorted((a, b) => rating.get(a) - rating.get(b))) {
    if (placed === count) break;
    const units = Math.min(count - placed, max, 1 + Math.floor(3 * random()));
    const own = resources?.slice(placed, placed + units).map((resource) => resource.id);
    plan.push({ id, units, ...(own && { resources: own }) });
    placed += units;
  }
  return plan;
}

/** The rules, each eased just as far as the plan needs. */
function rulesKeptBy(plan, rules) {
  const units = new Map(plan.map(({ id, units }) => [id, units]));
  return rules.flatMap((rule) => {
    if (rule.requires) return units.has(rule.site) && !units.has(rule.requires) ? [] : [rule];
    const total = sum(rule.sites.map((id) => units.get(id) ?? 0));
    const { min, max } = rule;
    return { ...rule, min: min && Math.min(min, total), max: max && Math.max(max, total) };
  });
}
