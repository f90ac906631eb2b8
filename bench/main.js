/** The benchmarks' command. `npm run bench -- --help` lists its forms. */
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { compare } from "./compare.js";
import { refreshPage } from "./page.js";
import { loadRecord, saveRecord, showCount, showOutcome, showTime } from "./record.js";

const USAGE = `npm run bench -- [--only PATTERN] [--quick] [--out FILE]   time the kernels and whole solves
npm run bench -- peers [the same options]                  run HiGHS, glpk.js and YALPS beside dtrap
npm run bench -- compare BEFORE.json AFTER.json            list what got worse; exit 1 if anything did
npm run bench -- page                                      rewrite the figures in docs/benchmarks.md

--only   a regular expression for the names to run, such as "^fleet|kernels"
--quick  one sample each, under short time limits: a check that everything runs
--out    where to save. A full run goes to bench/results/, where the page's figures come from`;

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const RESULTS = { solver: here("results/solver.json"), peers: here("results/peers.json") };

function show(entry) {
  const { name, seconds, status, nodes, pivots, megabytes, agrees } = entry;
  const work = nodes === undefined ? [] : [`${showCount(nodes)} nodes`, `${showCount(pivots)} pivots`];
  const notes = [
    status && showOutcome(entry),
    ...work,
    megabytes && `${showCount(megabytes)} MB`,
    agrees === false && "DISAGREES",
  ];
  console.log(name.padEnd(58), showTime(seconds).padStart(8), notes.filter(Boolean).join(", "));
}

async function measure(kind, { only, quick, out }) {
  const wanted = (name) => new RegExp(only ?? "").test(name);
  const suites =
    kind === "peers"
      ? [(await import("./peers/run.js")).runPeers]
      : [(await import("./kernels.js")).timeKernels, (await import("./solves.js")).timeSolves];
  const entries = [];
  for (const suite of suites) for (const entry of suite(wanted, quick)) show(entries[entries.push(entry) - 1]);
  if (entries.length === 0) throw new Error(`no benchmark matches ${only}`);
  const path = out ?? (only === undefined && !quick ? RESULTS[kind] : undefined);
  if (path) saveRecord(path, entries);
  console.log(
    `${entries.length} entries on synthetic data in ${showTime(process.uptime())}${path ? `, saved in ${path}` : ""}`,
  );
  return entries.some(({ agrees }) => agrees === false) ? 1 : 0;
}

function compareFiles(paths) {
  const [before, after] = paths.map(loadRecord);
  if (JSON.stringify(before.machine) !== JSON.stringify(after.machine))
    console.log("The runs are from different machines, so only counts compare well.");
  const { worse, compared, unmatched } = compare(before, after);
  const shown = (value) => (typeof value === "number" ? Number(value.toPrecision(6)) : value);
  for (const change of worse)
    console.log(`${change.name}: ${change.measure} went from ${shown(change.before)} to ${shown(change.after)}`);
  console.log(
    `${compared} entries compared, ${worse.length} figures worse, ${unmatched.length} entries in one run only`,
  );
  return worse.length > 0 ? 1 : 0;
}

async function main() {
  const options = {
    only: { type: "string" },
    quick: { type: "boolean" },
    out: { type: "string" },
    help: { type: "boolean" },
  };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const [form = "solver", ...paths] = positionals;
  if (
    values.help ||
    paths.length !== (form === "compare" ? 2 : 0) ||
    !["solver", "peers", "compare", "page"].includes(form)
  ) {
    console.log(USAGE);
    return values.help ? 0 : 2;
  }
  if (form === "compare") return compareFiles(paths);
  if (form !== "page") return measure(form, values);
  refreshPage(here("../docs"), loadRecord(RESULTS.solver), loadRecord(RESULTS.peers));
  return 0;
}

process.exitCode = await main().catch((error) => {
  console.error(error.message);
  return 2;
});
