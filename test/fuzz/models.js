/**
 * Fuzzes the built solver on general LPs and MILPs, and prints each failure as a line of JSON.
 *
 *     node test/fuzz/models.js [--count 10000] [--from SEED] [--threads 1] [--highs | --wide]
 *
 * The truth comes from enumeration, or with --highs, on larger models, from HiGHS. That needs `npm ci` in bench/peers.
 * With --wide, the coefficients of a row span seven to ten powers of ten.
 */
import { parseArgs } from "node:util";
import { TECHNIQUES } from "../../dist/base/techniques.js";
import { solveModel, solveModelAsync } from "../../dist/node.cjs";
import { enumerated, modelCase, modelFaults, wideCase } from "./model-cases.js";

const number = (value) => ({ type: "string", default: String(value) });
const flag = { type: "boolean" };
const { values } = parseArgs({
  options: { count: number(10_000), from: number(0), threads: number(1), highs: flag, wide: flag },
});
const [count, from, threads] = [values.count, values.from, values.threads].map(Number);
const truthOf = values.highs ? (await import("./peer.js")).solvedByHighs : enumerated;

const statuses = {};
let withoutTruth = 0;
let failures = 0;
for (let seed = from; seed < from + count; seed++) {
  const attempt = values.wide ? wideCase(seed, 7 + (seed % 4)) : modelCase(seed, TECHNIQUES, values.highs);
  const result = await (threads > 1 ? solveModelAsync : solveModel)(attempt.model, { ...attempt.options, threads });
  statuses[result.status] = (statuses[result.status] ?? 0) + 1;
  const truth = attempt.truth ?? truthOf(attempt.plain);
  if (truth.status === "stopped") withoutTruth++;
  const faults = modelFaults(attempt, result, truth);
  if (faults.length === 0) continue;
  failures++;
  const { decades, costUnit, options } = attempt;
  console.log(JSON.stringify({ seed, faults, decades, costUnit, options }));
}
console.log(JSON.stringify({ models: count, statuses, withoutTruth, failures }));
process.exitCode = failures > 0 ? 1 : 0;
