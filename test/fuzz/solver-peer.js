/** The solver fuzzer's check for problems too large to enumerate: HiGHS solves their deterministic equivalents. */
import { PEERS } from "../../bench/peers/solvers.js";
import { deterministicEquivalent } from "../../dist/dtrap/equivalent.js";
import { score } from "../support/oracle.js";
import { checkCase } from "./solver-cases.js";

const SECONDS = 0.5;
/** The last two are past the size at which sites are screened. */
const SITES = [10, 14, 20, 40, 320, 600];

const highs = await PEERS.HiGHS();

export const sizeFor = (seed) => ({ sites: SITES[seed % SITES.length], scenarios: [3, 8, 20, 50, 1][seed % 5] });

/** The value of HiGHS's best allocation, if the oracle accepts it. Proved or not, no true bound lies above it. */
function knownValue(problem) {
  const model = deterministicEquivalent(problem);
  const rows = Array.from(model.rows(), ({ indices, values, count }, row) => ({
    indices: indices.slice(0, count),
    values: values.slice(0, count),
    lower: model.rowLower[row],
    upper: model.rowUpper[row],
  }));
  const { values } = highs(model, rows, { gap: 1e-6, seconds: SECONDS });
  if (!values) return undefined;
  const whole = new Map(model.columnNames.map((name, column) => [name, Math.round(values[column])]));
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
