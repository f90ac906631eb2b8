/**
 * Hunts for shapes of problem on which the solver does badly: solves many of them briefly, and lists the widest gaps.
 *
 *     node bench/cliffs.js [--count 200] [--from 1] [--time-limit 1] [--worst 20] [--planted]
 *
 * With `--planted`, the problems are those of planted.js, which have several tight limits and are sure to be feasible.
 * The exit status is 1 if any problem is left without an answer or a verdict.
 */
import { parseArgs } from "node:util";
import { evaluate, solve } from "../dist/index.js";
import { watchedSolve } from "./everyday.js";
import { planted } from "./planted.js";
import { median, showOutcome, showTime } from "./record.js";
import { shape } from "./shapes.js";

const DEFAULTS = { count: 200, from: 1, "time-limit": 1, worst: 20 };
/** A gap this narrow is no cliff, so the hunt moves on. */
const GAP = 0.002;

const options = Object.fromEntries(
  Object.entries(DEFAULTS).map(([name, value]) => [name, { type: "string", default: String(value) }]),
);
const { values } = parseArgs({ options: { ...options, planted: { type: "boolean" } } });
const [count, from, timeLimit, worst] = Object.keys(DEFAULTS).map((name) => Number(values[name]));

const runs = Array.from({ length: count }, (_, k) => {
  const { problem, label } = values.planted ? planted(from + k, evaluate) : shape(from + k);
  const run = watchedSolve(solve, problem, { timeLimit, gap: GAP });
  return {
    ...run,
    seed: from + k,
    label,
    open: run.status === "infeasible" && !values.planted ? 0 : (run.gap ?? Infinity),
  };
}).sort((a, b) => b.open - a.open || 0);

for (const run of runs.slice(0, worst))
  console.log(`seed ${run.seed}: ${showOutcome(run)} at ${showTime(run.seconds)}. ${run.label}`);
const within = (gap) => runs.filter(({ open }) => open <= gap).length;
const firsts = runs.flatMap(({ first }) => first ?? []);
console.log(
  `${count} synthetic problems: ${within(0.01)} within 1%, ${within(0.03)} within 3%, ${within(0.1)} within 10%, ` +
    `${count - within(1)} without an answer. The median first answer took ${showTime(median(firsts))}.`,
);
process.exitCode = within(1) < count ? 1 : 0;
