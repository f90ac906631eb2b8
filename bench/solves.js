/** Times whole solves as users meet them: the built command in a process of its own, from its start to its exit. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CUT_FAMILIES } from "../dist/base/techniques.js";
import { ALONE_CASES, CASES, CUT_CASES, ROW_FAMILIES } from "./cases.js";
import { inputText } from "./inputs.js";
import { OFFLINE, summarise } from "./record.js";

const COMMAND = fileURLToPath(new URL("../dist/dtrap.cjs", import.meta.url));
const PEAK_MEMORY = fileURLToPath(new URL("peak-memory.cjs", import.meta.url));
/** A case is repeated while another sample fits in these seconds. Without a limit of its own it gets `limit`. */
const FULL = { seconds: 0.9, mostSamples: 9, limit: 6 };
const CUTS = { seconds: 0.5, mostSamples: 3, limit: 2 };
const THREADS = { seconds: 4, mostSamples: 3, limit: 15 };
const QUICK = { seconds: 0, mostSamples: 1, limit: 0.5, overridesLimits: true };
/** Exit statuses of a solve that worked: with an answer, infeasible, unknown. */
const WORKED = [0, 3, 4];

function runNode(folder, args) {
  const start = performance.now();
  const options = {
    env: OFFLINE,
    cwd: folder,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    timeout: 120_000,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  };
  const { status, stdout, stderr, output } = spawnSync(process.execPath, args, options);
  // Another checkout may lack a flag.
  if (!WORKED.includes(status) && args.includes(COMMAND)) throw new Error(`node ${args.join(" ")} failed: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, megabytes: Number(output[3]) / 1024 };
}

/**
 * Runs each list of arguments by turns, so that all meet the same noise. The first run also measures memory, and stands as
 * a sample only if there is no time for another.
 */
function sampleRuns(folder, commands, budget) {
  const firsts = commands.map((args) => runNode(folder, ["--require", PEAK_MEMORY, ...args]));
  const count = Math.min(budget.mostSamples, Math.floor(budget.seconds / firsts[0].seconds));
  const rounds = Array.from({ length: count }, () => commands.map((args) => runNode(folder, args).seconds));
  return firsts.map(({ stdout, seconds, megabytes }, k) => ({
    stdout,
    ...summarise(count > 0 ? rounds.map((round) => round[k]) : [seconds]),
    megabytes,
  }));
}

/** With a second program, the entry's `other` is that one's, unless it refuses the command line. */
function timeSolve({ folder, programs }, name, line, budget) {
  const words = (budget.overridesLimits ? line.replace(/--time-limit \S+/, "") : line).trim().split(/ +/);
  for (const input of words.filter((word) => /\.(csv|json|lp)$/.test(word))) {
    if (!existsSync(join(folder, input))) writeFileSync(join(folder, input), inputText(input));
  }
  if (!words.includes("--time-limit")) words.push("--time-limit", String(budget.limit));
  const runs = sampleRuns(
    folder,
    programs.map((program) => [program, ...words, "--json", "--quiet"]),
    budget,
  );
  const [own, other] = runs.map(({ stdout, ...measured }) => {
    if (stdout === "") return undefined;
    const { status, objective, gap, statistics } = JSON.parse(stdout);
    const { nodes, pivots, threads, techniques } = statistics;
    const stopped = status === "feasible" || status === "unknown";
    return {
      name,
      line: words.join(" "),
      status,
      stopped,
      objective,
      gap,
      ...measured,
      nodes,
      pivots,
      threads,
      techniques,
    };
  });
  return { ...own, other };
}

function* timeStart({ folder, programs }, wanted, budget) {
  writeFileSync(join(folder, "empty.cjs"), "");
  for (const [name, commands] of [
    ["start/Node alone", [["empty.cjs"]]],
    ["start/dtrap --help", programs.map((program) => [program, "--help"])],
  ]) {
    if (!wanted(name)) continue;
    const [own, other] = sampleRuns(folder, commands, budget).map(({ stdout: _, ...measured }) => ({
      name,
      status: "done",
      ...measured,
    }));
    yield { ...own, other };
  }
}

function* timeCuts(setting, wanted, budget) {
  for (const [label, line] of Object.entries(CUT_CASES)) {
    const families = CUT_FAMILIES.filter((family) => wanted(`cuts/${label}/no ${family}`));
    if (families.length === 0) continue;
    const all = timeSolve(setting, `cuts/${label}/all`, line, budget);
    yield all;
    for (const family of families) {
      if (all.techniques[family]?.count > 0)
        yield timeSolve(setting, `cuts/${label}/no ${family}`, `${line} --disable ${family}`, budget);
    }
  }
}

function* timeCutsAlone(setting, wanted, budget) {
  for (const [label, line] of Object.entries(ALONE_CASES)) {
    for (const family of ["none", ...ROW_FAMILIES].filter((own) => wanted(`alone/${label}/${own}`))) {
      const others = ROW_FAMILIES.filter((other) => other !== family).join();
      yield timeSolve(setting, `alone/${label}/${family}`, `${line} --disable ${others}`, budget);
    }
  }
}

/** Entries for the solves whose names `wanted` accepts. */
export function* timeSolves(wanted, quick, { against }) {
  const folder = mkdtempSync(join(tmpdir(), "dtrap-bench-"));
  const setting = { folder, programs: against ? [COMMAND, join(against, "dist/dtrap.cjs")] : [COMMAND] };
  try {
    yield* timeStart(setting, wanted, quick ? QUICK : FULL);
    for (const [group, cases] of Object.entries(CASES)) {
      const budget = quick ? QUICK : group === "threads" ? THREADS : FULL;
      for (const [label, line] of Object.entries(cases)) {
        if (wanted(`${group}/${label}`)) yield timeSolve(setting, `${group}/${label}`, line, budget);
      }
    }
    yield* timeCuts({ folder, programs: [COMMAND] }, wanted, quick ? QUICK : CUTS);
    yield* timeCutsAlone({ folder, programs: [COMMAND] }, wanted, quick ? QUICK : CUTS);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
