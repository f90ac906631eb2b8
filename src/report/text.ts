/** A result as a person wants to read it in a terminal. */
import { isClampingWarning } from "../dtrap/clamping.js";
import type { Instance } from "../dtrap/instance.js";
import type { Allocation, Problem, ThresholdName } from "../dtrap/problem.js";
import type { Evaluation, Result, Spread } from "../dtrap/result.js";
import { siteAt } from "../dtrap/site-columns.js";
import { validateForScoring } from "../dtrap/validate.js";
import { contributionsOf, tagOf, tagsToShow } from "./contributions.js";
import { levelBound, mostSentence, noiseSentence, paragraph } from "./decision.js";
import { CLAMPING_CAUSE, diagnosisSentences } from "./diagnosis.js";
import { amount, amountsLike, ratesLike } from "./figures.js";
import {
  counted,
  EVIDENCE_NOTICE,
  formatNumber,
  formatPercent,
  SYNTHETIC_NOTICE,
  textTable,
  WEIGHTS_NOTICE,
  wrap,
} from "./format.js";
import { statisticsText, statusText } from "./status.js";
import { type Today, todayOf } from "./today.js";

const MOST_SITES_SHOWN = 60;
const MOST_RULES_SHOWN = 20;

interface TextOptions {
  readonly statistics?: boolean;
  /** More to say about the answer, placed before its sites. */
  readonly sections?: readonly string[];
}

export function resultText(problem: Problem, result: Result, { statistics, sections = [] }: TextOptions = {}): string {
  const { evaluation, allocation, diagnosis, mostDetected } = result;
  const stopped = noiseSentence(result);
  const clamping = result.warnings.find(isClampingWarning);
  const instance = evaluation && validateForScoring(problem);
  const today =
    instance && evaluation && problem.current ? todayOf(problem, instance, allocation, evaluation) : undefined;
  const { sites, sitesDrawn } = result.statistics;
  const [conflict, ...remedies] = diagnosis ? diagnosisSentences(problem, diagnosis) : [];
  return paragraphs([
    clamping && paragraph([`Warning: ${clamping}`]),
    `${heading(problem, sites)}\n${statusText(result, amount)}`,
    clamping && result.status === "infeasible" && paragraph([CLAMPING_CAUSE]),
    stopped &&
      paragraph([
        stopped,
        "To go on to a proof, give --gap 0.0001, with a --time-limit. For less noise, give more --scenarios.",
      ]),
    mostDetected && paragraph([mostSentence(mostDetected, problem.reliability)]),
    evaluation && scoreText(problem, evaluation),
    evaluation && thresholdsText(evaluation, !!mostDetected),
    diagnosis && [...wrap(conflict), ...remedies.map((remedy) => `  - ${wrap(remedy, 96).join("\n    ")}`)].join("\n"),
    diagnosis?.conflict.some((field) => field === "minDetected" || field === "maxCleared") &&
      "To allow a miss at a price, set --penalty. To allow one in a few scenarios, set --reliability." +
        (diagnosis.conflict.includes("minDetected")
          ? "\nTo detect as much as the other limits allow, set --min-detected max."
          : ""),
    today && paragraph(today.sentences),
    ...sections,
    instance && allocationText(problem, instance, allocation, !!clamping, today),
    statistics &&
      `${statisticsText(result.statistics)}\n  Scenarios were drawn for ${formatNumber(sitesDrawn)} of ${counted(sites, "site")}.`,
    evaluation && EVIDENCE_NOTICE,
  ]);
}

export function evaluationText(
  problem: Problem,
  allocation: Allocation,
  evaluation: Evaluation,
  { more, clamping }: { more?: string; clamping?: string } = {},
): string {
  const instance = validateForScoring(problem);
  const { broken } = evaluation;
  const faults = broken.slice(0, MOST_RULES_SHOWN).map(({ message }) => `  - ${message}`);
  if (broken.length > faults.length) faults.push(`  and ${broken.length - faults.length} more, which --json lists.`);
  const verdict = broken.length === 0 ? "keeps every rule." : `breaks ${counted(broken.length, "rule")}:`;
  return paragraphs([
    clamping && paragraph([`Warning: ${clamping}`]),
    [heading(problem, instance.siteCount), `The allocation ${verdict}`, ...faults].join("\n"),
    scoreText(problem, evaluation),
    thresholdsText(evaluation),
    more,
    allocationText(problem, instance, allocation, !!clamping),
    EVIDENCE_NOTICE,
  ]);
}

function paragraphs(parts: readonly (string | false | null | undefined)[]): string {
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}

function heading(
  { name, scenarios = 1000, seed = 1, synthetic, weighted, assumptions = [] }: Problem,
  siteCount: number,
): string {
  const given =
    typeof scenarios === "number"
      ? 0
      : "nodes" in scenarios
        ? scenarios.nodes.length * scenarios.edges.length
        : scenarios.length;
  const source =
    typeof scenarios === "number"
      ? `${counted(scenarios, "sampled scenario")} (seed ${seed})`
      : counted(given, "given scenario");
  const notices = [...(synthetic ? [SYNTHETIC_NOTICE] : []), ...(weighted ? [WEIGHTS_NOTICE] : []), ...assumptions];
  const title = `${name ? `${name}: ` : ""}${counted(siteCount, "site")}, ${source}`;
  return [title, ...notices.flatMap((notice) => wrap(notice))].join("\n");
}

