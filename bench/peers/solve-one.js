/**
 * Solves one problem with one solver, in a process of its own: cold, and then again and again while it warms up.
 * The argument is a job as JSON (see run.js). Prints one JSON line.
 */
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { median } from "../record.js";
import { PROBLEMS, readModelFile } from "./problems.js";
import { PEERS } from "./solvers.js";

const GAP = 1e-4;
/** The most violated rows that are added in each round. */
const ROWS_A_ROUND = 10;
/** Above the peers' own tolerances, so that no row is added twice. */
const VIOLATION = 1e-5;
const SCENARIO_ROW = /^(min|max)[A-Z]\w+_\d+$/;
/** A JavaScript engine has compiled all that it will after about this many solves. */
const MOST_REPEATS = 500;

const job = JSON.parse(process.argv[2]);
const library = createRequire(`${job.checkout ?? fileURLToPath(new URL("../..", import.meta.url))}/package.json`)(
  "dtrap",
);

function ourSolver(input) {
  return () => {
    const start = performance.now();
    const { status, objective } = (input.sites ? library.solve : library.solveModel)(input, {
      gap: GAP,
      timeLimit: job.limit,
    });
    return { status, objective, seconds: (performance.now() - start) / 1000 };
  };
}

function heldRows(model) {
  const limits = (row) => ({ lower: model.rowLower[row], upper: model.rowUpper[row] });
  if (model.rows) {
    return Array.from(model.rows(), ({ indices, values, count }, row) => ({
      indices: indices.slice(0, count),
      values: values.slice(0, count),
      ...limits(row),
      lazy: !job.everyRow && SCENARIO_ROW.test(model.rowNames[row]),
    }));
  }
  const part = (entries, row) => entries.slice(model.rowStart[row], model.rowStart[row + 1]);
  return model.rowNames.map((_, row) => ({
    indices: part(model.rowColumn, row),
    values: part(model.rowValue, row),
    ...limits(row),
  }));
}

/** How far a point lies outside a row, and the size of the row's terms. */
function excessOf({ indices, values, lower, upper }, point) {
  const terms = values.map((value, k) => value * point[indices[k]]);
  const activity = terms.reduce((sum, term) => sum + term, 0);
  return [Math.max(lower - activity, activity - upper), terms.reduce((sum, term) => sum + Math.abs(term), 0)];
}

/** A scenario row's coefficients by column. Most such rows have every column already. */
function byColumn({ indices, values }, columnCount) {
  if (indices.length === columnCount && indices.every((column, k) => column === k)) return values;
  const dense = new Float64Array(columnCount);
  for (const [k, column] of indices.entries()) dense[column] = values[k];
  return dense;
}

/** The scenario rows that a point breaks, the worst first. Only the few columns that are not 0 are read. */
function brokenRows(rows, point) {
  const used = [];
  for (let column = 0; column < point.length; column++) if (point[column] !== 0) used.push(column);
  const broken = [];
  for (const row of rows) {
    let activity = 0;
    for (let k = 0; k < used.length; k++) activity += row.dense[used[k]] * point[used[k]];
    const excess = Math.max(row.lower - activity, activity - row.upper);
    if (excess > VIOLATION) broken.push({ row, excess });
  }
  return broken.sort((a, b) => b.excess - a.excess);
}

/** Whether a point meets what the peer was given. The tolerance is wide, since a peer's own applies after scaling. */
function meets({ lower, upper, integer }, rows, point, relaxed) {
  const within = ([excess, size]) => excess <= 10 * VIOLATION * Math.max(1, size);
  const fits = (x, j) =>
    within([Math.max(lower[j] - x, x - upper[j]), Math.abs(x)]) &&
    (relaxed || !integer[j] || within([Math.abs(x - Math.round(x)), 1]));
  return point.every(fits) && rows.every((row) => within(excessOf(row, point)));
}

/**
 * Scenario rows are added when they are violated: first around the relaxation, then around whole solves. The time is that
 * of the solves and of finding those rows.
 */
async function peerSolver(input) {
  const open = await PEERS[job.solver].load();
  const stated = input.sites ? library.deterministicEquivalent(input) : input;
  const sign = stated.maximize ? -1 : 1;
  const model = { ...stated, cost: stated.cost.map((cost) => sign * cost), offset: sign * stated.offset };
  const rows = heldRows(stated);
  for (const row of rows) if (row.lazy) row.dense = byColumn(row, model.columnCount);
  const mixed = model.integer.includes(1);
  return async () => {
    const peer = open(model);
    const given = rows.filter(({ lazy }) => !lazy);
    const waiting = new Set(rows.filter(({ lazy }) => lazy));
    for (const row of given) peer.add(row);
    let seconds = 0;
    for (let relaxed = waiting.size > 0 || !mixed; seconds < job.limit; ) {
      const { status, values, seconds: spent } = await peer.solve({ relaxed, gap: GAP, seconds: job.limit - seconds });
      seconds += spent;
      if (status !== "optimal" && status !== "stopped") return { status, objective: null, seconds };
      if (!values) break;
      if (!meets(model, given, values, relaxed)) return { status: "wrong answer", objective: null, seconds };
      const start = performance.now();
      const broken = waiting.size > 0 ? brokenRows(waiting, Float64Array.from(values)) : [];
      if (waiting.size > 0) seconds += (performance.now() - start) / 1000;
      if (broken.length === 0 && !(relaxed && mixed)) {
        const objective = stated.cost.reduce((sum, cost, j) => sum + cost * values[j], stated.offset);
        return { status: status === "optimal" ? status : "feasible", objective, seconds };
      }
      if (broken.length === 0) relaxed = false;
      for (const { row } of broken.slice(0, ROWS_A_ROUND)) {
        waiting.delete(row);
        given.push(row);
        peer.add(row);
      }
    }
    return { status: "unknown", objective: null, seconds };
  };
}

function readInput() {
  try {
    return job.file ? readModelFile(library, job.file) : PROBLEMS[job.problem].read(library);
  } catch (error) {
    console.error(error.message);
    return process.exit(2);
  }
}

const input = readInput();
const solve = job.solver in PEERS ? await peerSolver(input) : ourSolver(input);
const cold = await solve();
const repeats = [];
const end = performance.now() + 1000 * job.warmUp;
if (cold.seconds < job.longestRepeated && !["feasible", "unknown"].includes(cold.status)) {
  do repeats.push((await solve()).seconds);
  while (repeats.length < MOST_REPEATS && performance.now() < end);
}
const warm = repeats.length > 0 ? median(repeats.slice(repeats.length >> 1)) : cold.seconds;
const kind = { maximize: input.maximize ?? false, linear: input.integer?.includes(1) === false };
// A native peer's process ends when this one's pipe to it closes.
process.stdout.write(`\n${JSON.stringify({ ...cold, warm, ...kind })}\n`, () => process.exit());
