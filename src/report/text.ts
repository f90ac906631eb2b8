/** A result as a person wants to read it in a terminal. */
import type { Allocation, Problem, Site, ThresholdName } from "../dtrap/problem.js";
import type { Evaluation, Result, Spread } from "../dtrap/result.js";
import { diagnosisSentences } from "./diagnosis.js";
import { counted, EVIDENCE_NOTICE, formatNumber, formatPercent, SYNTHETIC_NOTICE, textTable, wrap } from "./format.js";
import { statisticsText, statusText } from "./status.js";

const MOST_SITES_SHOWN = 60;
const MOST_RULES_SHOWN = 20;
const MOST_TAGS_SHOWN = 3;

interface TextOptions {
  readonly statistics?: boolean;
  /** More to say about the answer, placed before its sites. */
  readonly sections?: readonly string[];
}

export function resultText(problem: Problem, result: Result, { statistics, sections = [] }: TextOptions = {}): string {
  const { evaluation, allocation, diagnosis } = result;
  const { sites, sitesDrawn } = result.statistics;
  const [conflict, ...remedies] = diagnosis ? diagnosisSentences(problem, diagnosis) : [];
  return paragraphs([
    `${heading(problem)}\n${statusText(result)}`,
    evaluation && scoreText(problem, evaluation),
    evaluation && thresholdsText(evaluation),
    diagnosis && [...wrap(conflict), ...remedies.map((remedy) => `  - ${wrap(remedy, 96).join("\n    ")}`)].join("\n"),
    diagnosis?.conflict.some((field) => field === "minDetected" || field === "maxCleared") &&
      "To allow a miss at a price, set --penalty. To allow one in a few scenarios, set --reliability.",
    ...sections,
    evaluation && allocationText(problem, allocation),
    statistics &&
      `${statisticsText(result.statistics)}\n  Scenarios were drawn for ${formatNumber(sitesDrawn)} of ${counted(sites, "site")}.`,
    evaluation && EVIDENCE_NOTICE,
  ]);
}

export function evaluationText(
  problem: Problem,
  allocation: Allocation,
  evaluation: Evaluation,
  more?: string,
): string {
  const { broken } = evaluation;
  const faults = broken.slice(0, MOST_RULES_SHOWN).map(({ message }) => `  - ${message}`);
  if (broken.length > faults.length) faults.push(`  and ${broken.length - faults.length} more, which --json lists.`);
  const verdict = broken.length === 0 ? "keeps every rule." : `breaks ${counted(broken.length, "rule")}:`;
  return paragraphs([
    [heading(problem), `The allocation ${verdict}`, ...faults].join("\n"),
    scoreText(problem, evaluation),
    thresholdsText(evaluation),
    more,
    allocationText(problem, allocation),
    EVIDENCE_NOTICE,
  ]);
}

function paragraphs(parts: readonly (string | false | null | undefined)[]): string {
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}

function heading({ name, sites, scenarios = 1000, seed = 1, synthetic }: Problem): string {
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
  return `${name ? `${name}: ` : ""}${counted(sites.length, "site")}, ${source}${synthetic ? `\n${SYNTHETIC_NOTICE}` : ""}`;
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
    rows.map(([label, value, remark = ""]) => [label, formatNumber(value), remark]),
    "lr",
  );
}

function thresholdsText({ detected, cleared, victims, traffickers, thresholds }: Evaluation): string {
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
    const limit = report ? `${floor ? "at least" : "at most"} ${formatNumber(report.limit)}` : "none";
    const outcome = report?.missProbability
      ? `missed with probability ${formatPercent(report.missProbability)}`
      : "met in every scenario";
    return [[label, formatNumber(spread.mean), formatNumber(worst), limit, report ? outcome : ""]];
  });
  return textTable([["", "mean", "worst case", "threshold"], ...rows], "lrr");
}

function allocationText(problem: Problem, allocation: Allocation): string {
  if (allocation.length === 0) return "No site is monitored.";
  const shown = allocation.slice(0, MOST_SITES_SHOWN);
  const wanted = new Set(shown.map(({ id }) => id));
  const siteOfId = new Map(problem.sites.filter(({ id }) => wanted.has(id)).map((site) => [site.id, site]));
  const sites = shown.map(({ id }) => siteOfId.get(id) as Site);
  const units = allocation.reduce((sum, placement) => sum + placement.units, 0);
  const tags = [...new Set(sites.flatMap((site) => Object.keys(site.tags ?? {})))].slice(0, MOST_TAGS_SHOWN);
  const numbers = (["population", "proportion", "tpr", "tnr", "cost"] as const).map((field) => {
    const decimals = field === "population" || field === "cost" ? 2 : 3;
    return ["r", field, ...sites.map((site) => site[field]?.toFixed(decimals) ?? "")];
  });
  // Each column is its alignment, its heading and its cells.
  const columns = [
    ["l", "id", ...shown.map(({ id }) => id)],
    ["r", "units", ...shown.map((placement) => (units === allocation.length ? "" : formatNumber(placement.units)))],
    ["l", "route", ...sites.map(({ from, to }) => (from === undefined ? "" : `${from} to ${to}`))],
    ...numbers,
    ...tags.map((tag) => [
      "l",
      tag,
      ...sites.map((site) => (Object.hasOwn(site.tags ?? {}, tag) ? String(site.tags?.[tag]) : "")),
    ]),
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