function scoreText(
  { budget, penalty: price }: Problem,
  { objective, falsePositives, falseNegatives, penalty, cost }: Evaluation,
): string {
  const rows: (readonly [string, number, string?])[] = [
    ["Expected errors", falsePositives + falseNegatives],
    ["  false positives", falsePositives],
    ["  false negatives", falseNegatives],
    ...(price === undefined
      ? []
      : ([
          ["Penalty for misses", penalty],
          ["Objective", objective],
        ] as const)),
    ["Cost", cost, budget === undefined ? "" : `of a budget of ${formatNumber(budget)}`],
  ];
  return textTable(
    rows.map(([label, value, remark = ""]) => [label, amount(value), remark]),
    "lr",
  );
}

function thresholdsText({ detected, cleared, victims, traffickers, thresholds }: Evaluation, isMost = false): string {
  const quantities: [string, Spread | undefined, ThresholdName][] = [
    ["Detected", detected, "minDetected"],
    ["  victims", victims, "minVictims"],
    ["  traffickers", traffickers, "minTraffickers"],
    ["Cleared", cleared, "maxCleared"],
  ];
  const rows = quantities.flatMap(([label, spread, name]) => {
    if (!spread) return [];
    const floor = name !== "maxCleared";
    const report = thresholds[name];
    const worst = report?.value ?? (floor ? spread.min : spread.max);
    // The most that can be detected is rounded down wherever it stands, so that it can be asked for.
    const write = (level: number) => (isMost && name === "minDetected" ? levelBound(level, true) : amount(level));
    const limit = report ? `${floor ? "at least" : "at most"} ${write(report.limit)}` : "none";
    const outcome = report?.missProbability
      ? `missed with probability ${formatPercent(report.missProbability)}`
      : "met in every scenario";
    return [[label, amount(spread.mean), write(worst), limit, report ? outcome : ""]];
  });
  return textTable([["", "mean", "worst case", "threshold"], ...rows], "lrr");
}

/** Where the scenarios' mean proportions are not those stated, it shows both. */
function allocationText(
  problem: Problem,
  instance: Instance,
  allocation: Allocation,
  clamped: boolean,
  today?: Today,
): string {
  if (allocation.length === 0) return "No site is monitored.";
  const shown = contributionsOf(instance, allocation.slice(0, MOST_SITES_SHOWN));
  const sites = shown.map(({ index }) => siteAt(problem, index));
  const units = allocation.reduce((sum, placement) => sum + placement.units, 0);
  const numbers = (title: string, values: readonly (number | undefined)[], writerFor: typeof amountsLike) => {
    const write = writerFor(values.filter((value) => value !== undefined));
    return ["r", title, ...values.map((value) => (value === undefined ? "" : write(value)))];
  };
  const field = (name: "population" | "proportion" | "tpr" | "tnr" | "cost") => sites.map((site) => site[name]);
  const unitsToday = new Map(today?.sites.map(({ id, today }) => [id, today]));
  // Each column is its alignment, its heading and its cells.
  const columns = [
    ["l", "id", ...shown.map(({ id }) => id)],
    ["r", "units", ...shown.map((placement) => (units === allocation.length ? "" : formatNumber(placement.units)))],
    numbers(
      "today",
      shown.map(({ id }) => unitsToday.get(id)),
      amountsLike,
    ),
    ["l", "route", ...sites.map(({ from, to }) => (from === undefined ? "" : `${from} to ${to}`))],
    numbers(problem.weighted ? "weight" : "population", field("population"), amountsLike),
    numbers("proportion", field("proportion"), ratesLike),
    numbers(
      "as sampled",
      shown.map(({ mean }) => (clamped ? mean : undefined)),
      ratesLike,
    ),
    numbers("tpr", field("tpr"), ratesLike),
    numbers("tnr", field("tnr"), ratesLike),
    numbers("cost", field("cost"), amountsLike),
    numbers(
      "detected",
      shown.map(({ detected }) => detected),
      amountsLike,
    ),
    ...tagsToShow(sites).map((tag) => ["l", tag, ...sites.map((site) => tagOf(site, tag))]),
    ["l", "resources", ...shown.map(({ resources = [] }) => resources.join(" "))],
  ].filter((column) => column.slice(2).some((cell) => cell !== ""));
  const [align, ...rows] = columns[0].map((_, row) => columns.map((column) => column[row]));
  const hidden = allocation.length - shown.length;
  return [
    `Monitor ${counted(allocation.length, "site")}${units === allocation.length ? "" : ` with ${counted(units, "unit")}`}:`,
    textTable(rows, align.join("")),
    ...(hidden > 0 ? [`  and ${formatNumber(hidden)} more. --out FILE.csv saves them all.`] : []),
  ].join("\n");
}
