/** Runs dtrap and its peers on the same problems, and checks that their objectives agree. */
import { spawnSync } from "node:child_process";
import { basename, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { agree } from "../compare.js";
import { OFFLINE } from "../record.js";
import { modelFiles, PROBLEMS } from "./problems.js";
import { PEERS } from "./solvers.js";

const SOLVE_ONE = fileURLToPath(new URL("solve-one.js", import.meta.url));
/** Time to build the input and check answers, after which a solver that ignores its limit is ended. */
const GRACE_SECONDS = { problem: 5, model: 2 };
/** Seconds: a solver's limit; how long it is repeated to warm it up; and the longest solve that is repeated at all. */
const BUDGETS = {
  fleet: { limit: 10, warmUp: 0.5, longestRepeated: 1.5 },
  other: { limit: 4, warmUp: 0.5, longestRepeated: 1.5 },
  folder: { limit: 15, warmUp: 0.1, longestRepeated: 0.3 },
  quick: { limit: 0.5, warmUp: 0, longestRepeated: 0.1 },
};
const PROVED = ["optimal", "infeasible", "unbounded", "infeasible or unbounded"];
const BAD_INPUT = 2;

function solveOne(job, grace) {
  const timeout = Math.ceil(1000 * (job.limit + grace + job.warmUp));
  const options = { env: OFFLINE, encoding: "utf8", timeout, killSignal: "SIGKILL", maxBuffer: 2 ** 26 };
  const { status, stdout, stderr, error } = spawnSync(process.execPath, [SOLVE_ONE, JSON.stringify(job)], options);
  if (status === 0) return JSON.parse(stdout.trim().split("\n").at(-1));
  if (job.solver === "dtrap") console.error(stderr.trim());
  return withoutAnswer(error?.code === "ETIMEDOUT" ? "unknown" : status === BAD_INPUT ? "unreadable" : "crashed", job);
}

const withoutAnswer = (status, { limit }) => ({ status, objective: null, seconds: limit, warm: limit });

/** The peers that are installed and that `solvers` matches. It says which are missing. */
function peersToRun(solvers = "") {
  const names = Object.keys(PEERS).filter((name) => new RegExp(solvers, "i").test(name));
  const missing = names.filter((name) => !PEERS[name].installed);
  if (missing.length > 0) console.error(`Left out: ${missing.join(", ")}. To get them, run: npm run bench -- install`);
  return names.filter((name) => PEERS[name].installed);
}

/** Entries for the built-in problems. A peer that fails on one of a family is spared the harder ones. */
export function* runPeers(wanted, quick, options) {
  const peers = peersToRun(options.solvers);
  const spared = {};
  for (const [problem, { set, family }] of Object.entries(PROBLEMS)) {
    if (!wanted(`peers/${problem}`)) continue;
    spared[family ?? problem] ??= new Set();
    const job = { problem, ...BUDGETS[quick ? "quick" : family ? "fleet" : "other"] };
    const grace = GRACE_SECONDS[family ? "problem" : "model"];
    yield* race(`peers/${problem}`, set, job, { ...options, peers, grace, spared: spared[family ?? problem] });
  }
}

/** Entries for the model files in the folders `options.models`. */
export function* runFolders(wanted, quick, options) {
  const peers = peersToRun(options.solvers);
  for (const folder of options.models) {
    const set = basename(resolve(folder));
    for (const [name, file] of modelFiles(folder)) {
      const job = { file, ...BUDGETS[quick ? "quick" : "folder"] };
      const grace = GRACE_SECONDS.problem;
      if (wanted(`${set}/${name}`))
        yield* race(`${set}/${name}`, set, job, { ...options, peers, grace, spared: new Set() });
    }
  }
}

function* race(label, set, task, { peers, against, timeLimit, everyRow, grace, spared }) {
  const job = { ...task, limit: timeLimit ?? task.limit, everyRow };
  const entry = (solver, { status, objective, seconds, warm }) => ({
    name: `${label}/${solver}`,
    set,
    status,
    objective,
    seconds,
    warm,
    limit: job.limit,
    stopped: !PROVED.includes(status),
  });
  const ours = solveOne({ ...job, solver: "dtrap" }, grace);
  if (ours.status === "unreadable") return console.error(`Left out: ${label}`);
  yield { ...entry("dtrap", ours), ...(ours.status === "crashed" && { agrees: false }) };
  for (const solver of [...(against ? ["other checkout"] : []), ...peers]) {
    const checkout = solver in PEERS ? undefined : against;
    const outcome = spared.has(solver) ? withoutAnswer("not run", job) : solveOne({ ...job, solver, checkout }, grace);
    if (!PROVED.includes(outcome.status)) spared.add(solver);
    yield { ...entry(solver, outcome), agrees: agree(ours, outcome) };
  }
}
