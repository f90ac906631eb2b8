/** The solver fuzzer's cases: a seeded problem with seeded options, its check, and the shrinking of one that fails. */
import seedrandom from "seedrandom";
import { diagnosisFaults } from "../support/diagnosis.js";
import { enumerate, faultsOf } from "../support/oracle.js";
import { frozen, randomProblem } from "../support/problems.js";
import { randomOptions } from "./options.js";

/** A solve that runs this long on a problem this small has hung. */
const HANG_SECONDS = 10;

export function solverCase(seed, techniques, size) {
  const options = randomOptions(seedrandom.alea(`options/${seed}`), techniques);
  return { problem: randomProblem(seed, undefined, size), options };
}

const enumeratedOptimum = (problem) => enumerate(problem)[0]?.objective;

/** What is wrong with a solve of the case. `optimum` gives the true value, or undefined if nothing is feasible. */
export function checkCase(solve, { problem, options = {} }, optimum = enumeratedOptimum) {
  let result;
  try {
    result = solve(frozen(problem), { timeLimit: HANG_SECONDS, ...options });
  } catch (error) {
    return { status: "thrown", faults: [`threw ${error.stack}`] };
  }
  const limited = options.nodeLimit !== undefined || options.timeLimit !== undefined;
  const faults = faultsOf(problem, result, { best: optimum(problem), gap: options.gap, limited });
  if (/failed its check|numerical/.test(result.reason) && limited) faults.push(result.reason);
  if (result.diagnosis && faults.length === 0) faults.push(...diagnosisFaults(problem, result.diagnosis));
  return { status: result.status, faults };
}

/** The value with one part left out or one number made rounder. */
function* simpler(value) {
  if (typeof value === "number") {
    const rounder = [1, 2, 4].map((digits) => Number(value.toPrecision(digits)));
    yield* rounder.filter((other) => String(other).length < String(value).length);
  } else if (Array.isArray(value)) {
    for (const k of value.keys()) yield value.toSpliced(k, 1);
    for (const [k, item] of value.entries()) for (const other of simpler(item)) yield value.with(k, other);
  } else if (typeof value === "object") {
    const without = (name) => Object.fromEntries(Object.entries(value).filter(([other]) => other !== name));
    yield* Object.keys(value).map(without);
    for (const name in value) for (const other of simpler(value[name])) yield { ...value, [name]: other };
  }
}

/** Steps that must change several parts together to leave a valid problem. */
function* simplerProblems(problem) {
  const { sites, scenarios } = problem;
  if (typeof scenarios === "number") {
    for (let count = 1; count < scenarios; count *= 2) yield { ...problem, scenarios: count };
    return;
  }
  const withTables = (change) =>
    Array.isArray(scenarios) ? change(scenarios) : { nodes: change(scenarios.nodes), edges: change(scenarios.edges) };
  for (const [k, { id }] of sites.entries()) {
    const dropSite = ({ probability, proportions: { [id]: _, ...proportions } }) => ({ probability, proportions });
    yield { ...problem, sites: sites.toSpliced(k, 1), scenarios: withTables((list) => list.map(dropSite)) };
  }
  for (let k = 1; k < (scenarios.length ?? 0); k++) {
    const merged = { ...scenarios[0], probability: Math.min(1, scenarios[0].probability + scenarios[k].probability) };
    yield { ...problem, scenarios: scenarios.toSpliced(k, 1).with(0, merged) };
  }
}

/** The simplest case, by single steps, that still `fails`. */
export function shrink(failing, fails) {
  const { problem, options } = failing;
  const candidates = [
    ...Array.from(simpler(options), (other) => ({ problem, options: other })),
    ...[...simplerProblems(problem), ...simpler(problem)]
      .filter((other) => other.scenarios !== undefined)
      .map((other) => ({ problem: other, options })),
  ];
  const next = candidates.find(fails);
  return next ? shrink(next, fails) : failing;
}
