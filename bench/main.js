/** The benchmarks' command. `npm run bench -- --help` lists its forms. */
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { profileChart } from "./chart.js";
import { compare } from "./compare.js";
import { PAGES, refreshPages } from "./page.js";
import { NATIVE_FOLDER } from "./peers/native.js";
import { summary } from "./peers/summary.js";
import { loadRecord, saveRecord, showCount, showOutcome, showRatio, showTime } from "./record.js";

const USAGE = `npm run bench                        time the kernels and whole solves
npm run bench -- peers               race dtrap against other solvers, and check that they agree
npm run bench -- peers --models DIR  the same on a folder of MPS or LP files, gzipped or not
npm run bench -- all [--models DIR]  make every run, and rewrite the figures in README.md and docs/
npm run bench -- page                rewrite those figures from the runs saved in bench/results/
npm run bench -- compare A.json B.json   list what got worse from A to B
npm run bench -- install             install the peers, the native ones with micromamba, mamba or conda

--only PATTERN     a regular expression for the names to run, such as "^fleet|kernels"
--quick            one sample each, under short limits: a check that everything runs
--out FILE         where to save the run. A full one goes to bench/results/
--against DIR      also run the build of another checkout, by turns, and list what is worse than there
--models DIR       may be given more than once
--solvers PATTERN  which peers to run, such as "native" or "highs"
--time-limit S     each solver's limit in a race
--every-row        give peers all scenario rows at once, not lazily
--chart FILE       save a race's performance profile, as SVG

The exit status is 1 if a solver disagrees with dtrap, or if something got worse.`;

const OPTIONS = {
  ...Object.fromEntries(
    ["only", "out", "against", "solvers", "time-limit", "chart"].map((name) => [name, { type: "string" }]),
  ),
  ...Object.fromEntries(["quick", "every-row", "help"].map((name) => [name, { type: "boolean" }])),
  models: { type: "string", multiple: true },
};
const ROOT = fileURLToPath(new URL("..", import.meta.url));
/** On the published test sets, the other peers would take far longer than all the rest of the benchmark. */
const PEERS_ON_SETS = "HiGHS";

/** The suites of each saved run. A suite takes (wanted, quick, options), and yields entries. */
const RUNS = {
  solver: async () => [
    (await import("./kernels.js")).timeKernels,
    (await import("./solves.js")).timeSolves,
    (await import("./everyday.js")).timeEveryday,
    (await import("./pauses.js")).timePauses,
  ],
  peers: async () => [(await import("./peers/run.js")).runPeers],
  sets: async () => [(await import("./peers/run.js")).runFolders],
};
const resultsOf = (run, root = ROOT) => join(root, `bench/results/${run}.json`);

function show(entry) {
  const { name, seconds, pause, warm, status, nodes, pivots, megabytes, agrees, other } = entry;
  const notes = [
    warm && `${showTime(warm)} warm`,
    status && showOutcome(entry),
    nodes !== undefined && `${showCount(nodes)} nodes, ${showCount(pivots)} pivots`,
    megabytes && `${showCount(megabytes)} MB`,
    other &&
      `${showRatio(seconds / other.seconds)} the other's ${showTime(other.seconds)} (${showOutcome(other)}, ${showCount(other.megabytes)} MB)`,
    agrees === false && "DISAGREES",
  ];
  console.log(name.padEnd(58), showTime(seconds ?? pause).padStart(8), notes.filter(Boolean).join(", "));
}

/** Makes one run, saves it at `path` if there is one, and returns whether anything disagreed or got worse. */
async function measure(run, options, path) {
  const start = performance.now();
  const wanted = (name) => new RegExp(options.only ?? "").test(name);
  const entries = [];
  for (const suite of await RUNS[run]()) {
    for (const entry of suite(wanted, options.quick, options)) show(entries[entries.push(entry) - 1]);
  }
  if (entries.length === 0) throw new Error(options.only ? `no benchmark matches ${options.only}` : "nothing was run");
  if (path)
    saveRecord(
      path,
      entries.map(({ other: _, ...own }) => own),
    );
  if (run !== "solver") console.log(`\n${summary(entries)}`);
  if (run !== "solver" && options.chart) writeFileSync(options.chart, profileChart(entries));
  console.log(
    `${entries.length} entries in ${showTime((performance.now() - start) / 1000)}${path ? `, saved in ${path}` : ""}\n`,
  );
  const paired = entries.filter(({ other }) => other);
  const worse = paired.length > 0 && reportWorse({ entries: paired.map(({ other }) => other) }, { entries: paired });
  return worse || entries.some(({ agrees }) => agrees === false);
}

