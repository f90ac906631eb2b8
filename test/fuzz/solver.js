/**
 * Fuzzes the built solver against enumeration, and prints the smallest form of each failure as a line of JSON.
 *
 *     node test/fuzz/solver.js [--count 100000] [--from SEED] [--failures 10]
 */
import { parseArgs } from "node:util";
import { TECHNIQUES } from "../../dist/base/techniques.js";
import { solve } from "../../dist/dtrap/solve.js";
import { checkCase, shrink, solverCase } from "./solver-cases.js";

const number = (value) => ({ type: "string", default: String(value) });
const { values } = parseArgs({ options: { count: number(100_000), from: number(0), failures: number(10) } });
const [count, from, shown] = [values.count, values.from, values.failures].map(Number);

/** A fault's words without its numbers, so that shrinking keeps to one fault. */
const kindOf = ({ faults }) => faults[0]?.split("\n")[0].replace(/-?\d[\d.e+-]*/g, "#");

const statuses = {};
const kinds = {};
let failures = 0;
for (let seed = from; seed < from + count; seed++) {
  const attempt = solverCase(seed, TECHNIQUES);
  const outcome = checkCase(solve, attempt);
  statuses[outcome.status] = (statuses[outcome.status] ?? 0) + 1;
  const kind = kindOf(outcome);
  if (kind === undefined) continue;
  failures++;
  kinds[kind] = (kinds[kind] ?? 0) + 1;
  if (kinds[kind] > shown) continue;
  const smallest = shrink(attempt, (candidate) => kindOf(checkCase(solve, candidate)) === kind);
  console.log(JSON.stringify({ seed, faults: checkCase(solve, smallest).faults, ...smallest }));
}
console.log(JSON.stringify({ problems: count, statuses, failures, kinds }));
process.exitCode = failures > 0 ? 1 : 0;
