/** Turns saved runs into the tables and charts of the README and the benchmarks' page. The prose between them is left alone. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROW_FAMILIES } from "./cases.js";
import { profileChart, scaleChart } from "./chart.js";
import { PEERS } from "./peers/solvers.js";
import { races, solversOf, summary } from "./peers/summary.js";
import { grouped, showCount, showOutcome, showRatio, showTime, table } from "./record.js";

export const PAGES = ["README.md", "docs/benchmarks.md"];
const BLOCK = /(<!-- figures: (\w+) -->\n).*?(<!-- end -->)/gs;
/** The README shows these races, and the one in which dtrap is furthest behind. */
const HEADLINES = [
  "8,500 vessels × 1,000 scenarios",
  "19 stations × 1,000 scenarios",
  "packing (MILP)",
  "large relaxation (LP)",
];

const plainGroup = (record, group) => grouped(record.entries, group).map(([label, variants]) => [label, variants[""]]);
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
  const rows = grouped(record.entries, "cuts").flatMap(([label, { all, ...without }]) => [
    [`**${label}**, all cuts`, "", ...work(all)],
    ...Object.entries(without).map(([name, entry]) => [
      name,
      showCount(all.techniques[name.replace("no ", "")].count),
      ...work(entry),
    ]),
  ]);
  return table(["Case", "The family's count when on", "Time", "Nodes", "Pivots"], rows);
}

function raceTable(problems) {
  const solvers = solversOf(problems);
  const cell = ({ status, stopped, seconds, warm, limit }) => {
    if (!stopped) return warm === seconds ? showTime(seconds) : `${showTime(seconds)} / ${showTime(warm)}`;
    return ["feasible", "unknown"].includes(status) && seconds >= limit / 2
      ? `over ${showTime(limit)}`
      : showOutcome({ status });
  };
  return table(
    ["Problem", ...solvers],
    problems.map(([label, entries]) => [label, ...solvers.map((solver) => cell(entries[solver]))]),
  );
}

/** Of the peers that proved a problem and that `fits` accepts, the [name, entry] that is quickest warm. */
function fastestPeer(entries, fits = () => true) {
  const proved = Object.entries(entries).filter(
    ([name, { stopped }]) => name in PEERS && !stopped && fits(PEERS[name]),
  );
  return proved.sort(([, a], [, b]) => a.warm - b.warm)[0];
}

/** How many times as fast as dtrap the fastest peer is. */
function lead(entries) {
  const peer = fastestPeer(entries)?.[1];
  return peer ? (entries.dtrap.stopped ? Infinity : entries.dtrap.warm / peer.warm) : 0;
}

function headlineTable(problems) {
  const [slowest] = problems.toSorted(([, a], [, b]) => lead(b) - lead(a));
  const shown = new Set([...HEADLINES.map((headline) => problems.find(([label]) => label === headline)), slowest]);
  const peerCell = (entries, native) => {
    const fits = ({ build }) => (build === "native") === native;
    const [name, entry] = fastestPeer(entries, fits) ?? [];
    if (entry) return `${showTime(entry.warm)}, ${name}`;
    const ran = Object.keys(entries).some((solver) => solver in PEERS && fits(PEERS[solver]));
    return ran ? `none within ${showTime(entries.dtrap.limit)}` : "not run";
  };
  const ours = (entry, measure) => (entry.stopped ? `over ${showTime(entry.limit)}` : showTime(entry[measure]));
  return table(
    [
      "Synthetic problem",
      "dtrap, cold",
      "dtrap, warm",
      "Fastest peer that runs in a page, warm",
      "Fastest native peer, warm",
    ],
    [...shown].map(([label, entries]) => [
      label,
      ours(entries.dtrap, "seconds"),
      ours(entries.dtrap, "warm"),
      peerCell(entries, false),
      peerCell(entries, true),
    ]),
  );
}

function commandSentence({ entries }) {
  const cost = (name) => {
    const entry = entries.find((one) => one.name === name);
    return `${showTime(entry.seconds)} and ${showCount(entry.megabytes)} MB${entry.stopped ? " without a proof" : ""}`;
  };
  return `The whole command, on a synthetic fleet under 1,000 scenarios, takes ${cost("fleet/hpi")} for 8,500 vessels,\n${cost("vessels/85000")} for 85,000, and ${cost("million/1,000,000 vessels")} for a million.`;
}