function reportWorse(before, after) {
  if (JSON.stringify(before.machine) !== JSON.stringify(after.machine))
    console.log("The runs are from different machines, so only counts compare well.");
  const { worse, compared, unmatched } = compare(before, after);
  const shown = (value) => (typeof value === "number" ? Number(value.toPrecision(6)) : value);
  for (const change of worse)
    console.log(`${change.name}: ${change.measure} went from ${shown(change.before)} to ${shown(change.after)}`);
  console.log(
    `${compared} entries compared, ${worse.length} figures worse, ${unmatched.length} entries in one run only`,
  );
  return worse.length > 0;
}

function publish(root) {
  const saved = (run) => (existsSync(resultsOf(run, root)) ? loadRecord(resultsOf(run, root)) : { entries: [] });
  refreshPages(root, saved("solver"), saved("peers"), saved("sets"));
  console.log(`Rewrote the figures in ${PAGES.map((page) => join(root, page)).join(" and ")}`);
}

/** A quick run's figures mean little, so they go into copies of the pages. */
async function measureAll(options) {
  if (options.only || options.out || options.against || options.solvers)
    throw new Error("all makes the published runs, so it takes no --only, --out, --against or --solvers");
  const root = options.quick ? mkdtempSync(join(tmpdir(), "dtrap-figures-")) : ROOT;
  mkdirSync(join(root, "docs"), { recursive: true });
  if (options.quick) for (const page of PAGES) cpSync(join(ROOT, page), join(root, page));
  const faults = [await measure("solver", options, resultsOf("solver", root))];
  faults.push(await measure("peers", options, resultsOf("peers", root)));
  if (options.models)
    faults.push(await measure("sets", { ...options, solvers: PEERS_ON_SETS }, resultsOf("sets", root)));
  publish(root);
  return faults.includes(true);
}

function install() {
  const run = (program, ...words) => spawnSync(program, words, { cwd: join(ROOT, "bench/peers"), stdio: "inherit" });
  if (run("npm", "ci").status !== 0) throw new Error("npm ci failed in bench/peers");
  if (existsSync(NATIVE_FOLDER)) return console.log(`The native peers are in ${NATIVE_FOLDER}.`);
  for (const program of ["micromamba", "mamba", "conda"]) {
    const { status, error } = run(
      program,
      "env",
      "create",
      "--yes",
      "--prefix",
      NATIVE_FOLDER,
      "--file",
      "environment.yml",
    );
    if (status === 0) return undefined;
    if (error?.code !== "ENOENT") throw new Error(`${program} could not install the native peers`);
  }
  return console.log("The native peers are left out: they need micromamba, mamba or conda.");
}

/** npm runs a script in the package's root, but a path on the command line is meant from where it was typed. */
const typedPath = (path) => path && resolve(process.env.INIT_CWD ?? ".", path);

function readOptions(values) {
  const timeLimit = values["time-limit"] === undefined ? undefined : Number(values["time-limit"]);
  if (timeLimit !== undefined && !(timeLimit > 0 && timeLimit < Infinity))
    throw new Error("--time-limit takes seconds, above 0");
  const [out, chart, against] = [values.out, values.chart, values.against].map(typedPath);
  if (against && !existsSync(join(against, "dist/dtrap.cjs")))
    throw new Error(`${against} is not built: run npm ci there`);
  return {
    ...values,
    out,
    chart,
    against,
    timeLimit,
    everyRow: values["every-row"],
    models: values.models?.map(typedPath),
  };
}

async function main() {
  const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  const [form = values.models ? "peers" : "solver", ...paths] = positionals;
  const options = readOptions(values);
  const oneRun = (run) =>
    measure(run, options, options.out ?? (Object.keys(values).length === 0 ? resultsOf(run) : undefined));
  const forms = {
    solver: () => oneRun("solver"),
    peers: () => oneRun(options.models ? "sets" : "peers"),
    all: () => measureAll(options),
    page: () => publish(ROOT),
    compare: () => reportWorse(...paths.map(typedPath).map(loadRecord)),
    install,
  };
  if (values.help || !Object.hasOwn(forms, form) || paths.length !== (form === "compare" ? 2 : 0)) {
    console.log(USAGE);
    return values.help ? 0 : 2;
  }
  return (await forms[form]()) ? 1 : 0;
}

process.exitCode = await main().catch((error) => {
  console.error(error.message);
  return 2;
});
