/** Runs dtrap and its peers on the same problems, and checks that their objectives agree. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { sameObjective } from "../compare.js";
import { PROBLEMS } from "./problems.js";
import { PEERS } from "./solvers.js";

const SOLVE_ONE = fileURLToPath(new URL("solve-one.js", import.meta.url));
/** Time to build the input and check answers, after which a peer that ignores its limit is ended. */
const GRACE_SECONDS = 4;

function solveOne(problem, solver, mode, limit) {
  const options = { encoding: "utf8", timeout: 1000 * (limit + GRACE_SECONDS), killSignal: "SIGKILL" };
  const { status, stdout, stderr, error } = spawnSync(
    process.execPath,
    [SOLVE_ONE, problem, solver, mode, limit],
    options,
  );
  if (status === 0) return JSON.parse(stdout.trim().split("\n").at(-1));
  if (solver === "dtrap") throw new Error(`dtrap failed on ${problem}: ${stderr}`);
  return { status: error?.code === "ETIMEDOUT" ? "unknown" : "crashed", objective: null, seconds: limit };
}

/** Whether two outcomes can both be true. An answer that is not proved may be worse than a proved one, not better. */
function agree(a, b) {
  if (a.objective === null || b.objective === null) {
    return !(a.status === "infeasible" && b.objective !== null) && !(b.status === "infeasible" && a.objective !== null);
  }
  const worse = a.objective > b.objective !== a.maximize ? a : b;
  return sameObjective(a.objective, b.objective) || worse.status !== "optimal";
}

/** Entries for the runs whose names `wanted` accepts. A peer that fails on one size of a family is spared the next. */
export function* runPeers(wanted, quick) {
  if (!existsSync(new URL("node_modules", import.meta.url))) throw new Error("first run: npm ci --prefix bench/peers");
  const spared = new Set();
  for (const [problem, { family, model }] of Object.entries(PROBLEMS)) {
    const limit = quick ? 1 : family ? 15 : 6;
    const runs = Object.keys(PEERS)
      .flatMap((solver) =>
        (model ? ["all"] : ["all", "lazy"]).map((mode) => ({
          solver,
          mode,
          name: `peers/${problem}/${solver} ${mode}`,
        })),
      )
      .filter(({ name }) => wanted(name));
    if (runs.length === 0) continue;
    const entry = (name, { status, objective, seconds }) => ({
      name,
      status,
      objective,
      seconds,
      limit,
      gap: null,
      stopped: status !== "optimal",
    });
    const ours = solveOne(problem, "dtrap", "all", limit);
    yield entry(`peers/${problem}/dtrap`, ours);
    for (const { solver, mode, name } of runs) {
      const key = `${family ?? problem}/${solver}/${mode}`;
      const outcome = spared.has(key)
        ? { status: "not run", objective: null, seconds: limit }
        : solveOne(problem, solver, mode, limit);
      if (outcome.status !== "optimal") spared.add(key);
      yield { ...entry(name, outcome), agrees: agree(ours, outcome) };
    }
  }
}
