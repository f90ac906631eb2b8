/** Seeded DTRAP problems of many shapes, all synthetic: the ordinary changes that a user makes to a textbook fleet. */
import seedrandom from "seedrandom";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The features of a textbook fleet, but for its size. */
export const PLAIN = {
  people: "crews",
  risk: "scores",
  detector: "own",
  costs: "whole",
  units: 1,
  floor: "count",
  budget: "none",
  ceiling: "none",
  rules: "none",
  resources: "none",
  softness: "hard",
  victims: false,
};

/**
 * A problem from a list of features. Unless `features` fixes one, the seed chooses it.
 * Returns { problem, label }, where the label names what was chosen.
 */
export function shape(seed, features = {}) {
  const random = seedrandom.alea(`shape/${seed}`);
  const pick = (...options) => options[Math.floor(random() * options.length)];
  const between = (low, high) => low + (high - low) * random();
  const spreadOver = (low, high) => low * (high / low) ** random();
  const chosen = {
    sites: Math.round(
      pick(spreadOver(20, 300), spreadOver(300, 10_000), spreadOver(300, 10_000), spreadOver(1e4, 1e5)),
    ),
    people: pick("crews", "crews", "whole crews", "equal", "regions"),
    risk: pick("scores", "scores", "rounded", "tiers", "rare"),
    detector: pick("own", "own", "one"),
    costs: pick("unit", "whole", "real", "millions"),
    units: pick(1, 1, 1, 3, 50),
    aim: pick(0.002, 0.01, 0.05, 0.2),
    floor: pick("count", "count", "share"),
    budget: pick("none", "none", "loose", "tight", "spent"),
    ceiling: pick("none", "none", "none", "loose", "tight"),
    rules: pick("none", "none", "none", "at most", "at least", "regions", "requires"),
    resources: pick("none", "none", "none", "none", "grades", "distinct"),
    softness: pick("hard", "hard", "hard", "chance", "chance", "penalty", "expected"),
    victims: pick(false, false, false, false, true),
    scenarios: pick(100, 1000, 1000, 1000, 3000),
    ...features,
  };
  const people = {
    crews: () => spreadOver(2, 40) * (random() < 0.05 ? 3 : 1),
    "whole crews": () => Math.round(spreadOver(5, 45)),
    equal: () => 20,
    regions: () => Math.round(spreadOver(1e3, 1e8)),
  }[chosen.people];
  const score = () => 0.12 + 0.7 * random() ** 2;
  const risk = {
    scores: score,
    rounded: () => Number(score().toFixed(2)),
    tiers: () => pick(0.1, 0.1, 0.3, 0.3, 0.6),
    rare: () => Number(spreadOver(0.001, 0.03).toFixed(4)),
  }[chosen.risk];
  const cost = {
    unit: () => 1,
    whole: () => Math.ceil(between(0, 9)),
    real: () => between(1, 12),
    millions: () => 1000 * Math.round(spreadOver(100, 20_000)),
  }[chosen.costs];
  const rate = (fixed) => (chosen.detector === "one" ? fixed : between(0.4, 0.95));
  const sites = times(chosen.sites, (index) => ({
    id: `site-${index + 1}`,
    population: people(),
    proportion: risk(),
    tpr: rate(0.8),
    tnr: rate(0.9),
    cost: cost(),
    max: chosen.units,
  }));
  const problem = { synthetic: true, sites, scenarios: chosen.scenarios };
  if (chosen.risk === "rare") problem.relativeSpread = 0.3;
  setLimits(problem, chosen, random);
  const told = Object.entries(chosen).filter(([, value]) => !["none", "hard", false].includes(value));
  return { problem, label: told.map(([name, value]) => (value === true ? name : `${name} ${value}`)).join(", ") };
}

/** Limits and rules, sized from a plain plan so that they bind, and the problem is nearly always feasible. */
function setLimits(problem, chosen, random) {
  const { sites } = problem;
  const detected = ({ population, proportion, tpr }) => population * proportion * tpr;
  const errors = ({ population, proportion, tpr, tnr }) =>
    population * ((1 - proportion) * (1 - tnr) + proportion * (1 - tpr));
  const cases = sum(sites.map(({ population, proportion }) => population * proportion));
  const share = Math.min(0.3, Math.max(chosen.aim, 5 / sites.length));
  problem.minDetected = chosen.floor === "share" ? { share } : Number((share * cases).toPrecision(3));

  // The plan takes sites by errors for each case, with a fifth to spare.
  const plan = [];
  let short = 1.2 * share * cases;
  for (const site of sites.toSorted((a, b) => errors(a) / detected(a) - errors(b) / detected(b))) {
    const units = Math.min(chosen.units, Math.ceil(short / detected(site)));
    if (units <= 0) break;
    plan.push({ site, units });
    short -= units * detected(site);
  }
  const total = (each) => sum(plan.map(({ site, units }) => units * each(site)));
  const units = total(() => 1);
  const spent = total(({ cost }) => cost);
  const canSpend = chosen.costs !== "real" && chosen.costs !== "millions" && chosen.resources === "none";
  if (chosen.budget !== "none") problem.budget = Math.round(spent * { loose: 3, tight: 0.75, spent: 1 }[chosen.budget]);
  if (chosen.budget === "spent" && canSpend) problem.spendAll = true;
  const cleared = total(({ population, proportion, tnr }) => population * (1 - proportion) * tnr);
  if (chosen.ceiling !== "none") problem.maxCleared = cleared * (chosen.ceiling === "tight" ? 0.95 : 3);

  const groups = (count) => {
    const members = times(Math.max(2, Math.round(count)), () => []);
    for (const { id } of sites) members[Math.floor(random() * members.length)].push(id);
    return members.filter((ids) => ids.length > 0);
  };
  problem.rules = {
    none: () => undefined,
    "at most": () =>
      groups(Math.min(sites.length / 2, 3 * plan.length + sites.length / 20)).map((ids) => ({
        sites: ids,
        max: chosen.units,
      })),
    "at least": () => groups(plan.length / 2).map((ids) => ({ sites: ids, min: 1 })),
    regions: () => groups(8).map((ids) => ({ sites: ids, min: Math.floor(units / 12), max: Math.ceil(units / 4) })),
    requires: () => times(sites.length >> 2, (k) => ({ site: sites[2 * k].id, requires: sites[2 * k + 1].id })),
  }[chosen.rules]();

  const staff = Math.min(5000, Math.ceil(1.5 * units));
  const distinct = Math.max(1, Math.min(100, Math.floor(1e6 / sites.length)));
  const viability = (k) =>
    chosen.resources === "grades" ? 1 - 0.2 * (k % 3) : 1 - (0.5 * (k % distinct)) / Math.min(staff, distinct);
  if (chosen.resources !== "none")
    problem.resources = times(staff, (k) => ({ id: `R${k + 1}`, viability: viability(k) }));

  if (chosen.softness === "chance")
    problem.reliability = chosen.reliability ?? [0.9, 0.95, 0.99][Math.floor(3 * random())];
  if (chosen.softness === "penalty" || chosen.softness === "expected")
    problem.penalty = (3 * total(errors)) / total(detected);
  if (chosen.softness === "expected") problem.shortfall = "expected";
  if (!chosen.victims) return;
  for (const site of sites) site.victimShare = 0.5 + 0.45 * random();
  problem.minTraffickers = Number((0.3 * share * cases).toPrecision(3));
}
