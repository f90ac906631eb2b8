import { Run } from "../../src/base/run.js";
import { finish } from "../../src/base/steps.js";
import { solveMip } from "../../src/mip/solve.js";

export const CUTS = ["cover", "gomory", "rounding-cut", "clique", "implied-bound", "dicut"];
export const HEURISTICS = ["rounding", "diving", "feasibility", "neighbourhood"];
const OTHERS = [
  "presolve",
  "propagation",
  "conflict",
  "symmetry",
  "strong-branching",
  "restart",
  "reduced-cost-fixing",
];
export const ALL = [...CUTS, ...HEURISTICS, ...OTHERS];

/** Options that leave only these techniques on. */
export const only = (...techniques) => ({ disable: ALL.filter((technique) => !techniques.includes(technique)) });

/** The result with no gap allowed, its nodes, and how often each technique acted. */
export function solved(model, options = {}, start = undefined) {
  const run = new Run({ gap: 0, ...options });
  const result = finish(solveMip(model, run, start));
  const counts = Object.entries(run.statistics.techniques).map(([technique, { count }]) => [technique, count]);
  return { ...result, nodes: run.statistics.nodes, counts: Object.fromEntries(counts) };
}
