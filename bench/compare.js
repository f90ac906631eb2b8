/** Finds what got worse between two runs, by more than their noise, and whether two solvers agree. */

/** A time must grow by this share, and by `NOISE_MULTIPLE` times the spread of the two runs' samples. */
const LEAST_SLOWDOWN = 0.1;
const NOISE_MULTIPLE = 2;
/** The spread assumed of a time that was measured once. */
const SINGLE_SAMPLE_NOISE = 0.05;
/** Whole processes vary by a few milliseconds whatever they do. */
const LEAST_PROCESS_SECONDS = 0.005;
/** One thread repeats its counts exactly. Several threads do not. */
const WORK_GROWTH = { oneThread: 0.05, severalThreads: 0.5, least: 10 };
const MEMORY_GROWTH = { share: 0.2, leastMegabytes: 10 };
/** Under a time limit the gap stands in for the time. */
const GAP_GROWTH = 0.25;
/** Two proved objectives may each lie a default gap from the optimum. */
const OBJECTIVE_TOLERANCE = 2e-4;
/** A linear program has no gap, only the solvers' tolerances. */
const LP_TOLERANCE = 1e-6;

function sameObjective(a, b, tolerance = OBJECTIVE_TOLERANCE) {
  return Math.abs(a - b) <= tolerance * Math.max(1, Math.abs(a), Math.abs(b));
}

/** What is so, if a solver that ended with this status is right. */
const TRUTHS = {
  optimal: ["optimal"],
  feasible: ["optimal", "unbounded"],
  infeasible: ["infeasible"],
  unbounded: ["unbounded"],
  "infeasible or unbounded": ["infeasible", "unbounded"],
};

/** Whether two solvers' outcomes can both be true. An answer that is not proved may be worse than a proved one, not better. */
export function agree(a, b) {
  if (!(a.status in TRUTHS && b.status in TRUTHS)) return true;
  if (!TRUTHS[a.status].some((truth) => TRUTHS[b.status].includes(truth))) return false;
  if (a.objective === null || b.objective === null) return true;
  const worse = a.objective > b.objective !== a.maximize ? a : b;
  return sameObjective(a.objective, b.objective, a.linear ? LP_TOLERANCE : undefined) || worse.status !== "optimal";
}

/** `worse` lists { name, measure, before, after }. `unmatched` names the entries that only one run has. */
export function compare(before, after) {
  const earlier = new Map(before.entries.map((entry) => [entry.name, entry]));
  const later = new Map(after.entries.map((entry) => [entry.name, entry]));
  const names = [...new Set([...earlier.keys(), ...later.keys()])];
  const matched = (name) => earlier.has(name) && later.has(name);
  const worse = names.filter(matched).flatMap((name) => {
    const [old, now] = [earlier.get(name), later.get(name)];
    return worseMeasures(old, now).map((measure) => ({ name, measure, before: old[measure], after: now[measure] }));
  });
  return { worse, compared: names.filter(matched).length, unmatched: names.filter((name) => !matched(name)) };
}

function worseMeasures(old, now) {
  const grew = (measure, share, least = 0) => now[measure] - old[measure] > Math.max(share * old[measure], least);
  if (now.stopped && !old.stopped) return ["status"];
  if (now.stopped) {
    if (old.gap !== null && now.gap === null) return ["status"];
    return old.gap !== null && grew("gap", GAP_GROWTH) ? ["gap"] : [];
  }
  if (old.stopped) return [];
  if (old.status !== now.status) return ["status"];
  const noise = (old.noise ?? SINGLE_SAMPLE_NOISE) + (now.noise ?? SINGLE_SAMPLE_NOISE);
  const workGrowth = now.threads > 1 ? WORK_GROWTH.severalThreads : WORK_GROWTH.oneThread;
  const isProcess = now.status !== undefined;
  const found = {
    objective: now.status === "optimal" && !sameObjective(old.objective, now.objective),
    seconds: grew("seconds", Math.max(LEAST_SLOWDOWN, NOISE_MULTIPLE * noise), isProcess ? LEAST_PROCESS_SECONDS : 0),
    nodes: grew("nodes", workGrowth, WORK_GROWTH.least),
    pivots: grew("pivots", workGrowth, WORK_GROWTH.least),
    megabytes: grew("megabytes", MEMORY_GROWTH.share, MEMORY_GROWTH.leastMegabytes),
  };
  return Object.keys(found).filter((measure) => found[measure]);
}
