/** Turns saved runs into the tables and the chart of docs/benchmarks.md. The prose between the tables is left alone. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chart } from "./chart.js";
import { showCount, showOutcome, showRatio, showTime } from "./record.js";

const BLOCK = /(<!-- figures: (\w+) -->\n).*?(<!-- end -->)/gs;

function table(headings, rows) {
  const alignment = headings.map((_, column) => (column === 0 ? "---" : "--:"));
  return [headings, alignment, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** A group's entries as [label, { variant: entry }]. An entry without a variant is under "". */
function grouped({ entries }, wanted) {
  const labels = new Map();
  for (const entry of entries) {
    const [group, label, variant = ""] = entry.name.split("/");
    if (group === wanted) labels.set(label, { ...labels.get(label), [variant]: entry });
  }
  return [...labels];
}

const plainGroup = (record, group) => grouped(record, group).map(([label, variants]) => [label, variants[""]]);
const bySize = (record, group) => plainGroup(record, group).map(([size, entry]) => [Number(size), entry]);
const timeOrOutcome = (entry) =>
  entry.stopped ? `${showOutcome(entry)} at ${showTime(entry.seconds)}` : showTime(entry.seconds);
const speedUp = (slow, fast) => (slow.stopped || fast.stopped ? "" : showRatio(slow.seconds / fast.seconds));

function solveTable(heading, labelled) {
  const row = ([label, entry]) => [
    typeof label === "number" ? showCount(label) : label,
    showOutcome(entry),
    showTime(entry.seconds),
    ...[entry.nodes, entry.pivots, entry.megabytes].map(showCount),
  ];
  return table([heading, "Outcome", "Time", "Nodes", "Pivots", "Peak MB"], labelled.map(row));
}

function pairTable(headings, pairs, slowKey, fastKey) {
  const row = ([label, { [slowKey]: slow, [fastKey]: fast }]) => [
    label,
    timeOrOutcome(slow),
    timeOrOutcome(fast),
    speedUp(slow, fast),
  ];
  return table([...headings, "Speed-up"], pairs.map(row));
}

function cutTable(record) {
  const work = (entry) => [timeOrOutcome(entry), showCount(entry.nodes), showCount(entry.pivots)];
  const rows = grouped(record, "cuts").flatMap(([label, { all, ...without }]) => [
    [`**${label}**, all cuts`, "", ...work(all)],
    ...Object.entries(without).map(([name, entry]) => [
      name,
      showCount(all.techniques[name.replace("no ", "")].count),
      ...work(entry),
    ]),
  ]);
  return table(["Case", "The family's count when on", "Time", "Nodes", "Pivots"], rows);
}

/** Each problem's [label, { solver: the entry of its faster way }]. */
function fastestWays(peers) {
  const time = (entry) => (entry.stopped ? Infinity : entry.seconds);
  return grouped(peers, "peers").map(([label, runs]) => {
    const fastest = {};
    for (const [run, entry] of Object.entries(runs)) {
      const [solver] = run.split(" ");
      if (!fastest[solver] || time(entry) < time(fastest[solver])) fastest[solver] = entry;
    }
    return [label, fastest];
  });
}

function peerTable(peers) {
  const problems = grouped(peers, "peers");
  const runs = [...new Set(problems.flatMap(([, entries]) => Object.keys(entries)))];
  const cell = (entry) => {
    if (!entry?.stopped) return entry ? showTime(entry.seconds) : "";
    return ["feasible", "unknown"].includes(entry.status) ? `over ${showTime(entry.limit)}` : entry.status;
  };
  const headings = runs.map((run) => run.replace(" all", ", every row").replace(" lazy", ", lazily"));
  const disagreeing = peers.entries.filter(({ agrees }) => agrees === false).map(({ name }) => name);
  const verdict =
    disagreeing.length > 0
      ? `These disagree with dtrap: ${disagreeing.join("; ")}.`
      : "No objective disagrees with dtrap's.";
  return `${table(
    ["Problem", ...headings],
    problems.map(([label, entries]) => [label, ...runs.map((run) => cell(entries[run]))]),
  )}\n\n${verdict}`;
}

function losses(solver, peers) {
  const beaten = fastestWays(peers).flatMap(([label, { dtrap, ...others }]) =>
    Object.entries(others)
      .filter(([, peer]) => !peer.stopped && (dtrap.stopped || peer.seconds < dtrap.seconds))
      .map(
        ([name, peer]) =>
          `- ${label}: ${name} ${dtrap.stopped ? "proves it and dtrap does not" : `is ${speedUp(dtrap, peer)} as fast`}.`,
      ),
  );
  const unproved = solver.entries.filter(({ name, stopped }) => stopped && !/^(cuts|threads|simd)\//.test(name));
  const open = unproved.map(({ name }) => `- ${name.replace("/", ": ")}: not proved within its time limit.`);
  return [...beaten, ...open].join("\n") || "On these problems no peer was faster, and every solve was proved.";
}

/** The text of each block of figures, by name. */
export function figures(solver, peers) {
  const { processor, cores, system, node } = solver.machine;
  const start = plainGroup(solver, "start").map(([label, { seconds, megabytes }]) => [
    label,
    showTime(seconds),
    showCount(megabytes),
  ]);
  return {
    machine: `Measured on ${processor} (${cores} cores, ${system}) with Node ${node}.`,
    chart: "![Solve times of dtrap and its peers, and dtrap's time and memory by size](benchmarks.svg)",
    start: table(["Process", "Time", "Peak MB"], start),
    ...Object.fromEntries(
      ["fleet", "variants", "general", "hard"].map((group) => [group, solveTable("Case", plainGroup(solver, group))]),
    ),
    vessels: solveTable("Vessels", bySize(solver, "vessels")),
    scenarios: solveTable("Scenarios", bySize(solver, "scenarios")),
    threads: pairTable(["Search", "One thread", "Two threads"], grouped(solver, "threads"), "1", "2"),
    kernels: pairTable(["Kernel", "Plain", "SIMD"], grouped(solver, "kernels"), "plain", "simd"),
    simd: pairTable(["Whole solve", "Plain", "SIMD"], grouped(solver, "simd"), "plain", "simd"),
    cuts: cutTable(solver),
    peers: peerTable(peers),
    losses: losses(solver, peers),
  };
}

export function refreshPage(folder, solver, peers) {
  const blocks = figures(solver, peers);
  const page = join(folder, "benchmarks.md");
  const refreshed = readFileSync(page, "utf8").replace(BLOCK, (_, opening, name, closing) => {
    if (!(name in blocks)) throw new Error(`${page} asks for the figures "${name}", and there are none`);
    return `${opening}\n${blocks[name]}\n\n${closing}`;
  });
  writeFileSync(
    join(folder, "benchmarks.svg"),
    chart(fastestWays(peers), bySize(solver, "vessels"), bySize(solver, "scenarios")),
  );
  writeFileSync(page, refreshed);
}
