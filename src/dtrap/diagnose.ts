/**
 * Why no allocation exists: a set of requirements that cannot all hold, and for each limit the nearest value that works.
 *
 * The set comes from a deletion filter. Start with every requirement, and drop any whose removal leaves the problem
 * infeasible; try blocks before single ones, so that many innocent rules cost few solves.
 * Invariant: the requirements that are left are proved unable to hold together.
 * Reference: Chinneck and Dravnieks, "Locating minimal infeasible constraint sets in linear programs", 1991.
 */
import type { Run } from "../base/run.js";
import { type Steps, untilStopped } from "../base/steps.js";
import { rowTolerance } from "../base/tolerances.js";
import { greatestOf } from "../saa/model/program.js";
import type { Sample } from "../saa/sampling/sample.js";
import { evaluateSteps, evaluationOf } from "./evaluate.js";
import { hardPart, type Instance, type ThresholdRow } from "./instance.js";
import { LevelSearch } from "./levels/furthest.js";
import { briefEffort, fullerEffort, Prober } from "./levels/probe.js";
import type { Diagnosis, Remedy } from "./result.js";
import { sumScenarios } from "./totals.js";

/** The instance must be proved infeasible. */
export function* diagnose(infeasible: Instance, run: Run, sample: Sample): Steps<Diagnosis> {
  const hard = hardPart(infeasible);
  // A K of "max" asks for nothing, so it is in no conflict.
  const instance = { ...hard, thresholds: hard.thresholds.filter(({ maximize }) => !maximize) };
  const prober = new Prober(run, sample, briefEffort(sample));
  const remedies: Remedy[] = [];
  for (const row of instance.thresholds) remedies.push(yield* nearestLevel(instance, row, prober));
  if (instance.budget < Infinity) remedies.push(yield* leastBudget(instance, prober));
  return { ...(yield* findConflict(instance, remedies, prober)), remedies };
}

function hopeless(field: Remedy["field"]): Remedy {
  return { field, value: null, bound: null, proved: true };
}

function* nearestLevel(instance: Instance, row: ThresholdRow, prober: Prober): Steps<Remedy> {
  const { name: field, sense, shareOf } = row;
  const search = new LevelSearch(instance, row);
  yield* search.search(prober);
  // The largest K is the remedy that a planner acts on. Under a reliability, more nodes hardly move its bound.
  const effort = field === "minDetected" && instance.missAllowance === 0 ? fullerEffort(prober.sample) : undefined;
  if (effort && !search.isClosed(effort.gap)) {
    const { nodeLimit } = effort;
    yield* prober.run.subSolve({ nodeLimit }, (run) => search.search(new Prober(run, prober.sample, effort)));
  }
  const { best, bound } = search;
  // Several units at a site can clear more cases than there are, but no share above 1 can be stated.
  if (search.hopeless || (shareOf && bound > 1)) return hopeless(field);
  if (!best || (shareOf && best.level > 1)) return { field, value: null, bound, proved: false };
  return {
    field,
    value: best.level,
    bound: sense > 0 ? Math.max(best.level, bound) : Math.min(best.level, bound),
    proved: search.isClosed(prober.run.gap),
    bindingScenario: best.scenario,
  };
}

function* leastBudget(instance: Instance, prober: Prober): Steps<Remedy> {
  const { gap, options } = prober.run;
  const unlimited = { ...instance, budget: Infinity };
  const { allocation, bound: least } = yield* prober.minimise(unlimited, "cost", Math.max(gap, prober.effort.gap));
  if (least === Infinity) return hopeless("budget");
  // A budget that must all be spent can be too large as well as too small.
  const bound = Math.max(least, instance.spendAll ? 0 : instance.budget);
  const check = allocation && (yield* evaluateSteps(unlimited, allocation, options.kernels));
  if (!check || check.broken.length > 0) return { field: "budget", value: null, bound, proved: false };
  const room = ({ value, limit }: { value: number; limit: number }) => Math.abs(value - limit) / (value + limit);
  const [tightest] = Object.values(check.thresholds)
    .filter(({ limit, missProbability }) => limit > 0 && missProbability === 0)
    .sort((a, b) => room(a) - room(b));
  return {
    field: "budget",
    value: check.cost,
    bound: Math.min(bound, check.cost),
    proved: check.cost - bound <= gap * check.cost + rowTolerance(check.cost),
    ...(tightest && { bindingScenario: tightest.worstScenario }),
  };
}

/** The fields that can rule out an allocation. Without them all, monitoring nothing is feasible. */
function requirementsOf({ thresholds, budget, spendAll, min, rules }: Instance): string[] {
  return [
    ...thresholds.map(({ name }) => name),
    ...(budget < Infinity ? ["budget"] : []),
    ...(spendAll ? ["spendAll"] : []),
    ...(greatestOf(min) > 0 ? ["min"] : []),
    ...rules.map(({ field }) => field),
  ];
}

function keeping(instance: Instance, fields: ReadonlySet<string>): Instance {
  return {
    ...instance,
    thresholds: instance.thresholds.filter(({ name }) => fields.has(name)),
    budget: fields.has("budget") ? instance.budget : Infinity,
    spendAll: fields.has("spendAll"),
    min: fields.has("min") ? instance.min : new Float64Array(instance.siteCount),
    rules: instance.rules.filter(({ field }) => fields.has(field)),
  };
}

/** A share stops at 1, so that no share works does not show that the problem fails without it. */
function isShare({ thresholds }: Instance, field: string): boolean {
  return thresholds.some(({ name, shareOf }) => name === field && shareOf !== undefined);
}

/** Undefined if a short search cannot tell. */
function* canHold(instance: Instance, prober: Prober): Steps<boolean | undefined> {
  const { thresholds, budget, rules, resources, max } = instance;
  const { clock, options } = prober.run;
  // Monitoring only adds, so floors alone can hold just if they do with every unit placed.
  const floorsAlone = thresholds.every(({ sense }) => sense > 0) && budget === Infinity && rules.length === 0;
  if (floorsAlone && !resources && !clock.stopped) {
    const placed = Array.from(max, (units, site) => ({ site, units, level: units, resources: [] }));
    const totals = yield* untilStopped(clock, sumScenarios(instance, placed, options.kernels));
    return totals && evaluationOf(instance, placed, totals).broken.length === 0;
  }
  const { allocation, bound } = yield* prober.find(instance);
  return bound === Infinity ? false : allocation && true;
}

function* findConflict(instance: Instance, remedies: Remedy[], prober: Prober): Steps<Omit<Diagnosis, "remedies">> {
  let conflict = requirementsOf(instance);
  // The remedies have already tried the problem without each limit.
  const needed: string[] = remedies.filter(({ value }) => value !== null).map(({ field }) => field);
  const useless = remedies.find(({ field, bound }) => bound === null && !isShare(instance, field));
  conflict = conflict.filter((field) => field !== useless?.field);
  const blocks = [conflict.filter((field) => !needed.includes(field))];
  let minimal = true;
  for (let solves = 0; blocks.length > 0 && solves < 2 * prober.effort.solves; solves++) {
    const block = blocks.pop() ?? [];
    const dropped = new Set(block);
    const rest = conflict.filter((field) => !dropped.has(field));
    if (block.length === 0 || (rest.length === 0 && block.length === 1)) continue;
    const holds = yield* canHold(keeping(instance, new Set(rest)), prober);
    if (holds === false) conflict = rest;
    else if (block.length > 1) blocks.push(block.slice(0, block.length >> 1), block.slice(block.length >> 1));
    else if (holds === undefined) minimal = false;
  }
  return { conflict, minimal: minimal && blocks.length === 0 };
}
