/** Ordinary changes to a fleet, each solved in a fresh process: how soon it has an answer, and how soon a gap of 1%. */
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { OFFLINE } from "./record.js";
import { PLAIN, shape } from "./shapes.js";

const FLEET = { ...PLAIN, sites: 8500, aim: 0.007, scenarios: 1000 };
const TIERS = { people: "whole crews", risk: "tiers", detector: "one" };
const SHAPES = {
  "one detector": { detector: "one" },
  "rounded scores, whole crews": { people: "whole crews", risk: "rounded", detector: "one" },
  "three tiers": TIERS,
  "three tiers, a fifth of all cases": { ...TIERS, aim: 0.2, floor: "share" },
  "160 regions, rare cases": { sites: 160, people: "regions", risk: "rare", aim: 0.2 },
  "at most one a port": { rules: "at most" },
  "at least one a port, 700 ports": { rules: "at least", aim: 0.2 },
  "three grades of staff": { resources: "grades", aim: 0.003 },
  "distinct staff, tight budget": { resources: "distinct", aim: 0.003, budget: "tight" },
  "reliability 0.99": { softness: "chance", reliability: 0.99 },
  "reliability 0.9": { softness: "chance", reliability: 0.9 },
  "reliability 0.9, tight budget, a fifth of all cases": {
    softness: "chance",
    reliability: 0.9,
    budget: "tight",
    aim: 0.2,
  },
  "three tiers, expected shortfall": { ...TIERS, softness: "expected" },
  "100,000 sites, rules": { sites: 100_000, aim: 0.01, rules: "at most" },
};
const LIMIT_SECONDS = 3;
const QUICK_SECONDS = 0.3;
const SELF = fileURLToPath(import.meta.url);

export function* timeEveryday(wanted, quick) {
  for (const label of Object.keys(SHAPES).filter((own) => wanted(`everyday/${own}`))) {
    const words = [SELF, label, String(quick ? QUICK_SECONDS : LIMIT_SECONDS)];
    yield { name: `everyday/${label}`, ...JSON.parse(execFileSync(process.execPath, words, { env: OFFLINE })) };
  }
}

/** Solves a problem, and notes when it passes each mark. Null is never. */
export function watchedSolve(solve, problem, options) {
  const marks = { first: null, onePercent: null };
  const onProgress = ({ seconds, objective, gap }) => {
    if (objective !== null) marks.first ??= seconds;
    if (gap !== null && gap <= 0.01) marks.onePercent ??= seconds;
  };
  const { status, objective, gap, statistics } = solve(problem, { diagnose: false, ...options, onProgress });
  const { seconds, nodes, pivots } = statistics;
  onProgress({ seconds, objective, gap });
  return { status, stopped: statistics.stoppedBy !== null, objective, gap, seconds, nodes, pivots, ...marks };
}

if (process.argv[1] === SELF) {
  const [label, limit] = process.argv.slice(2);
  const { solve } = await import("../dist/index.js");
  const { problem } = shape(1, { ...FLEET, ...SHAPES[label] });
  console.log(JSON.stringify(watchedSolve(solve, problem, { timeLimit: Number(limit) })));
}
