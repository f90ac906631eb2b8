/** Solves one problem with one solver, in a process of its own: PROBLEM SOLVER MODE SECONDS. Prints one JSON line. */
import { deterministicEquivalent } from "../../dist/dtrap/equivalent.js";
import { solve } from "../../dist/dtrap/solve.js";
import { solveModel } from "../../dist/general/solve.js";
import { objectiveValue } from "../../dist/lp/model.js";
import { streamOf } from "../../dist/lp/stream.js";
import { PROBLEMS } from "./problems.js";
import { PEERS } from "./solvers.js";

const GAP = 1e-4;
/** The most violated rows that are added in each round. */
const ROWS_A_ROUND = 10;
/** Above the peers' own tolerances, so that no row is added twice. */
const VIOLATION = 1e-5;
const SCENARIO_ROW = /^(min|max)[A-Z]\w+_\d+$/;

function solveOurs({ problem, model }, timeLimit) {
  const input = (problem ?? model)();
  const start = performance.now();
  const { status, objective } = (problem ? solve : solveModel)(input, { gap: GAP, timeLimit });
  return { status, objective, seconds: (performance.now() - start) / 1000 };
}

function heldRows(model) {
  return Array.from(model.rows(), ({ indices, values, count }, row) => ({
    indices: indices.slice(0, count),
    values: values.slice(0, count),
    lower: model.rowLower[row],
    upper: model.rowUpper[row],
    scenario: SCENARIO_ROW.test(model.rowNames[row]),
  }));
}

/** The rows that `point` breaks, the worst first. */
function violated(rows, point) {
  const excess = ({ indices, values, lower, upper }) => {
    let activity = 0;
    for (let k = 0; k < indices.length; k++) activity += values[k] * point[indices[k]];
    return Math.max(lower - activity, activity - upper);
  };
  const scored = rows.map((row) => ({ row, excess: excess(row) })).filter(({ excess }) => excess > VIOLATION);
  return scored.sort((a, b) => b.excess - a.excess).map(({ row }) => row);
}

/** Lazily, scenario rows are added when they are violated: first around the relaxation, then around whole solves. */
function solvePeer(peer, model, lazily, limit) {
  const rows = heldRows(model);
  const given = rows.filter(({ scenario }) => !(lazily && scenario));
  const mixed = model.integer.includes(1);
  let seconds = 0;
  for (let relaxed = lazily || !mixed; seconds < limit; ) {
    const result = peer(model, given, { relaxed, gap: GAP, seconds: limit - seconds });
    seconds += result.seconds;
    if (!result.values)
      return { status: result.status === "infeasible" ? "infeasible" : "unknown", objective: null, seconds };
    const broken = violated(rows, result.values);
    if (broken.some((row) => given.includes(row))) return { status: "broke a row", objective: null, seconds };
    if (broken.length === 0 && !(relaxed && mixed)) {
      const status = result.status === "optimal" ? "optimal" : "feasible";
      return { status, objective: objectiveValue(model, result.values), seconds };
    }
    if (broken.length === 0) relaxed = false;
    given.push(...broken.slice(0, ROWS_A_ROUND));
  }
  return { status: "unknown", objective: null, seconds };
}

const [name, solver, mode, limit] = process.argv.slice(2);
const { problem, model } = PROBLEMS[name];
const stream = () => (problem ? deterministicEquivalent(problem()) : streamOf(model()));
const outcome =
  solver === "dtrap"
    ? solveOurs(PROBLEMS[name], Number(limit))
    : solvePeer(await PEERS[solver](), stream(), mode === "lazy", Number(limit));
console.log(JSON.stringify({ ...outcome, maximize: model?.().maximize ?? false }));
