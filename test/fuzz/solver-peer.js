/** The solver fuzzer's check for problems too large to enumerate: HiGHS solves their deterministic equivalents. */
import { deterministicEquivalent } from "../../dist/dtrap/equivalent.js";
import { score } from "../support/oracle.js";
import { SECONDS, solvedByHighs } from "./peer.js";
import { checkCase } from "./solver-cases.js";

/** The last two are past the size at which sites are screened. */
const SITES = [10, 14, 20, 40, 320, 600];

export const sizeFor = (seed) => ({ sites: SITES[seed % SITES.length], scenarios: [3, 8, 20, 50, 1][seed % 5] });

/** The value of HiGHS's best allocation, if the oracle accepts it. Proved or not, no true bound lies above it. */
function knownValue(problem) {
  const model = deterministicEquivalent(problem);
  const { values } = solvedByHighs(model);
  if (!values) return undefined;
  const whole = new Map(model.columnNames.map((name, column) => [name, values[column]]));
  const allocation = problem.sites.map(({ id }) => ({
    id,
    units: whole.get(`units_${id}`),
    resources: problem.resources?.map((resource) => resource.id).filter((name) => whole.get(`put_${name}_at_${id}`)),
  }));
  const { feasible, objective } = score(problem, allocation, { leeway: 0.01 });
  return feasible ? objective : undefined;
}

export function checkAgainstHighs(solve, { problem, options }) {
  return checkCase(solve, { problem, options: { ...options, diagnose: false, timeLimit: SECONDS } }, knownValue);
}
