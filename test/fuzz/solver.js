/**
 * Fuzzes the built solver against enumeration, and prints the smallest form of each failure as a line of JSON.
 *
 *     node test/fuzz/solver.js [--count 100000] [--from SEED] [--failures 10] [--highs]
 *
 * With --highs the problems have 10 to 600 sites, and HiGHS gives their optima. It needs `npm ci` in bench/peers.
 * --failures is how many of each kind to print.
 */
import { parseArgs } from "node:util";
import { TECHNIQUES } from "../../dist/base/techniques.js";
import { solve } from "../../dist/dtrap/solve.js";
import { SparseSimplex } from "../../dist/lp/sparse/simplex.js";
import { provideSparseSimplex } from "../../dist/saa/rows/rules.js";
import { checkCase, shrink, solverCase } from "./solver-cases.js";

provideSparseSimplex(SparseSimplex);

const number = (value) => ({ type: "string", default: String(value) });
const { values } = parseArgs({
  options: { count: number(100_000), from: number(0), failures: number(10), highs: { type: "boolean" } },
});
const [count, from, shown] = [values.count, values.from, values.failures].map(Number);

/** A fault's words without its numbers, so that shrinking keeps to one fault. */
const kindOf = ({ faults }) => faults[0]?.split("\n")[0].replace(/-?\d[\d.e+-]*/g, "#");

const peer = values.highs ? await import("./solver-peer.js") : undefined;
const check = peer ? (attempt) => peer.checkAgainstHighs(solve, attempt) : (attempt) => checkCase(solve, attempt);

const statuses = {};
const kinds = {};
let failures = 0;
for (let seed = from; seed < from + count; seed++) {
  const attempt = solverCase(seed, TECHNIQUES, peer?.sizeFor(seed));
  const outcome = check(attempt);
  statuses[outcome.status] = (statuses[outcome.status] ?? 0) + 1;
  const kind = kindOf(outcome);
  if (kind === undefined) continue;
  failures++;
  kinds[kind] = (kinds[kind] ?? 0) + 1;
  if (kinds[kind] > shown) continue;
  // A large problem takes too long to shrink, and its seed reproduces it.
  const smallest = peer ? { options: attempt.options } : shrink(attempt, (other) => kindOf(check(other)) === kind);
  console.log(JSON.stringify({ seed, faults: (peer ? outcome : check(smallest)).faults, ...smallest }));
}
console.log(JSON.stringify({ problems: count, statuses, failures, kinds }));
process.exitCode = failures > 0 ? 1 : 0;