function losses(solver, problems) {
  const beaten = problems.flatMap(([label, { dtrap, ...peers }]) => {
    const ahead = Object.entries(peers).filter(
      ([, peer]) => !peer.stopped && (dtrap.stopped || peer.warm < dtrap.warm),
    );
    const leads = ahead.map(([name, peer]) =>
      dtrap.stopped ? `${name} proves it` : `${name} ${showRatio(dtrap.warm / peer.warm)}`,
    );
    return leads.length > 0 ? [`- ${label}: ${leads.join(", ")}.`] : [];
  });
  const unproved = solver.entries.filter(
    ({ name, stopped }) => stopped && /^(fleet|variants|general|hard|vessels|scenarios|million)\//.test(name),
  );
  const open = unproved.map(({ name }) => `- ${name.replace("/", ": ")}: not proved within its time limit.`);
  return [...beaten, ...open].join("\n") || "On these problems no peer was faster, and every solve was proved.";
}

const machineOf = ({ machine: { processor, cores, system, node } }) =>
  `Measured on ${processor} (${cores} cores, ${system}) with Node ${node}.`;

/** The text of each block of figures, by name. `sets` has no entries if no folder of models was run. */
export function figures(solver, peers, sets) {
  const problems = races(peers.entries);
  const start = plainGroup(solver, "start").map(([label, { seconds, megabytes }]) => [
    label,
    showTime(seconds),
    showCount(megabytes),
  ]);
  const pairs = (group) => grouped(solver.entries, group);
  return {
    headline: `${headlineTable(problems)}\n\n${commandSentence(solver)}`,
    machine: machineOf(solver),
    builds: table(
      ["Peer", "Package"],
      solversOf(problems).flatMap((name) => (name in PEERS ? [[name, PEERS[name].source]] : [])),
    ),
    peers: raceTable(problems),
    ratios: summary(peers.entries),
    losses: losses(solver, problems),
    sets: sets.entries.length > 0 ? `${summary(sets.entries)} ${machineOf(sets)}` : "No run of these is saved.",
    start: table(["Process", "Time", "Peak MB"], start),
    ...Object.fromEntries(
      ["fleet", "variants", "general", "hard", "million"].map((group) => [
        group,
        solveTable("Case", plainGroup(solver, group)),
      ]),
    ),
    everyday: table(
      ["Shape", "First answer", "Gap of 1%", "Outcome"],
      plainGroup(solver, "everyday").map(([label, entry]) => [
        label,
        ...[entry.first, entry.onePercent].map((seconds) => (seconds === null ? "not reached" : showTime(seconds))),
        `${showOutcome(entry)} at ${showTime(entry.seconds)}`,
      ]),
    ),
    vessels: solveTable("Vessels", bySize(solver, "vessels")),
    scenarios: solveTable("Scenarios", bySize(solver, "scenarios")),
    threads: pairTable(["Search", "One thread", "Two threads"], pairs("threads"), "1", "2"),
    kernels: pairTable(["Kernel", "Plain", "SIMD"], pairs("kernels"), "plain", "simd"),
    simd: pairTable(["Whole solve", "Plain", "SIMD"], pairs("simd"), "plain", "simd"),
    pauses: table(
      ["Fleet", "Longest pause"],
      plainGroup(solver, "pauses").map(([label, { pause }]) => [label, showTime(pause)]),
    ),
    cuts: cutTable(solver),
    alone: table(
      ["Case", "None", ...ROW_FAMILIES],
      pairs("alone").map(([label, runs]) => [
        label,
        ...Object.values(runs).map((entry) => `${timeOrOutcome(entry)}, ${showCount(entry.nodes)} nodes`),
      ]),
    ),
  };
}

/** Rewrites the pages and the charts under `root`. */
export function refreshPages(root, solver, peers, sets) {
  const blocks = figures(solver, peers, sets);
  const refreshed = PAGES.map((page) => [
    page,
    readFileSync(join(root, page), "utf8").replace(BLOCK, (_, opening, name, closing) => {
      if (!(name in blocks)) throw new Error(`${page} asks for the figures "${name}", and there are none`);
      return `${opening}\n${blocks[name]}\n\n${closing}`;
    }),
  ]);
  for (const [file, text] of [
    ...refreshed,
    ["docs/benchmarks-profile.svg", profileChart([...peers.entries, ...sets.entries])],
    ["docs/benchmarks.svg", scaleChart(bySize(solver, "vessels"), bySize(solver, "scenarios"))],
  ])
    writeFileSync(join(root, file), text);
}
